"""The numbers of the chosen channels, on those rows that are intervals.

Totals, repeats and the hour that a clock skipped have a stamp too, and are left out.
"""

from dataclasses import replace
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.headings import Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.readings import Readings, read_channel
from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.context import Context, counted, refusal, shown
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.daylight_saving import RowClock, read_clock
from flatwatt.tables.time.zones import find_zone, possible_clocks
from flatwatt.time.stamps import DAY, HOUR, write_minute

_FEWEST_PARTS = 6
_FEWEST_ZEROS = 10
_ROUNDING = 1e-3
_MOST_GAPS_PROBED = 1000


def read_chosen_rows(
    selection: Selection, row_times: RowTimes | None, context: Context
) -> tuple[list[Readings], RowClock | None]:
    readings = []
    for name, source in selection.sources.items():
        readings += _with_numbers([read_channel(name, channel, context) for channel in source])
    readings = _without_totals(_with_zeros(readings, context), row_times, context)
    for each in readings:
        _with_numbers([each])
    if row_times is None:
        return readings, None
    readings = _without_placeholders(readings, row_times.wall, context)
    clock = read_clock(row_times, readings[0].channel.groups, rows_of(readings), context)
    return [_without_repeats(each, clock, context) for each in readings], clock


def rows_of(readings: list[Readings], *, with_numbers: bool = False) -> Integers:
    rows = [r.rows[~np.isnan(r.values)] if with_numbers else r.rows for r in readings]
    return np.flatnonzero(np.bincount(np.concatenate(rows))).astype(np.int64)


def _with_numbers(registers: list[Readings]) -> list[Readings]:
    if filled := [each for each in registers if not np.isnan(each.values).all()]:
        return filled
    first = registers[0]
    raise refusal(first.field, f"the column {shown(first.channel.name)} holds no numbers")


def _with_zeros(readings: list[Readings], context: Context) -> list[Readings]:
    """Some portals never write a 0. An empty cell is one, if another flow has a value there."""
    flows = [each for each in readings if each.is_flow]
    is_table = len({each.series for each in flows}) > 1 and len({len(f.rows) for f in flows}) == 1
    if not is_table or any((each.values == 0).any() for each in flows):
        return readings
    is_empty = np.isnan([each.values for each in flows])
    is_zero = is_empty & ~is_empty.all(axis=0)
    counts = is_zero.sum(axis=1)
    has_home = any(each.channel.heading.role is Role.LOAD for each in flows)  # It never rests.
    if has_home or not counts.all() or counts.max() < max(len(flows[0].rows) / 10, _FEWEST_ZEROS):
        return readings
    context.assume("The table never holds a 0, so an empty cell beside a value is taken as 0.")
    zeros = dict(zip(flows, is_zero, strict=True))
    return [replace(r, values=np.where(zeros.get(r, False), 0, r.values)) for r in readings]


def _without_totals(
    readings: list[Readings], times: RowTimes | None, context: Context
) -> list[Readings]:
    if times and times.ends is not None:
        spanning = [r.rows[_spans_others(times.wall[r.rows], times.ends[r.rows])] for r in readings]
        why = "that span other rows, as totals do"
        readings = _skip(readings, np.concatenate(spanning), why, context)
    first, lines = readings[0], readings[0].channel.sheet.lines
    if (row := _sum_of_the_rest(first) if first.is_flow else None) is None:
        return readings
    sentence = f"Line {lines[row]} holds the sum of all other rows, and was left out as a total."
    if times is None or _is_in_step(row, first.rows, times.wall):
        if first.channel.heading.field:  # Written by hand, and so meant.
            return readings
        context.warn("total_left_out", sentence)
    context.assume(sentence)
    return [each.without([row]) for each in readings]


def _without_placeholders(
    readings: list[Readings], wall: Integers, context: Context
) -> list[Readings]:
    """Empty rows for the hour that the clock skipped, or between those of a coarser column."""
    rows, zone = rows_of(readings), find_zone(context)
    filled = np.unique(wall[rows_of(readings, with_numbers=True)])
    blank = rows[~np.isin(wall[rows], filled)]
    if not len(blank) or (context.options.gaps and zone is None):
        return readings
    strides = np.diff(np.searchsorted(np.unique(wall[rows]), filled))
    is_regular = len(strides) >= 3 and np.mean(strides == np.median(strides)) > 0.95
    if is_regular and np.median(strides) > 1 and not context.options.gaps:
        why = "as the values come at longer steps"
    else:
        blank = blank[np.isin(wall[blank], _skipped(np.unique(wall[blank]), filled, zone))]
        why = "in the hour that the clock skipped"
    return _skip(readings, blank, f"without a value, {why}", context)


