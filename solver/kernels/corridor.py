"""The constraints that every problem here shares: bounded steps, whose running sum has windows."""

from __future__ import annotations

from typing import Any

from solver.arrays import Array
from solver.kernels import native

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


class Corridor:
    """lower[j] <= x[j] <= upper[j], and low(j) <= start + x[0] + ... + x[j] <= high(j).

    The last window is given apart, so that a caller's n-1 nested bounds need no copy.
    """

    def __init__(
        self,
        lower: Array,
        upper: Array,
        lows: Array,
        highs: Array,
        start: float,
        end_low: float,
        end_high: float,
    ) -> None:
        self.count = len(lower)
        if self.count == 0:
            raise ValueError("a corridor needs at least one step")
        self.arrays: Any = (lower, upper, lows, highs)
        self.lower = native.doubles(lower, self.count)
        self.upper = native.doubles(upper, self.count)
        self.lows = native.doubles(lows, self.count - 1)
        self.highs = native.doubles(highs, self.count - 1)
        self.start, self.end_low, self.end_high = start, end_low, end_high

    # Other modules cannot inline these two, so their hottest loops read the arrays directly.
    def low(self, j: int) -> float:
        return self.lows[j] if j < self.count - 1 else self.end_low

    def high(self, j: int) -> float:
        return self.highs[j] if j < self.count - 1 else self.end_high

    def pin(self, j: int, to_low: bool) -> None:
        """Narrow window j to one of its ends. This writes to the arrays of windows."""
        value = self.low(j) if to_low else self.high(j)
        if j < self.count - 1:
            self.lows[j] = self.highs[j] = value
        else:
            self.end_low = self.end_high = value

    def can_be_met(self) -> bool:
        """Whether no pair of bounds is crossed, and every window can be met exactly."""
        least = most = self.start
        last = self.count - 1
        miss = max(0.0, self.lower[last] - self.upper[last])
        for j in range(last):
            least = max(least + self.lower[j], self.lows[j])
            most = min(most + self.upper[j], self.highs[j])
            miss = max(miss, max(least - most, self.lower[j] - self.upper[j]))
        least = max(least + self.lower[last], self.end_low)
        return miss == 0.0 and least <= min(most + self.upper[last], self.end_high)

    def first_unreachable(self, noise: float, share: float) -> tuple[int, float, float]:
        """The first window that cannot be met, or -1, and the range of the sum before it.

        A miss is forgiven up to `noise`, plus `share` of the largest sum on the way there.
        """
        least = most = self.start
        least_size = most_size = native.fabs(self.start)
        failed = -1
        with cython.nogil:
            for j in range(self.count):
                low, high = self.low(j), self.high(j)
                lowest, highest = least + self.lower[j], most + self.upper[j]
                if (
                    low - highest > noise + share * most_size
                    or lowest - high > noise + share * least_size
                ):
                    failed = j
                    break
                least, most = native.clip(low, lowest, highest), native.clip(high, lowest, highest)
                # A window that cuts the range off also cuts off the rounding in it.
                least_size = max(native.fabs(least), least_size if lowest > low else 0.0)
                most_size = max(native.fabs(most), most_size if highest < high else 0.0)
        return failed, least, most

    def settle(self, steps: Array, scratch: Array, noise: float) -> None:
        """Move `steps` as little as it takes to leave no window missed by more than `noise`."""
        x = native.doubles(steps, self.count)
        space = native.doubles(scratch, 2 * self.count)
        least, most = native.row(space, 0, self.count), native.row(space, 1, self.count)
        with cython.nogil:
            self.fill_safe_ranges(least, most)
            total = self.start
            for j in range(self.count):
                step = x[j]
                if not least[j] - noise <= total + step <= most[j] + noise:
                    step = native.clip(step, least[j] - total, most[j] - total)
                x[j] = native.clip(step, self.lower[j], self.upper[j])
                total += x[j]

    def fill_safe_ranges(self, least: native.Doubles, most: native.Doubles) -> None:
        """The range of each running sum from which all later windows can be met."""
        lowest, highest = -native.INF, native.INF
        for j in range(self.count - 1, -1, -1):
            least[j] = native.clip(lowest, self.low(j), self.high(j))
            most[j] = native.clip(highest, self.low(j), self.high(j))
            lowest, highest = least[j] - self.upper[j], most[j] - self.lower[j]

    def window_value(self, multipliers: native.Doubles, end_value: float) -> float:
        """The windows' part of the Lagrangian dual, where each unit of the last sum earns
        `end_value`. The steps' part is the sum of min(cost(x) - multiplier * x)."""
        total = -end_value * self.start
        following = end_value
        for j in range(self.count - 1, -1, -1):
            fall = multipliers[j] - following
            if fall != 0.0:
                total += fall * ((self.low(j) if fall > 0.0 else self.high(j)) - self.start)
            following = multipliers[j]
        return total


def of_rows(table: Array, start: float, end: float | None) -> Corridor:
    """The corridor whose four arrays are the rows of `table`, without making a view of each."""
    bounds = Corridor.__new__(Corridor)
    bounds.count = count = table.shape[1]
    rows = native.doubles(table, 4 * max(count, 1))
    bounds.arrays, bounds.start = table, start
    bounds.lower, bounds.upper = native.row(rows, 0, count), native.row(rows, 1, count)
    bounds.lows, bounds.highs = native.row(rows, 2, count), native.row(rows, 3, count)
    bounds.end_low = bounds.lows[count - 1] if end is None else end
    bounds.end_high = bounds.highs[count - 1] if end is None else end
    return bounds
