"""Numbers as locales and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from flatwatt.units import Unit, parse_unit

_LONGEST_NUMERAL = 60
_LARGEST = 1e15
_FEWEST_WATTS = 50
_MISSING = frozenset(
    {"", "-", "--", "–", "—", "?", "na", "n/a", "nan", "null", "none", "unavailable", "unknown"}
)
_SPREADSHEET_ERROR = re.compile(r"#(?:N/?[AV]|[A-Z/0]{3,8}[!?])")
_PARTS = re.compile(
    r"(?P<sign>[-+(]?)(?P<currency>[€$£]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    r"(?P<exponent>[eE][-+]?\d{1,3})?(?P<close>[-)]?) ?(?P<unit>\D.*)?",
    re.ASCII,
)
_MARKS = {"point": ".", "comma": ","}
_PLAIN = {
    name: re.compile(rf"-?\d{{1,15}}(?:[{mark}]\d{{1,30}})?", re.ASCII)
    for name, mark in _MARKS.items()
}
_GROUPED = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+)(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?"),
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or _SPREADSHEET_ERROR.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return any(parse_number(cell, decimal) for decimal in _MARKS)


def parse_number(cell: str, decimal: str) -> tuple[float, Unit | None] | None:
    """The number in `cell` and the unit typed beside it, or None if it holds anything else."""
    if _PLAIN[decimal].fullmatch(cell):
        return float(cell.replace(",", ".")), None
    if len(cell) > _LONGEST_NUMERAL:
        return None
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    parts = _PARTS.fullmatch(text.replace("\u2019", "'").removeprefix("'"))
    digits = parts and _GROUPED[decimal].fullmatch(parts["digits"])
    if not (parts and digits):
        return None
    sign = {"": 1, "+": 1, "-": -1, "()": -1}.get(parts["sign"] + parts["close"])
    unit = parse_unit(parts["unit"] or parts["currency"])
    whole = re.sub(r"\D", "", digits[1])
    value = float(f"0{whole}.{digits[2] or 0}{parts['exponent'] or ''}")
    if sign is None or (parts["unit"] and unit is None) or not math.fabs(value) < _LARGEST:
        return None
    return sign * value, unit


def likely_decimal(cells: Iterable[str], unit: Unit | None) -> tuple[str, str | None]:
    """The decimal mark of a column, and a cell that leaves it in doubt, such as 1,234."""
    doubtful, has_hundreds, largest = None, False, 0.0
    for cell in cells:
        if "." not in cell and "," not in cell:
            has_hundreds = has_hundreds or (len(cell) == 3 and cell.isdigit())
        elif len(marks := _possible_marks(cell)) == 1:
            return marks[0], None
        elif marks:
            doubtful = doubtful or cell
            largest = max(largest, abs((parse_number(cell.replace(",", "."), "point") or [0])[0]))
    if doubtful is None:
        return "point", None
    written, other = ("comma", "point") if "," in doubtful else ("point", "comma")
    # No home stays under 50 W, so 1.270 W is above a thousand. And 980 beside 1.020 looks grouped.
    if unit and unit.is_electric and unit.scale == 1 and largest < _FEWEST_WATTS:
        return other, None if has_hundreds or unit.name == "W" else doubtful
    return other if has_hundreds else written, doubtful


def find_decimal(
    cells: Iterable[str], unit: Unit | None, neighbours: Iterable[str], separator: str
) -> tuple[str, str | None]:
    """As `likely_decimal`, with what the rest of the table says."""
    decimal, doubtful = likely_decimal(cells, unit)
    if doubtful is None:
        return decimal, None
    evidence = {marks[0] for other in neighbours if len(marks := _possible_marks(other)) == 1}
    if len(evidence) == 1:
        return evidence.pop(), None
    # Semicolons separate cells where the comma is taken.
    is_usual = decimal == ("comma" if separator == ";" else "point") and _MARKS[decimal] in doubtful
    return decimal, None if is_usual else doubtful


def _possible_marks(cell: str) -> list[str]:
    return [decimal for decimal in _MARKS if parse_number(cell, decimal)]
