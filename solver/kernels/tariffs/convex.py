"""The first engine: a battery whose every interval has a convex cost."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.tariffs import costs, lexicographic, modes

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def is_convex(model: costs.IntervalCosts) -> bool:
    interval = modes.Modes(model)
    with cython.nogil:
        for j in range(model.count):
            interval.cut(j)
            if interval.count > 1:
                break
    return interval.count == 1


def solve(
    model: costs.IntervalCosts,
    bounds: corridor.Corridor,
    end_value: float,
    steps: Array,
    multipliers: Array,
    scratch: Array,
) -> None:
    """Minimise cost, then cycling and curtailment, then the unevenness of the grid profile."""
    base = native.doubles(steps, model.count)
    interval = modes.Modes(model)
    stretches = lexicographic.Stretches()
    with cython.nogil:
        for j in range(model.count):
            interval.cut(j)
            base[j] = interval.pieces[0].cost.left
            for index in range(interval.piece_count):
                piece = interval.pieces[index]
                width = piece.cost.right - piece.cost.left
                rise = 2.0 * piece.cost.curve * width
                cost = native.ramp(piece.cost.slope, piece.cost.slope + rise)
                effort = native.ramp(piece.effort, piece.effort)
                stretches.add(native.stretch(j, width, cost, effort, piece.unevenness))
    stretches.solve(bounds, end_value, steps, multipliers, scratch)
