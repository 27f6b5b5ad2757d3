"""The import to stay below, when the highest one has a price."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Array
from solver.controller.problem import Scenarios
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.policy import Policy
from solver.kernels.policy.tuning import FAILING

_GOLDEN = (5**0.5 - 1) / 2


def cheapest_cap(
    bounds: EnergyBounds,
    scenarios: Scenarios,
    soc: float,
    paid: float,
    price: float,
    policy_within: Callable[[Array], Policy],
) -> Array:
    """Each interval's `grid_max`: the lowest cap that can be held, unless a higher one pays."""
    times, is_certain = bounds.outlook.site.timetable, len(scenarios.weights) == 2
    top = float((scenarios.loads - scenarios.pvs).max()) + max(times.power_max.max(), 0.0)
    top = max(top, paid)

    def capped(cap: float) -> Array:
        return np.where(times.peak_window > 0, np.minimum(times.grid_high, cap), times.grid_high)

    def lowest_on(day: int) -> float:
        noise = 1e-9 * (bounds.outlook.site.capacity + top)
        anyway = bounds.shortage(day, soc, capped(top)) + noise
        low, high = paid, paid if bounds.shortage(day, soc, capped(paid)) <= anyway else top
        while high - low > 1e-3 * top / (20 if is_certain else 1):
            middle = (low + high) / 2
            is_held = bounds.shortage(day, soc, capped(middle)) <= anyway
            low, high = (low, middle) if is_held else (middle, high)
        return high

    def cost(cap: float) -> float:
        return policy_within(capped(cap)).expected_cost(soc) + price * cap

    caps = sorted(map(lowest_on, range(1, len(scenarios.weights))))
    low = caps[-1 - int(FAILING * len(caps))]
    return capped(_cheapest(cost, low, top, 12 if is_certain else 6))


def _cheapest(cost: Callable[[float], float], low: float, high: float, steps: int) -> float:
    """The cost is convex in the cap, so a golden section finds its lowest point."""
    if high <= low or (least := cost(low)) <= cost(low + 0.01 * (high - low)):
        return low
    best, inner = low, low + _GOLDEN * (high - low)
    inner_cost = cost(inner)
    for _ in range(steps):
        other = low + high - inner
        if (other_cost := cost(other)) < inner_cost:
            inner, other, inner_cost = other, inner, other_cost
        low, high = (low, other) if inner < other else (other, high)
    return inner if inner_cost < least else best
