"""A price on the highest import, as a search over a cap on the import.

Charging the peak price on the excess over a cap in every interval, and once on the cap itself,
overstates the true cost except at the best cap. That total is convex in the cap and defined for
every cap, and the multipliers give its slope. So tangents find its minimum.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.plan import Plan, plan_convex
from solver.battery.problem import BatteryProblem
from solver.kernels.corridor import Corridor
from solver.kernels.tariffs import duals
from solver.kernels.tariffs.costs import IntervalCosts

MOST_TANGENTS = 80
# Shares of a value and of a slope that count as nothing.
CONVERGED = 1e-13
LEVEL = 1e-9
# The effort's slope is taken over this share of the equally cheap caps.
SECANT = 1e-4


class Tangent(NamedTuple):
    cap: float
    value: float
    slope: float
    plan: Plan
    shares: Array


class PeakPlan(NamedTuple):
    plan: Plan
    shares: Array
    """How the peak price is divided among the intervals: the multipliers of grid <= peak."""


def peak_cost(problem: BatteryProblem, peak: float) -> float:
    return problem.peak_price * problem.kilo * max(peak - problem.peak_so_far, 0.0)


def peak_prices(problem: BatteryProblem) -> Array:
    return np.full(len(problem.load), problem.peak_price * problem.kilo * problem.peak_window)


def plan_with_peak(problem: BatteryProblem, model: IntervalCosts, bounds: Corridor) -> PeakPlan:
    """The optimum of a convex model with the peak price added."""
    price, so_far = problem.peak_price * problem.kilo, problem.peak_so_far
    level, prices = LEVEL * price, peak_prices(problem)

    def tangent(cap: float) -> Tangent:
        capped = model.capped(cap, prices)
        plan = plan_convex(problem, capped, bounds)
        shares = np.empty(model.count)
        duals.fill_cap_gains(capped, plan.flows, plan.multipliers, shares)
        excess = float((np.maximum(plan.flows[2] - cap, 0.0) * problem.peak_window).sum())
        value = plan.objective + price * (excess + cap - so_far)
        plan.objective += peak_cost(problem, problem.peak_of(plan.flows[2]))
        return Tangent(cap, value, price - float(shares.sum()), plan, shares)

    left = right = best = tangent(so_far)
    if left.slope <= level < price:
        free = plan_convex(problem, model, bounds)
        top = tangent(max(problem.peak_of(free.flows[2]), so_far))
        top = top._replace(slope=price, shares=np.zeros(model.count))
        top.plan.multipliers = free.multipliers
        if left.slope < -level:
            left, right, best = _descend(tangent, left, top, -level, price)
        if right.slope <= level:
            highest = _descend(tangent, right, top, level, price)[2]
            best = _least_effort(problem, tangent, best, highest)

    # At the minimum, the mixture of both tangents that is level is the joint problem's dual.
    mix = 0.0 if left is right else min(left.slope / (left.slope - right.slope), 1.0)
    shares = left.shares + mix * (right.shares - left.shares)
    if (total := shares.sum()) > price:
        shares *= price / total
    below, above = left.plan.multipliers, right.plan.multipliers
    best.plan.multipliers = below + mix * (above - below)
    best.plan.model = model.surcharged(shares)
    return PeakPlan(best.plan, shares)


def _descend(
    tangent: Callable[[float], Tangent], left: Tangent, right: Tangent, falling: float, scale: float
) -> tuple[Tangent, Tangent, Tangent]:
    """Two tangents that meet at a convex function's minimum, and the one there.

    A slope up to `falling` counts as falling, so its sign picks the end of a level minimum.
    """
    for _ in range(MOST_TANGENTS):
        rise = right.value - left.value - right.slope * (right.cap - left.cap)
        cap = min(max(left.cap + rise / (left.slope - right.slope), left.cap), right.cap)
        promised = left.value + left.slope * (cap - left.cap)
        last = tangent(cap)
        close = last.value - promised <= CONVERGED * (abs(last.value) + scale * cap)
        if close or not left.cap < cap < right.cap:
            break
        left, right = (last, right) if last.slope <= falling else (left, last)
    return left, right, last


def _least_effort(
    problem: BatteryProblem, tangent: Callable[[float], Tangent], lowest: Tangent, highest: Tangent
) -> Tangent:
    """Of the caps that cost the same, the lowest with least cycling and curtailment."""
    step = SECANT * (highest.cap - lowest.cap)
    if step <= LEVEL * highest.cap:
        return lowest

    def secant(cap: float) -> Tangent:
        here, beside = tangent(cap), cap + (step if cap + step < highest.cap else -step)
        effort = here.plan.effort(problem)
        slope = (tangent(beside).plan.effort(problem) - effort) / (beside - cap)
        return here._replace(value=effort, slope=slope)

    left = secant(lowest.cap)
    falling = -LEVEL * (left.value / step + problem.mean_dt)
    if left.slope >= falling:
        return lowest
    right = secant(highest.cap)
    if right.slope <= falling:
        return highest
    found = _descend(secant, left, right, falling, -left.slope)[2]
    # Secants cost a few digits, and a battery that should idle would be told 1e-11.
    tidy = tangent(min(max(float(f"{found.cap:.9g}"), lowest.cap), highest.cap))
    return tidy if tidy.plan.effort(problem) <= found.value else found
