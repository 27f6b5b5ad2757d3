"""From lines to rows of cells: which separator, and where quotes end."""

import csv
import re
from collections.abc import Iterable, Iterator
from statistics import median_high

from flatwatt.errors import Malformed
from flatwatt.tables.cells.numbers import is_number
from flatwatt.tables.cells.timestamps import is_long_numeric_stamp
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.tables.formats.encoding import LONGEST_ROW
from flatwatt.tables.formats.rows import MOST_COLUMNS, Kind, Row, kind_of
from flatwatt.units import parse_unit

ONE_COLUMN = "\0"  # As a separator: no line holds it.
# In order of preference. The comma is late because it may also be a decimal mark.
_SEPARATORS = (ONE_COLUMN, "\t", ";", "|", ",", " ")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_DECLARATION = re.compile(r'"?sep=([^"\n])"?\s*', re.IGNORECASE)


def find_separator(lines: list[tuple[int, str]], context: Context) -> str:
    """The separator that turns most of a typical line into numbers and stamps."""
    if declared := _DECLARATION.fullmatch(lines[0][1]):
        return declared[1]
    typical = [text for _, text in lines[len(lines) // 2 :][:15]]
    scores = {
        separator: median_high(_understood(text, separator) for text in typical)
        for separator in _SEPARATORS
    }
    best = max(_SEPARATORS, key=scores.__getitem__)
    if best != ONE_COLUMN:
        return best
    if scores[ONE_COLUMN] == 0:  # Nothing is understood, but the complaint should name a cell.
        return next((mark for mark in _SEPARATORS[1:-1] if mark in typical[0]), ONE_COLUMN)
    return "," if _commas_separate(lines, context) else ONE_COLUMN


def read_rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    """The rows that are not empty, with their cells trimmed."""
    first_line = row_length = 0

    def feed() -> Iterator[str]:
        # Left alone, csv lets a stray quote swallow the rest of the file without a word.
        nonlocal first_line, row_length
        for number, text in lines:
            if row_length == 0:
                if first_line == 0 and _DECLARATION.fullmatch(text):
                    continue
                first_line = number
            row_length += len(text)
            if row_length > LONGEST_ROW:
                break
            yield text
        if row_length:
            raise Malformed(f"line {first_line} opens a quote that is never closed")

    for cells in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
        row_length = 0
        if len(cells) > MOST_COLUMNS:
            if any(cells[MOST_COLUMNS:]):
                raise Malformed(f"line {first_line} has more than {MOST_COLUMNS:,} columns")
            del cells[MOST_COLUMNS:]
        if any(trimmed := [_without_formula(cell.strip()) for cell in cells]):
            yield Row(first_line, trimmed)


def unquoted(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A spreadsheet that opened a CSV as one column saves each whole line in quotes."""
    for number, text in lines:
        line = text.strip()
        is_quoted = len(line) > 1 and line[0] == line[-1] == '"'
        yield number, line[1:-1].replace('""', '"') + "\n" if is_quoted else text


def are_quoted_whole(lines: list[tuple[int, str]]) -> bool:
    line = lines[len(lines) // 2][1].strip()
    return _QUOTED.fullmatch(line) is not None and kind_of(line[1:-1]) is Kind.TEXT


def _without_formula(cell: str) -> str:
    """Portals write ="00:15" to keep a spreadsheet from changing the cell."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _split(text: str, separator: str) -> list[str]:
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [_without_formula(cell.strip()) for cell in cells]


def _understood(text: str, separator: str) -> int:
    cells = _split(text, separator)
    if len(cells) == 1 and not is_number(cells[0]):
        return 0  # A stamp alone is no table, and "06:00:00,4" would pass for one.
    words = "".join(cell for cell in cells if separator == " " and kind_of(cell) is Kind.TEXT)
    if "," in words or ";" in words:
        return 0  # The 1 in "time,Import 1 kWh" is no cell.
    return sum(len(cell) + 1 for cell in cells if kind_of(cell) in (Kind.NUMBER, Kind.STAMP))


def _commas_separate(lines: list[tuple[int, str]], context: Context) -> bool:
    """Whether lines such as 1,5 are two cells, and not one number."""
    rows = [Row(line, _split(text, ",")) for line, text in lines]
    first = next((n for n, row in enumerate(rows) if is_number("".join(row.cells[:1]))), None)
    if first is None or all(len(row.cells) == 1 for row in rows[first:]):
        return False
    if first > 0:
        header = rows[first - 1].cells
        is_name_and_unit = len(header) == 2 and parse_unit(header[1]) and len(header[1]) > 1
        return len(header) > 1 and not (is_name_and_unit and context.options.decimal != "point")
    if any(len(row.cells) == 1 for row in rows):
        return False
    if context.options.decimal:
        return context.options.decimal == "point"
    if is_long_numeric_stamp(rows[0].cells[0]):
        return True
    raise refusal(
        "decimal",
        f"line {rows[0].line}: {shown(lines[0][1].strip())} may be one number or two columns",
        choice("Read one number", decimal="comma"),
        choice("Read two columns", decimal="point"),
    )
