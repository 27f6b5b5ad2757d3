"""The sequential algorithm for convex piecewise quadratic costs, with ties broken in turn.

A variable is a base plus stretches, each with its own marginal cost. A stretch whose marginal cost
is constant makes the response jump, and stays open if the multiplier lands on it. By complementary
slackness the optimal solutions are exactly those that differ in open stretches only, and that keep
every window with a price tight. That is a problem of the same form, solved by the next measure.
"""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.sequential import response, sequential

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# Marginal costs that agree to this share are equal: 0.1 + 0.2 ties with 0.3.
TIE = 1e-12
# A ramp that rises by less than this share magnifies the multiplier's rounding too much.
NEARLY_LEVEL = 1e-6


class Stretches:
    """Add the stretches in order of their owners, then call `solve` once."""

    def __init__(self) -> None:
        self.items = native.NO_STRETCHES
        self.count = self.size = 0

    def __dealloc__(self) -> None:
        native.release(self.items)

    def add(self, stretch: native.Stretch) -> int:
        if self.count == self.size:
            self.items = native.resize_stretches(self.items, 2 * self.size + 256)
            self.size = 2 * self.size + 256
        self.items[self.count] = stretch
        self.count += 1
        return 0

    def solve(
        self,
        bounds: corridor.Corridor,
        end_value: float,
        bases: Array,
        multipliers: Array,
        scratch: Array,
    ) -> None:
        """Raise `bases` to the optimum, and pin the windows of `bounds` that must stay tight.

        `multipliers` receives those of the first measure.
        """
        count = bounds.count
        x, chi = native.doubles(bases, count), native.doubles(multipliers, count)
        space = native.doubles(scratch, 2 * count)
        lam = native.row(space, 0, count)
        for measure in range(3):
            curve = response.Response(bounds.start)
            with cython.nogil:
                self._sweep(curve, bounds, end_value, x, chi, lam)
                self._close(bounds, end_value, x, chi)
            if self.count == 0:
                break
            if measure == 0:
                chi, end_value = native.row(space, 1, count), 0.0

    def _sweep(
        self,
        curve: response.Response,
        bounds: corridor.Corridor,
        end_value: float,
        x: native.Doubles,
        kappa: native.Doubles,
        lam: native.Doubles,
    ) -> int:
        index = 0
        for j in range(bounds.count):
            curve.shift(x[j])
            while index < self.count and self.items[index].owner == j:
                ramp = self.items[index].first
                curve.add_ramp(ramp.start, ramp.end, self.items[index].width)
                index += 1
            kappa[j] = curve.raise_floor(bounds.low(j))
            lam[j] = curve.lower_ceiling(bounds.high(j))
        sequential.propagate(bounds, end_value, kappa, lam)
        return 0

    def _close(
        self, bounds: corridor.Corridor, end_value: float, x: native.Doubles, chi: native.Doubles
    ) -> None:
        """Take what the multipliers decide, and keep what they leave open for the next measure."""
        for j in range(bounds.count):
            fall = chi[j] - (chi[j + 1] if j < bounds.count - 1 else end_value)
            if native.fabs(fall) > TIE * native.fabs(chi[j]):
                bounds.pin(j, fall > 0.0)
        kept = 0
        for index in range(self.count):
            item = self.items[index]
            rise, ahead = item.first.end - item.first.start, chi[item.owner] - item.first.start
            level = rise <= NEARLY_LEVEL * native.fabs(item.first.start)
            doubt = TIE * native.fabs(chi[item.owner]) if level else 0.0
            if rise > 0.0:
                taken = native.clip((ahead - doubt) / rise, 0.0, 1.0)
                allowed = native.clip((ahead + doubt) / rise, 0.0, 1.0)
            else:
                taken, allowed = 1.0 if ahead > doubt else 0.0, 1.0 if ahead >= -doubt else 0.0
            x[item.owner] += taken * item.width
            if allowed > taken:
                second = _part(item.second, taken, allowed)
                third = _part(item.third, taken, allowed)
                width = (allowed - taken) * item.width
                self.items[kept] = native.stretch(item.owner, width, second, third, third)
                kept += 1
        self.count = kept


def _part(ramp: native.Ramp, start: float, end: float) -> native.Ramp:
    rise = ramp.end - ramp.start
    return native.ramp(ramp.start + start * rise, ramp.start + end * rise)
