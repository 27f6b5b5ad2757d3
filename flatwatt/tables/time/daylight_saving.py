"""From what a local clock showed to elapsed time, across its changes, and back."""

from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Context, refusal
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.zones import find_zone, possible_clocks
from flatwatt.time.clock import WallClock, clock_around, clock_of_offsets, offsets_in
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, HOUR, as_datetime


@dataclass(frozen=True)
class RowClock:
    """Each row's instant and offset. Unless `is_aware`, only their sums and differences count."""

    times: RowTimes
    instants: Integers
    offsets: Integers
    is_aware: bool
    zone: tzinfo | None = None

    def offsets_at(self, instants: Integers) -> Integers:
        if self.zone:
            return offsets_in(self.zone, instants)
        order = np.argsort(self.instants)
        return clock_of_offsets(self.instants[order], self.offsets[order]).offsets_at(instants)

    def shows(self, row: int) -> datetime:
        return as_datetime(self.instants[row] + self.offsets_at(self.instants[[row]])[0])

    def horizon(self, edges: Integers, step: float | None) -> Horizon:
        offsets = self.offsets_at(edges[:-1])
        guessed = 0 if self.is_aware else offsets[0]  # A rule of clock changes supplies no offset.
        return Horizon(edges + guessed, offsets - guessed, self.zone, step, self.is_aware)


def read_clock(row_times: RowTimes, groups: Integers, used: Integers, context: Context) -> RowClock:
    """Only the rows in `used` count. Each of the others gets the instant of one that does.

    `groups` tells apart the series that share a table, each with its own run of stamps.
    """
    wall, groups, offsets = row_times.wall[used], groups[used], np.zeros_like(used)
    zone = find_zone(context) if row_times.has_dates else None
    if row_times.offsets is not None:
        offsets = row_times.offsets[used]
    elif zone:
        if isinstance(found := _best_offsets(wall, groups, clock_around(zone, wall)), int):
            raise refusal(
                "timezone",
                f"line {row_times.columns[0].lines[used[found]]}: clocks in {zone} skipped "
                f"{as_datetime(wall[found]):%Y-%m-%d %H:%M}; if the timestamps ignore summer time, "
                f"give their offset, as in {context.option('timezone', 'UTC+1')}",
            )
        offsets = found
        context.assume(f"Timestamps are local time in {zone}.")
    elif row_times.has_dates:
        offsets = _plausible_offsets(wall, groups)
        advice = context.option("timezone", "ZONE")
        context.assume(f"Timestamps are local time with no offset; {advice} adds one.")
    nearest = np.searchsorted(used, np.arange(len(row_times.wall))).clip(max=len(used) - 1)
    is_aware = row_times.offsets is not None or zone is not None
    return RowClock(row_times, (wall - offsets)[nearest], offsets[nearest], is_aware, zone)


def mention_changes(clock: RowClock, context: Context) -> None:
    order = np.argsort(clock.instants)
    shifts = np.diff(clock.offsets[order])
    changes = np.flatnonzero(shifts)
    for change in changes[:2]:
        moment = clock.shows(order[change + 1])
        way = "forward" if shifts[change] > 0 else "back"
        context.assume(f"The clock went {way} on {moment:%Y-%m-%d}; intervals count elapsed time.")
    if len(changes) > 2:
        context.assume(f"The clock changed {len(changes):,} times in all.")


def commonest(values: Integers) -> int:
    """The most frequent value, and of several the least."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[np.argmax(counts)])


def _plausible_offsets(wall: Integers, groups: Integers) -> Integers:
    """Offsets under a rule of clock changes that explains an unevenness, or else 0."""
    uneven = _uneven(wall, groups)
    days = np.unique(uneven // DAY) * DAY
    best, fewest = np.zeros_like(wall), len(uneven) + 1
    for clock in possible_clocks(None, wall) if len(days) else ():
        old, new = (clock.offsets_when_showing(days + h * HOUR)[0] for h in (-2, 26))
        if (old == new).all() or isinstance(offsets := _best_offsets(wall, groups, clock), int):
            continue
        left = _uneven(wall - offsets, groups)
        # A change that the stamps ignore costs one unevenness; another change must earn it back.
        explains = len(left) < len(uneven) or _closes_a_gap(wall, offsets)
        if explains and len(left) < fewest:
            best, fewest = offsets, len(left)
    return best


def _closes_a_gap(wall: Integers, offsets: Integers) -> bool:
    order = np.argsort(wall, kind="stable")
    steps, shifts = np.diff(wall[order]), np.diff(offsets[order])
    return bool(((shifts == HOUR) & (steps - shifts == commonest(steps))).any())


def _uneven(instants: Integers, groups: Integers) -> Integers:
    """The instants that repeat within a group, or that follow an unusual step."""
    order = np.lexsort((instants, groups))
    repeats = (np.diff(instants[order]) == 0) & (np.diff(groups[order]) == 0)
    distinct = np.unique(instants)
    steps = np.diff(distinct)
    unusual = distinct[1:][steps != commonest(steps)] if len(steps) else steps
    return np.concatenate([instants[order[1:]][repeats], unusual])


def _best_offsets(wall: Integers, groups: Integers, clock: WallClock) -> Integers | int:
    """Each row's offset by `clock`, or the first row with a time that was skipped there."""
    usual = _offsets(wall, groups, clock)
    if not isinstance(usual, int) and np.ptp(usual) == 0:
        return usual
    # A stamp that closes an interval may show the moment of the change on the old clock.
    readings = [r for r in (usual, _offsets(wall - 1, groups, clock)) if not isinstance(r, int)]
    return min(readings, key=lambda r: len(_uneven(wall - r, groups)), default=usual)


def _offsets(wall: Integers, groups: Integers, clock: WallClock) -> Integers | int:
    offsets, later = clock.offsets_when_showing(wall)
    rows = np.flatnonzero(offsets != later)
    latest: dict[tuple[int, int], int] = {}
    for row in rows[::-1] if np.sign(np.diff(wall)).sum() < 0 else rows:
        if offsets[row] < later[row]:
            return int(row)
        # The repeated hour's second pass is whatever fails to advance on the first.
        key = groups[row], wall[row] // DAY
        if wall[row] <= latest.get(key, -1):
            offsets[row] = later[row]
        latest[key] = max(wall[row], latest.get(key, -1))
    return offsets
