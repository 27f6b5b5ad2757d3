"""Which columns date the rows, and what the clock showed for each row."""

from array import array
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from flatwatt.tables.cells.timestamps import (
    Integers,
    Stamp,
    is_long_numeric_stamp,
    parse_any_stamp,
    parse_numeric_stamp,
)
from flatwatt.tables.cells.vocabulary import CALENDAR, END, TIME, UTC
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column, Sheet
from flatwatt.tables.time.date_order import settle_days
from flatwatt.tables.time.numbered_periods import find_period_columns, period_starts, read_counts
from flatwatt.time.stamps import DAY, HOUR

_MOST_OFFSETS = 3


@dataclass(frozen=True)
class RowTimes:
    """What the clock showed on each row, in microseconds since it showed 1970.

    `offsets` lead from UTC to that clock. `ends` come from a second stamp on the row.
    Numbered periods have been turned into their starts.
    """

    columns: list[Column]
    wall: Integers
    offsets: Integers | None
    ends: Integers | None
    has_dates: bool
    is_headed_end: bool
    is_numbered: bool = False


def read_row_times(sheet: Sheet, context: Context) -> RowTimes | None:
    candidates = _stamp_columns(sheet)
    if not candidates:
        return _from_calendar_columns(sheet, context)
    closing = [columns for columns in candidates if any(c.heading.says(END) for c in columns)]
    opening = [columns for columns in candidates if columns not in closing]
    # A stamp that rarely changes, such as that of the download or a revision, does not date rows.
    most = max(map(_variety, candidates))
    chosen = next(columns for columns in opening + closing if 2 * _variety(columns) > most)
    wall, offsets, has_dates = _read_stamps(chosen, context)
    used = [column for columns in candidates for column in columns]
    if has_dates and (numbered := _from_periods(wall, used, sheet, context)):
        return numbered
    ends = _read_stamps(closing[0], context)[0] if closing and chosen in opening else None
    if offsets is None and has_dates and any(column.heading.says(UTC) for column in chosen):
        offsets = np.zeros_like(wall)
    return RowTimes(used, wall, offsets, ends, has_dates, chosen in closing)


def _variety(columns: list[Column]) -> int:
    return len(set(zip(*(column.sample for column in columns), strict=False)))


def _from_calendar_columns(sheet: Sheet, context: Context) -> RowTimes | None:
    """A column each for the year, the month, the day and the hour."""
    numeric = [column for column in sheet.columns if column.kind is Kind.NUMBER]
    found = [[column for column in numeric if column.heading.says(word)] for word in CALENDAR]
    if not all(found):
        return None
    columns = [first for first, *_ in found]
    written = np.column_stack([read_counts(column) for column in columns])
    midnights = DAY * settle_days(written, ("ymd",), False, columns[2], context)
    return _from_periods(midnights, columns, sheet, context)


def _from_periods(
    midnights: Integers, used: list[Column], sheet: Sheet, context: Context
) -> RowTimes | None:
    if not (periods := find_period_columns(midnights, sheet, besides=used)):
        return None
    wall = period_starts(midnights, periods, context)
    return RowTimes(used + periods, wall, None, None, True, False, len(periods) == 1)


def _stamp_columns(sheet: Sheet) -> list[list[Column]]:
    """Each way to date a row: one column, or a column of dates and one of times."""
    whole, dates, times = [], [], []
    for column in sheet.columns:
        if column.kind is not Kind.STAMP and not _holds_numeric_stamps(column, sheet):
            continue
        stamps = [stamp for stamp in map(parse_any_stamp, column.sample) if stamp]
        if not any(stamp.date for stamp in stamps):
            times.append(column)
        elif any(stamp.time for stamp in stamps):
            whole.append([column])
        else:
            dates.append(column)
    if not dates:
        return whole + [[time] for time in times if not whole]
    pairs = zip_longest(dates, times[: len(dates) + 1])
    return whole + [[date or dates[-1], time] if time else [date] for date, time in pairs]


