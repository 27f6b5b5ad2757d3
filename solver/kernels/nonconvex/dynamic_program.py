"""The second engine: an exact dynamic program that picks a convex mode for every interval.

V_k(e) is the least cost of holding energy e after k steps. It is piecewise quadratic:

    V_k(e) = min over s of V_(k-1)(e - s) + cost_k(s),    for e in window k

Each convex run of V_(k-1) is convolved with each mode of the cost, and the lower envelope is kept.
Where V_k has more pieces than the work bound allows, a coarser function below it takes its place.
The result is then still a lower bound. The path back is still feasible, unless V had gaps.

With least powers the steps run backwards in time. From the one energy at the start, a device that
is on or off reaches 2^k separate points, none of which beats another. From a range of energies at
the end, its plans overlap, and only the best of them are kept.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.nonconvex import minorant, path, piecewise
from solver.kernels.tariffs import costs, modes

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# Values and energies this close, as a share of the range that V can span, are equal.
ROUNDING = 1e-13
# Beside a gap, the share by which rounding may put an energy outside its window.
SLACK = 2e-11
# A trace of wear makes the lazier of two equal paths win. The bound gives up this much for it.
LAZINESS = 2e-8
# The pieces that one interval may keep, whatever the budget. Gaps take more of them.
FEWEST_PIECES = 8
MOST_PIECES, MOST_PIECES_WITH_GAPS = 2048, 16384


def choose_modes(
    model: costs.IntervalCosts,
    bounds: corridor.Corridor,
    end_value: float,
    budget: int,
    chosen: costs.IntervalCosts,
) -> float:
    """Confine `chosen` to the best modes of `model`, keeping about `budget` pieces in all.

    Return a lower bound on the cost, which is the optimum unless the budget ran out.
    """
    if not model.count == chosen.count == bounds.count:
        raise ValueError("the model and its bounds differ in length")
    program = DynamicProgram(model.capped(model.cap, model.cap_prices), bounds, end_value)
    most = MOST_PIECES_WITH_GAPS if program.has_gaps else MOST_PIECES
    with cython.nogil:
        program.prefer_idling()
        for k in range(model.count):
            # Half the budget is spread evenly, and half is there for whichever interval needs it.
            earned = budget // 2 + budget // 2 * (k + 1) // model.count - program.history.count
            program.advance(k, max(FEWEST_PIECES, min(earned, most)))
        least = program.trace_back(chosen)
    return least - end_value * bounds.start - LAZINESS


class DynamicProgram:
    """`history` holds V before each step and after the last. Energy counts from the start, and
    downwards if the steps run backwards, so that a step adds what its interval stores."""

    def __init__(
        self, model: costs.IntervalCosts, bounds: corridor.Corridor, end_value: float
    ) -> None:
        self.model, self.interval = model, modes.Modes(model)
        self.has_gaps = self.model.least_charge > 0.0 or self.model.least_discharge > 0.0
        self.history, self.cost = piecewise.Piecewise(), piecewise.Piecewise()
        self.candidate, self.by_mode = piecewise.Piecewise(), piecewise.Piecewise()
        self.envelope, self.scratch = piecewise.Piecewise(), piecewise.Piecewise()
        self.spans = native.resize_spans(native.NO_SPANS, model.count + 1)
        self.table = _windows(bounds, self.has_gaps)
        self.windows = native.doubles(self.table, 2 * model.count + 2)
        self.start = native.fabs(bounds.start)
        first_slope = end_value if self.has_gaps else 0.0
        self.last_slope = first_slope - end_value
        self.history.push(native.quadratic(self.windows[0], self.windows[1], 0.0, first_slope, 0.0))
        self.spans[0] = native.span(0, 1)
        self.offset = first_slope * self.windows[0]  # Taken out of V, to keep its values small.
        self.steepest, self.widest = native.fabs(first_slope), 0.0
        self.tolerance = self.near = self.slack = 0.0

    def __dealloc__(self) -> None:
        native.release(self.spans)

    def prefer_idling(self) -> None:
        """Within a mode that holds zero power, the convex engine undoes any needless charging."""
        discharged = moved = 0.0
        for j in range(self.model.count):
            box, dt = self.model.box(j), self.model.dt[j]
            discharged += dt * max(-box.power_low, 0.0)
            moved += dt * (max(-box.power_low, box.power_high) + self.model.spare[j])
        if self.has_gaps:
            self.interval.laziness = LAZINESS / max(2.0 * moved, 1.0)
        else:
            self.model.wear += LAZINESS / max(discharged, 1.0)

    def advance(self, k: int, allowance: int) -> int:
        self._load_cost(k)
        for mode in range(self.interval.count):
            self._convolve_runs(self.spans[k], self.interval.modes[mode].pieces)
            if mode > 0:
                self.scratch.clear(self.tolerance, self.near)
                self.scratch.append_lower(self.envelope, self.by_mode)
                self.scratch.exchange(self.envelope)
            else:
                self.by_mode.exchange(self.envelope)

        low, high = self.windows[2 * k + 2], self.windows[2 * k + 3]
        self.scratch.clear(self.tolerance, self.near)
        self.scratch.append_window(self.envelope, low, high, self.slack)
        minorant.coarsen(self.scratch, allowance, self.envelope)

        head, base = self.history.count, self.scratch.pieces[0].value
        for index in range(self.scratch.count):
            v = self.scratch.pieces[index]
            self.history.push(native.quadratic(v.left, v.right, v.value - base, v.slope, v.curve))
        self.spans[k + 1] = native.span(head, self.history.count)
        self.offset += base - self.tolerance
        return 0

    def trace_back(self, chosen: costs.IntervalCosts) -> float:
        """Confine `chosen` to the modes along the cheapest path, and return that path's cost."""
        least, energy = native.INF, 0.0
        last = self.spans[self.model.count]
        for index in range(last.head, last.tail):
            v = self.history.pieces[index]
            width = v.right - v.left
            point = v.left + native.lowest_point(v.slope + self.last_slope, v.curve, 0.0, width)
            value = native.value_at(v, point) + self.last_slope * point
            if value < least:
                least, energy = value, point
        near, tie = self.near + 2.0 * self.slack, 2.0 * self.tolerance if self.has_gaps else 0.0
        for k in range(self.model.count - 1, -1, -1):
            j = self._interval_of(k)
            self.interval.cut(j)
            move = path.best_move(self.interval, j, self.history, self.spans[k], energy, near, tie)
            if self.interval.count > 1:
                power = self.model.power(j, move.end)
                chosen.confine(j, path.best_box(self.interval, j, power, self.near, self.tolerance))
            energy = move.start
        return least + self.offset

    def _interval_of(self, k: int) -> int:
        return self.model.count - 1 - k if self.has_gaps else k

    def _load_cost(self, k: int) -> int:
        """Put the pieces of step k in `cost`, and widen the tolerances to suit them."""
        self.interval.cut(self._interval_of(k))
        self.cost.clear(0.0, 0.0)
        before = self.spans[k]
        held = max(
            -self.history.pieces[before.head].left, self.history.pieces[before.tail - 1].right
        )
        for index in range(self.interval.piece_count):
            piece = self.interval.pieces[index].cost
            self.cost.push(piece)
            steepest = max(-piece.slope, native.slope_at(piece, piece.right))
            self.steepest = max(self.steepest, steepest)
            self.widest = max(self.widest, held + max(-piece.left, piece.right))
        self.tolerance, self.near = ROUNDING * self.steepest * self.widest, ROUNDING * self.widest
        self.slack = SLACK * (self.start + self.widest) if self.has_gaps else 0.0
        return 0

    def _convolve_runs(self, before: native.Span, mode: native.Span) -> int:
        """Fill `by_mode`. As a mode is convex, a later run that has won keeps winning."""
        self.by_mode.clear(self.tolerance, self.near)
        first = self.cost.pieces[mode.head]
        if self.has_gaps and self.cost.pieces[mode.tail - 1].right == first.left:
            return self.by_mode.append_shifted(self.history, before, first)
        head = before.head
        for tail in range(before.head + 1, before.tail + 1):
            if tail < before.tail and self._is_convex_at(tail):
                continue
            run = native.span(head, tail)
            if head == before.head:
                self.by_mode.append_convolution(self.history, run, self.cost, mode)
            else:
                self.candidate.clear(self.tolerance, self.near)
                self.candidate.append_convolution(self.history, run, self.cost, mode)
                self.by_mode.lower_end(self.candidate, self.scratch)
            head = tail
        return 0

    def _is_convex_at(self, index: int) -> bool:
        """Whether this piece of the history follows the last with no gap, jump or concave kink."""
        last, piece = self.history.pieces[index - 1], self.history.pieces[index]
        if self.has_gaps:
            jump = native.fabs(native.value_at(last, piece.left) - piece.value)
            if piece.left - last.right > self.near or jump > 4.0 * self.tolerance:
                return False
        fall = native.slope_at(last, piece.left) - piece.slope
        return fall * self.widest <= 0.1 * self.tolerance


def _windows(bounds: corridor.Corridor, backwards: bool) -> Array:
    """The ends of each window in turn, in the program's own order and measure of energy."""
    count = bounds.count
    table = np.zeros(2 * count + 2)
    ends = native.doubles(table, 2 * count + 2)
    least = most = 0.0
    for j in range(count):
        low, high = bounds.low(j) - bounds.start, bounds.high(j) - bounds.start
        if backwards:  # Only what the start can reach needs a value.
            least = native.clip(least + bounds.lower[j], low, high)
            most = native.clip(most + bounds.upper[j], low, high)
            ends[2 * (count - j) - 2], ends[2 * (count - j) - 1] = -most, -least
        else:
            ends[2 * j + 2], ends[2 * j + 3] = low, high
    return table
