"""Prices without the small steps that would only make the battery stop and start."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.tuning import JITTER, JITTER_DEVIATIONS, JITTER_HOURS


def levelled(given: Array, mean_price: float, dt: float) -> Array:
    """If the prices are noisy, each run of nearly equal ones gets its mean."""
    count, result = len(given), given.copy()
    prices, narrowest = native.doubles(result, count), JITTER * mean_price
    widest = narrowest * max(JITTER_HOURS / dt, 1.0)
    # Noise turns in two intervals of three. A market's small steps mostly go on as they went.
    turns, variance = 0, 0.0
    for t in range(1, count - 1):
        before, after = prices[t] - prices[t - 1], prices[t + 1] - prices[t]
        if (
            before * after < 0.0
            and max(native.fabs(before), native.fabs(after)) <= widest - 0.5 * narrowest
        ):
            turns, variance = turns + 1, variance - before * after / count
    width, head = 0.0, 0
    if 3 * turns >= count:
        width = native.clip(JITTER_DEVIATIONS * native.sqrt(variance), narrowest, widest)
    while head < count:
        lowest = highest = first = prices[head]
        tail, excess = head, 0.0
        while tail < count:
            lowest, highest = min(lowest, prices[tail]), max(highest, prices[tail])
            if highest - lowest > width:
                break
            excess += prices[tail] - first
            tail += 1
        for t in range(head, tail):
            prices[t] = first + excess / (tail - head)
        head = tail
    return result
