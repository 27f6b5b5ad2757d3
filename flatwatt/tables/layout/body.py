"""A table's rows of data, without the notes, totals and further headers among them."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from flatwatt.errors import Malformed
from flatwatt.tables.cells.headings import read_heading
from flatwatt.tables.cells.numbers import is_missing, is_number
from flatwatt.tables.cells.timestamps import parse_any_stamp, parse_stamp
from flatwatt.tables.cells.vocabulary import TIME
from flatwatt.tables.context import Context, counted, shown
from flatwatt.tables.formats.rows import Kind, Row, kind_of
from flatwatt.tables.layout.header import is_total
from flatwatt.tables.layout.tables import RawTable

_MOST_REMARKS = 10_000
_MOST_NOTES = 10
_MOST_UNSTAMPED = 200
_MOST_ROWS_BETWEEN = 60


class HeadedRows(NamedTuple):
    """The rows from `first` on that stand under one header. `title` is the text above that."""

    title: list[str]
    header: list[str]
    first: int = 0


class Body:
    """Yields rows of at most `width` cells, and `HeadedRows` wherever a block of them starts."""

    def __init__(self, table: RawTable, context: Context) -> None:
        self._table, self._layout, self._context = table, table.layout, context
        self.remarks: list[Row] = []
        self._skipped, self._first_skipped = 0, table.head[0]

    def __iter__(self) -> Iterator[Row | HeadedRows]:
        table, layout = self._table, self._layout
        title = [table.name, *_texts(layout.preamble)]
        yield HeadedRows(title, layout.header or [""] * table.width)
        rows: Iterable[Row] = chain(table.head[layout.first :], table.rest)
        if stamps := layout.stamps:
            yield from self._stamped(_with_dates_filled_down(rows, stamps[0]), stamps[0])
        else:
            yield from self._unstamped(rows)
        if self._skipped:
            text = next(filter(None, self._first_skipped.cells), "")
            self._context.assume(
                f"Skipped {counted(self._skipped, 'row')} of totals or remarks, "
                f"from {shown(text)} on line {self._first_skipped.line}."
            )

    def _unstamped(self, rows: Iterable[Row]) -> Iterator[Row]:
        head, layout = self._table.head, self._layout
        is_double_spaced = len(head) > 2 and all(b.line - a.line == 2 for a, b in pairwise(head))
        if self._table.width == 1 and not is_double_spaced:
            rows = _with_empty_lines(rows, head[layout.first - 1].line if layout.header else None)
        for row in rows:
            key = row.cells[0]
            is_word = not key.lstrip("-")[:1].isdigit()
            if is_word and (row.cells == layout.header or _is_comment(row) or is_total(key)):
                self._skip(row)
            else:
                yield self._fitted(row)

    def _stamped(self, rows: Iterable[Row], position: int) -> Iterator[Row | HeadedRows]:
        between: list[Row] = []
        has_started, length = False, -1
        for row in rows:
            key = row.cell(position)
            # One that is spoilt but looks like the last is refused later, when the stamps are read.
            is_like_last = len(key) == length and key[0].isdigit() and not between
            if not (is_like_last or parse_any_stamp(key)):
                if _is_comment(row) or is_total(key or row.cells[0]) or _is_blank(row):
                    self._skip(row)
                elif len(between) < _MOST_UNSTAMPED:
                    between.append(row)
                else:
                    break
                continue
            if between:
                headers = [n for n, other in enumerate(between) if self._is_header(other, position)]
                headers = [n for n in headers if self._names_time(between[n], position)]
                if headers and has_started and len(between) <= _MOST_ROWS_BETWEEN:
                    *above, header = between[: headers[-1] + 1]
                    if not self._has_same_shape(header, row):
                        return self._leave_out(between[0])
                    yield HeadedRows(_texts(above), header.cells)
                    between, has_started = between[headers[-1] + 1 :], False
                yield from self._strays(between, position, is_at_edge=not has_started)
                between = []
            has_started, length = True, len(key)
            yield self._fitted(row)
        headers = [n for n, other in enumerate(between) if self._is_header(other, position)]
        if headers and any(map(_has_numbers, between[headers[0] :])):
            return self._leave_out(between[0])
        if len(between) == _MOST_UNSTAMPED:
            text = shown(" ".join(between[0].cells[position:][:2]))
            raise Malformed(f"line {between[0].line}: from {text} on, the rows have no timestamps")
        yield from self._strays(between, position, is_at_edge=True)

    def _strays(self, rows: list[Row], position: int, is_at_edge: bool) -> Iterator[Row]:
        """Rows without a stamp. Those that may be spoilt data are passed on, to be refused."""
        figures = [row for row in rows if _has_numbers(row)]
        for row in rows:
            key = row.cell(position)
            has_numbers = _has_numbers(row)
            is_spoilt = key[:1].isdigit() and (has_numbers or not is_at_edge)
            if is_spoilt or (has_numbers and (not is_at_edge or len(figures) > 5)):
                yield self._fitted(row)
            elif is_at_edge:
                self._skip(row)
            else:
                text = next(filter(None, row.cells))
                raise Malformed(f"line {row.line}: {shown(text)} interrupts the table")

    def _is_header(self, row: Row, position: int) -> bool:
        kinds = {n: kind_of(cell) for n, cell in enumerate(row.cells)}
        names = [n for n in self._layout.expected if kinds.get(n) is Kind.TEXT]
        is_named = position in names and len(names) > 1 and Kind.NUMBER not in kinds.values()
        return is_named or row.cells == self._layout.header

    def _names_time(self, row: Row, position: int) -> bool:
        """As a header above further stamps does, and a row of error messages does not."""
        first = self._layout.header or []
        corner = row.cells[position : position + 1]
        return corner == first[position : position + 1] or read_heading("".join(corner)).says(TIME)

    def _has_same_shape(self, header: Row, first: Row) -> bool:
        own = [n for n, cell in enumerate(first.cells) if kind_of(cell) is Kind.STAMP]
        is_narrow = not any(header.cells[self._table.width :])
        return header.cells == self._layout.header or (is_narrow and own == self._layout.stamps)

    def _leave_out(self, first: Row) -> None:
        self._context.warn(
            "table_left_out",
            f"A table with other columns starts on line {first.line}, and was left out; "
            "to read it, save it as a file of its own.",
        )

    def _skip(self, row: Row) -> None:
        self._first_skipped = self._first_skipped if self._skipped else row
        self._skipped += 1
        if len(self.remarks) < _MOST_NOTES and not _has_numbers(row):
            self.remarks.append(row)
        if self._skipped > _MOST_REMARKS:
            raise Malformed(f"line {row.line}: over {_MOST_REMARKS:,} rows hold no data")

    def _fitted(self, row: Row) -> Row:
        width = self._table.width
        if any(row.cells[width:]):
            raise Malformed(
                f"line {row.line} has more cells than the table's {counted(width, 'column')}; "
                "a cell that holds the separator, such as a decimal comma, needs quotes"
            )
        return row


def _with_empty_lines(rows: Iterable[Row], previous: int | None) -> Iterator[Row]:
    """In a single column, an empty line is how a missing value is saved."""
    for row in rows:
        yield from (Row(line, [""]) for line in range((previous or row.line) + 1, row.line))
        yield row
        previous = row.line


def _with_dates_filled_down(rows: Iterable[Row], position: int) -> Iterator[Row]:
    """A day's date may stand only beside its first time, as in merged cells."""
    date = ""
    for row in rows:
        key, time = row.cell(position), row.cell(position + 1)
        if not key and (stamp := parse_stamp(time)) and not stamp.date:
            row.cells[position] = date
        date = key or date
        yield row


def _texts(rows: list[Row]) -> list[str]:
    return [cell[:100] for row in rows[-10:] for cell in row.cells[:10] if cell][-30:]


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "```")) and not is_missing(row.cells[0])


def _is_blank(row: Row) -> bool:
    return all(map(is_missing, set(row.cells)))


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, set(row.cells)))
