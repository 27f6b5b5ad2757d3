"""The import to stay below, when the highest one has a price."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.controller.clock import LocalClock
from solver.controller.forecast import Expectation
from solver.kernels.policy import tuning
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.policy import Policy

_GOLDEN = (5**0.5 - 1) / 2


class MonthAhead(NamedTuple):
    """The part of the horizon that lies in one calendar month, and so shares one peak."""

    intervals: slice
    repeats: float
    """How many times that part fits into what is left of the month."""


def months_ahead(clock: LocalClock, edges: Array) -> list[MonthAhead]:
    """`edges` are those of the intervals, in hours from the clock's start."""
    firsts, hours_left = [0], [tuning.PEAK_HOURS]
    if clock.start is not None:
        moments = clock.moments(edges[:-1])
        months, indices = np.unique(moments.astype("M8[M]"), return_index=True)
        firsts = indices.tolist()
        hours_left = ((months + 1 - moments[indices]) / np.timedelta64(1, "h")).tolist()
    return [
        MonthAhead(slice(first, last), max(hours / (edges[last] - edges[first]), 1.0))
        for first, last, hours in zip(
            firsts, [*firsts[1:], len(edges) - 1], hours_left, strict=True
        )
    ]


def cheapest_caps(
    bounds: EnergyBounds,
    expected: Expectation,
    months: list[MonthAhead],
    soc: float,
    paid: float,
    price: float,
    policy_within: Callable[[Array], Policy],
) -> Array:
    """Each interval's `grid_max`: in each month the lowest cap that holds, unless a higher pays.

    A home with a history goes on after the horizon, so a higher peak is used on many days.
    """
    times, scenarios = bounds.outlook.site.timetable, expected.scenarios
    is_certain, goes_on = expected.is_certain, bool(expected.known_days)
    top = float((scenarios.loads - scenarios.pvs).max()) + max(times.power_max.max(), 0.0)
    top = max(top, paid)
    noise = 1e-9 * (bounds.outlook.site.capacity + top)
    may_fail = int(tuning.FAILING * (len(scenarios.weights) - 1))

    def with_cheapest(caps: Array, month: MonthAhead, paid: float) -> Array:
        is_counted = np.zeros(len(caps), bool)
        is_counted[month.intervals] = times.peak_window[month.intervals] > 0

        def capped(cap: float) -> Array:
            return np.where(is_counted, np.minimum(caps, cap), caps)

        def holds(cap: float) -> bool:
            fails = bounds.shortages(soc, capped(cap)) > anyway
            return int(fails[1:].sum()) <= may_fail

        def cost(cap: float) -> float:
            energy = policy_within(capped(cap)).expected_cost(soc)
            return energy * (month.repeats if goes_on else 1.0) + price * cap

        anyway = bounds.shortages(soc, caps) + noise
        low, high = paid, paid if holds(paid) else top
        while high - low > 1e-3 * top / (20 if is_certain else 1):
            middle = (low + high) / 2
            low, high = (low, middle) if holds(middle) else (middle, high)
        return capped(_cheapest(cost, high, top, 12 if is_certain else 6))

    caps: Array = times.grid_high
    for position, month in enumerate(months):
        caps = with_cheapest(caps, month, 0.0 if position else paid)
    return caps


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
