"""What may be given beside a document, as flags or in a query, and always as text."""

import re
from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from typing import Any, NamedTuple

from flatwatt.errors import Malformed
from flatwatt.limits import Limits
from flatwatt.requests.json_text import read_object
from flatwatt.requests.phases import FLAT_FIELDS
from flatwatt.tables import TableOptions
from solver import checks
from solver.battery.phase_rules import LOAD_NAMES
from solver.errors import invalid, quoted
from solver.fields import ALIASES, Field, by_field_name

TARIFF_FIELDS = {
    "buy_fee": Field(
        "series", "Added to buy_price, per kWh: supplier and grid fees.", 0.0, quantity="price"
    ),
    "buy_tax": Field(
        "number",
        'Tax on buy_price plus buy_fee, such as "21%".',
        0.0,
        checks.Range(0.0, 1.0, 'must be a share from 0 to 1, such as 0.21 or "21%"'),
        quantity="share",
    ),
    "sell_fee": Field(
        "series",
        'Taken off sell_price, per kWh. A sell_price of "market" is buy_price before fee and tax.',
        0.0,
        quantity="price",
    ),
    "price_dates": Field(
        "choice",
        'If the price file does not cover the load: "exact" refuses, "overlap" keeps the time that '
        'both cover, and "calendar" takes the same calendar days of another year.',
        "exact",
        options=("exact", "overlap", "calendar"),
    ),
}
SERIES_FLAG = Field("flag", "Add every series to the reply, as it was read.", False)

_TABLE_OPTIONS = {option.name: option.metadata for option in dataclass_fields(TableOptions)}
_OF_ANY_TABLE = (
    "timezone",
    "gaps",
    "stamps",
    "resample",
    "date_order",
    "decimal",
    "sheet",
    "encoding",
)
PRICE_OPTIONS = {name: name for name in ("price_column", "price_unit")} | {
    name: f"price_{name}" for name in _OF_ANY_TABLE
}
"""What each option of the table reader is called when it is about the price file."""
OPTIONS = {
    name: Field("other", about["help"], None, options=about["choices"])
    for name, about in _TABLE_OPTIONS.items()
} | {
    PRICE_OPTIONS[name]: Field(
        "other", f"As {name}, for the price file.", None, options=_TABLE_OPTIONS[name]["choices"]
    )
    for name in _OF_ANY_TABLE
}

_STARTS_AS_PATTERN = re.compile(r"\s*\d\d?:\d", re.ASCII)
_STEP = re.compile(r"(\d\d?:\d\d(?::\d\d)?)=([^=]+)", re.ASCII)


def fields_beside(declared: Mapping[str, Field]) -> dict[str, Field]:
    taken = {name: f for name, f in declared.items() if name not in ("load", *LOAD_NAMES, *OPTIONS)}
    return taken | {"series": declared.get("series", SERIES_FLAG)}


FIELDS_BESIDE = fields_beside(FLAT_FIELDS)


class Flags(NamedTuple):
    fields: dict[str, Any]
    tariff: dict[str, Any]
    options: dict[str, str]


def read_beside(texts: Mapping[str, str], declared: Mapping[str, Field]) -> Flags:
    known = fields_beside(declared) | TARIFF_FIELDS
    checks.refuse_any(checks.unknown_fields(texts, (*known, *OPTIONS, *ALIASES)))
    beside = Flags({}, {}, {})
    # A form sends its empty entries too.
    for name, text in by_field_name({n: t for n, t in texts.items() if t.strip()}).items():
        if name == "load":
            raise invalid("load", "must be in the document, and not beside it")
        if name in OPTIONS:
            beside.options[name] = text
        else:
            group = beside.tariff if name in TARIFF_FIELDS else beside.fields
            is_series = known[name].kind == "series" and name != "dt"
            group[name] = _series(name, text) if is_series else text
    return beside


def _series(name: str, text: str) -> object:
    """An object in JSON is as in a request, and so may have periods."""
    if text.lstrip().startswith("{"):
        try:
            return read_object(text.encode(errors="replace"), Limits.max_body_bytes)
        except Malformed as error:
            raise invalid(name, str(error).replace("the body ", "")) from None
    return _pattern(name, text) if _STARTS_AS_PATTERN.match(text) else text


def _pattern(name: str, text: str) -> dict[str, str]:
    """A daily pattern, from "00:30=0.09,05:00=0.29"."""
    pattern: dict[str, str] = {}
    for period in re.split(r"[,;]", text.strip(" ,;")):
        if not (match := _STEP.fullmatch(period.replace(" ", ""))):
            form = "a time and the value from then on, as in 00:30=0.09,05:00=0.29"
            raise invalid(name, f"has {quoted(period)}, but each period needs {form}")
        if match[1] in pattern:
            raise invalid(name, f"has the time {match[1]} twice")
        pattern[match[1]] = match[2]
    return pattern
