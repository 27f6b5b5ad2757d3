"""From what a local clock showed to elapsed time, across its changes, and back."""

from dataclasses import dataclass, replace
from datetime import datetime, timezone, tzinfo

import numpy as np

from flatwatt.tables.cells.timestamps import DAY, EPOCH, HOUR, Integers
from flatwatt.tables.context import Context, refusal
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.zones import MILLISECOND, offset_at, offset_of, possible_zones

_MOST_DAYS_PROBED = 400


@dataclass(frozen=True)
class Clock:
    """Each row's instant and offset. Unless `is_aware`, only their sums and differences count."""

    instants: Integers
    offsets: Integers
    is_aware: bool
    zone: tzinfo | None = None

    def offsets_at(self, instants: Integers) -> Integers:
        if self.zone:
            moments = (datetime.fromtimestamp(ms / 1000, self.zone) for ms in instants.tolist())
            return np.fromiter(map(offset_of, moments), np.int64, len(instants))
        order = np.argsort(self.instants)
        latest = np.searchsorted(self.instants[order], instants, side="right") - 1
        return self.offsets[order[np.maximum(latest, 0)]]

    def show(self, instants: Integers) -> list[datetime]:
        """Offsets are fixed ones, so that adding hours to a stamp counts elapsed time."""
        offsets = self.offsets_at(instants)
        origins = {
            offset: EPOCH.replace(tzinfo=timezone(offset * MILLISECOND) if self.is_aware else None)
            for offset in np.unique(offsets).tolist()
        }
        pairs = zip((instants + offsets).tolist(), offsets.tolist(), strict=True)
        return [origins[offset] + wall * MILLISECOND for wall, offset in pairs]


def read_clock(
    row_times: RowTimes,
    groups: Integers,
    used: Integers,
    zone: tzinfo | None,
    sheet: Sheet,
    context: Context,
) -> Clock:
    """Only the rows in `used` count. Each of the others gets the instant of one that does.

    `groups` tells apart the series that share a table, each with its own run of stamps.
    """
    offsets = None if row_times.offsets is None else row_times.offsets[used]
    own = replace(row_times, wall=row_times.wall[used], offsets=offsets)
    clock = _read_clock(own, groups[used], zone, np.asarray(sheet.lines)[used], context)
    nearest = np.searchsorted(used, np.arange(len(groups))).clip(max=len(used) - 1)
    return replace(clock, instants=clock.instants[nearest], offsets=clock.offsets[nearest])


def _read_clock(
    row_times: RowTimes, groups: Integers, zone: tzinfo | None, lines: Integers, context: Context
) -> Clock:
    wall = row_times.wall
    if row_times.offsets is not None:
        return Clock(wall - row_times.offsets, row_times.offsets, True, zone)
    steady = Clock(wall, np.zeros_like(wall), False)
    if not row_times.has_dates:
        return steady
    if zone:
        offsets = _best_offsets(wall, groups, zone)
        if isinstance(offsets, int):
            moment = EPOCH + int(wall[offsets]) * MILLISECOND
            raise refusal(
                "timezone",
                f"line {lines[offsets]}: clocks in {zone} skipped {moment:%Y-%m-%d %H:%M}; "
                f"if the timestamps ignore summer time, give their offset, as in "
                f"{context.option('timezone', 'UTC+1')}",
            )
        context.assume(f"Timestamps are local time in {zone}.")
        return Clock(wall - offsets, offsets, True, zone)
    advice = context.option("timezone", "ZONE")
    context.assume(f"Timestamps are local time with no offset; {advice} adds one.")
    guessed = _plausible_offsets(wall, groups)
    return steady if guessed is None else Clock(wall - guessed, guessed, False)


def mention_changes(clock: Clock, context: Context) -> None:
    order = np.argsort(clock.instants)
    shifts = np.diff(clock.offsets[order])
    changes = np.flatnonzero(shifts)
    for change in changes[:2]:
        (moment,) = clock.show(clock.instants[order[change + 1 : change + 2]])
        way = "forward" if shifts[change] > 0 else "back"
        context.assume(f"The clock went {way} on {moment:%Y-%m-%d}; intervals count elapsed time.")
    if len(changes) > 2:
        context.assume(f"The clock changed {len(changes):,} times in all.")


def commonest(values: Integers) -> int:
    """The most frequent value, and of several the least."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[np.argmax(counts)])


def _plausible_offsets(wall: Integers, groups: Integers) -> Integers | None:
    """Offsets under a rule of clock changes that explains an unevenness, if there is one."""
    uneven = _uneven(wall, groups)
    days = np.unique(uneven // DAY)[:_MOST_DAYS_PROBED].tolist()
    best, fewest = None, len(uneven) + 1
    for zone in possible_zones(None):
        if not any(_changes_near(day, zone) for day in days):
            continue
        offsets = _best_offsets(wall, groups, zone)
        if isinstance(offsets, int):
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


def _best_offsets(wall: Integers, groups: Integers, zone: tzinfo) -> Integers | int:
    """Each row's offset in `zone`, or the first row with a time that was skipped there."""
    usual = _offsets(wall, groups, zone)
    if not isinstance(usual, int) and np.ptp(usual) == 0:
        return usual
    # A stamp that closes an interval may show the moment of the change on the old clock.
    readings = [r for r in (usual, _offsets(wall - 1, groups, zone)) if not isinstance(r, int)]
    return min(readings, key=lambda r: len(_uneven(wall - r, groups)), default=usual)


def _offsets(wall: Integers, groups: Integers, zone: tzinfo) -> Integers | int:
    days, day_of_row = np.unique(wall // DAY, return_inverse=True)
    daily = (offset_at(day * DAY, zone) for day in days.tolist())
    offsets = np.fromiter(daily, np.int64, len(days))[day_of_row]
    changing = np.array([_changes_near(day, zone) for day in days.tolist()])
    rows = np.flatnonzero(changing[day_of_row])
    if np.sign(np.diff(wall)).sum() < 0:
        rows = rows[::-1]
    latest: dict[tuple[int, int], int] = {}
    for row in rows:
        shown = int(wall[row])
        before, after = offset_at(shown, zone), offset_at(shown, zone, fold=1)
        if before < after:
            return int(row)
        offsets[row] = before
        if before > after:
            # The repeated hour's second pass is whatever fails to advance on the first.
            key = int(groups[row]), shown // DAY
            if shown <= latest.get(key, -1):
                offsets[row] = after
            latest[key] = max(shown, latest.get(key, -1))
    return offsets


def _changes_near(day: int, zone: tzinfo) -> bool:
    return offset_at(day * DAY - 2 * HOUR, zone) != offset_at((day + 1) * DAY + 2 * HOUR, zone)
