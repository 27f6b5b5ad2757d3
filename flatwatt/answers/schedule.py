"""Solving a schedule request, and laying out the reply as `/docs` describes it."""

from dataclasses import dataclass

import numpy as np

from flatwatt.answers.layout import Reply, laid_out, without_none
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.schedule import ScheduleRequest
from solver import WorkLimitExceeded
from solver.battery.problem import SERIES
from solver.battery.schedule import solve_problem


@dataclass(slots=True)
class _Run:
    """A block that has no level. A dict would take three times the memory."""

    first: int
    last: int
    marginal_value: float


def answer_schedule(request: ScheduleRequest, limits: Limits) -> Reply:
    try:
        plan = solve_problem(request.problem, limits.max_nonconvex_work, limits.max_home_work)
    except WorkLimitExceeded as error:
        raise TooLarge(str(error), limits.max_home_work, "FLATWATT_MAX_HOME_WORK") from None
    found = plan.diagnostics
    diagnostics = laid_out(found)
    if found.blocks[0].level is None:
        diagnostics["blocks"] = [_Run(b.first, b.last, b.marginal_value) for b in found.blocks]
    reply = {
        "status": plan.status,
        "objective": plan.objective,
        "time": request.times,
        "power": plan.power,
        "soc": plan.soc,
        "grid": plan.grid,
        "curtailed": plan.curtailed if request.problem.curtail else None,
        "phases": plan.phases and {n: list(rows) for n, rows in plan.phases._asdict().items()},
        "shortfalls": plan.shortfalls,
        "warnings": request.warnings,
        "assumptions": request.assumptions,
        "table": None if request.assumptions is None else _series_read(request),
        "diagnostics": diagnostics,
    }
    return without_none(reply)


def _series_read(request: ScheduleRequest) -> Reply:
    """What a table was read as, for the user to check, plot or send again as JSON."""
    problem = request.problem
    columns = {name: getattr(problem, name) for name in SERIES}
    arrays = {name: values for name, values in columns.items() if isinstance(values, np.ndarray)}
    if problem.phases is not None:
        arrays |= {f"load_L{number}": row for number, row in enumerate(problem.phases.load, 1)}
    return {"load": problem.load, "dt": problem.dt} | arrays
