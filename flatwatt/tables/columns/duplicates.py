"""Columns that tell the same energy twice: as a power, a counter, a total, or more coarsely."""

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.sources import Source, joined
from flatwatt.time.stamps import HOUR
from flatwatt.units import REQUEST_UNITS, Quantity, Unit

MOST_COMPARED = 12
_MOST_SCANNED = 60
_ROUNDING = 0.02
_SAMPLING = 0.1  # A power is often a sample, and only its mean over some rows fits the energy.


def without_duplicates(sources: list[Source]) -> list[Source]:
    """Of those that could be one series, the sources that the others do not account for."""
    if len(sources) > _MOST_SCANNED:
        return sources
    for is_weak in (lambda source: source.is_blank, _is_side_figure, _is_constant_without_unit):
        sources = [source for source in sources if not is_weak(source)] or sources
    if not 1 < len(sources) <= MOST_COMPARED:
        return sources
    kept = list(sources)
    by_merit = sorted(sources, key=_merit, reverse=True)
    for source in reversed(by_merit):
        if any(_repeats(source, other) for other in kept if other is not source):
            kept.remove(source)
    for total in kept if len(kept) > 2 else []:
        if _are_equal(total, joined(source for source in kept if source is not total)):
            return [total]
    return kept


def unit_by_counter(channel: Channel, others: list[Channel]) -> tuple[Unit, Channel] | None:
    """The unit that a counter beside the channel proves. A counter without one is in kWh."""
    for other in others[: 2 * MOST_COMPARED]:
        if other is channel or not other.rises or not np.diff(channel.rates[1]).any():
            continue
        own, counter = Source([channel]), Source([other])
        for unit in reversed(REQUEST_UNITS.values()):
            factor = unit.scale / (1 if other.heading.unit else 1e3)
            if _are_equal(own, counter, factor / channel.hours):
                return Unit(f"{unit.name}h", Quantity.ENERGY, unit.scale), other
            if _are_equal(own, counter, factor):
                return unit, other
    return None


def _is_side_figure(source: Source) -> bool:
    return source.heading.says(vocabulary.SIDE_FIGURE)


def _is_constant_without_unit(source: Source) -> bool:
    channel, is_alone = source[0], len(source) == 1 and not source[0].groups.any()
    is_bare = is_alone and len(channel.column.sample) > 10 and not channel.heading.unit
    return is_bare and len(set(channel.cells())) == 1


def _merit(source: Source) -> tuple[int, bool, bool]:
    """The one without holes is kept, else the one that is no counter, else the one with a unit."""
    count = len(np.unique(np.concatenate([channel.numbers[0] for channel in source])))
    return count, not source[0].rises, source.heading.unit is not None


def _repeats(source: Source, other: Source) -> bool:
    own, kept = source[0], other[0]
    if own.heading.text == kept.heading.text and own.hours >= 2 * kept.hours:
        return True  # The same by the hour, beside quarter-hours.
    factors = [1.0]
    units = own.heading.unit, kept.heading.unit
    if not all(units) and (any(units) or own.rises or kept.rises):
        factors = [k * own.hours**n for k in (1, 1e3, 1e-3) for n in (0, 1, -1)]
    return any(_are_equal(source, other, factor) for factor in factors)


def _are_equal(first: Source, second: Source, factor: float = 1.0) -> bool:
    """Wherever both have a value. A counter may be read before or after a row's interval.

    If `first` is a power and `second` an energy, the power need only be a sample of it.
    """
    (times, a), (other_times, b) = first.rates, second.rates
    units = first.heading.unit, second.heading.unit
    if not (all(units) or first[0].rises or second[0].rises):  # They are compared as written.
        a, b = a / first[0].watts, b / second[0].watts
    is_sampled = [unit and unit.quantity for unit in units] == [Quantity.POWER, Quantity.ENERGY]
    step = round(first[0].hours * HOUR) * (first[0].rises - second[0].rises)
    for shift in {0, step}:
        _, own, theirs = np.intersect1d(times + shift, other_times, return_indices=True)
        errors, size = factor * a[own] - b[theirs], np.abs(b[theirs]).sum()
        if len(own) < max(2, min(len(a), len(b)) / 2):
            continue
        if is_sampled and len(own) >= max(96, 0.8 * len(a)):
            errors = np.add.reduceat(errors, np.arange(0, len(own), 24)) * _ROUNDING / _SAMPLING
        if np.abs(errors).sum() < _ROUNDING * size:
            return True
    return False
