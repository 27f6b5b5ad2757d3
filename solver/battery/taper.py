"""A battery whose charging slows as it fills. HiGHS finds the plan, and the kernels finish it.

The taper is a slanted line in the plane of energy and power. Any point on it is the corner of a
box below it, and a box is what the kernels solve. So boxes around HiGHS's plan keep its cost, and
get rid of its rounding and of its needless cycling.
"""

from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.engines import plan_without_gaps
from solver.battery.kernel_input import step_of, to_intervals
from solver.battery.least_powers import in_bands_of
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem, Taper
from solver.errors import WorkLimitExceeded, invalid
from solver.home.taper import plan_one_battery

# The share of the charging power by which rounding may pass the taper.
ROUNDING = 1e-12
# How often the boxes are drawn anew around a plan that has become lazier.
MOST_BOXES = 6
# A year of quarter-hours fits, and so does HiGHS's memory on a small board.
MOST_INTERVALS = 36_000


def breaks_taper(taper: Taper, plan: Plan) -> bool:
    return _excess(taper, plan) > ROUNDING * taper.intercept


def plan_with_taper(
    problem: BatteryProblem, taper: Taper, untapered: Plan, max_work: int, max_highs_work: int
) -> Plan:
    if (count := len(problem.load)) > MOST_INTERVALS:
        raise invalid("taper_from", f"allows at most {MOST_INTERVALS:,} intervals, not {count:,}")
    # The model also bounds each power by what fills the store at once. That bound must stay slack,
    # or it takes a part of the windows' prices. The windows and the taper's line are unchanged.
    roomy = 2.0 * problem.capacity
    widened = replace(problem, capacity=roomy, taper_power=taper.intercept - taper.slope * roomy)
    found = plan_one_battery(widened, max_highs_work)
    if found.power is None:
        raise WorkLimitExceeded("no plan that keeps to the taper was found within the work limit")
    plan = _best_in_boxes(problem, taper, found.power, max_work)
    for _ in range(MOST_BOXES - 1):
        following = _best_in_boxes(problem, taper, plan.flows[0], max_work)
        if following.effort(problem) >= (1.0 - 1e-9) * plan.effort(problem):
            break
        plan = following
    plan.violation = max(plan.violation, _excess(taper, plan))
    plan.lower_bound = max(found.lower_bound, untapered.lower_bound)
    plan.is_convex = untapered.is_convex and not problem.has_least_powers
    # The boxes have prices of their own, which are not those of the request.
    plan.multipliers, plan.taper_prices = found.multipliers, found.taper_prices
    plan.model = to_intervals(problem).surcharged(found.peak_shares)
    return plan


def _best_in_boxes(problem: BatteryProblem, taper: Taper, power: Array, max_work: int) -> Plan:
    soc = problem.soc_start + np.cumsum(step_of(problem, power))
    allowed = taper.intercept - taper.slope * soc
    slowest = taper.intercept - taper.slope * problem.capacity
    # An interval shares its room to the line between more power and more energy.
    corner = np.where(power <= slowest, slowest, 0.5 * (power + allowed))
    boxed = in_bands_of(problem, power)
    boxed.power_max = np.clip(corner, boxed.power_min, boxed.power_max)
    ceiling = (taper.intercept - boxed.power_max) / taper.slope
    boxed.soc_max = np.clip(ceiling, problem.soc_min, problem.soc_max)
    return plan_without_gaps(replace(boxed, taper_from=None), max_work)


def _excess(taper: Taper, plan: Plan) -> float:
    return float(np.max(plan.flows[0] + taper.slope * plan.flows[1])) - taper.intercept
