"""A table's body as columns of text, in little more memory than the file itself."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, zip_longest

from flatwatt.errors import Malformed
from flatwatt.tables.cells.headings import Heading, read_heading
from flatwatt.tables.cells.numbers import is_missing
from flatwatt.tables.context import Context, counted, shown
from flatwatt.tables.formats.rows import Kind, Part, Row, kind_of, usual_kind
from flatwatt.tables.layout.body import Body, HeadedRows
from flatwatt.tables.layout.tables import choose_tables
from flatwatt.units import Quantity, Unit, split_unit

_SAMPLE = 40
_BATCH_CELLS = 50_000
_MOST_CELLS = 20_000_000
_MOST_BLOCKS = 2000
_MOST_HEADINGS = 100_000


@dataclass(frozen=True, eq=False)
class Column:
    """Cells are kept joined, because a string for each would take up to 30 times the file."""

    heading: Heading
    position: int
    lines: "array[int]"
    batches: list[str]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(batch.split("\0") for batch in self.batches)

    def __getitem__(self, row: int) -> str:
        return next(islice(self, row, None))

    def place(self, row: int) -> str:
        """How a complaint about one cell begins."""
        return f"line {self.lines[row]}: {shown(self[row])}"

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold something."""
        cells = (cell for cell in filter(None, self) if not is_missing(cell))
        return [cell[:100] for cell in islice(cells, _SAMPLE)]

    @cached_property
    def kind(self) -> Kind:
        return usual_kind(map(kind_of, self.sample))


@dataclass(frozen=True)
class Sheet:
    """`lines` holds each row's line in the file. The units are named in the `notes` around it."""

    columns: list[Column]
    lines: "array[int]"
    blocks: list[HeadedRows]
    separator: str
    notes: list[str]
    unit: Unit | None
    price_unit: Unit | None
    is_state_log: bool


def read_sheet(parts: list[Part], context: Context) -> Sheet:
    tables = choose_tables(parts, context)
    first, width = tables[0], max(table.width for table in tables)
    if preamble := first.layout.preamble:
        context.assume(f"Skipped {counted(len(preamble), 'row')} above the table.")
    lines, blocks = array("i"), list[HeadedRows]()
    batches: list[list[str]] = [[] for _ in range(width)]
    bodies = [Body(table, context) for table in tables]

    def rows() -> Iterator[Row]:
        for item in chain.from_iterable(bodies):
            if isinstance(item, HeadedRows):
                if len(blocks) >= min(_MOST_BLOCKS, _MOST_HEADINGS // width):
                    raise Malformed(f"line {max(lines, default=1)}: the table has too many headers")
                names = [" ".join(name[:200].split()) for name in item.header[:width]]
                names += [""] * (width - len(names))
                blocks.append(HeadedRows(item.title, names, len(lines)))
            else:
                lines.append(item.line)
                yield item

    remaining = rows()
    while batch := list(islice(remaining, _BATCH_CELLS // (width + 10))):
        context.require_few_rows(len(lines))
        if len(lines) * width > _MOST_CELLS:
            raise Malformed(f"line {lines[-1]}: the table has more than {_MOST_CELLS:,} cells")
        transposed = zip_longest(*(row.cells for row in batch), fillvalue="")
        for column in batches:
            column.append("\0".join(next(transposed, [""] * len(batch))))
    if not lines:
        raise Malformed(f"the table has no rows of numbers after line {first.head[0].line}")
    columns = [
        Column(read_heading(name), position, lines, batches[position])
        for position, name in enumerate(blocks[0].header)
    ]
    part, notes = first.part, preamble[:50] + bodies[0].remarks
    texts = [" ".join(row.cells[:10]) for row in notes]
    unit, price = _stated(notes, Quantity.POWER, Quantity.ENERGY), _stated(notes, Quantity.PRICE)
    return Sheet(columns, lines, blocks, part.separator, texts, unit, price, part.is_state_log)


def _stated(notes: list[Row], *quantities: Quantity) -> Unit | None:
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
