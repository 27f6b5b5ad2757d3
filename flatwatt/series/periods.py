"""Values that hold at certain times of the day, the week or the year, on top of a series."""

from collections.abc import Callable, Sequence
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flatwatt.time.calendar import Days
from flatwatt.time.clock import WallClock, clock_of_zone
from flatwatt.time.stamps import DAY, Instants
from solver.arrays import Array, Series

_ZONES_REMEMBERED = 4


class Bound(NamedTuple):
    """Where a period that happens once begins or ends: an instant, or what the clock shows."""

    time: int
    is_local: bool


class Period(NamedTuple):
    """Each value holds from its time of day until the next, and the last one past midnight.

    NaN leaves the series as it is. So 16:00 to 21:00 is a value and a NaN, and a daily pattern is
    a period without any NaN.
    """

    times: Instants
    values: Array
    are_samples: bool = False
    is_added: bool = False
    days: Days | None = None
    since: Bound | None = None
    until: Bound | None = None
    zone: tzinfo | None = None

    @property
    def names_zone(self) -> bool:
        """Then the local clock alone cannot place it."""
        return bool(self.zone or any(b and not b.is_local for b in (self.since, self.until)))


class PeriodSeries(NamedTuple):
    """Periods on top of one number, or of one for each interval."""

    base: Series
    periods: tuple[Period, ...]

    @property
    def are_samples(self) -> bool:
        return self.periods[0].are_samples


class Timetable:
    """Periods on their clocks, from the instant `first` to `last`."""

    def __init__(self, periods: Sequence[Period], first: int, last: int) -> None:
        self._periods, self._span = periods, (first, last)
        self._by_zone: dict[str, list[Period]] = {}
        for period in periods:  # Not every library's zones can be hashed.
            self._by_zone.setdefault(repr(period.zone), []).append(period)
        self._times = {zone: _times_of(own) for zone, own in self._by_zone.items()}

    @property
    def changes_per_day(self) -> int:
        return sum(map(len, self._times.values()))

    def changes(self, local: WallClock) -> Instants:
        """Every instant at which a value may change, in no order."""
        found = []
        for zone, periods in self._by_zone.items():
            clock = self._clock(zone, local)
            found += [clock.changes, clock.when_it_shows(self._times[zone], DAY, *self._span)]
            for bound in (bound for p in periods for bound in (p.since, p.until) if bound):
                found.append(bound.time - np.unique(clock.offsets * bound.is_local))
        return np.concatenate(found)

    def apply(self, values: Array, instants: Instants, local: WallClock) -> None:
        """Change the `values` that a series has at these instants, period by period."""
        readings: Callable[[str], _Readings] = lru_cache(_ZONES_REMEMBERED)(
            lambda zone: _Readings(self._clock(zone, local), self._times[zone], instants)
        )
        for period in self._periods:
            own, applies = readings(repr(period.zone)).of(period)
            np.copyto(values, values + own if period.is_added else own, where=applies)

    def _clock(self, zone: str, local: WallClock) -> WallClock:
        own = self._by_zone[zone][0].zone
        return local if own is None else clock_of_zone(own, *self._span)


class _Readings:
    """One clock at many instants. A period is asked about each day and time of day only once."""

    def __init__(self, clock: WallClock, times: Instants, instants: Instants) -> None:
        self.instants, self.walls = instants, clock.shows(instants)
        days = self.walls // DAY
        self.days, self.day_index = np.arange(days.min(), days.max() + 1), days - days.min()
        self.times, self.time_index = times, _latest(times, self.walls - days * DAY)

    def of(self, period: Period) -> tuple[Array, NDArray[np.bool_]]:
        """Its value at each instant, and whether it applies then."""
        if period.are_samples:
            own = np.interp(self.walls % DAY, period.times, period.values, period=DAY)
        else:
            own = period.values[_latest(period.times, self.times)][self.time_index]
        applies = ~np.isnan(own)
        if period.days:
            applies &= period.days.include(self.days)[self.day_index]
        for bound, compare in ((period.since, np.greater_equal), (period.until, np.less)):
            if bound:
                applies &= compare(self.walls if bound.is_local else self.instants, bound.time)
        return own, applies


def _times_of(periods: list[Period]) -> Instants:
    midnight = np.zeros(int(any(period.days for period in periods)), np.int64)
    return np.unique(np.concatenate([midnight, *(period.times for period in periods)]))


def _latest(times: Instants, moments: Instants) -> Instants:
    """Before the first time of day this is -1, which is the last one of the day before."""
    return np.searchsorted(times, moments, side="right") - 1