def _holds_numeric_stamps(column: Column, sheet: Sheet) -> bool:
    if column.kind is not Kind.NUMBER or column.heading.unit:
        return False
    first = column.sample[0]
    if column.heading.text:
        # "Index" may count rows or kWh, and both can look like a spreadsheet's dates.
        is_titled = column.heading.says(TIME) and column.heading.words != "index"
        return is_titled and parse_numeric_stamp(first) is not None
    is_serial = len(column.sample) > 1 and len(set(column.sample)) == 1
    is_reading = len(first) == 8 and column is sheet.columns[-1]
    return all(map(is_long_numeric_stamp, column.sample[:5])) and not (is_serial or is_reading)


def _joined(date: Stamp | None, time: Stamp | None) -> Stamp | None:
    return Stamp(date.date, time.time, time.offset) if date and time else None


def _read_stamps(columns: list[Column], context: Context) -> tuple[Integers, Integers | None, bool]:
    numbers, times, offsets = array("h"), array("q"), array("q")
    first, form = columns[0], None
    parts = [map(parse_any_stamp, column) for column in columns]
    stamps = parts[0] if len(parts) == 1 else map(_joined, *parts)
    for line, stamp in zip(first.lines, stamps, strict=True):
        if stamp is None:
            text = shown(" ".join(column[len(times)] for column in columns).strip())
            raise refusal("stamps", f"line {line}: {text} is not a date or time that can be read")
        date, time, offset = stamp
        form = form or (date.orders if date else (), offset is None)
        if form != (date.orders if date else (), offset is None):
            raise refusal(
                "stamps",
                f"{first.place(len(times))} is not written like the first "
                f"timestamp, {shown(first[0])}; write all dates and offsets alike",
            )
        times.append(time or 0)
        if date:
            numbers.extend(date.numbers)
        if offset is not None:
            offsets.append(offset)
    if _are_ends_of_ranges(times, offsets):
        del offsets[:]
    # Clocks change twice a year, but the end of a range that is taken for an offset on every row.
    changes = np.diff(offsets) != 0
    is_restless = len(changes) > 1 and changes.all() and len(set(offsets)) > 2
    if is_restless or len(set(offsets)) > _MOST_OFFSETS or min(offsets, default=0) < -14 * HOUR:
        raise refusal(
            "stamps",
            f"line {first.lines[0]}: the UTC offsets of timestamps like {shown(first[0])} "
            'keep changing; write a range of times with spaces, as "00:00 - 00:15"',
        )
    wall = np.array(times, dtype=np.int64)
    if not (form and numbers):
        # Without dates, a long step back is midnight.
        midnights = np.diff(wall, prepend=wall[0]) < -12 * HOUR
        return wall + DAY * np.cumsum(midnights, dtype=np.int64), None, False
    written = np.array(numbers, dtype=np.int64).reshape(-1, 3)
    days = settle_days(written, form[0], bool(np.ptp(wall)), first, context)
    wall = _with_late_midnights(wall + DAY * days)
    return wall, np.array(offsets, dtype=np.int64) if offsets else None, True


def _are_ends_of_ranges(times: "array[int]", offsets: "array[int]") -> bool:
    """After an ISO date, the end of "13:00-14:00" looks like an offset."""
    if len(set(offsets)) < 2 or max(offsets) > 0:
        return False
    lengths = (-np.array(offsets) - np.array(times)) % DAY
    return bool(np.mean(lengths == np.median(lengths)) > 0.9 and 0 < np.median(lengths) <= HOUR)


def _with_late_midnights(wall: Integers) -> Integers:
    """Some downloads close a day with 00:00 under the date of that day, and not of the next."""
    firsts = np.flatnonzero(np.diff(wall, prepend=wall[0] - 1))
    distinct = wall[firsts]
    back = -np.diff(distinct, prepend=distinct[0])
    is_late = (distinct % DAY == 0) & (back >= DAY - HOUR) & (back < DAY)
    # A second series, under the first, starts the same day again and goes on within it.
    is_late[:-1] &= np.diff(distinct) > DAY
    return np.where(np.repeat(is_late, np.diff(firsts, append=len(wall))), wall + DAY, wall)
