"""Hours numbered 1 to 24 beside a date, and likewise half-hours or quarter-hours."""

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.numbers import parse_number
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column, Sheet
from flatwatt.tables.time.zones import find_zone, possible_clocks
from flatwatt.time.durations import describe_length
from flatwatt.time.stamps import DAY, HOUR, MINUTE

_HOURS = [str(hour) for hour in range(24)]
_PERIODS_IN_HOUR = (1, 2, 4, 12)


def find_period_columns(midnights: Integers, sheet: Sheet, besides: list[Column]) -> list[Column]:
    """The column that numbers the rows of each day, and perhaps one of minutes after it."""
    if (midnights % DAY).any() or len(np.unique(midnights)) == len(midnights):
        return []
    counts = [
        column
        for column in sheet.columns
        if column.kind is Kind.NUMBER
        and column.heading.unit is None
        and column not in besides
        and sum(_count(cell) >= 0 for cell in column.sample) > 0.9 * len(column.sample)
    ]
    periods = [c for c in counts if c.heading.says(vocabulary.PERIOD) and len(set(c.sample)) > 1]
    # Without a known word, it must be seen to count up to the end of the day.
    periods = periods or [c for c in counts if c.sample[:23] in (_HOURS[:-1], _HOURS[1:])]
    minutes = [column for column in counts if column.heading.says(vocabulary.MINUTE)]
    return periods[:1] + [column for column in minutes[:1] if periods and column is not periods[0]]


def period_starts(midnights: Integers, columns: list[Column], context: Context) -> Integers:
    """What the clock showed at the start of each row."""
    numbers, *minutes = map(read_counts, columns)
    if minutes:
        return midnights + numbers * HOUR + minutes[0] * MINUTE
    name = shown(columns[0].heading.text)
    per_hour = next((n for n in _PERIODS_IN_HOUR if numbers.max() <= 25 * n), 0)
    is_hours = columns[0].heading.says(vocabulary.HOUR) and per_hour == 1
    if not per_hour or not (is_hours or numbers.max() >= 23 * per_hour):
        raise refusal(
            "stamps",
            f"the numbers in {name} do not reach the end of a day, so their length is unclear; "
            "write them as times, such as 13:00",
        )
    first = _first_number(numbers, per_hour, columns[0], context)
    length = HOUR // per_hour
    context.assume(f"{name} counts periods of {describe_length(length)}; {first} starts at 00:00.")
    wall = midnights + (numbers - first) * length
    clocks = possible_clocks(find_zone(context), midnights)
    days, day_of_row = np.unique(midnights, return_inverse=True)
    spans = np.zeros_like(days)
    np.maximum.at(spans, day_of_row, wall - midnights + length)
    # A day of 23 or 25 hours is numbered by the time elapsed, and not by the clock.
    for day in np.flatnonzero(np.abs(spans - DAY) == HOUR)[:100].tolist():
        for clock in clocks:
            (first, last), _ = clock.offsets_when_showing(days[day] + np.array([0, DAY]))
            if last - first == DAY - spans[day]:
                wall[day_of_row == day] = clock.shows(wall[day_of_row == day] - first)
                break
    return wall


def _first_number(numbers: Integers, per_hour: int, column: Column, context: Context) -> int:
    if numbers.min() == 0:
        return 0
    if numbers.max() >= 24 * per_hour or column.heading.says(vocabulary.END):
        return 1
    if context.options.stamps:
        return int(context.options.stamps == "end")
    raise refusal(
        "stamps",
        f"the numbers in {shown(column.heading.text)} may count from 0 or from 1",
        choice("Let 0 start at midnight", stamps="start"),
        choice("Let 1 start at midnight", stamps="end"),
    )


def read_counts(column: Column) -> Integers:
    counts = np.fromiter(map(_count, column), np.int64)
    if counts.min() < 0:
        place = f"{column.place(int(np.argmin(counts)))} in {shown(column.heading.text)}"
        raise refusal("stamps", f"{place} is not a whole number, as the others are")
    return counts


def _count(cell: str) -> int:
    """-1 unless the cell holds a whole number below 10,000."""
    number = parse_number(cell, "point") or parse_number(cell, "comma")
    return int(number[0]) if number and number[0].is_integer() and 0 <= number[0] < 1e4 else -1
