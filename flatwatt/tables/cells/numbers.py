"""Numbers as locales and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

from flatwatt.tables.context import Context, refusal, shown
from flatwatt.units import Unit, parse_unit

_LONGEST_NUMERAL = 60
_LARGEST = 1e15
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


def find_decimal(
    cells: Iterable[tuple[int, str]], neighbours: Iterable[str], separator: str, context: Context
) -> str:
    """The decimal mark of a column of (line, cell). Only the likes of 1,234 leave a doubt."""
    if context.options.decimal:
        return context.options.decimal
    doubtful, has_hundreds = None, False
    for line, cell in cells:
        if "." not in cell and "," not in cell:
            has_hundreds = has_hundreds or (len(cell) == 3 and cell.isdigit())
        elif len(marks := _possible_marks(cell)) == 1:
            return marks[0]
        elif marks and doubtful is None:
            doubtful = line, cell
    if doubtful is None:
        return "point"
    line, cell = doubtful
    evidence = {marks[0] for other in neighbours if len(marks := _possible_marks(other)) == 1}
    if len(evidence) == 1:
        return evidence.pop()
    # Semicolons separate cells where the comma is taken. But 980 beside 1,020 looks like grouping.
    usual = "comma" if separator == ";" else "point"
    if _MARKS[usual] in cell and not has_hundreds:
        return usual
    raise refusal(
        "decimal",
        f"line {line}: {shown(cell)} may have a decimal mark or a thousands mark; "
        f"name the decimal mark with {context.option('decimal', *_MARKS)}",
    )


def _possible_marks(cell: str) -> list[str]:
    return [decimal for decimal in _MARKS if parse_number(cell, decimal)]
