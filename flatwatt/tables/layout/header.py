"""Where the header and the body are, judged from the first rows."""

from dataclasses import dataclass
from itertools import compress, groupby, zip_longest

from flatwatt.errors import Malformed
from flatwatt.tables.cells.headings import plain_words, read_heading
from flatwatt.tables.cells.timestamps import is_long_numeric_stamp
from flatwatt.tables.cells.vocabulary import TIME, TOTAL
from flatwatt.tables.context import shown
from flatwatt.tables.formats.rows import Kind, Row, kind_of, usual_kind
from flatwatt.units import parse_unit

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
    def stamps(self) -> list[int]:
        return [position for position, kind in self.expected.items() if kind is Kind.STAMP]


def find_layout(rows: list[Row]) -> Layout:
    head = _FirstRows(rows)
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


class NoTable(Malformed):
    """A part without rows of numbers, such as a cover sheet."""


def is_total(cell: str) -> bool:
    words = plain_words(cell).split()
    return bool(words) and any(TOTAL.fullmatch(word) for word in {words[0], words[-1]})


def _is_unit(cell: str) -> bool:
    """Also one that is of no use, such as "kWh/kWp", and a phase, which may stand in its place."""
    is_known = parse_unit(cell) or parse_unit(cell.partition("/")[0])
    return bool(is_known) or cell.lower() in ("a", "b", "c", "l1", "l2", "l3")


class _FirstRows:
    """The first rows, and what kind of cell each position should hold."""

    def __init__(self, rows: list[Row]) -> None:
        self._rows, self._kinds = rows, _kinds(rows)
        self.expected = _expected_kinds(rows, self._kinds)
        if not self.expected:
            line, cells = rows[-1]
            raise NoTable(
                f"the table has no rows of numbers; line {line} holds {shown(' '.join(cells[:9]))}"
            )
        self._stamps = [position for position, kind in self.expected.items() if kind is Kind.STAMP]

    def first_of_body(self) -> int:
        """Past any few rows that only look like data, such as the dates of the download."""
        indices = range(len(self._rows))
        runs = [
            body
            for is_header, run in groupby(indices, self.is_header)
            if not is_header and (body := list(filter(self._is_body, run)))
        ]
        if not runs:
            return len(self._rows) - 1
        longest = max(runs, key=len) if self._stamps else runs[0]
        header = self.header_above(longest[0])

        def is_table(run: list[int]) -> bool:
            own = self.header_above(run[0])
            if header is None or run is longest:
                return True
            if own is not None and self._rows[own].cells == self._rows[header].cells:
                return True
            # A spoilt row looks like a header too, and must not cost the rows above it.
            is_short = 4 * len(run) < len(longest) and self._names_time(header)
            return any(Kind.NUMBER in self._kinds[index] for index in run) and not is_short

        return next(filter(is_table, runs))[0]

    def header_above(self, body: int) -> int | None:
        found = [index for index in reversed(range(body)) if self.is_header(index)]
        if found and self._stamps and not self.holds_units(found[0]):
            # A note under the header, such as "Meter:,A123", has no word for time above the stamps.
            return next(filter(self._names_time, found[: 1 + self._is_note(found[0])]), found[0])
        if found:
            return found[0]
        above, first = self._rows[body - 1].cells, self._rows[body].cells
        if self._stamps and body and len(above) == len(first) > self._stamps[0]:
            is_numbered = any(above[1:]) and not any(map(str.isdigit, above[self._stamps[0]]))
            return body - 1 if is_numbered else None
        return None

    def is_header(self, index: int) -> bool:
        cells = self._rows[index].cells
        is_named = any(
            any(map(str.isalpha, cells[n])) or parse_unit(cells[n]) is not None
            for n, kind in enumerate(self._kinds[index])
            if n in self.expected and kind is not Kind.MISSING
        )
        # An index column or a row of units leaves cells empty, but a title has only its first.
        is_title = not any(cells[1:]) and max(self.expected) > 0
        return is_named and not is_title and not self._matches(index)

    def continues_header(self, upper: int, lower: int) -> bool:
        has_corner = self._rows[upper].cells[0] or self._rows[lower].cells[0]
        return self.is_header(upper) and not has_corner

    def holds_units(self, index: int) -> bool:
        cells = enumerate(self._rows[index].cells)
        above_numbers = [cell for n, cell in cells if self.expected.get(n) is Kind.NUMBER]
        if self._stamps and index and self._names_time(index - 1) and not self._corner(index):
            # Under the names there may be "Power (MW)" in place of a bare unit.
            above_numbers = [cell for cell in above_numbers if not read_heading(cell).unit]
        return all(cell in ("", "-") or _is_unit(cell) for cell in above_numbers)

    def repeats_names(self, index: int) -> bool:
        cells = enumerate(self._rows[index].cells)
        names = [cell for n, cell in cells if self.expected.get(n) is Kind.NUMBER]
        return len(set(names)) < len(names) and len(self._stamps) <= 2

    def is_remark(self, index: int) -> bool:
        kinds, first = self._kinds[index], self._rows[index].cells[0]
        return kinds[0] is Kind.TEXT and not first[0].isdigit() and Kind.NUMBER not in kinds

    def _matches(self, index: int) -> list[int]:
        return [n for n, kind in enumerate(self._kinds[index]) if self.expected.get(n) is kind]

    def _is_body(self, index: int) -> bool:
        if self._stamps:
            return self._stamps[0] in self._matches(index)
        text = (n for n, kind in enumerate(self._kinds[index]) if kind is Kind.TEXT)
        return bool(self._matches(index)) and self.expected.keys().isdisjoint(text)

    def _names_time(self, index: int) -> bool:
        return read_heading(self._corner(index)).says(TIME)

    def _corner(self, index: int) -> str:
        return self._rows[index].cell(self._stamps[0])

    def _is_note(self, index: int) -> bool:
        cells = self._rows[index].cells
        return ":" in cells[0] or sum(map(bool, cells)) < len(self.expected)


def _kinds(rows: list[Row]) -> list[list[Kind]]:
    kinds = [[kind_of(cell) for cell in row.cells] for row in rows]
    is_stamp = [len(row.cells) > 1 and is_long_numeric_stamp(row.cells[0]) for row in rows]
    # A lone long number is a meter's serial number, and so is one that never changes.
    is_serial = len({row.cells[0] for row in compress(rows, is_stamp)}) == 1 and sum(is_stamp) > 1
    if sum(is_stamp) > len(rows) / 2 and not is_serial:
        for row_kinds in compress(kinds, is_stamp):
            row_kinds[0] = Kind.STAMP
    return kinds


def _expected_kinds(rows: list[Row], kinds: list[list[Kind]]) -> dict[int, Kind]:
    """The positions that hold numbers or stamps, by a vote among the later rows with any."""
    voters = [
        row_kinds
        for row, row_kinds in zip(rows, kinds, strict=True)
        if (Kind.NUMBER in row_kinds or Kind.STAMP in row_kinds) and not is_total(row.cells[0])
    ] or [row_kinds for row_kinds in kinds if Kind.STAMP in row_kinds]
    winners = map(usual_kind, zip_longest(*voters[len(voters) // 2 :]))
    return {n: kind for n, kind in enumerate(winners) if kind in (Kind.STAMP, Kind.NUMBER)}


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
        if _is_unit(unit):
            merged.append(f"{name} ({unit.strip('()[]')})".strip())
        else:
            merged.append(f"{name} {unit}".strip() if read_heading(unit).unit else name or unit)
    return merged
