"""A request's intervals in time, to which every delivered series is brought."""

from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from flatwatt.errors import require_interval_count
from flatwatt.series.timed import TimedSeries
from flatwatt.time.clock import Clock, clock_of_offsets, clock_of_zone, offsets_in
from flatwatt.time.stamps import DAY, HOUR, Instants, write_stamps
from solver import checks
from solver.arrays import Series
from solver.errors import invalid

LONGEST_HORIZON = 1e7  # Hours: some 1,100 years, which keeps a stamp's year to four digits.
STAMPED_DT = checks.Range(
    1e3 / HOUR, LONGEST_HORIZON, "must be from a millisecond to 1e7 hours beside timestamps"
)


class Horizon(NamedTuple):
    """Interval i runs from `edges[i]` to `edges[i + 1]`, and is shown at `offsets` from UTC."""

    edges: Instants
    offsets: Instants | int
    zone: tzinfo | None = None
    step: float | None = None
    """The hours of a whole interval, unless `dt` is a list. An aligned first one is shorter."""

    @property
    def dt(self) -> Series:
        lengths = np.diff(self.edges)
        if self.step is not None and np.abs(lengths - self.step * HOUR).max() <= 1:
            return self.step
        return lengths / HOUR

    def clock(self) -> Clock:
        if self.zone is None:
            return clock_of_offsets(self.edges[:-1], self.offsets)
        return clock_of_zone(self.zone, int(self.edges[0]), int(self.edges[-1]))

    def times(self) -> list[str]:
        return write_stamps(self.edges[:-1], self.offsets)


class Start(NamedTuple):
    """Where the intervals begin, and whether they end on whole multiples of `dt` by its clock."""

    instant: int
    offset: int
    zone: tzinfo | None = None
    align: bool = False

    def lead(self, dt: float) -> int:
        """By how much the first interval is shorter."""
        return (self.instant + self.offset) % DAY % round(dt * HOUR) if self.align else 0


def make_horizon(start: Start, dt: Series, count: int) -> Horizon:
    steps = np.broadcast_to(dt, count)
    if steps.sum() > LONGEST_HORIZON:
        raise invalid("dt", "adds up to more than 1e7 hours, which timestamps cannot follow")
    # Whole microseconds add up exactly, and only what is left of each step is rounded.
    whole = np.rint(steps * HOUR)
    rest = np.rint(np.cumsum(steps * HOUR - whole)).astype(np.int64)
    step = dt if isinstance(dt, float) else None
    ends = (
        start.instant + np.cumsum(whole.astype(np.int64)) + rest - (start.lead(step) if step else 0)
    )
    edges = np.concatenate(([start.instant], ends))
    if start.zone is None:
        return Horizon(edges, start.offset, None, step)
    if start.align and step and step > 1 and DAY % (period := round(step * HOUR)) == 0:
        # These would leave the clock's grid when it changes by an hour.
        last = int(edges[-1]) + period + DAY
        clock = clock_of_zone(start.zone, start.instant, last)
        edges[1:] = clock.when_it_shows(np.zeros(1, np.int64), period, start.instant + 1, last)[
            :count
        ]
    return Horizon(edges, offsets_in(start.zone, edges[:-1]), start.zone, step)


def count_in(hours: float, dt: float, max_intervals: int) -> int:
    """The fewest intervals that last as long."""
    count = max(1, int(np.ceil(hours / dt * (1 - 1e-12))))
    require_interval_count("horizon, cut into lengths of dt,", count, max_intervals)
    return count


def horizon_of_load(
    load: TimedSeries, start: Start, dt: Series | None, until: int, max_intervals: int
) -> Horizon:
    """As many intervals as end by `until`. Without `dt` they are those of the load itself."""
    own, steps = load.edges, np.diff(load.edges)
    if dt is None and np.ptp(steps):
        inner = own[(own > start.instant) & (own < until)]
        edges = np.concatenate([[start.instant], inner, [until]])
        require_interval_count("load", len(edges) - 1, max_intervals)
        if start.zone is None:
            return Horizon(edges, start.offset)
        return Horizon(edges, offsets_in(start.zone, edges[:-1]), start.zone)
    dt = int(steps[0]) / HOUR if dt is None else dt
    if isinstance(dt, float):
        # The last interval may end half a microsecond late, as its edge is rounded.
        count = int((until - start.instant + start.lead(dt) + 0.5) / HOUR / dt)
    else:
        count = len(dt)
    require_interval_count("load, cut into lengths of dt,", count, max_intervals)
    return make_horizon(start, dt, max(count, 1))
