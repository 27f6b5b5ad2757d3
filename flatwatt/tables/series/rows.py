"""The numbers of the chosen channels, on those rows that are intervals.

Totals, repeats and the hour that a clock skipped have a stamp too, and are left out.
"""

from dataclasses import replace
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.readings import Readings, field_at_fault, read_channel
from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.context import Context, counted, refusal, shown
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.daylight_saving import RowClock, read_clock
from flatwatt.tables.time.zones import find_zone, possible_clocks
from flatwatt.time.stamps import DAY, HOUR

_FEWEST_PARTS = 6
_FEWEST_ZEROS = 10
_ROUNDING = 1e-3
_MOST_GAPS_PROBED = 1000


def read_chosen_rows(
    selection: Selection, row_times: RowTimes | None, sheet: Sheet, context: Context
) -> tuple[list[Readings], RowClock | None]:
    readings = []
    for name, source in selection.sources.items():
        registers = [read_channel(name, channel, sheet, context) for channel in source]
        readings += _with_numbers(registers)
    readings = _with_zeros(readings, context)
    readings = _without_totals(readings, row_times, sheet, context)
    for each in readings:
        _with_numbers([each])
    if row_times is None:
        return readings, None
    zone = find_zone(context)
    readings = _without_placeholders(readings, row_times.wall, zone, sheet, context)
    used = np.unique(np.concatenate([each.rows for each in readings])).astype(np.int64)
    clock = read_clock(row_times, readings[0].channel.groups, used, zone, sheet, context)
    return [_without_repeats(each, clock, sheet, context) for each in readings], clock


def _with_numbers(registers: list[Readings]) -> list[Readings]:
    if filled := [each for each in registers if not np.isnan(each.values).all()]:
        return filled
    field = field_at_fault(registers[0].series)
    raise refusal(field, f"the column {shown(registers[0].channel.name)} holds no numbers")


def _with_zeros(readings: list[Readings], context: Context) -> list[Readings]:
    """Some portals never write a 0. An empty cell is one, if another flow has a value there."""
    flows = [each for each in readings if each.is_flow]
    is_table = len({each.series for each in flows}) > 1 and len({len(f.rows) for f in flows}) == 1
    if not is_table or any((each.values == 0).any() for each in flows):
        return readings
    is_empty = np.isnan([each.values for each in flows])
    is_zero = is_empty & ~is_empty.all(axis=0)
    if is_zero.sum(axis=1).min() < max(is_zero.shape[1] / 10, _FEWEST_ZEROS):
        return readings
    context.assume("The table never holds a 0, so an empty cell beside a value is taken as 0.")
    zeros = dict(zip(flows, is_zero, strict=True))
    return [replace(r, values=np.where(zeros.get(r, False), 0, r.values)) for r in readings]


def _without_totals(
    readings: list[Readings], row_times: RowTimes | None, sheet: Sheet, context: Context
) -> list[Readings]:
    is_total = np.zeros(len(sheet.lines), dtype=bool)
    for each in readings:
        if row_times and row_times.ends is not None:
            starts, ends = row_times.wall[each.rows], row_times.ends[each.rows]
            is_total[each.rows[_spans_others(starts, ends)]] = True
    _mention(is_total, "that span other rows, as totals do", sheet, context)
    readings = [each.without(is_total[each.rows]) for each in readings]
    row = _sum_of_the_rest(readings[0]) if readings[0].is_flow else None
    if row is None:
        return readings
    place = f"Line {sheet.lines[row]} holds the sum of all other rows"
    if row_times is None or _is_in_step(row, readings[0].rows, row_times.wall):
        if readings[0].channel.heading.field:  # Written by hand, and so meant.
            return readings
        context.warn("total_left_out", f"{place}, and was left out as a total.")
    context.assume(f"{place}, and was left out as a total.")
    return [each.without(each.rows == row) for each in readings]


def _without_placeholders(
    readings: list[Readings], wall: Integers, zone: tzinfo | None, sheet: Sheet, context: Context
) -> list[Readings]:
    """Empty rows for the hour that the clock skipped, or between those of a coarser column."""
    is_blank = np.zeros(len(wall), dtype=bool)
    for each in readings:
        is_blank[each.rows] = True
    used = np.unique(wall[is_blank])
    filled = np.unique(np.concatenate([wall[r.rows[~np.isnan(r.values)]] for r in readings]))
    is_blank &= ~np.isin(wall, filled)
    if not is_blank.any() or (context.options.gaps and zone is None):
        return readings
    strides = np.diff(np.searchsorted(used, filled))
    is_regular = len(strides) >= 3 and np.mean(strides == np.median(strides)) > 0.95
    if is_regular and np.median(strides) > 1 and not context.options.gaps:
        _mention(is_blank, "without a value, as the values come at longer steps", sheet, context)
    else:
        is_blank &= np.isin(wall, _skipped(np.unique(wall[is_blank]), filled, zone))
        _mention(is_blank, "without a value, in the hour that the clock skipped", sheet, context)
    return [each.without(is_blank[each.rows]) for each in readings]


def _without_repeats(
    readings: Readings, clock: RowClock, sheet: Sheet, context: Context
) -> Readings:
    """A stamp may come again without a value, or with the same one."""
    instants, values = clock.instants[readings.rows], readings.values
    order = np.lexsort((np.isnan(values), instants))
    repeats = np.flatnonzero(np.diff(instants[order]) == 0)
    earlier, later = order[repeats], order[repeats + 1]
    differs = ~np.isnan(values[later]) & (values[later] != values[earlier])
    if differs.any() and not sheet.is_state_log:  # There, the later state stands.
        first, second = readings.rows[[earlier[differs][0], later[differs][0]]]
        when = clock.shows(first)
        stamp = f"{when:%Y-%m-%d %H:%M}".removeprefix("1970-01-01 ")
        is_at_night = not clock.is_aware and when.hour < 5 and int(differs.sum()) <= 60
        raise refusal(
            "stamps",
            f"line {sheet.lines[second]} repeats the time {stamp} of line {sheet.lines[first]} "
            f"with another value of {shown(readings.channel.name)}; keep one row for each time"
            + f", or if the clock changed, give {context.option('timezone', 'ZONE')}"
            * is_at_night,
        )
    is_repeat = np.zeros(len(sheet.lines), dtype=bool)
    is_repeat[readings.rows[np.where(differs, earlier, later)]] = True
    _mention(is_repeat, "that repeat a timestamp and add nothing", sheet, context)
    return readings.without(is_repeat[readings.rows])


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


def _is_in_step(row: int, rows: NDArray[np.int32], wall: Integers) -> bool:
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


def _mention(rows: NDArray[np.bool_], why: str, sheet: Sheet, context: Context) -> None:
    if rows.any():
        line = sheet.lines[int(np.argmax(rows))]
        context.assume(f"Skipped rows {why}: {counted(int(rows.sum()), 'row')}, from line {line}.")
