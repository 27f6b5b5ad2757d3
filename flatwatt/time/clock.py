"""The local clock: its offset from UTC, and when that changes."""

from collections.abc import Hashable
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from flatwatt.time.stamps import DAY, EPOCH, MICROSECOND, MINUTE, Instants

_WEEK = 7 * DAY  # No zone changes its clock and back within this.
_WEEKS_AT_ONCE = 64


class WallClock(NamedTuple):
    """From `changes[i]` on, it is `offsets[i]` ahead of UTC. The first also holds before."""

    changes: Instants
    offsets: Instants

    def offsets_at(self, instants: Instants) -> Instants:
        return self.offsets[np.searchsorted(self.changes[1:], instants, side="right")]

    def shows(self, instants: Instants) -> Instants:
        return instants + self.offsets_at(instants)

    def offsets_when_showing(self, walls: Instants) -> tuple[Instants, Instants]:
        """By the clock before and after a change. A time is skipped where the first is the lower,
        and shown twice where it is the higher."""
        sides = np.sort([self.offsets[:-1], self.offsets[1:]], axis=0)
        after, before = (np.searchsorted(self.changes[1:] + s, walls, "right") for s in sides)
        return self.offsets[before], self.offsets[after]

    def when_it_shows(self, times: Instants, period: int, first: int, last: int) -> Instants:
        """The instants between `first` and `last` at which it reads `times`, modulo `period`."""
        inner = self.changes[1:]
        bounds = np.concatenate([[first], inner[(inner > first) & (inner < last)], [last]])
        found = []
        for since, until, offset in zip(bounds, bounds[1:], self.offsets_at(bounds), strict=False):
            periods = np.arange(
                (since + offset) // period, (until + offset) // period + 1, dtype=np.int64
            )
            instants = np.add.outer(periods * period - offset, times).ravel()
            found.append(instants[(instants >= since) & (instants < until)])
        return np.concatenate(found)


def clock_of_offsets(instants: Instants, offsets: Instants | int) -> WallClock:
    offsets = np.broadcast_to(np.asarray(offsets, np.int64), instants.shape)
    is_new = np.append(True, offsets[1:] != offsets[:-1])
    return WallClock(instants[is_new], offsets[is_new])


def clock_of_zone(zone: tzinfo, first: int, last: int) -> WallClock:
    size = _WEEKS_AT_ONCE * _WEEK
    blocks = range(first // size, last // size + 1)
    since = blocks[0] * size
    search = _remembered if isinstance(zone, Hashable) else _search  # dateutil's zones are not.
    changes = [change for block in blocks for change in search(zone, block * size)]
    return WallClock(*np.array([(since, _offset(zone, since)), *changes], np.int64).T)


def clock_around(zone: tzinfo, times: Instants) -> WallClock:
    """`times` may be instants or what the clock shows, in any order."""
    return clock_of_zone(zone, int(times.min()) - 2 * DAY, int(times.max()) + 2 * DAY)


def offsets_in(zone: tzinfo, instants: Instants) -> Instants:
    """`instants` are in order."""
    first, last = int(instants[0]), int(instants[-1])
    if len(instants) <= 1 + (last - first) // _WEEK:  # Fewer than a search for changes would try.
        return np.array([_offset(zone, instant) for instant in instants.tolist()], np.int64)
    return clock_of_zone(zone, first, last).offsets_at(instants)


def _search(zone: tzinfo, since: int) -> list[tuple[int, int]]:
    weeks = range(since, since + _WEEKS_AT_ONCE * _WEEK + 1, _WEEK)
    offsets = [_offset(zone, week) for week in weeks]
    found = []
    for early, late, old, new in zip(weeks, weeks[1:], offsets, offsets[1:], strict=False):
        if old != new:
            while late - early > MINUTE:
                middle = (early + late) // 2 // MINUTE * MINUTE
                early, late = (middle, late) if _offset(zone, middle) == old else (early, middle)
            found.append((late, new))
    return found


_remembered = lru_cache(2048)(_search)


def _offset(zone: tzinfo, instant: int) -> int:
    """In whole minutes, as ISO 8601 cannot write the offsets of local mean time."""
    offset = (EPOCH + instant * MICROSECOND).astimezone(zone).utcoffset()
    return offset // MICROSECOND // MINUTE * MINUTE if offset else 0
