"""The runs of numbers in a table: its columns, or the rows that share a label or a block."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, islice, pairwise

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Heading, Role, read_heading
from flatwatt.tables.cells.numbers import is_missing, is_number, parse_number
from flatwatt.tables.cells.timestamps import Integers, is_long_numeric_stamp
from flatwatt.tables.columns.labels import find_labels, group_blocks, title_role
from flatwatt.tables.context import Context, printable, shown
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column, Sheet
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.units import parse_unit
from solver.arrays import Array

_MOST_VALUE_COLUMNS = 10
_PREVIEW_ROWS = 1500
_LONGEST_NAME = 150


@dataclass(frozen=True, eq=False)
class Channel:
    """The cells of `column` on the rows of `group`. No other channel has its `name`.

    `groups` and `wall` hold the group and the clock's time for every row of the sheet.
    """

    name: str
    heading: Heading
    column: Column
    unit_column: Column | None
    group: int
    groups: Integers
    wall: Integers

    def cells(self, column: Column | None = None) -> Iterator[str]:
        return compress(column or self.column, (self.groups == self.group).tobytes())

    @cached_property
    def is_blank(self) -> bool:
        """Whether it holds nothing but zeros and gaps, as a register that is not in use does."""
        return all(is_missing(cell) or not cell.strip("0.,-") for cell in self.cells())

    @cached_property
    def preview(self) -> tuple[Integers, Array]:
        """The first numbers in order of time, to compare channels by. Bad cells are passed over."""
        cells = list(islice(self.cells(), _PREVIEW_ROWS))
        readings = ([parse_number(cell, mark) for cell in cells] for mark in ("point", "comma"))
        numbers = min(readings, key=lambda numbers: numbers.count(None))
        values = np.array([number[0] for number in numbers if number])
        wall = self.wall[self.groups == self.group][:_PREVIEW_ROWS][list(map(bool, numbers))]
        moments, firsts = np.unique(wall, return_index=True)
        return moments, values[firsts]


def find_channels(sheet: Sheet, row_times: RowTimes | None, context: Context) -> list[Channel]:
    columns = [c for c in sheet.columns if not (row_times and c in row_times.columns)]
    _warn_of_empty(columns, context)
    numeric = [column for column in columns if _holds_numbers(column)]
    codes = [column for column in numeric if _is_code(column, numeric)]
    wall = row_times.wall if row_times else np.arange(len(sheet.lines))
    blocks, groups = group_blocks(sheet, wall if row_times else None)
    values = [c for c in numeric if c not in codes and c.heading.role is not Role.OTHER]
    texts = [c for c in columns if c.kind is Kind.TEXT and c not in numeric]
    identifiers = [c for c in numeric if c not in values and len(set(c.sample)) <= 4]
    labels = find_labels(texts + identifiers, wall, context) if row_times else None

    if labels and len({tuple(block.header) for block in blocks}) == 1:
        groups = labels.groups
        found = [
            (_labelled(label, column.heading, len(values) == 1), column, group)
            for group, label in enumerate(labels.names)
            for column in values[:_MOST_VALUE_COLUMNS]
        ]
    else:
        found = []
        for group, block in enumerate(blocks):
            role = title_role(block) if len(blocks) > 1 else None
            for column in numeric:
                heading = read_heading(block.header[column.position])
                if column in codes:
                    heading = replace(heading, role=Role.OTHER)
                elif role and heading.role in (Role.UNKNOWN, Role.LOAD):
                    heading = replace(heading, role=role)
                found.append((heading, column, group))

    headings = _with_opposites([heading for heading, _, _ in found])
    names = _distinct([h.text or str(c.position + 1) for h, c, _ in found])
    units = [column for column in texts if _holds_units(column)]
    return [
        _with_unit(Channel(name, heading, column, _nearest(column, units), group, groups, wall))
        for name, heading, (_, column, group) in zip(names, headings, found, strict=True)
    ]


def _warn_of_empty(columns: list[Column], context: Context) -> None:
    filled = {column.heading.role for column in columns if column.kind is not Kind.MISSING}
    for heading in (column.heading for column in columns if column.kind is Kind.MISSING):
        if heading.field or heading.role in {Role.PRICE, Role.LOAD, Role.IMPORT} - filled:
            sentence = f"The column {shown(heading.text)} is empty, and was left out."
            context.warn("column_left_out", sentence)


def _holds_numbers(column: Column) -> bool:
    # A column named like a series is never passed over for being spoilt: its cells are refused.
    if column.kind is Kind.TEXT:
        is_named = column.heading.field or column.heading.unit
        return bool(is_named) or any(map(is_number, column.sample))
    return column.kind is Kind.NUMBER or (column.kind is Kind.STAMP and bool(column.heading.field))


def _is_code(column: Column, numeric: list[Column]) -> bool:
    """Whether a column of unknown meaning holds an identifier, a row number or another stamp."""
    sample, heading = column.sample, column.heading
    is_flow = heading.unit or heading.says(vocabulary.ENERGY, vocabulary.POWER, vocabulary.COUNTER)
    if heading.role is not Role.UNKNOWN or is_flow or len(sample) < 2:
        return False
    if not all(cell.isdecimal() for cell in sample):
        return False
    if len(set(sample)) == 1 and len(sample[0]) >= 8:
        return True
    counts_rows = int(sample[0]) <= 1 and all(int(b) - int(a) == 1 for a, b in pairwise(sample))
    is_index = counts_rows and (len(sample) >= 10 or not heading.text) and column is numeric[0]
    is_last = column is numeric[-1]
    return not is_last and (is_index or all(map(is_long_numeric_stamp, sample)))


def _labelled(label: str, heading: Heading, is_only: bool) -> Heading:
    if not is_only:
        return read_heading(f"{label} {heading.text}")
    own = read_heading(label)
    # A label such as "Day" names a register here, and not a column of dates.
    is_open = own.role is Role.UNKNOWN or (own.role is Role.OTHER and own.says(vocabulary.TARIFF))
    role = heading.role if is_open and not own.says(vocabulary.OTHER) else own.role
    return replace(own, unit=own.unit or heading.unit, role=role)


def _with_opposites(headings: list[Heading]) -> list[Heading]:
    for inwards, outwards in vocabulary.OPPOSITES:
        if all(any(heading.says(word) for heading in headings) for word in (inwards, outwards)):
            headings = [
                replace(heading, role=Role.IMPORT if heading.says(inwards) else Role.EXPORT)
                if heading.says(inwards, outwards) and heading.role not in (Role.OTHER, Role.PRICE)
                else heading
                for heading in headings
            ]
    return headings


def _distinct(texts: list[str]) -> list[str]:
    """Names as a user can give them back in an option."""
    names, seen = [], Counter[str]()
    for text in texts:
        name = printable(text)[:_LONGEST_NAME].strip() or "unnamed"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} no. {seen[name]}")
    return names


def _holds_units(column: Column) -> bool:
    return all(parse_unit(cell) and (len(cell) > 1 or cell == "W") for cell in column.sample)


def _nearest(column: Column, others: list[Column]) -> Column | None:
    return min(others, key=lambda c: abs(c.position - column.position - 0.1), default=None)


def _with_unit(channel: Channel) -> Channel:
    """Reactive energy and gas may differ from the load by nothing but the unit beside them."""
    heading = channel.heading
    if heading.unit or heading.role is Role.OTHER or channel.unit_column is None:
        return replace(channel, unit_column=None)
    cells = islice(channel.cells(channel.unit_column), _PREVIEW_ROWS)
    unit = parse_unit(next((cell for cell in cells if not is_missing(cell)), ""))
    role = read_heading(f"{heading.text[:60]} ({unit.name})").role if unit else heading.role
    is_foreign = unit and not unit.is_electric and heading.role is not Role.PRICE
    return replace(channel, heading=replace(heading, role=role)) if is_foreign else channel
