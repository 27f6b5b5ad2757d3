"""A channel's cells as numbers, with their unit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from flatwatt.tables.cells.headings import FIELDS
from flatwatt.tables.cells.numbers import find_decimal, is_missing, is_number, parse_number
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column
from flatwatt.units import Scaling, Unit, parse_unit
from solver.arrays import Array


@dataclass(frozen=True, eq=False)
class Readings:
    """A channel's numbers, NaN where missing, and the rows of the sheet that they stand on.

    They are for `series`: a field of the request, or a flow such as "export".
    """

    series: str
    channel: Channel
    rows: Integers
    values: Array
    unit: Unit | None
    scaling: Scaling = Scaling()
    is_counter: bool = False

    @property
    def is_flow(self) -> bool:
        return self.series in ("load", "pv") or self.series not in FIELDS

    @property
    def field(self) -> str:
        """The field or the option that is at fault when they are refused."""
        return _field_at_fault(self.series)

    def line(self, index: int) -> int:
        return self.channel.sheet.lines[int(self.rows[index])]

    def without(self, rows: ArrayLike) -> Self:
        is_kept = ~np.isin(self.rows, rows)
        return replace(self, rows=self.rows[is_kept], values=self.values[is_kept])

    def known_in_order(self, instants: Integers) -> Array:
        values = self.values[np.argsort(instants[self.rows], kind="stable")]
        return values[~np.isnan(values)]


def _field_at_fault(series: str) -> str:
    return series if series in FIELDS else "export_column" if series == "export" else "column"


def read_channel(series: str, channel: Channel, context: Context) -> Readings:
    field, sheet = _field_at_fault(series), channel.sheet
    rows = np.flatnonzero(channel.groups == channel.group)

    def cells(column: Column) -> Iterator[tuple[int, str]]:
        return zip(map(sheet.lines.__getitem__, rows), channel.cells(column), strict=True)

    neighbours = (cell for c in sheet.columns if c.kind is Kind.NUMBER for cell in c.sample)
    decimal, unit = context.options.decimal, channel.heading.unit or sheet.unit
    if not decimal:
        decimal, doubtful = find_decimal(channel.cells(), unit, neighbours, sheet.separator)
        if doubtful:
            line = next(line for line, cell in cells(channel.column) if cell == doubtful)
            raise refusal(
                "decimal",
                f"line {line}: {shown(doubtful)} may have a decimal mark or a thousands mark",
                *(choice(f"Read a decimal {mark}", decimal=mark) for mark in ("point", "comma")),
            )
    if decimal == "comma":
        context.assume("Numbers have a decimal comma.")
    units = {channel.heading.unit} - {None}

    def add_unit(unit: Unit | None, line: int, cell: str) -> None:
        units.add(unit)
        if len(units) > 1:
            complaint = f"is not the unit of the rest of {shown(channel.name)}; use one unit"
            raise refusal(field, f"line {line}: {shown(cell)} {complaint}")

    def values() -> Iterator[float]:
        for line, cell in cells(channel.column):
            if number := parse_number(cell, decimal):
                if number[1]:
                    add_unit(number[1], line, cell)
                yield number[0]
            elif is_missing(cell):
                yield np.nan
            else:
                how = f" with a decimal {decimal}, as the others are" if is_number(cell) else ""
                place = f"line {line}: {shown(cell)} in column {shown(channel.name)}"
                raise refusal(field, f"{place} is not a number{how}")

    numbers = np.fromiter(values(), np.float64)
    if not units and channel.unit_column:
        previous = ""
        for line, cell in cells(channel.unit_column):
            if cell != previous and not is_missing(cell):
                add_unit(parse_unit(previous := cell), line, cell)
    return Readings(series, channel, rows, numbers, next(iter(units), None))
