"""The paper's problem on three phases: a lossless battery that flattens and balances.

Each interval's cost is the parabola of `flattening.py` plus the unbalance. That sum is strictly
convex, so there are no modes to choose and no ties to break, and one sweep solves it.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.sequential import response, sequential
from solver.kernels.tariffs import costs, unbalance

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def solve(
    model: costs.IntervalCosts,
    phases: unbalance.Unbalance,
    bounds: corridor.Corridor,
    end_value: float,
) -> tuple[Array, Array, float]:
    """The optimal steps, their multipliers, and the Lagrangian dual at those."""
    if not model.count == phases.count == bounds.count:
        raise ValueError("the model, its phases and its bounds differ in length")
    steps, multipliers = np.empty(model.count), np.empty(model.count)
    step, chi = native.doubles(steps, model.count), native.doubles(multipliers, model.count)
    curve, dual = response.Response(bounds.start), 0.0
    with cython.nogil:
        for j in range(model.count):
            curve.shift(bounds.lower[j])
            power = model.power_low[j]
            while power < model.power_high[j]:
                cost = _cost_from(model, phases, j, power)
                height = model.dt[j] * (cost.right - power)
                curve.add_ramp(cost.slope, native.slope_at(cost, cost.right), height)
                power = cost.right
            chi[j], step[j] = curve.raise_floor(bounds.low(j)), curve.lower_ceiling(bounds.high(j))
        sequential.propagate(bounds, end_value, chi, step)  # χ replaces κ, and then steps λ.
        for j in range(model.count):
            cost = _cost_from(model, phases, j, model.power_low[j])
            while cost.right < model.power_high[j] and native.slope_at(cost, cost.right) < chi[j]:
                cost = _cost_from(model, phases, j, cost.right)
            width = cost.right - cost.left
            power = cost.left + native.lowest_point(cost.slope - chi[j], cost.curve, 0.0, width)
            step[j] = model.dt[j] * (power - model.drain[j])
            dual += model.dt[j] * native.value_at(cost, power) - chi[j] * step[j]
        dual += bounds.window_value(chi, end_value)
    return steps, multipliers, dual


def _cost_from(
    model: costs.IntervalCosts, phases: unbalance.Unbalance, j: int, power: float
) -> native.Quadratic:
    """The cost per hour, from this battery power up to the next kink or the highest power."""
    extra, distance = phases.cost_from(j, power), model.net[j] - model.target[j] + power
    return native.quadratic(
        power,
        min(extra.right, model.power_high[j]),
        extra.value + model.weight * distance * distance,
        extra.slope + 2.0 * model.weight * distance,
        extra.curve + model.weight,
    )
