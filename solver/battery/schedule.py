"""The public entry to the battery problem, and its result."""

from functools import cached_property
from typing import Any

from solver.battery.closest import Shortfall, resolve, with_phase_shortfalls
from solver.battery.diagnostics import Diagnostics, diagnose
from solver.battery.engines import DEFAULT_WORK, optimise
from solver.battery.kernel_input import to_corridor, to_intervals
from solver.battery.phases import PhaseFlows
from solver.battery.plan import Plan, is_rounding, require_precision
from solver.battery.problem import FIELDS_WITH_PHASES, BatteryProblem
from solver.battery.reachability import first_conflict
from solver.battery.repair import repair
from solver.battery.rules import read_problem
from solver.battery.taper import breaks_taper, plan_with_taper
from solver.certificate import Status, status_of
from solver.fields import takes
from solver.home.highs import DEFAULT_WORK as HIGHS_WORK


class Schedule:
    """`power`, `soc`, `grid` and `curtailed` hold one number per interval."""

    def __init__(self, problem: BatteryProblem, plan: Plan, shortfalls: list[Shortfall]) -> None:
        self._problem, self._plan = problem, plan
        flows = plan.flows
        flows.setflags(write=False)  # Read-only, as the diagnostics read these later.
        self.power, self.soc, self.grid, self.curtailed = flows[0], flows[1], flows[2], flows[3]
        self.objective = plan.objective
        self.shortfalls = shortfalls

    @property
    def status(self) -> Status:
        return "relaxed" if self.shortfalls else status_of(self.objective, self._plan.lower_bound)

    @cached_property
    def phases(self) -> PhaseFlows | None:
        """`power` and `grid` on each phase, if the request has phases."""
        return None if self._problem.phases is None else self._problem.phases.flows(self.power)

    @cached_property
    def diagnostics(self) -> Diagnostics:
        return diagnose(self._problem, self._plan, self.shortfalls)

    def __reduce__(self) -> tuple[object, ...]:
        return Schedule, (self._problem, self._plan, self.shortfalls)

    def __repr__(self) -> str:
        return (
            f"Schedule(status={self.status!r}, objective={self.objective!r}, power={self.power!r})"
        )


@takes(FIELDS_WITH_PHASES)
def schedule(*, max_work: int = DEFAULT_WORK, **fields: Any) -> Schedule:
    """When to charge and discharge: the flattest grid profile or, given prices, the cheapest.

    >>> schedule(load=[1, 5], dt=1, capacity=1, power_min=-3, power_max=3, soc_start=0).power
    array([ 1., -1.])

    `max_work` bounds the pieces that a non-convex problem may keep; beyond it the status is
    "feasible". Raises `InvalidInput` or `Infeasible`. A field that is None counts as left out.
    """
    return solve_problem(read_problem(fields), max_work)


def solve_problem(
    problem: BatteryProblem, max_work: int, max_highs_work: int = HIGHS_WORK
) -> Schedule:
    requested, model = problem, to_intervals(problem)
    bounds = to_corridor(problem, model)
    shortfalls: list[Shortfall] = []
    if (conflict := first_conflict(problem, bounds)) is not None:
        problem, shortfalls = resolve(problem, conflict)
        model = to_intervals(problem)
        bounds = to_corridor(problem, model)
    plan = optimise(problem, model, bounds, max_work)
    if problem.taper_from is not None or not is_rounding(problem, plan.violation):
        if problem.has_least_powers and not is_rounding(problem, plan.violation):
            problem, plan, shortfalls = repair(requested, problem, plan, max_work)
        if (taper := problem.taper) is not None and breaks_taper(taper, plan):
            plan = plan_with_taper(problem, taper, plan, max_work, max_highs_work)
        require_precision(problem, plan.violation)
    if problem is not requested:
        shortfalls = with_phase_shortfalls(problem, plan.flows[0], shortfalls)
    return Schedule(problem, plan, shortfalls)
