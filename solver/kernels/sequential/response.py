"""z(δ): the sum of the variables so far, as a function of the multiplier δ.

The curve is non-decreasing and piecewise linear. It is held as its two limits and its breakpoints.
Clipping it from below solves the paper's lower subproblem, and from above the upper one.

Departures from Schoot Uiterkamp, Hurink and Gerards:
- One queue holds initial and collective breakpoints alike, and a breakpoint may carry a jump.
- The search walks the value of z, so the sums P and Q need not be kept between subproblems.
- Slopes are summed with their rounding residue, as weights may differ by many orders of magnitude.
- Where κ or λ is not unique, the one that clips least is taken, which keeps shadow prices small.
"""

from __future__ import annotations

from solver.kernels import corridor, native
from solver.kernels.sequential import sorted_runs

# Most breakpoints enter and leave near an end, where a short sorted array is quickest. Its middle
# spills into sorted runs, which bound the worst case.
SLOTS = 512
MOST_NEAR = 96
KEPT_AT_EACH_END = 16
# The share of a sum that counts as rounding.
ROUNDING = 1e-14


class Response:
    """`side` is +1 for the low end of the curve and -1 for the high end, which mirrors it."""

    def __init__(self, start: float) -> None:
        self.floor = self.ceiling = start
        self.near = native.resize_breakpoints(native.NO_BREAKPOINTS, SLOTS)
        self.trail = native.resize_breakpoints(native.NO_BREAKPOINTS, 3)
        self.head = self.tail = SLOTS // 2
        self.far = sorted_runs.SortedRuns()

    def __dealloc__(self) -> None:
        native.release(self.near)
        native.release(self.trail)

    def copy(self) -> Response:
        twin = Response(self.floor)
        twin.ceiling, twin.head, twin.tail = self.ceiling, self.head, self.tail
        for index in range(self.head, self.tail):
            twin.near[index] = self.near[index]
        for level in range(self.far.depth):
            twin.far.push_run(self.far.store, self.far.runs[level].head, self.far.runs[level].tail)
        return twin

    def shift(self, amount: float) -> None:
        self.floor += amount
        self.ceiling += amount

    def add_ramp(self, start: float, end: float, height: float) -> int:
        """Add a term that is 0 up to δ = `start`, and `height` from `end` on."""
        if height <= 0.0:
            return 0
        self._make_room()
        self.ceiling += height
        if end - start > 1e-200:  # Anything steeper could overflow, and is a jump.
            slope = height / (end - start)
            self._insert(native.kink(start, slope, 0.0, 0.0))
            self._insert(native.kink(end, -slope, 0.0, 0.0))
        else:
            self._insert(native.kink(start, 0.0, 0.0, height))
        return 0

    def raise_floor(self, bound: float) -> float:
        """Clip the curve from below. Return κ, where the clip ends: -inf if there is none."""
        return self._clip(1, bound)

    def lower_ceiling(self, bound: float) -> float:
        """Clip the curve from above. Return λ, where the clip begins: +inf if there is none."""
        return -self._clip(-1, -bound)

    def sweep(
        self, bounds: corridor.Corridor, radius: float, starts: native.Doubles, ends: native.Doubles
    ) -> int:
        """Add every variable and clip. κ and λ replace the starts and ends of their ramps."""
        for j in range(bounds.count):
            step = native.near_zero(bounds.lower[j], bounds.upper[j], radius)
            low = bounds.lows[j] if j < bounds.count - 1 else bounds.end_low
            high = bounds.highs[j] if j < bounds.count - 1 else bounds.end_high
            self.shift(step.start)
            self.add_ramp(starts[j], ends[j], step.end - step.start)
            starts[j], ends[j] = self._clip(1, low), -self._clip(-1, -high)
        return 0

    def _clip(self, side: int, bound: float) -> float:
        """Walk inwards until the curve reaches `bound`. Everything is mirrored if `side` is -1."""
        value = self.floor if side > 0 else -self.ceiling
        enough = bound - ROUNDING * (native.fabs(value) + native.fabs(bound))
        if value >= enough or self.head == self.tail:
            return -native.INF
        # The outermost breakpoints are always in the array. The slot `spent` is that of the last
        # one passed, and receives the one that the clip leaves behind.
        near = self.near
        spent, last = (self.head, self.tail - 1) if side > 0 else (self.tail - 1, self.head)
        # `here` sums up the breakpoints passed, so its jump is the value of the curve.
        point = near[spent]
        here = native.kink(
            side * point.position, side * point.slope, side * point.residue, value + point.jump
        )
        frontier = self.far.lowest if side > 0 else -self.far.highest
        if self.tail - self.head > 3 and side * near[spent + 2 * side].position <= frontier:
            # Most walks pass at most two more. How many cannot be predicted, so it is counted
            # without a branch, which saves a twentieth of the time.
            self.trail[0], passed, going = here, 0, True
            for step in range(1, 3):
                point = near[spent + side * step]
                reached = _value_at(here, side * point.position)
                self.trail[step] = here = _passed(here, point, side, reached)
                going &= reached < enough
                passed += going
            here, spent = self.trail[passed], spent + side * passed
        while here.jump < enough:
            if spent == last or side * near[spent + side].position > frontier:
                if self.far.depth == 0:  # The bound is met only just, or missed by rounding.
                    self.head = self.tail
                    self.floor = self.ceiling = self.ceiling if side > 0 else self.floor
                    return here.position
                near[spent] = self.far.pop(side)
                frontier = self.far.lowest if side > 0 else -self.far.highest
                spent -= side
            point = near[spent + side]
            reached = _value_at(here, side * point.position)
            if reached >= enough:
                run = (bound - here.jump) / max(here.slope + here.residue, 0.0)
                stop = min(side * point.position, here.position + run)
                here = native.kink(stop, here.slope, here.residue, _value_at(here, stop))
                break
            here, spent = _passed(here, point, side, reached), spent + side

        # The jump keeps what the walk overshot, so that rounding never adds or loses height.
        position, overshot = side * here.position, here.jump - bound
        near[spent] = native.kink(position, side * here.slope, side * here.residue, overshot)
        if side > 0:
            self.head, self.floor = spent, bound
        else:
            self.tail, self.ceiling = spent + 1, -bound
        return here.position

    def _insert(self, point: native.Breakpoint) -> None:
        near, head, tail = self.near, self.head, self.tail
        if head < tail and point.position < near[(head + tail) >> 1].position:
            self.head -= 1
            while near[head].position < point.position:
                near[head - 1] = near[head]
                head += 1
            near[head - 1] = point
        else:
            self.tail += 1
            while tail > head and near[tail - 1].position > point.position:
                near[tail] = near[tail - 1]
                tail -= 1
            near[tail] = point

    def _make_room(self) -> int:
        """Leave a short array, with space at both ends for new and recalled breakpoints."""
        if self.tail - self.head > MOST_NEAR:
            first, last = self.head + KEPT_AT_EACH_END, self.tail - KEPT_AT_EACH_END
            self.far.push_run(self.near, first, last)
            for index in range(KEPT_AT_EACH_END):
                self.near[first + index] = self.near[last + index]
            self.tail = first + KEPT_AT_EACH_END
        if self.head < 4 or self.tail > SLOTS - 4:
            self._centre()
        return 0

    def _centre(self) -> None:
        count = self.tail - self.head
        head = (SLOTS - count) >> 1
        for step in range(count):
            index = step if head < self.head else count - 1 - step
            self.near[head + index] = self.near[self.head + index]
        self.head, self.tail = head, head + count


def _value_at(here: native.Breakpoint, position: float) -> float:
    return here.jump + max(here.slope + here.residue, 0.0) * (position - here.position)


def _passed(
    here: native.Breakpoint, point: native.Breakpoint, side: int, reached: float
) -> native.Breakpoint:
    change = side * point.slope
    total = here.slope + change  # Knuth's two-sum recovers what this addition rounds away.
    taken = total - here.slope
    lost = side * point.residue + ((here.slope - (total - taken)) + (change - taken))
    return native.kink(side * point.position, total, here.residue + lost, reached + point.jump)
