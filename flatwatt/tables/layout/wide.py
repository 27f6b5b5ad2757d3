"""Tables with a column for each time of day, or for each day, get a row for each instead."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from flatwatt.tables.cells.headings import Role, read_heading
from flatwatt.tables.cells.numbers import is_missing
from flatwatt.tables.cells.timestamps import parse_stamp
from flatwatt.tables.cells.vocabulary import END, PERIOD, TOTAL
from flatwatt.tables.context import Context
from flatwatt.tables.formats.rows import Kind, Row, kind_of
from flatwatt.tables.layout.header import is_total
from flatwatt.time.stamps import DAY, MINUTE
from flatwatt.units import Quantity, parse_unit, split_unit

_FEWEST_COLUMNS = 3
_PERIODS_IN_DAY = (24, 25, 48, 50, 96, 100, 288)
_NUMBERED = re.compile(r"(\D{0,20}?)[ _]?(\d{1,3})(?: ?h)?", re.ASCII)
_TIME_INSIDE = re.compile(r"\D{0,30}?(\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?)(?:\D.*)?", re.IGNORECASE)


def unpivot(head: list[Row], rest: Iterator[Row], context: Context) -> Iterator[Row] | None:
    """The rows of a wide table, one for each value. None if the table is not wide."""
    for index, header in enumerate(head[:50]):
        if found := _stamp_headings(header.cells) or _numbered_headings(header.cells):
            title, stamps = found
            # A row of units, or days without values, may come first.
            below = head[index + 1 :]
            sample = next((row for row in below if _has_values(row.cells, stamps)), None)
            if sample:
                context.assume("The table has a column for each time, and was read in order.")
                rows = _long_rows(header, sample, below[0], chain(below, rest), title, stamps)
                return chain(head[:index], rows)
    return None


def _stamp_headings(cells: list[str]) -> tuple[str, dict[int, str]] | None:
    """A heading for the new column of stamps, and the stamp at each position."""
    if len(cells) <= _FEWEST_COLUMNS:
        return None
    texts = {n: text for n, cell in enumerate(cells) if (text := _stamp_in(cell))}
    stamps = [stamp for stamp in map(parse_stamp, texts.values()) if stamp]
    has_values = any(kind_of(cell) is Kind.NUMBER for cell in cells)
    if len(set(stamps)) < _FEWEST_COLUMNS or has_values or 2 * len(texts) < len(cells) - 10:
        return None
    if len({stamp.date is None for stamp in stamps}) > 1:
        return None
    first, second, *_, last = (stamp.time or 0 for stamp in stamps)
    is_closing = not stamps[0].date and 0 < 2 * first == second and last in (0, DAY, DAY - MINUTE)
    if is_closing:
        texts[max(texts)] = "24:00"
    return "end time" if is_closing else "time", texts


def _stamp_in(cell: str) -> str | None:
    if parse_stamp(cell):
        return cell
    inside = _TIME_INSIDE.fullmatch(cell[:60])
    return inside[1] if inside and parse_stamp(inside[1]) else None


def _numbered_headings(cells: list[str]) -> tuple[str, dict[int, str]] | None:
    """Headings such as H1 to H24. "House 1" to "House 24" are not times."""
    series: dict[str, dict[int, str]] = {}
    for position, cell in enumerate(cells):
        if match := _NUMBERED.fullmatch(cell):
            series.setdefault(match[1], {})[position] = str(int(match[2]))
    for prefix, numbers in series.items():
        heading, first = read_heading(prefix), int(next(iter(numbers.values())))
        is_time = len(heading.words) <= 2 or heading.says(PERIOD) or heading.says(END)
        counts_up = list(numbers.values()) == [str(first + n) for n in range(len(numbers))]
        if is_time and counts_up and first <= 1 and len(numbers) in _PERIODS_IN_DAY:
            return "period", numbers
    return None


def _has_values(cells: list[str], stamps: dict[int, str]) -> bool:
    """Whether a row has values under the stamps, and beside them what the stamps leave open."""
    kinds = {kind_of(cell) for n, cell in enumerate(cells) if n in stamps}
    beside = [parse_stamp(cell) for n, cell in enumerate(cells) if n not in stamps]
    own = parse_stamp(next(iter(stamps.values())))
    if own and own.date:
        completes = own.time is not None or any(stamp and not stamp.date for stamp in beside)
    else:
        completes = not any(stamp and stamp.time for stamp in beside[: min(stamps)])
    return Kind.STAMP not in kinds and Kind.NUMBER in kinds and completes


def _long_rows(
    header: Row, sample: Row, second: Row, rows: Iterable[Row], title: str, stamps: dict[int, str]
) -> Iterator[Row]:
    """`sample` is a row with values, and `second` the one right under the header."""
    names, first = header.cells, min(stamps)
    examples, units = (row.cells + [""] * len(names) for row in (sample, second))
    # Between the times may stand a flag for each. A day's total would pass for the load.
    others = [n for n in range(len(names)) if n not in stamps]
    outside = [n for n in others if not first < n < max(stamps) or parse_stamp(examples[n])]
    kept = [n for n in outside if not _is_figure(names[n], examples[n])]
    texts = [units[first], names[first], *(names[n] for n in outside if n not in kept)]
    found = (split_unit(text[:120])[1] for text in texts)
    unit = next((unit for unit in found if unit and unit.quantity is not Quantity.MONEY), None)
    value = f"value ({unit.name})" if unit else "value"
    yield Row(header.line, [*(names[n] for n in kept), title, value])
    for line, cells in rows:
        cells = cells + [""] * (len(names) - len(cells))
        is_unit = kind_of(cells[first]) is not Kind.NUMBER and parse_unit(cells[first])
        beside = [cells[n] for n in kept]
        is_header = is_unit or cells[: len(names)] == names
        if is_header or is_total(cells[0]) or (kept and not any(beside)):
            continue
        positions = list(stamps) if any(cells[n] for n in stamps) else []
        while title == "period" and positions and is_missing(cells[positions[-1]]):
            positions.pop()  # Only the day on which the clock goes back fills them all.
        yield from (Row(line, [*beside, stamps[n], cells[n]]) for n in positions)


def _is_figure(name: str, cell: str) -> bool:
    heading = read_heading(name)
    is_measured = kind_of(cell) is Kind.NUMBER and heading.role is not Role.OTHER
    return (is_measured and not (len(cell) == 8 and cell.isdigit())) or heading.says(TOTAL)
