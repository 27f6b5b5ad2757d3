"""Choosing the engine for a problem, and proving what it returns."""

from solver.battery.kernel_input import to_corridor, to_intervals
from solver.battery.least_powers import avoids_gaps, without_gaps
from solver.battery.peak import plan_with_peak
from solver.battery.peak_branching import plan_peak_and_modes
from solver.battery.plan import Plan, plan_convex, plan_flattening
from solver.battery.problem import BatteryProblem
from solver.kernels.corridor import Corridor
from solver.kernels.nonconvex.dynamic_program import choose_modes
from solver.kernels.tariffs import convex, duals
from solver.kernels.tariffs.costs import IntervalCosts

# The pieces that the dynamic program may keep, at 40 bytes each.
DEFAULT_WORK = 2_000_000


def optimise(
    problem: BatteryProblem, model: IntervalCosts, bounds: Corridor, max_work: int
) -> Plan:
    """The best plan for a feasible problem, with a lower bound. A taper is not heeded.

    With least powers, a search that runs out of work may leave a plan with a `violation`.
    """
    if problem.is_qrap:
        return plan_flattening(problem, model, bounds)
    if not problem.has_least_powers:
        return _optimise(problem, model, bounds, max_work)
    # Least powers that do not bind change nothing, not even how ties are broken.
    free = plan_without_gaps(problem, max_work)
    if avoids_gaps(problem, free.flows[0]):
        return free
    plan = _optimise(problem, model, bounds, max_work)
    plan.lower_bound = max(plan.lower_bound, free.lower_bound)
    return plan


def plan_without_gaps(problem: BatteryProblem, max_work: int) -> Plan:
    free = without_gaps(problem)
    model = to_intervals(free)
    return optimise(free, model, to_corridor(free, model), max_work)


def _optimise(
    problem: BatteryProblem, model: IntervalCosts, bounds: Corridor, max_work: int
) -> Plan:
    already_paid = 0.0
    if not convex.is_convex(model):
        search = plan_peak_and_modes if problem.peak_price else _search_modes
        plan = search(problem, model, bounds, max_work)
        plan.is_convex = False
        return plan
    if problem.peak_price:
        plan, shares = plan_with_peak(problem, model, bounds)
        already_paid = float(shares.sum()) * problem.peak_so_far  # The shares also charge for that.
    else:
        plan = plan_convex(problem, model, bounds)
    dual = duals.dual_value(plan.model, bounds, plan.multipliers, problem.end_value)
    plan.lower_bound = dual - already_paid
    return plan


def _search_modes(
    problem: BatteryProblem, model: IntervalCosts, bounds: Corridor, max_work: int
) -> Plan:
    """The dynamic program picks the directions of flow, and the convex engine does the rest."""
    chosen = model.copy()
    least = choose_modes(model, bounds, problem.end_value, max_work, chosen)
    plan = plan_convex(problem, chosen, bounds)
    dual = duals.dual_value(model, bounds, plan.multipliers, problem.end_value)
    plan.lower_bound = max(least, dual)
    return plan
