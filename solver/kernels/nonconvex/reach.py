"""The energies that a store can hold, carried from one interval to the next.

A set of energies is a piecewise function that is zero on it. Least powers leave gaps in it, and a
taper bends its upper ends. A set with too many gaps has some of them filled, so what it rules out
is always out of reach.
"""

from __future__ import annotations

from solver.kernels import corridor, native
from solver.kernels.nonconvex import minorant, piecewise
from solver.kernels.tariffs import costs

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# The ranges that all sets together may have, and that one set may have whatever their number.
BUDGET = 1_000_000
FEWEST_RANGES, MOST_RANGES = 8, 4096
# The share of the largest energy by which rounding may miss a window or part two ranges.
SLACK = 1e-11


class Reach:
    """`held` is the set so far, and is never empty. `moved` is the set one interval on.

    The taper is power <= intercept - slope * energy, with a slope of 0 for none.
    """

    def __init__(
        self,
        model: costs.IntervalCosts,
        bounds: corridor.Corridor,
        intercept: float,
        slope: float,
        noise: float,
    ) -> None:
        if model.count != bounds.count:
            raise ValueError("the model and its bounds differ in length")
        self.model, self.bounds, self.intercept, self.slope = model, bounds, intercept, slope
        self.held, self.moved = piecewise.Piecewise(), piecewise.Piecewise()
        self.shifted, self.scratch = piecewise.Piecewise(), piecewise.Piecewise()
        self.most = max(FEWEST_RANGES, min(BUDGET // model.count, MOST_RANGES))
        highest = largest = self.bounds.start
        for j in range(self.model.count):
            highest = max(min(highest + self.bounds.upper[j], self.bounds.high(j)), 0.0)
            largest = max(largest, highest)
        self.slack = noise + SLACK * largest
        self.hold(bounds.start, bounds.start)

    def hold(self, low: float, high: float) -> int:
        self.held.clear(0.0, self.slack)
        return self.held.push(native.quadratic(low, high, 0.0, 0.0, 0.0))

    def first_unreachable(self, stop: int) -> int:
        """The first interval whose window cannot be met, or else `stop`. Hold the set before it."""
        with cython.nogil:
            for j in range(min(stop, self.model.count)):
                self.move(j, self.model.power_low[j], self.model.power_high[j], False)
                low, high = self.bounds.low(j), self.bounds.high(j)
                if not low - self.slack <= self.moved.nearest(low, high) <= high + self.slack:
                    return j
                self.keep(low, high)
        return stop

    def after(self, j: int, low: float, high: float) -> list[tuple[float, float]]:
        """The ranges that interval j leads to, with powers from `low` to `high`."""
        self.move(j, low, high, False)
        ranges = []
        for index in range(self.moved.count):
            ranges.append((self.moved.pieces[index].left, self.moved.pieces[index].right))
        return ranges

    def move(self, j: int, low: float, high: float, backwards: bool) -> int:
        """Fill `moved` from `held`, with powers from `low` to `high`. It may end up empty."""
        self.moved.clear(0.0, self.slack)
        for number in range(3):
            band = self.model.band(2 - number if backwards else number, low, high)
            if band.start > band.end:
                continue
            steps = native.ramp(self.model.step(j, band.start), self.model.step(j, band.end))
            self.shifted.clear(0.0, self.slack)
            for index in range(self.held.count):
                ends = self._shift(j, self.held.pieces[index], steps, backwards)
                if ends.start <= ends.end + self.slack:
                    right = max(ends.start, ends.end)
                    self.shifted.append(native.quadratic(ends.start, right, 0.0, 0.0, 0.0))
            if self.moved.count == 0:
                self.moved.exchange(self.shifted)
            elif self.shifted.count > 0:
                self.scratch.clear(0.0, self.slack)
                self.scratch.append_lower(self.moved, self.shifted)
                self.moved.exchange(self.scratch)
        return 0

    def keep(self, low: float, high: float) -> int:
        """Hold what was moved to between `low` and `high`, or else its nearest point."""
        if self.moved.count > 0:
            self.held.clear(0.0, self.slack)
            self.held.append_window(self.moved, low, high, self.slack)
        return minorant.coarsen(self.held, self.most, self.scratch)

    def taper(self, j: int) -> native.Ramp:
        """The taper as a limit on the step: `start - end * energy`, for the energy after it."""
        if self.slope == 0.0:
            return native.ramp(native.INF, 0.0)
        rate = self.model.dt[j] * self.model.gain[j] * self.slope
        return native.ramp(self.model.step(j, self.intercept), rate)

    def _shift(
        self, j: int, held: native.Quadratic, steps: native.Ramp, backwards: bool
    ) -> native.Ramp:
        taper, highest = self.taper(j), native.INF
        if taper.end > 0.0 and steps.start > self.model.step(j, 0.0):
            highest = (taper.start - steps.start) / taper.end  # Beyond, no step is small enough.
        if backwards:
            if held.left > highest + self.slack:
                return native.ramp(native.INF, 0.0)
            longest = native.clip(taper.start - taper.end * held.left, steps.start, steps.end)
            return native.ramp(held.left - longest, min(held.right, highest) - steps.start)
        reached = (held.right + taper.start) / (1.0 + taper.end)
        reached = native.clip(reached, held.right + steps.start, held.right + steps.end)
        return native.ramp(held.left + steps.start, min(reached, highest))
