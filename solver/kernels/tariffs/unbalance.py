"""The unbalance of three phases, as a function of the battery's total power x.

The best split of x fills the phases to one level, each as far as the battery reaches on it. The
squared unbalance that remains is convex and piecewise quadratic in x. Its slope is the sum of the
level's height above each phase. `docs/engines.md` has the proof.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# Powers this close, as a share of the interval's powers, are the same but for rounding.
SNAP = 1e-14


class Unbalance:
    """`loads` has a row per phase. `reaches` holds the most that the battery may choose to move on
    each. A battery that must move all three alike reaches nothing, and the unbalance is constant.

    An hour of squared unbalance costs `weight`. Levels count from the load of the first phase.
    """

    def __init__(self, loads: Array, reaches: Array, weight: float) -> None:
        self.loads, self.reaches, self.weight = loads, reaches, weight
        self.count: int = loads.shape[1]
        self.load = native.doubles(loads, 3 * self.count)
        self.reach = native.doubles(reaches, 3)
        self.stride = -1  # The most pieces of an interval: one fewer than the ends of the reaches.
        for phase in range(3):
            self.stride += 2 if self.reach[phase] > 0.0 else 0
        self.stride = max(self.stride, 1)
        self.pieces = native.resize_quadratics(native.NO_QUADRATICS, self.stride * self.count)
        with cython.nogil:
            for j in range(self.count):
                self._cut(j)

    def __dealloc__(self) -> None:
        native.release(self.pieces)

    def __reduce__(self) -> tuple[object, ...]:
        return Unbalance, (self.loads, self.reaches, self.weight)

    def cost_from(self, j: int, power: float) -> native.Quadratic:
        """The cost per hour, from this battery power up to the next kink."""
        piece, weight = self._piece_at(j, power), self.weight
        value, slope = native.value_at(piece, power), native.slope_at(piece, power)
        return native.quadratic(
            power, piece.right, weight * value, weight * slope, weight * piece.curve
        )

    def slopes(self, powers: Array) -> Array:
        """The cost's slope at each interval's power."""
        result = np.empty(self.count)
        power, slope = native.doubles(powers, self.count), native.doubles(result, self.count)
        for j in range(self.count):
            slope[j] = self.cost_from(j, power[j]).slope
        return result

    def split(self, powers: Array) -> Array:
        """The best split of each interval's power, with a row per phase."""
        count = self.count
        result = np.empty((3, count))
        power, parts = native.doubles(powers, count), native.doubles(result, 3 * count)
        for j in range(count):
            total = power[j] + self._above_first(j, 1) + self._above_first(j, 2)
            level = (total + native.slope_at(self._piece_at(j, power[j]), power[j])) / 3.0
            near = SNAP * (native.fabs(power[j]) + native.fabs(level) + native.fabs(self.load[j]))
            for phase in range(3):
                part, reach = level - self._above_first(j, phase), self.reach[phase]
                if native.fabs(part) >= reach - near:
                    part = native.copysign(reach, part)
                parts[phase * count + j] = part if native.fabs(part) > near else 0.0
        return result

    def _piece_at(self, j: int, power: float) -> native.Quadratic:
        index = j * self.stride
        while self.pieces[index].right <= power:
            index += 1
        return self.pieces[index]

    def _cut(self, j: int) -> None:
        """Raise the level past each end of a reach. Beyond the outermost two there is only
        rounding, so the first and the last piece go on for ever."""
        index = first = j * self.stride
        level = -native.INF
        while True:
            moving, following = 0, native.INF
            for phase in range(3):
                load, reach = self._above_first(j, phase), self.reach[phase]
                if reach > 0.0:  # The rest is written so that it needs no branch.
                    start, end = load - reach, load + reach
                    moving += (start <= level) & (level < end)
                    following = min(following, start if level < start else native.INF)
                    following = min(following, end if level < end else native.INF)
            if following == native.INF:
                break
            if moving > 0:
                # A piece is written about its level nearest 0, or a reach of 1e9 would cost digits.
                anchor = native.clip(0.0, level, following)
                self.pieces[index] = self._piece(j, anchor, following, moving)
                index += 1
            level = following
        if index == first:
            fixed = self._piece(j, 0.0, 0.0, 3)
            self.pieces[index] = native.quadratic(0.0, native.INF, fixed.value, 0.0, 0.0)
        else:
            last = self.pieces[index - 1]
            self.pieces[index - 1] = native.quadratic(
                last.left, native.INF, last.value, last.slope, last.curve
            )

    def _piece(self, j: int, level: float, end: float, moving: int) -> native.Quadratic:
        """The piece that holds at `level` and up to the level `end`, with `moving` phases at it."""
        a, b, c = self._filled(j, 0, level), self._filled(j, 1, level), self._filled(j, 2, level)
        load = self._above_first(j, 1) + self._above_first(j, 2)
        return native.quadratic(
            a + b + c - load,
            self._filled(j, 0, end) + self._filled(j, 1, end) + self._filled(j, 2, end) - load,
            0.5 * ((a - b) * (a - b) + (b - c) * (b - c) + (c - a) * (c - a)),
            (level - a) + (level - b) + (level - c),
            1.0 if moving == 1 else 0.25 if moving == 2 else 0.0,
        )

    def _above_first(self, j: int, phase: int) -> float:
        return self.load[phase * self.count + j] - self.load[j]

    def _filled(self, j: int, phase: int, level: float) -> float:
        load = self._above_first(j, phase)
        return native.clip(level, load - self.reach[phase], load + self.reach[phase])
