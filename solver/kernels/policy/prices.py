"""Prices without the small steps that would only make the battery stop and start."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import native


def levelled(given: Array, tolerance: float) -> Array:
    """If the prices are noisy, each run within `tolerance` gets its mean."""
    count, result = len(given), given.copy()
    prices = native.doubles(result, count)
    # Noise turns in two intervals of three. A market's small steps mostly go on as they went.
    turns = 0
    for t in range(1, count - 1):
        before, after = prices[t] - prices[t - 1], prices[t + 1] - prices[t]
        if before * after < 0.0 and max(native.fabs(before), native.fabs(after)) <= 0.5 * tolerance:
            turns += 1
    width, head = tolerance if 3 * turns >= count else 0.0, 0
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
