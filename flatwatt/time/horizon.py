"""The intervals of a request or a table in time, to which every series is brought."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from flatwatt.time.clock import WallClock, clock_around, clock_of_offsets, clock_of_zone, offsets_in
from flatwatt.time.stamps import DAY, HOUR, Instants, as_datetime, write_stamps
from solver import checks
from solver.arrays import Series
from solver.errors import invalid

LONGEST_HORIZON = 1e7  # Hours: some 1,100 years, which keeps a stamp's year to four digits.
STAMPED_DT = checks.Range(
    1e3 / HOUR, LONGEST_HORIZON, "must be from a millisecond to 1e7 hours beside timestamps"
)


class Horizon(NamedTuple):
    """Interval i runs from `edges[i]` to `edges[i + 1]`, and is shown at `offsets[i]` from UTC."""

    edges: Instants
    offsets: Instants
    zone: tzinfo | None = None
    step: float | None = None
    """The hours of a whole interval, unless `dt` is a list. An aligned first one is shorter."""
    has_offset: bool = True
    """If not, as in many meter files, only the lengths and what the clock shows mean anything."""

    @property
    def size(self) -> int:
        return len(self.offsets)

    @property
    def offset(self) -> int:
        return int(self.offsets[0])

    @property
    def walls(self) -> Instants:
        """What the clock shows at each edge."""
        return self.edges + np.append(self.offsets, self.offsets[-1])

    @property
    def is_in_utc(self) -> bool:
        return self.has_offset and not self.offsets.any()

    @property
    def dt(self) -> Series:
        lengths = np.diff(self.edges)
        if self.step is not None and np.abs(lengths - self.step * HOUR).max() <= 1:
            return self.step
        return lengths / HOUR

    def clock(self) -> WallClock:
        """With a zone it also holds for two days on either side, where a deadline may lie."""
        if self.zone is None:
            return clock_of_offsets(self.edges[:-1], self.offsets)
        return clock_around(self.zone, self.edges)

    def times(self) -> list[str]:
        stamps = write_stamps(self.edges[:-1], self.offsets)
        return stamps if self.has_offset else [stamp[: -len("+01:00")] for stamp in stamps]

    def span(self) -> str:
        return " to ".join(f"{as_datetime(end):%Y-%m-%d %H:%M}" for end in self.walls[[0, -1]])

    def cut(self, first: int, stop: int) -> "Horizon":
        return self._replace(edges=self.edges[first : stop + 1], offsets=self.offsets[first:stop])


class Start(NamedTuple):
    """Where the intervals begin, and whether they end on whole multiples of `dt` by its clock."""

    instant: int
    offset: int
    zone: tzinfo | None = None
    align: bool = False

    def lead(self, dt: float) -> int:
        """By how much the first interval is shorter."""
        return (self.instant + self.offset) % DAY % round(dt * HOUR) if self.align else 0

    def horizon(self, edges: Instants, step: float | None = None) -> Horizon:
        if self.zone is None:
            return Horizon(edges, np.full(len(edges) - 1, self.offset), None, step)
        return Horizon(edges, offsets_in(self.zone, edges[:-1]), self.zone, step)


def make_horizon(start: Start, dt: Series, count: int) -> Horizon:
    steps = np.broadcast_to(dt, count)
    if steps.sum() > LONGEST_HORIZON:
        raise invalid("dt", "adds up to more than 1e7 hours, which timestamps cannot follow")
    # Whole microseconds add up exactly, and only what is left of each step is rounded.
    whole = np.rint(steps * HOUR)
    rest = np.rint(np.cumsum(steps * HOUR - whole)).astype(np.int64)
    step = dt if isinstance(dt, float) else None
    ends = np.cumsum(whole.astype(np.int64)) + rest - (start.lead(step) if step else 0)
    edges = start.instant + np.append(0, ends)
    period = round((step or 0) * HOUR)
    if start.zone and start.align and period > HOUR and DAY % period == 0:
        # These would leave the clock's grid when it changes by an hour.
        last = int(edges[-1]) + period + DAY
        clock = clock_of_zone(start.zone, start.instant, last)
        ends = clock.when_it_shows(np.zeros(1, np.int64), period, start.instant + 1, last)
        edges[1:] = ends[:count]
    return start.horizon(edges, step)
