"""What the numbers of a source show, whatever its heading says."""

import re
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.headings import Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Source
from flatwatt.time.stamps import DAY, HOUR
from solver.arrays import Array

# An interval in which the tariff changes has energy on both registers.
MOST_OVERLAP = 0.15
_FEWEST_LEVELS = 8
_FEWEST_ROWS = 12
_MINUS = re.compile("[-−–(]")  # Much quicker to find than the numbers are to read.


def rates_of(source: Source) -> tuple[Integers, Array]:
    moments = reduce(np.union1d, (channel.rates[0] for channel in source))
    total = np.zeros(len(moments))
    for channel in source:
        total[np.searchsorted(moments, channel.rates[0])] += channel.rates[1]
    return moments, total


def time_in_use(moments: Integers, values: Array) -> int:
    """From the first value that is not 0 to the last."""
    return int(np.ptp(moments[values != 0])) if values.any() else 0


def at_night(wall: Integers) -> NDArray[np.bool_]:
    return (wall - 22 * HOUR) % DAY < 5 * HOUR


def surplus_out_of_hours(wall: Integers, net_load: Array) -> float:
    """The share of a home's surplus that comes early or late in the day, when PV gives little."""
    surplus, is_off = np.maximum(-net_load, 0), (wall - 17 * HOUR) % DAY < 14 * HOUR
    return float(surplus[is_off].sum() / (surplus.sum() + np.abs(net_load).sum() / 100 or 1))


def follows_the_sun(wall: Integers, values: Array) -> bool:
    """A day tariff is 0 at night too, but is high in the evening."""
    hours, night = wall % DAY // HOUR, values[at_night(wall)]
    noon, evening = values[(hours >= 10) & (hours < 14)], values[(hours >= 19) & (hours < 22)]
    if min(len(night), len(noon)) < 3 or len(np.unique(values)) < _FEWEST_LEVELS:
        return False
    is_low = values.min() >= 0 and evening.sum() <= noon.mean() / 2 * len(evening)
    return bool(is_low and night.mean() < noon.mean() / 200)


def is_sunny(source: Source) -> bool:
    moments, values = rates_of(source)
    return follows_the_sun(moments, abs(values))


def take_turns(channels: Source) -> bool:
    """As tariff registers do, and a meter and the one that replaced it."""
    active = [moments[values != 0] for moments, values in (c.rates for c in channels)]
    counts = np.unique(np.concatenate(active), return_counts=True)[1]
    return bool(np.sum(counts > 1) <= MOST_OVERLAP * len(counts))


def is_below(source: Source, other: Source) -> bool:
    """Throughout, as a heat pump stays below its home."""
    (moments, own), (other_moments, whole) = rates_of(source), rates_of(other)
    if source is other or min(len(own), len(whole)) < _FEWEST_ROWS:
        return False
    excess = np.maximum(own - np.interp(moments, other_moments, whole), 0)
    return bool(excess.sum() < 0.03 * own.sum())


def has_both_signs(values: Array) -> bool:
    """By more than the standby power of an inverter."""
    above, below = values[values > 0].sum(), -values[values < 0].sum()
    return bool(min(above, below) > max(above, below) / 20)


def is_two_way(source: Source) -> bool:
    has_minus = any(_MINUS.search("".join(channel.cells())) for channel in source)
    return (has_minus or source[0].heading.role is Role.NET) and has_both_signs(rates_of(source)[1])


def is_lowered_by(source: Source, pv: Source) -> bool:
    """A home always uses something. Only at its meter does the sun bring that down to 0."""
    (moments, values), (other, produced) = rates_of(source), rates_of(pv)
    _, own, theirs = np.intersect1d(moments, other, return_indices=True)
    is_down, sizes = values[own] <= 0, np.abs(produced[theirs])
    is_bright = sizes > sizes.max(initial=0) / 4
    if min(is_bright.sum(), (~is_bright).sum()) < _FEWEST_LEVELS:
        return False
    return bool(is_down[is_bright].mean() > 0.1 + 3 * is_down[~is_bright].mean())


def stops_during(source: Source, export: Source) -> bool | None:
    """Import stops while much is exported, and consumption does not. None if it does not show."""
    (moments, values), (other, exported) = rates_of(source), rates_of(export)
    _, own, theirs = np.intersect1d(moments, other[exported != 0], return_indices=True)
    if len(own) < _FEWEST_LEVELS or np.median(np.diff(moments)) > 2 * HOUR:
        return None
    sizes = np.abs(exported[exported != 0][theirs])
    return bool(np.median(values[own][sizes >= np.median(sizes)]) < values.mean() / 5)
