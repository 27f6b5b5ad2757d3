"""A lower bound on a fleet's objective, from pricing the connection.

For any profile v, sum(dt * y²) >= sum(dt * (2 v y - v²)). The right side is linear in the grid's
distance y from the target, so each battery minimises its part alone. This is the Lagrangian dual.
"""

import numpy as np

from solver.arrays import Array
from solver.fleet.problem import FleetProblem
from solver.kernels.sequential import isotonic, sequential


def lower_bound(fleet: FleetProblem, distance: Array) -> float:
    """The best bound among prices that resemble `distance`. It is tight at a convex optimum."""
    dt, order = fleet.dt, np.argsort(distance, kind="stable")
    ranks, steps, levels = np.empty((3, len(dt)))
    ranks[order] = np.arange(len(dt))
    cheapest = fleet.load - fleet.target
    lossy = []
    for member in fleet.members:
        if member.lossy is None:
            # Loads so far apart that it cannot bridge any two are flattened in the prices' order.
            loads = 2.0 * member.reach * ranks
            sequential.solve(member.bounds, dt, loads, np.inf, 0.0, steps, levels)
            cheapest += steps / dt + member.drain
        else:
            priced = member.plan(load=0 * dt, buy_price=distance, sell_price=distance, unit="kW")
            lossy.append(priced.lower_bound)

    if lossy:  # The best positive multiple of `distance`.
        cost = (dt * distance) @ cheapest + sum(lossy)
        size = (dt * distance) @ distance
        return float(cost / size * cost / dt.mean()) if cost > 0 and size > 0 else 0.0
    # Without losses only the order of the prices decides what is cheapest, and the best prices in
    # that order are an isotonic regression. So the bound is exact as soon as the order is right.
    levels, weights = cheapest[order], dt[order]
    isotonic.pool_adjacent_violators(levels, weights, np.empty(3 * len(dt)))
    return float((weights * levels) @ levels / dt.mean())
