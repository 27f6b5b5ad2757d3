"""What every format is turned into: rows of cells, as text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from flatwatt.tables.cells.numbers import is_missing, is_number
from flatwatt.tables.cells.timestamps import parse_stamp

MOST_COLUMNS = 1000


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    STAMP = auto()
    TEXT = auto()


class Row(NamedTuple):
    """`line` is the line of a text, or the row of a worksheet. Empty rows are never yielded."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        """Empty if the row ends before it."""
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Part:
    """A whole text, one worksheet, or one file of an archive.

    A state log has a row only when a sensor's value changes, and names no unit.
    """

    name: str
    rows: Iterator[Row]
    separator: str = ""
    is_state_log: bool = False


def kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return Kind.MISSING
    if is_number(cell):
        return Kind.NUMBER
    return Kind.STAMP if parse_stamp(cell) else Kind.TEXT


def usual_kind(kinds: Iterable[Kind | None]) -> Kind:
    """That of most cells that hold something."""
    found = list(kinds)
    usual = max((Kind.STAMP, Kind.NUMBER, Kind.TEXT), key=found.count)
    return usual if usual in found else Kind.MISSING
