"""Where the header and the body are, judged from the first rows."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from flatwatt.tables.cells.headings import read_heading
from flatwatt.tables.formats.rows import Kind, Row
from flatwatt.tables.layout.first_rows import FirstRows, is_unit
from flatwatt.units import Quantity, Unit, split_unit

_MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class Layout:
    """`preamble` is what stands above the header. The body starts at the row `first`.

    `expected` has the positions that hold numbers or stamps.
    """

    preamble: list[Row]
    header: list[str] | None
    first: int
    expected: dict[int, Kind]

    @property
    def stamp_position(self) -> int | None:
        return next((n for n, kind in self.expected.items() if kind is Kind.STAMP), None)


def find_layout(rows: list[Row]) -> Layout:
    head = FirstRows(rows)
    body = head.first_of_body()
    # Whatever lies between header and body is kept as body, so a spoilt first row is refused.
    header = head.header_above(body)
    if header is None:
        first = next((n for n in range(body) if not head.is_remark(n)), body)
        return Layout(rows[:first], None, first, head.expected)
    top, names, end = header, rows[header].cells, header + 1
    has_upper = header > 0 and head.is_header(header - 1)
    if has_upper and head.holds_units(header):
        top -= 1
        # Loggers name a column in several rows, each with nothing above the stamps.
        while end - top < _MOST_HEADER_ROWS and top and head.continues_header(top - 1, top):
            top -= 1
        names = _merged([row.cells for row in rows[top:header]], names)
    elif has_upper and head.repeats_names(header):
        top -= 1
        names = _grouped(rows[top], names, head.expected)
    elif has_upper:
        upper = rows[header - 1].cells
        if len(upper) == 1 and read_heading(upper[0]).field and not read_heading(names[0]).field:
            # In a single column, a spoilt first value looks like a heading.
            top, names, end = header - 1, upper, header
    return Layout(rows[:top], names, end, head.expected)


def stated_unit(notes: list[Row], *quantities: Quantity) -> Unit | None:
    """The one unit of such a quantity that the rows around the table name, if there is one."""
    units = set()
    for _, cells in notes:
        for before, cell in zip(["", *cells], cells[:30], strict=False):
            for clause in re.split(r"[,;|] | (?:and|und|en|et) ", cell[:200]):
                rest, unit = split_unit(clause)
                # After a number it belongs to that number: "Contracted power: 9 kW".
                is_amount = (rest.strip(" ()[]") or before)[-1:].isdigit() and clause[-1:] != ")"
                if unit and unit.quantity in quantities and not is_amount:
                    units.add(unit)
    return units.pop() if len(units) == 1 else None


def _grouped(groups: Row, names: list[str], expected: dict[int, Kind]) -> list[str]:
    """Each of `groups` spans the columns up to the next, as merged cells do."""
    grouped, group = [], ""
    for position, name in enumerate(names):
        group = groups.cell(position) or group
        grouped.append(f"{group} {name}".strip() if expected.get(position) is Kind.NUMBER else name)
    return grouped


def _merged(names: list[list[str]], units: list[str]) -> list[str]:
    merged = []
    for unit, *parts in zip_longest(units, *names, fillvalue=""):
        name = " ".join(filter(None, parts))
        if is_unit(unit):
            merged.append(f"{name} ({unit.strip('()[]')})".strip())
        else:
            merged.append(f"{name} {unit}".strip() if read_heading(unit).unit else name or unit)
    return merged
