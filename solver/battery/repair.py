"""Making the best of a search with least powers that ran out of work and missed a limit.

To hit one energy with a device that is on or off is the subset sum problem.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.closest import Shortfall, bare_problem, resolve
from solver.battery.engines import plan_without_gaps
from solver.battery.kernel_input import corridor_of
from solver.battery.least_powers import CONFINED, in_bands_of
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.battery.reachability import first_conflict, to_reach
from solver.kernels.nonconvex import relaxation


def repair(
    requested: BatteryProblem, searched: BatteryProblem, missed: Plan, max_work: int
) -> tuple[BatteryProblem, Plan, list[Shortfall]]:
    """The problem as far as it is met, its plan and its shortfalls; or `Infeasible`."""
    power = _nearest_allowed(
        bare_problem(requested)[0], _nearest_allowed(searched, missed.flows[0])
    )
    confined = in_bands_of(requested, power)
    shortfalls: list[Shortfall] = []
    if conflict := first_conflict(confined, corridor_of(confined)):
        message = f"the search found no way to meet {conflict.constraint} with the least powers"
        conflict.args, conflict.reachable = (f"{message}. In its nearest plan {conflict}",), None
        confined, shortfalls = resolve(confined, conflict)
    plan = plan_without_gaps(confined, max_work)
    met = replace(confined, **{name: getattr(requested, name) for name in CONFINED})
    bound = plan_without_gaps(met, max_work).lower_bound if conflict else missed.lower_bound
    plan.lower_bound, plan.is_convex = bound, False
    return met, plan, shortfalls


def _nearest_allowed(problem: BatteryProblem, power: Array) -> Array:
    """Follow `power`, except where the later windows would then be out of reach."""
    ranges = np.array([power, power])
    relaxation.widen(to_reach(problem), ranges, True, 0.0)
    nearest: Array = np.where(ranges[0] < power, ranges[0], ranges[1])
    return nearest