def _without_repeats(readings: Readings, clock: RowClock, context: Context) -> Readings:
    """A stamp may come again without a value, or with the same one."""
    instants, values = clock.instants[readings.rows], readings.values
    order = np.lexsort((np.isnan(values), instants))
    repeats = np.flatnonzero(np.diff(instants[order]) == 0)
    earlier, later = order[repeats], order[repeats + 1]
    differs = ~np.isnan(values[later]) & (values[later] != values[earlier])
    if differs.any() and not readings.channel.sheet.is_state_log:  # There, the later state stands.
        first, second = earlier[differs][0], later[differs][0]
        when = clock.shows(readings.rows[first])
        stamp = write_minute(when)
        is_at_night = not clock.is_aware and when.hour < 5 and int(differs.sum()) <= 60
        raise refusal(
            "stamps",
            f"line {readings.line(second)} repeats the time {stamp} of line {readings.line(first)} "
            f"with another value of {shown(readings.channel.name)}; keep one row for each time"
            + f", or if the clock changed, give {context.option('timezone', 'ZONE')}"
            * is_at_night,
        )
    spare = readings.rows[np.where(differs, earlier, later)]
    return _skip([readings], spare, "that repeat a timestamp and add nothing", context)[0]


def _spans_others(starts: Integers, ends: Integers) -> NDArray[np.bool_]:
    """Which rows enclose at least the next two, which follow each other."""
    ends = np.where(ends < starts - 2 * HOUR, ends + DAY, ends)
    order = np.lexsort((-ends, starts))
    start, end = starts[order], ends[order]
    encloses = np.zeros(len(order), dtype=bool)
    holds_next = (start[1:-1] < end[1:-1]) & (end[1:-1] < end[:-2])
    encloses[order[:-2]] = holds_next & (start[:-2] < start[2:]) & (start[2:] < end[:-2])
    return encloses


def _sum_of_the_rest(readings: Readings) -> int | None:
    values = np.nan_to_num(readings.values)
    if np.count_nonzero(values) <= _FEWEST_PARTS or len(np.unique(values)) < 4 or values.min() < 0:
        return None
    for edge in (-1, 0):
        if abs(values.sum() - 2 * values[edge]) <= _ROUNDING * values[edge]:
            return int(readings.rows[edge])
    return None


def _is_in_step(row: int, rows: Integers, wall: Integers) -> bool:
    steps = np.diff(wall[rows[:3] if row == rows[0] else rows[-3:]])
    return bool(steps[0] == steps[1])


def _skipped(blank: Integers, filled: Integers, chosen: tzinfo | None) -> Integers:
    """The blank stamps of an hour that the clock skipped, if no others stand beside them."""
    nightly = blank[blank % DAY <= 4 * HOUR]
    following = np.searchsorted(filled, nightly)
    is_inside = (following > 0) & (following < len(filled))
    nightly, following = nightly[is_inside], following[is_inside]
    is_short = filled[following] - filled[following - 1] <= 2 * HOUR
    gaps = np.split(nightly[is_short], np.flatnonzero(np.diff(following[is_short])) + 1)
    clocks = possible_clocks(chosen, filled)
    skipped = [
        gap
        for gap in gaps[:_MOST_GAPS_PROBED]
        for clock in clocks
        for shift in (0, 1)  # A stamp that closes its interval goes by the moment before it.
        if np.less(*clock.offsets_when_showing(gap - shift)).all()
    ]
    return np.concatenate([blank[:0], *skipped])


def _skip(readings: list[Readings], rows: Integers, why: str, context: Context) -> list[Readings]:
    if len(rows := np.unique(rows)):
        line = readings[0].channel.sheet.lines[rows[0]]
        context.assume(f"Skipped rows {why}: {counted(len(rows), 'row')}, from line {line}.")
    return [each.without(rows) for each in readings]
