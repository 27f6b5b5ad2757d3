"""What the kernels use when interpreted. `native.pxd` gives each name its meaning in C.

Records are immutable here and structs there, so assignment copies them in both. Pointers are
lists and memoryviews here, which check every index: the interpreted test run is the bounds check.
"""

import math
from collections.abc import MutableSequence
from contextlib import nullcontext
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from solver.arrays import Array

Doubles: TypeAlias = MutableSequence[float]
Record = TypeVar("Record")

# With these two, this module stands in for `cython` where that is not installed.
compiled = False
nogil = nullcontext()

INF = math.inf
copysign = math.copysign
fabs = math.fabs
sqrt = math.sqrt


class Breakpoint(NamedTuple):
    """At `position` a curve rises by `jump`, and its slope by `slope + residue`."""

    position: float
    slope: float
    residue: float
    jump: float


class Span(NamedTuple):
    """The indices from `head` up to, but not including, `tail`."""

    head: int
    tail: int


class Quadratic(NamedTuple):
    """`value + slope * t + curve * t**2` at `left + t`, as far as `right`."""

    left: float
    right: float
    value: float
    slope: float
    curve: float


class Ramp(NamedTuple):
    """A marginal cost that rises evenly from `start` to `end`."""

    start: float
    end: float


class Stretch(NamedTuple):
    """`width` units that variable `owner` may take, and their marginal cost by three measures."""

    owner: int
    width: float
    first: Ramp
    second: Ramp
    third: Ramp


class Box(NamedTuple):
    """A range of battery power and a range of grid power."""

    power_low: float
    power_high: float
    grid_low: float
    grid_high: float


class Piece(NamedTuple):
    """Part of an interval's cost by the energy stored, and the marginal costs that break ties."""

    cost: Quadratic
    effort: float
    unevenness: Ramp


class Mode(NamedTuple):
    """A box on which an interval's cost is convex, and the pieces of that cost."""

    box: Box
    pieces: Span


class Command(NamedTuple):
    """What a battery is told for one interval. `policy/site.py` has the rule for following it."""

    charge_to: float
    reserve: float
    store_to: float
    export_to: float
    grid_min: float
    grid_max: float
    curtail_below: float


class Choices(NamedTuple):
    """What an interval's command is chosen from, once the stored energy is known."""

    importing: Command
    exporting: Command
    """Differs only where selling pays more than buying."""
    free_level: float
    """Above this energy, PV that cannot be exported is turned down and not stored."""


class Contrast(NamedTuple):
    """Means of (a - b) / (a + b) over two days' readings, each from -1 to 1."""

    steady: float
    """Over the whole day."""
    recent: float
    distance: float
    """Like `recent` over the last hours, but without the signs."""


# Null pointers.
NO_BREAKPOINTS: list[Breakpoint] = []
NO_SPANS: list[Span] = []
NO_QUADRATICS: list[Quadratic] = []
NO_STRETCHES: list[Stretch] = []
NO_PIECES: list[Piece] = []
NO_MODES: list[Mode] = []

# Cython cannot call a struct by its dotted name, so each record has a constructor.
kink, span, quadratic, ramp = Breakpoint, Span, Quadratic, Ramp
stretch, box, piece, mode = Stretch, Box, Piece, Mode
command, choices, contrast = Command, Choices, Contrast


def with_grid(order: Command, grid_min: float, grid_max: float) -> Command:
    return order._replace(grid_min=grid_min, grid_max=grid_max)


def with_charging(order: Command, charge_to: float, store_to: float) -> Command:
    return order._replace(charge_to=charge_to, store_to=store_to)


def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def near_zero(low: float, high: float, radius: float) -> Ramp:
    """The part of a range within `radius` of its value nearest 0."""
    idle = clip(0.0, low, high)
    return Ramp(max(low, idle - radius), min(high, idle + radius))


def lowest_point(slope: float, curve: float, low: float, high: float) -> float:
    """The t in [low, high] that minimises slope * t + curve * t**2, for curve >= 0."""
    if curve > 0.0:
        return clip(-0.5 * slope / curve, low, high)
    return low if slope >= 0.0 else high


def value_at(part: Quadratic, point: float) -> float:
    t = point - part.left
    return part.value + t * (part.slope + t * part.curve)


def slope_at(part: Quadratic, point: float) -> float:
    return part.slope + 2.0 * part.curve * (point - part.left)


def floor(value: float) -> float:
    return float(math.floor(value))


def whole(value: float) -> int:
    """Rounded towards zero."""
    return int(value)


def doubles(array: Array, count: int) -> Doubles:
    """A pointer to at least `count` contiguous doubles. The caller keeps `array` alive."""
    if not 0 <= count <= array.size or array.dtype != float or not array.flags.c_contiguous:
        raise ValueError("a kernel needs a contiguous float64 array of sufficient length")
    return cast(Doubles, array.reshape(-1).data)


def is_packed(array: Array) -> bool:
    """Whether an array of doubles is a contiguous, aligned vector."""
    return array.ndim == 1 and array.flags.c_contiguous and array.flags.aligned


def row(table: Doubles, index: int, length: int) -> Doubles:
    return table[index * length : (index + 1) * length]


def _resize(records: list[Record], count: int) -> list[Record]:
    """`realloc`."""
    return records + cast(list[Record], [None] * (count - len(records)))


resize_breakpoints = resize_spans = resize_quadratics = _resize
resize_stretches = resize_pieces = resize_modes = _resize


def release(records: list[Any]) -> None:
    """`free`."""
    del records[:]
