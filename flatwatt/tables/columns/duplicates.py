"""Columns that tell the same energy twice: as a power, a counter, a total, or more coarsely."""

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.registers import Source, summed_preview
from flatwatt.time.stamps import HOUR
from flatwatt.units import Quantity, Unit
from solver.arrays import Array

MOST_COMPARED = 12
_MOST_SCANNED = 60
_ROUNDING = 0.02
_FEWEST_STEPS = 3


def without_duplicates(sources: list[Source]) -> list[Source]:
    """Of those that could be one series, the sources that the others do not account for."""
    if len(sources) > _MOST_SCANNED:
        return sources
    for is_weak in (_is_blank, _is_extreme, _is_constant_without_unit):
        sources = [source for source in sources if not is_weak(source)] or sources
    if not 1 < len(sources) <= MOST_COMPARED:
        return sources
    kept = list(sources)
    for source in reversed(sources):
        if any(_repeats(source, other) for other in kept if other is not source):
            kept.remove(source)
    for total in kept if len(kept) > 2 else []:
        parts = [channel for source in kept if source is not total for channel in source]
        if _are_equal(total, parts):
            return [total]
    return kept


def unit_by_counter(channel: Channel, others: list[Channel]) -> tuple[Unit, Channel] | None:
    """The unit that a counter beside the channel proves. A counter without one is in kWh."""
    for other in others[: 2 * MOST_COMPARED]:
        unit = other.heading.unit or Unit("kWh", Quantity.ENERGY, 1e3)
        if other is channel or unit.quantity is not Quantity.ENERGY:
            continue
        for values, steps, hours in _beside_steps([channel], [other]):
            steps = steps if other.heading.unit else steps * unit.scale
            for name, scale in (("kW", 1e3), ("W", 1.0)):
                if _is_close(values * scale, steps):
                    return Unit(f"{name}h", Quantity.ENERGY, scale), other
                if _is_close(values * scale * hours, steps):
                    return Unit(name, Quantity.POWER, scale), other
    return None


def _is_blank(source: Source) -> bool:
    return len(source) <= MOST_COMPARED and all(channel.is_blank for channel in source)


def _is_extreme(source: Source) -> bool:
    return source[0].heading.says(vocabulary.EXTREME)


def _is_constant_without_unit(source: Source) -> bool:
    sample, is_alone = source[0].column.sample, len(source) == 1 and not source[0].groups.any()
    return (
        is_alone
        and len(sample) > 10
        and len(set(source[0].cells())) == 1
        and not source[0].heading.unit
    )


def _repeats(source: Source, other: Source) -> bool:
    is_namesake = source[0].heading.text == other[0].heading.text
    if is_namesake and 2 * len(source[0].preview[0]) <= len(other[0].preview[0]):
        steps = [np.diff(each[0].preview[0]) for each in (source, other)]
        if all(map(len, steps)) and steps[0].min() > steps[1].min():
            return True  # The same by the hour, beside quarter-hours.
    return _are_equal(source, other) or any(
        _is_close(values * factor, steps)
        for values, steps, hours in _beside_steps(other, source)
        for factor in (1.0, 1e3, 1e-3, hours)
    )


def _are_equal(first: Source, second: Source) -> bool:
    moments, a, b = _aligned(first, second)
    if len(moments) < 2 or len(moments) < max(len(s[0].preview[0]) for s in (first, second)) / 2:
        return False
    hours = float(np.median(np.diff(moments))) / HOUR
    units = first[0].heading.unit, second[0].heading.unit
    if all(units):
        a, b = (
            v * hours if u and u.quantity is Quantity.POWER else v
            for v, u in zip((a, b), units, strict=True)
        )
    return _is_close(a, b)


def _beside_steps(source: Source, counter: Source) -> list[tuple[Array, Array, float]]:
    """A source's values beside a counter's steps, for a counter read after and before each."""
    moments, values, readings = _aligned(source, counter)
    steps = np.diff(readings)
    if len(steps) < _FEWEST_STEPS or np.mean(steps < 0) > _ROUNDING or np.ptp(values) == 0:
        return []
    lengths = np.diff(moments)
    is_usual = (lengths == np.median(lengths)) & (steps >= 0)
    hours = float(np.median(lengths)) / HOUR
    return [(own[is_usual], steps[is_usual], hours) for own in (values[1:], values[:-1])]


def _aligned(first: Source, second: Source) -> tuple[Array, Array, Array]:
    (times, a), (other_times, b) = summed_preview(first), summed_preview(second)
    moments, in_first, in_second = np.intersect1d(times, other_times, return_indices=True)
    return moments.astype(np.float64), a[in_first], b[in_second]


def _is_close(a: Array, b: Array) -> bool:
    return bool(np.abs(a - b).sum() < _ROUNDING * np.abs(a).sum())
