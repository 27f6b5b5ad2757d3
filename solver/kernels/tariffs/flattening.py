"""The paper's problem: a lossless battery that flattens, so that each cost is one parabola.

Storing s = dt * (x - drain) makes the paper's y = p + x into p + drain + s / dt, where p is the
load less PV and target. So sum(dt * y²) is QRAP-NC in dt * y with weights dt, and its multiplier is
the level of y. The paper moves cumsum(p) into the nested bounds, which over a long horizon drowns
the battery in rounding. Here p stays an offset, and the variable stays s.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.sequential import sequential
from solver.kernels.tariffs import costs

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def solve(
    model: costs.IntervalCosts, bounds: corridor.Corridor, end_value: float
) -> tuple[Array, Array, float]:
    """The optimal steps, their multipliers, and the Lagrangian dual at those."""
    count, per_level = model.count, 2.0 * model.weight
    steps, multipliers, offsets = np.empty(count), np.empty(count), np.empty(count)
    p, chi = native.doubles(offsets, count), native.doubles(multipliers, count)
    for j in range(count):
        p[j] = model.net[j] + (model.drain[j] - model.target[j])
    weights = model.table[0]
    sequential.solve(
        bounds, weights, offsets, native.INF, end_value / per_level, steps, multipliers
    )
    dual = 0.0
    with cython.nogil:
        for j in range(count):
            idle = model.net[j] - model.target[j]
            power = native.clip(chi[j] - idle, model.power_low[j], model.power_high[j])
            chi[j] *= per_level
            cost = model.weight * (idle + power) * (idle + power)
            dual += model.dt[j] * (cost - chi[j] * (power - model.drain[j]))
        dual += bounds.window_value(chi, end_value)
    return steps, multipliers, dual
