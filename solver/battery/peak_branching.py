"""A peak price on a non-convex problem, by branch and bound over the peak.

For a peak from `low` to `high`, limit the import to `high` and pay for `low` outright. Shares of
the peak price, charged on each interval's excess over `low`, then sum to no more than the rest of
the bill. So the dynamic program on those costs bounds the whole range. With the shares of the best
plan so far, the bound is exact near that plan, and few ranges need splitting.
"""

import heapq
import math
from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.kernel_input import to_corridor, to_intervals
from solver.battery.peak import PeakPlan, peak_cost, peak_prices, plan_with_peak
from solver.battery.plan import Plan, is_rounding, plan_convex
from solver.battery.problem import BatteryProblem
from solver.battery.reachability import first_conflict
from solver.certificate import OPTIMALITY
from solver.kernels.corridor import Corridor
from solver.kernels.nonconvex.dynamic_program import choose_modes
from solver.kernels.tariffs.costs import IntervalCosts

# A range takes about this many pieces per interval of the work allowed.
RANGE_WORK = 10
FEWEST_RANGES, MOST_RANGES = 4, 200


def plan_peak_and_modes(
    problem: BatteryProblem, model: IntervalCosts, bounds: Corridor, max_work: int
) -> Plan:
    prices = peak_prices(problem)

    def best_plan_near(cap: float) -> tuple[PeakPlan, float]:
        """The best modes for this cap, and then the best cap for those modes."""
        chosen = model.copy()
        least = choose_modes(model.capped(cap, prices), bounds, problem.end_value, max_work, chosen)
        return plan_with_peak(problem, chosen, bounds), least

    def rank(one: PeakPlan) -> tuple[bool, float]:
        return not is_rounding(problem, one.plan.violation), one.plan.objective

    best, least = best_plan_near(math.inf)
    ranges = [(least, problem.peak_so_far, math.inf)]
    settled = math.inf  # The least bound of the ranges that need no more splitting.
    for _ in range(min(max(max_work // (RANGE_WORK * model.count), FEWEST_RANGES), MOST_RANGES)):
        if not ranges or ranges[0][0] >= _good_enough(best.plan.objective):
            break
        inherited, low, high = heapq.heappop(ranges)
        if (found := _bound_range(problem, low, high, best.shares, max_work)) is None:
            continue
        least, objective, peak = found
        if objective < best.plan.objective:
            best = min(best, best_plan_near(peak)[0], key=rank)
        least = max(least, inherited)
        if least >= _good_enough(best.plan.objective) or peak <= low:
            settled = min(settled, least)
        else:
            best_peak = problem.peak_of(best.plan.flows[2])
            inside = low + 1e-9 * peak < best_peak < (1 - 1e-9) * peak
            middle = best_peak if inside else 0.5 * (low + peak)
            heapq.heappush(ranges, (least, low, middle))
            heapq.heappush(ranges, (least, middle, high))
    best.plan.lower_bound = min(settled, ranges[0][0] if ranges else best.plan.objective)
    return best.plan


def _good_enough(objective: float) -> float:
    return objective - 0.5 * OPTIMALITY * max(1.0, abs(objective))


def _bound_range(
    problem: BatteryProblem, low: float, high: float, shares: Array, max_work: int
) -> tuple[float, float, float] | None:
    """A lower bound, and the true objective and peak of the plan that attains it. None if no
    plan keeps to `high`."""
    caps = np.where(np.broadcast_to(problem.peak_window, len(shares)), high, math.inf)
    limited = replace(problem, import_limit=np.minimum(problem.import_limit, caps))
    model = to_intervals(limited)
    bounds = to_corridor(limited, model)
    if first_conflict(limited, bounds) is not None:
        return None
    chosen = model.copy()
    least = choose_modes(model.capped(low, shares), bounds, problem.end_value, max_work, chosen)
    plan = plan_convex(limited, chosen.capped(low, shares), bounds)
    peak = problem.peak_of(plan.flows[2])
    return least + peak_cost(problem, low), plan.objective + peak_cost(problem, peak), peak
