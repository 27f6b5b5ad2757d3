"""The runs of numbers in a table: its columns, or the rows that share a label or a block."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, islice, pairwise

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import INFLOWS, OUTFLOWS, Heading, Role, read_heading
from flatwatt.tables.cells.numbers import is_missing, is_number, likely_decimal, parse_number
from flatwatt.tables.cells.timestamps import Integers, is_long_numeric_stamp
from flatwatt.tables.columns.labels import find_labels, group_blocks, title_role
from flatwatt.tables.context import Context, printable, shown
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column, Sheet
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.zones import find_zone
from flatwatt.time.clock import offsets_in
from flatwatt.time.stamps import HOUR
from flatwatt.units import Quantity, parse_unit
from solver.arrays import Array

MOST_WATTS = 50_000  # More than a home's connection carries.
MOST_KILOWATTS = MOST_WATTS / 1000  # A mean above this, or a peak above twice this, is in watts.
_MOST_VALUE_COLUMNS = 10
_MOST_COMPARED_ROWS = 110_000  # A year at five minutes.
_LONGEST_NAME = 150
_DIGIT = re.compile(r"\d")
_UNSETTLED = (*INFLOWS, *OUTFLOWS, Role.UNKNOWN)
# A path is the whole flow, unless a column shows that flow or the rest of it.
_WHOLES = {
    Role.GRID_TO_HOME: (Role.IMPORT, Role.GRID_TO_BATTERY),
    Role.PV_TO_GRID: (Role.EXPORT, Role.BATTERY_TO_GRID),
}


def runs_both_ways(values: Array) -> bool:
    """As the counter of a meter that export turns back: it often falls, and never by much."""
    steps = np.diff(values)
    fewer, more = sorted([np.sum(steps < 0), np.sum(steps > 0)])
    is_often = fewer > max(more / 8, 5)
    return bool(is_often and np.abs(values).max() > 20 * np.abs(steps).max())


@dataclass(frozen=True, eq=False)
class Channel:
    """The cells of `column` on the rows of `group`. No other channel has its `name`.

    `groups` and `wall` hold the group and the time for every row of the sheet. That time is the
    home's unless it `is_utc`, in which the sun may shine at any hour.
    """

    name: str
    heading: Heading
    column: Column
    sheet: Sheet
    unit_column: Column | None
    group: int
    groups: Integers
    wall: Integers
    is_utc: bool
    factor: float = 1.0
    """What a column beside it says that its numbers are to be multiplied by."""

    def cells(self, column: Column | None = None) -> Iterator[str]:
        return compress(column or self.column, (self.groups == self.group).tobytes())

    @cached_property
    def is_blank(self) -> bool:
        """Whether it holds nothing but zeros and gaps, as a register that is not in use does."""
        return all(is_missing(cell) or not cell.strip("0.,-") for cell in self.cells())

    @cached_property
    def numbers(self) -> tuple[Integers, Array]:
        """In order of time, to compare channels by. Bad cells are passed over."""
        cells = list(islice(self.cells(), _MOST_COMPARED_ROWS))
        decimal = likely_decimal(cells, self.heading.unit)[0]
        numbers = [parse_number(cell, decimal) for cell in cells]
        values = np.array([number[0] for number in numbers if number])
        wall = self.wall[self.groups == self.group][: len(cells)][list(map(bool, numbers))]
        moments, firsts = np.unique(wall, return_index=True)
        return moments, values[firsts]

    @cached_property
    def hours(self) -> float:
        """The usual time between its numbers."""
        return float(np.median(np.diff(self.numbers[0]))) / HOUR if len(self.numbers[0]) > 1 else 1

    @cached_property
    def rises(self) -> bool:
        """Whether it looks like a counter, which falls only when it restarts."""
        values, unit = self.numbers[1], self.heading.unit
        steps = np.diff(values)
        if unit and unit.quantity is Quantity.ENERGY and runs_both_ways(values):
            return bool(np.abs(values).max() * self.watts > MOST_WATTS)
        if (unit and unit.quantity is not Quantity.ENERGY) or not len(steps) or values.min() < 0:
            return False
        stands_high = values[0] > 20 * (np.abs(steps).max() or 1)
        climbs = np.sum(steps > 0) >= 4 or stands_high
        return bool(climbs and np.sum(steps < 0) <= np.sum(steps > 0) / 8)

    @property
    def watts(self) -> float:
        """What a 1 stands for, if the heading has a unit."""
        unit = self.heading.unit
        return unit.scale / (self.hours if unit.quantity is Quantity.ENERGY else 1) if unit else 1

    @cached_property
    def rates(self) -> tuple[Integers, Array]:
        """`numbers` as powers, in W if the heading has a unit."""
        moments, values = self.numbers
        if not self.rises:
            return moments, values * self.watts
        steps, scale = np.diff(values), self.heading.unit.scale if self.heading.unit else 1
        energies = np.where((steps < 0) & (not runs_both_ways(values)), values[1:], steps) * scale
        return moments[:-1], energies * HOUR / np.diff(moments)


def find_channels(sheet: Sheet, row_times: RowTimes | None, context: Context) -> list[Channel]:
    columns = [c for c in sheet.columns if not (row_times and c in row_times.columns)]
    _warn_of_empty(columns, context)
    numeric = [column for column in columns if _holds_numbers(column)]
    codes = [column for column in numeric if _is_code(column, numeric)]
    wall = row_times.wall if row_times else np.arange(len(sheet.lines))
    is_utc = bool(row_times and row_times.offsets is not None and not row_times.offsets.any())
    if is_utc and (zone := find_zone(context)):  # One offset keeps the steps even.
        wall, is_utc = wall + offsets_in(zone, wall[:1])[0], False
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

    headings = _in_company([heading for heading, _, _ in found])
    names = _distinct([h.text or str(c.position + 1) for h, c, _ in found])
    units = [column for column in texts if _holds_units(column)]
    # A currency says nothing of a consumption, if another column does.
    electric = [c for c in units if any(read_heading(cell).is_electric for cell in set(c.sample))]
    factors = [column for column in numeric if column.heading.says(vocabulary.FACTOR)]
    channels = []
    for name, heading, (_, column, group) in zip(names, headings, found, strict=True):
        unit_column = _nearest(column, electric if electric and heading.role.is_flow else units)
        channel = Channel(name, heading, column, sheet, unit_column, group, groups, wall, is_utc)
        channels.append(_with_factor(_with_unit(channel), _nearest(column, factors), context))
    return channels


def _warn_of_empty(columns: list[Column], context: Context) -> None:
    filled = {column.heading.role for column in columns if column.kind is not Kind.MISSING}
    for heading in (column.heading for column in columns if column.kind is Kind.MISSING):
        is_only = heading.role in {Role.PRICE, *INFLOWS, *OUTFLOWS} - filled
        is_part = heading.says(vocabulary.PHASE, vocabulary.TARIFF, _DIGIT)
        if heading.field or is_only or (is_part and (heading.role.is_flow or heading.is_electric)):
            sentence = f"The column {shown(heading.text)} is empty, and was left out."
            context.warn("column_left_out", sentence)


def _holds_numbers(column: Column) -> bool:
    # A column named like a series is never passed over for being spoilt: its cells are refused.
    if column.kind is Kind.TEXT:
        is_named = column.heading.field or column.heading.unit
        return bool(is_named) or any(map(is_number, column.sample))
    return column.kind is Kind.NUMBER or (column.kind is Kind.STAMP and bool(column.heading.field))


def _is_code(column: Column, numeric: list[Column]) -> bool:
    """Whether a column without a unit holds an identifier, a row number or another stamp."""
    sample, heading = [cell.removeprefix("'") for cell in column.sample], column.heading
    is_measure = heading.unit or heading.is_flow or heading.says(vocabulary.COUNTER)
    if is_measure or heading.field or len(sample) < 2 or not all(map(str.isdecimal, sample)):
        return False
    if len(set(sample)) == 1 and len(sample[0]) >= 5 and len(set(column) - {""}) == 1:
        return True
    if heading.role is not Role.UNKNOWN:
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
    is_open = own.role is Role.OTHER and own.says(vocabulary.TARIFF, vocabulary.IDENTIFIER)
    is_open = is_open and not own.says(vocabulary.OTHER, vocabulary.MEDIUM)
    role = heading.role if is_open or own.role is Role.UNKNOWN else own.role
    return replace(own, unit=own.unit or heading.unit, role=role)


def _in_company(headings: list[Heading]) -> list[Heading]:
    """Some words have their meaning only beside others. Alone, "charge" is French for load."""
    roles = {heading.role for heading in headings}
    pairs = [p for p in vocabulary.OPPOSITES if all(any(h.says(w) for h in headings) for w in p)]

    def role(heading: Heading) -> Role:
        for inwards, outwards in pairs:
            if heading.says(inwards, outwards) and heading.role in _UNSETTLED:
                return Role.IMPORT if heading.says(inwards) else Role.EXPORT
        is_charge = heading.says(vocabulary.CHARGE) and not heading.says(vocabulary.VEHICLE)
        if is_charge and heading.role in (Role.UNKNOWN, Role.NET) and Role.DISCHARGE in roles:
            return Role.GRID_TO_BATTERY if heading.role is Role.NET else Role.CHARGE
        if heading.role is Role.EXPORT and Role.PV_TO_GRID in roles and heading.says(vocabulary.PV):
            return Role.PV  # "Solar exported" is then all that left the panels.
        whole, rest = _WHOLES.get(heading.role, (heading.role, None))
        return whole if roles.isdisjoint({whole, rest}) else heading.role

    return [replace(heading, role=role(heading)) for heading in headings]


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
    cells = channel.cells(channel.unit_column)
    unit = parse_unit(next((cell for cell in cells if not is_missing(cell)), ""))
    role = read_heading(f"{heading.text[:60]} ({unit.name})").role if unit else heading.role
    is_foreign = unit and not unit.is_electric and heading.role is not Role.PRICE
    return replace(channel, heading=replace(heading, role=role)) if is_foreign else channel


def _with_factor(channel: Channel, factors: Column | None, context: Context) -> Channel:
    """A negative factor marks export."""
    if factors is None or channel.heading.role in (Role.OTHER, Role.PRICE):
        return channel
    cells = (cell.replace(",", ".") for cell in set(channel.cells(factors)))
    found = {number[0] for cell in cells if (number := parse_number(cell, "point"))} - {0}
    if len(found) > 1:
        name = shown(factors.heading.text)
        context.warn("column_left_out", f"The column {name} varies, and was not multiplied in.")
    factor = found.pop() if len(found) == 1 else 1.0
    is_export = factor < 0 and channel.heading.role is not Role.PV
    heading = replace(channel.heading, role=Role.EXPORT) if is_export else channel.heading
    return replace(channel, factor=abs(factor), heading=heading)
