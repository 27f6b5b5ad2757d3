"""Limits that give way as little as the store forces them to, the earliest first.

A table of `wishes` has a column per interval. Its first two rows are the lowest and the highest
value that is wished for. Further pairs of rows are wider ranges around that one. A power's distance
from the wish is the sum of its distances from all the ranges.
"""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.nonconvex import piecewise, reach

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def fill_unmet_drain(walk: reach.Reach, unmet: Array) -> None:
    """The part of each drain that would take the store below its window, whatever it does."""
    out = native.doubles(unmet, walk.model.count)
    with cython.nogil:
        for j in range(walk.model.count):
            walk.move(j, walk.model.power_low[j], walk.model.power_high[j], False)
            low, high = walk.bounds.low(j), walk.bounds.high(j)
            short = 0.0
            if not low - walk.slack <= walk.moved.nearest(low, high) <= high + walk.slack:
                for index in range(walk.moved.count):
                    if walk.moved.pieces[index].right < low:
                        short = low - walk.moved.pieces[index].right
            out[j] = min(short / walk.model.dt[j], max(walk.model.drain[j], 0.0))
            if short > 0.0:
                walk.moved.clear(0.0, walk.slack)
                walk.moved.push(native.quadratic(low, low, 0.0, 0.0, 0.0))
            walk.keep(low, high)


def nearest_power(
    walk: reach.Reach, j: int, powers: tuple[float, float], wishes: Array, full: float
) -> float:
    """Of the powers that keep the energy from 0 to `full`, the one nearest to the wish."""
    store = piecewise.Piecewise()
    store.push(native.quadratic(0.0, full, 0.0, 0.0, 0.0))
    allowed, ends = native.ramp(powers[0], powers[1]), len(wishes)
    rows = native.doubles(wishes, max(ends, 2) * walk.model.count)
    return _nearest_power(walk, j, allowed, rows, ends, store, native.span(0, 1))


def widen(walk: reach.Reach, wishes: Array, on_powers: bool, end: float) -> float:
    """Widen the first two rows of `wishes`, which hold powers or energies, until a path through
    the feasible corridor meets them all. Return the last energy nearest to `end`."""
    count, ends = walk.model.count, len(wishes)
    rows = native.doubles(wishes, max(ends, 2) * count)
    lows, highs = native.row(rows, 0, count), native.row(rows, 1, count)
    safe = SafeSets()
    safe.fill(walk)
    walk.hold(walk.bounds.start, walk.bounds.start)
    with cython.nogil:
        for j in range(count):
            low, high = walk.model.power_low[j], walk.model.power_high[j]
            if on_powers:
                powers = native.ramp(low, high)
                power = _nearest_power(walk, j, powers, rows, ends, safe.sets, safe.spans[j])
                lows[j], highs[j] = min(lows[j], power), max(highs[j], power)
                low, high = max(low, lows[j]), min(high, highs[j])
            walk.move(j, low, high, False)
            safe.narrow(walk, j)
            if on_powers:
                walk.keep(-native.INF, native.INF)
            else:
                energy = walk.moved.nearest(lows[j], highs[j])
                lows[j], highs[j] = min(lows[j], energy), max(highs[j], energy)
                walk.keep(lows[j], highs[j])
    return walk.held.nearest(end, end)


class SafeSets:
    """After each interval, the energies from which all later windows can be met."""

    def __init__(self) -> None:
        self.sets, self.spans = piecewise.Piecewise(), native.NO_SPANS

    def __dealloc__(self) -> None:
        native.release(self.spans)

    def fill(self, walk: reach.Reach) -> int:
        count = walk.model.count
        self.spans = native.resize_spans(self.spans, count)
        walk.hold(walk.bounds.end_low, walk.bounds.end_high)
        with cython.nogil:
            for j in range(count - 1, -1, -1):
                self.spans[j] = native.span(self.sets.count, self.sets.count + walk.held.count)
                for index in range(walk.held.count):
                    self.sets.push(walk.held.pieces[index])
                if j > 0:
                    walk.move(j, walk.model.power_low[j], walk.model.power_high[j], True)
                    walk.keep(walk.bounds.low(j - 1), walk.bounds.high(j - 1))
        return 0

    def narrow(self, walk: reach.Reach, j: int) -> int:
        """Cut what was moved to down to the safe energies, or else to the nearest of those."""
        walk.scratch.clear(0.0, walk.slack)
        i, k = 0, self.spans[j].head
        nearest, least_miss = self.sets.pieces[k].left, native.INF
        while i < walk.moved.count and k < self.spans[j].tail:
            moved, safe = walk.moved.pieces[i], self.sets.pieces[k]
            left = native.clip(moved.left, safe.left, safe.right)
            miss = max(moved.left - safe.right, safe.left - moved.right)
            if miss <= walk.slack:
                right = native.clip(moved.right, safe.left, safe.right)
                walk.scratch.append(native.quadratic(left, right, 0.0, 0.0, 0.0))
            elif miss < least_miss:
                nearest, least_miss = left, miss
            if moved.right < safe.right:
                i += 1
            else:
                k += 1
        if walk.scratch.count == 0:
            walk.scratch.push(native.quadratic(nearest, nearest, 0.0, 0.0, 0.0))
        walk.moved.exchange(walk.scratch)
        return 0


def _nearest_power(
    walk: reach.Reach,
    j: int,
    powers: native.Ramp,
    wishes: native.Doubles,
    ends: int,
    sets: piecewise.Piecewise,
    goal: native.Span,
) -> float:
    """Of the powers that lead from a held energy into `goal`, the one nearest to the wish."""
    taper, count = walk.taper(j), walk.model.count
    best, least_miss, least_distance = powers.start, native.INF, native.INF
    for number in range(3):
        band = walk.model.band(number, powers.start, powers.end)
        if band.start > band.end:
            continue
        shortest, longest = walk.model.step(j, band.start), walk.model.step(j, band.end)
        first = goal.head
        for index in range(walk.held.count):
            held = walk.held.pieces[index]
            while first < goal.tail - 1 and sets.pieces[first + 1].left <= held.left + shortest:
                first += 1
            for k in range(first, goal.tail):
                safe = sets.pieces[k]
                low, high = safe.left - held.right, safe.right - held.left
                high = min(high, taper.start - taper.end * safe.left)
                high = min(high, (taper.start - taper.end * held.left) / (1.0 + taper.end))
                miss = max(max(low, shortest) - min(high, longest) - walk.slack, 0.0)
                power = wishes[count + j]
                power = native.clip(power, walk.model.power(j, low), walk.model.power(j, high))
                power, distance = native.clip(power, band.start, band.end), 0.0
                for row in range(ends):
                    above = power - wishes[row * count + j]
                    distance += max(above if row & 1 else -above, 0.0)
                if miss < least_miss or (miss == least_miss and distance <= least_distance):
                    best, least_miss, least_distance = power, miss, distance
                if safe.right >= held.right + longest:
                    break
    return best
