"""The channels that add up to one flow, and what their numbers show, whatever they are called."""

import re
from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.headings import Heading, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.context import listed
from flatwatt.time.stamps import DAY, HOUR
from solver.arrays import Array

# An interval in which the tariff changes has energy on both registers.
MOST_OVERLAP = 0.15
_FEWEST_LEVELS = 8
_FEWEST_ROWS = 12
_MINUS = re.compile("[-−–(]")  # Much quicker to find than the numbers are to read.


class Source(tuple[Channel, ...]):
    """One channel, or several that add up."""

    @property
    def heading(self) -> Heading:
        return self[0].heading

    @property
    def name(self) -> str:
        """As an option names it."""
        return ",".join(channel.name for channel in self)

    @property
    def is_blank(self) -> bool:
        return all(channel.is_blank for channel in self)

    @cached_property
    def rates(self) -> tuple[Integers, Array]:
        moments = reduce(np.union1d, (channel.rates[0] for channel in self))
        total = np.zeros(len(moments))
        for channel in self:
            total[np.searchsorted(moments, channel.rates[0])] += channel.rates[1]
        return moments, total

    @property
    def is_sunny(self) -> bool:
        return follows_the_sun(self.rates[0], abs(self.rates[1]))

    @property
    def is_negative_in_the_evening(self) -> bool:
        """Around 19:00, as against midday and the night. The morning counts for neither."""
        wall, values = self.rates
        angle = (wall - 19 * HOUR) % DAY / DAY * 2 * np.pi
        return bool(values @ (np.cos(angle) + np.cos(2 * angle)) < 0)

    @property
    def runs_at_night(self) -> bool:
        wall, sizes = self.rates[0], abs(self.rates[1])
        shows_night = self[0].hours <= 1 and not self[0].is_utc
        return shows_night and bool(sizes[at_night(wall)].sum() > sizes.sum() / 200)

    @cached_property
    def is_two_way(self) -> bool:
        """Also in winter, when one way is rare. An inverter's standby power is too small."""
        has_minus = any(_MINUS.search("".join(channel.cells())) for channel in self)
        if not (has_minus or self.heading.role is Role.NET):  # A counter may run backwards.
            return False
        wall, values = self.rates
        notable, night = np.abs(values).max(initial=0) / 20, values[at_night(wall)]
        is_nightly = np.sum(night < -notable) > max(len(night) / 2, _FEWEST_LEVELS)
        if is_nightly and self.heading.role in (Role.EXPORT, Role.NET) and not self[0].is_utc:
            return True  # No home exports all night, so this is import.
        rarer = min(np.sum(values > notable), np.sum(values < -notable))
        return has_both_signs(values) or bool(rarer > max(len(values) / 200, 2))

    def is_below(self, other: "Source") -> bool:
        """Throughout, as a heat pump stays below its home."""
        moments, own = self.rates
        if self is other or min(len(own), len(other.rates[1])) < _FEWEST_ROWS:
            return False
        excess = np.maximum(own - np.interp(moments, *other.rates), 0)
        return bool(excess.sum() < 0.03 * own.sum())

    def is_lowered_by(self, pv: "Source") -> bool:
        """A home always uses something. Only at its meter does the sun bring that down to 0."""
        values, sizes = self._beside(pv)
        is_down, is_bright = values <= 0, sizes > sizes.max(initial=0) / 4
        if min(is_bright.sum(), (~is_bright).sum()) < _FEWEST_LEVELS:
            return False
        return bool(is_down[is_bright].mean() > 0.1 + 3 * is_down[~is_bright].mean())

    def stops_during(self, export: "Source") -> bool | None:
        """Import stops while much is exported, and consumption does not. None if neither shows."""
        values, sizes = self._beside(export)
        if np.count_nonzero(sizes) < _FEWEST_LEVELS or self[0].hours > 2:
            return None
        is_much = sizes >= np.median(sizes[sizes > 0])
        return bool(np.median(values[is_much]) < self.rates[1].mean() / 5)

    def _beside(self, other: "Source") -> tuple[Array, Array]:
        """Its rates, and the sizes of the other's, wherever both have one."""
        _, own, theirs = np.intersect1d(self.rates[0], other.rates[0], return_indices=True)
        return self.rates[1][own], np.abs(other.rates[1][theirs])


def joined(sources: Iterable[Source]) -> Source:
    return Source(chain.from_iterable(sources))


def names_of(*sources: Source) -> str:
    return listed([channel.name for channel in joined(sources)])


def with_role(sources: list[Source], *roles: Role) -> list[Source]:
    return [source for source in sources if source.heading.role in roles]


def time_in_use(moments: Integers, values: Array) -> int:
    """From the first value that is not 0 to the last."""
    return int(np.ptp(moments[values != 0])) if values.any() else 0


def at_night(wall: Integers) -> NDArray[np.bool_]:
    return (wall - 22 * HOUR) % DAY < 5 * HOUR


def follows_the_sun(wall: Integers, values: Array) -> bool:
    """A day tariff is 0 at night too, but is high in the evening."""
    hours, night = wall % DAY // HOUR, values[at_night(wall)]
    noon, evening = values[(hours >= 10) & (hours < 14)], values[(hours >= 19) & (hours < 22)]
    if min(len(night), len(noon)) < 3 or len(np.unique(values)) < _FEWEST_LEVELS:
        return False
    is_low = values.min() >= 0 and evening.sum() <= noon.mean() / 2 * len(evening)
    return bool(is_low and night.mean() < noon.mean() / 200)


def take_turns(*channels: Channel) -> bool:
    """As tariff registers do, and a meter and the one that replaced it."""
    active = [moments[values != 0] for moments, values in (c.rates for c in channels)]
    counts = np.unique(np.concatenate(active), return_counts=True)[1]
    return bool(np.sum(counts > 1) <= MOST_OVERLAP * len(counts))


def has_both_signs(values: Array) -> bool:
    """By more than the standby power of an inverter."""
    above, below = values[values > 0].sum(), -values[values < 0].sum()
    return bool(min(above, below) > max(above, below) / 20)
