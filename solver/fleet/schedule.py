"""The public entry to the fleet problem, and the plan of a fleet that flattens."""

from typing import Any

import numpy as np

from solver.battery.kernel_input import step_of, to_intervals
from solver.battery.plan import ROUNDING, replay, require_precision
from solver.battery.profile import measure
from solver.certificate import Certificate, status_of
from solver.fields import takes
from solver.fleet import steering
from solver.fleet.devices import blaming
from solver.fleet.fields import FIELDS
from solver.fleet.priced import solve_home
from solver.fleet.problem import FleetProblem, problem_of, read_fleet
from solver.fleet.result import BatterySchedule, FleetDiagnostics, FleetSchedule
from solver.home import highs
from solver.home.problem import Home


@takes(FIELDS)
def schedule_fleet(*, max_work: int | None = None, **fields: Any) -> FleetSchedule:
    """The flattest plan for the devices behind one connection or, given prices, the cheapest.

    Past `max_work` the result is the best plan so far, with its gap. Raises `InvalidInput` or
    `Infeasible`, whose `battery` is the position of the battery at fault.
    """
    return solve_fleet(read_fleet(fields), max_work)


def solve_fleet(fleet: FleetProblem | Home, max_work: int | None = None) -> FleetSchedule:
    if isinstance(fleet, Home):
        return solve_home(fleet, highs.DEFAULT_WORK if max_work is None else max_work)
    return _flatten(fleet, steering.DEFAULT_WORK if max_work is None else max_work)


def _flatten(fleet: FleetProblem, max_work: int) -> FleetSchedule:
    steered, bound, rounds = steering.steer(fleet, max_work)
    powers = steered.copy()
    socs, missed = fleet.stack.replay(powers, fleet.dt)
    needs_more = (missed > ROUNDING * fleet.stack.capacity[:, 0]).tolist()
    for position, member in enumerate(fleet.members):
        if member.lossy is not None or needs_more[position]:  # Losses, or rounding to mend.
            problem = member.lossy or problem_of(fleet.stack, position, fleet.site)
            steps = step_of(problem, steered[position])
            flows, _, violation = replay(problem, to_intervals(problem), member.bounds, steps)
            with blaming(position):
                require_precision(problem, violation)
            powers[position], socs[position], missed[position] = flows[0], flows[1], violation

    grid = fleet.load + powers.sum(axis=0)
    objective = float(fleet.dt @ (grid - fleet.target) ** 2 / fleet.dt.mean())
    certificate = Certificate(bound, objective - bound, float(np.max(missed)))
    before, after = measure(fleet.load, fleet.dt), measure(grid, fleet.dt)
    diagnostics = FleetDiagnostics(rounds, before, after, certificate)
    batteries = list(map(BatterySchedule, fleet.ids, powers, socs))
    return FleetSchedule(status_of(objective, bound), objective, grid, batteries, diagnostics)
