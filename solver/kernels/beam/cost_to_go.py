"""What the rest of the horizon will cost a store, by the energy that it holds after an interval.

It is the usual backward recursion on the convex hull of each interval's cost, so each function is
convex and piecewise linear, and a step merges two lists of slopes. It only ranks partial plans.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

KNOTS = 64


class CostToGo:
    """Function f has the knots from `f * KNOTS` on, `sizes[f]` of them, and a slope after each."""

    def __init__(self, functions: int) -> None:
        length = functions * KNOTS
        table, sizes = np.zeros(3 * length), np.empty(functions)
        self.arrays = (table, sizes)
        rows = native.doubles(table, 3 * length)
        self.energy, self.value = native.row(rows, 0, length), native.row(rows, 1, length)
        self.slope, self.sizes = native.row(rows, 2, length), native.doubles(sizes, functions)

    def fill(self, first: int, steps: Array, costs: Array, windows: Array, worths: Array) -> None:
        """One store's functions, from `first` on. A row of `steps` and `costs` is an interval's
        cost at rising steps of energy. `worths` are those of a unit held after each interval."""
        count, points = steps.shape[0], steps.shape[1]
        step, cost = native.doubles(steps, count * points), native.doubles(costs, count * points)
        low = native.doubles(windows, 2 * count)
        high, worth = native.row(low, 1, count), native.doubles(worths, count)
        with cython.nogil:
            at = (first + count - 1) * KNOTS
            self.energy[at], self.energy[at + 1] = low[count - 1], high[count - 1]
            self.value[at] = self.value[at + 1] = self.slope[at] = 0.0
            self.sizes[first + count - 1] = 2.0
            for j in range(count - 1, 0, -1):
                self._credit(first + j, worth[j])
                x, y = native.row(step, j, points), native.row(cost, j, points)
                kept = _convex_hull(x, y, points)
                self._step_back(first + j, x, y, kept, low[j - 1], high[j - 1])
            self._credit(first, worth[0])

    def first(self, function: int) -> int:
        return function * KNOTS

    def last(self, function: int) -> int:
        size = int(self.sizes[function])
        return function * KNOTS + size - 1

    def knot_before(self, function: int, energy: float) -> int:
        """The last knot at or below `energy`, or one less than the first."""
        below, above = function * KNOTS - 1, self.last(function) + 1
        while above - below > 1:
            middle = (below + above) >> 1
            if self.energy[middle] <= energy:
                below = middle
            else:
                above = middle
        return below

    def _credit(self, function: int, worth: float) -> None:
        first = self.first(function)
        if worth != 0.0:
            for i in range(first, self.last(function) + 1):
                self.value[i] -= worth * (self.energy[i] - self.energy[first])
                self.slope[i] -= worth

    def _step_back(
        self, later: int, x: native.Doubles, y: native.Doubles, points: int, low: float, high: float
    ) -> None:
        """Function `later - 1` is the least of cost(s) + later(e + s), for e from low to high."""
        i, last, k = later * KNOTS, self.last(later), points - 1
        first = at = i - KNOTS
        energy = self.energy[i] - x[k]
        self.energy[at], self.value[at] = min(max(energy, low), high), 0.0
        while (i < last or k > 0) and energy < high:
            slope = self.slope[i] if i < last else native.INF
            if k > 0 and (y[k - 1] - y[k]) < slope * (x[k] - x[k - 1]):
                slope = (y[k - 1] - y[k]) / (x[k] - x[k - 1])
                energy += x[k] - x[k - 1]
                k -= 1
            else:
                energy += self.energy[i + 1] - self.energy[i]
                i += 1
            width = min(energy, high) - self.energy[at]
            if width > 0.0:
                value = self.value[at] + slope * width
                if at == first or slope > self.slope[at - 1] + 1e-12:
                    at = at if at < first + KNOTS - 1 else self._thin_out(first, at)
                    self.slope[at] = slope
                    at += 1
                self.energy[at], self.value[at] = min(energy, high), value
        self.sizes[later - 1] = at + 1 - first

    def _thin_out(self, first: int, last: int) -> int:
        """Drop the knot that matters least. Return the new place of the last."""
        dropped, least = first + 1, native.INF
        for i in range(first + 1, last):
            shorter = min(self.energy[i] - self.energy[i - 1], self.energy[i + 1] - self.energy[i])
            if (self.slope[i] - self.slope[i - 1]) * shorter < least:
                dropped, least = i, (self.slope[i] - self.slope[i - 1]) * shorter
        rise = self.value[dropped + 1] - self.value[dropped - 1]
        self.slope[dropped - 1] = rise / (self.energy[dropped + 1] - self.energy[dropped - 1])
        for i in range(dropped, last):
            self.energy[i], self.value[i] = self.energy[i + 1], self.value[i + 1]
            self.slope[i] = self.slope[i + 1]
        return last - 1


def _convex_hull(x: native.Doubles, y: native.Doubles, points: int) -> int:
    """Keep only the points of the lower hull, in place. Return their number."""
    kept = 1
    for i in range(1, points):
        if x[i] > x[kept - 1] + 1e-12:
            while kept > 1 and (y[kept - 1] - y[kept - 2]) * (x[i] - x[kept - 1]) >= (
                y[i] - y[kept - 1]
            ) * (x[kept - 1] - x[kept - 2]):
                kept -= 1
            x[kept], y[kept] = x[i], y[i]
            kept += 1
    return kept
