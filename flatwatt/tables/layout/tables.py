"""The tables in a file, on worksheets or side by side, and which of them to read."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

from flatwatt.errors import Malformed
from flatwatt.tables.cells.headings import plain_words
from flatwatt.tables.cells.timestamps import parse_any_stamp
from flatwatt.tables.context import Context, choice, listed, refusal
from flatwatt.tables.formats.rows import Kind, Part, Row, kind_of
from flatwatt.tables.layout.header import Layout, NoTable, find_layout
from flatwatt.tables.layout.wide import unpivot

_HEAD_ROWS = 200
_HEAD_CHARACTERS = 200_000
_FEWEST_ROWS = 20  # A sheet with fewer is a cover or a summary.
_MOST_HEAD_CELLS = 1_000_000


@dataclass(frozen=True, eq=False)
class RawTable:
    """`head` holds the first rows, from which `layout` was judged, and `rest` the others."""

    name: str
    part: Part
    head: list[Row]
    rest: Iterator[Row]
    layout: Layout

    @cached_property
    def width(self) -> int:
        body = self.head[self.layout.first :]
        return len(self.layout.header or max((row.cells for row in body), key=len))

    @cached_property
    def detail(self) -> int:
        """2 if the rows have times of day, 1 if they have only dates, else 0."""
        if not self.layout.stamps or Kind.NUMBER not in self.layout.expected.values():
            return 0
        body = self.head[self.layout.first :][:20]
        cells = (row.cell(n) for row in body for n in self.layout.stamps[:2])
        stamps = list(filter(None, map(parse_any_stamp, cells)))
        repeats_dates = len(body) > 2 * len({stamp.date for stamp in stamps})
        return 2 if repeats_dates or len({stamp.time for stamp in stamps} - {None}) > 2 else 1


def choose_tables(parts: list[Part], context: Context) -> list[RawTable]:
    """The most detailed table, and those of its shape: other months, or other registers."""
    tables, errors = [], []
    cells = 0
    for part in parts:
        try:
            found = _side_by_side(_open(part.name, part, part.rows, context), context)
        except NoTable as error:
            errors.append(str(error))
            continue
        tables += found
        cells += sum(len(row.cells) for table in found for row in table.head)
        if cells > _MOST_HEAD_CELLS:
            raise Malformed("the file has too many wide tables; save the one to read by itself")
    if not tables:
        raise Malformed(errors[0])
    if context.options.sheet:
        return [_named(context.options.sheet, tables, context)]
    best, *rest = sorted(tables, key=lambda table: (table.detail, len(table.head)), reverse=True)
    chosen = [table for table in tables if table is best or _is_alike(table, best)]
    if others := [table for table in rest if table not in chosen]:
        rival = others[0]
        sentence = f"Read {_names(chosen)} and left out {_names(others)}."
        if rival.detail == best.detail and len(rival.head) >= min(len(best.head), _FEWEST_ROWS):
            other = choice(f"Read {_names([rival])} instead", sheet=rival.name)
            context.warn("table_left_out", sentence, other)
        else:
            context.assume(sentence)
    return chosen


def _open(name: str, part: Part, rows: Iterator[Row], context: Context) -> RawTable:
    head = _first_rows(rows)
    if long_rows := unpivot(head, rows, context):
        head, rows = _first_rows(long_rows), long_rows
    return RawTable(name, part, head, rows, find_layout(head))


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    head, size = [], 0
    for row in rows:
        head.append(row)
        size += len(row.cells) + sum(map(len, row.cells))
        if len(head) == _HEAD_ROWS or size > _HEAD_CHARACTERS:
            break
    if not head:
        raise NoTable("line 1: the table is empty")
    return head


def _side_by_side(table: RawTable, context: Context) -> list[RawTable]:
    starts = _table_starts(table)
    if len(starts) == 1:
        return [table]
    # Joined, the rows that each table will go through take little more than the file.
    joined: list[tuple[int, str]] = []
    for line, cells in chain(table.head, table.rest):
        joined.append((line, "\0".join(cells)))
        context.require_few_rows(len(joined))

    def cut(first: int, end: int | None) -> Iterator[Row]:
        for line, text in joined:
            if any(cells := text.split("\0")[first:end]):
                yield Row(line, cells)

    return [
        _open(f"{table.name} table {number}".strip(), table.part, cut(first, end), context)
        for number, (first, end) in enumerate(zip(starts, [*starts[1:], None], strict=True), 1)
    ]


def _table_starts(table: RawTable) -> list[int]:
    """A table starts where stamps of its own follow numbers: after a gap, or named as before."""
    header, body = table.layout.header or [], table.head[table.layout.first :]
    if not body or not header:
        return [0]
    kinds = [kind_of(cell) for cell in body[0].cells[: len(header)]]
    names = ["".join(filter(str.isalpha, plain_words(name))) for name in header]
    stamps = [n for n, kind in enumerate(kinds) if kind is Kind.STAMP]
    starts = [0]
    for before, position in pairwise(stamps):
        is_apart = names[position] == names[stamps[0]] or not header[position - 1]
        is_between = Kind.NUMBER in kinds[before:position] and Kind.NUMBER in kinds[position:]
        differs = any(row.cells[position:][:1] != row.cells[stamps[0] :][:1] for row in body)
        if is_apart and is_between and differs and len(starts) < 8:
            starts.append(position)
    return starts


def _is_alike(table: RawTable, best: RawTable) -> bool:
    def shape(table: RawTable) -> object:
        layout = table.layout
        names = [name for n, name in enumerate(layout.header or []) if n in layout.stamps]
        return table.detail, layout.expected, names, table.part.separator

    return best.detail > 0 and shape(table) == shape(best)


def _names(tables: list[RawTable]) -> str:
    return listed([table.name for table in tables])


def _named(text: str, tables: list[RawTable], context: Context) -> RawTable:
    for table in tables:
        if table.name.casefold() == text.casefold():
            return table
    if text.isdecimal() and 1 <= int(text) <= len(tables):
        return tables[int(text) - 1]
    names = _names(tables) if tables[0].name else "only one"
    raise refusal(
        "sheet", f"{context.option('sheet', text[:60])} fits no table; the file has {names}"
    )
