"""The tariffs that a savings request compares, from their files and fees to plain prices."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from flatwatt.errors import Malformed
from flatwatt.limits import Limits
from flatwatt.requests.documents import TARIFF_FIELDS, Contents, Document, File
from flatwatt.requests.documents.tariffs import add_fees, is_market
from flatwatt.requests.json_text import read_value
from flatwatt.requests.numbers import Numbers
from flatwatt.series.literals import is_number
from flatwatt.tables import Spell
from solver import checks
from solver.errors import Fault, InvalidInput, blaming_entry, invalid, quoted
from solver.estimate.outcomes import DAYS_A_YEAR
from solver.estimate.tariffs import LONGEST_NAME, PRICE_FIELDS, named_tariffs
from solver.fields import Field
from solver.warnings import InputWarning

_DAYS = {"day": 1, "week": 7, "month": DAYS_A_YEAR / 12, "year": DAYS_A_YEAR}
_PRICE_OF_FEE = {"buy_fee": "buy_price", "buy_tax": "buy_price", "sell_fee": "sell_price"}

STANDING_CHARGE = replace(
    PRICE_FIELDS["standing_charge"],
    meaning='A fixed charge per day, or as text such as "12/month" or "140/year".',
)
_NAME = Field("other", "What the reply calls it.", None, unset='"Tariff 1" and so on')
COMPARED_FIELDS = {"name": _NAME} | {
    name: replace(field, default=None, unset="the request's", needs_price=False)
    for name, field in (PRICE_FIELDS | TARIFF_FIELDS | {"standing_charge": STANDING_CHARGE}).items()
    if name != "price_dates"
}


def with_tariff_files(document: Document, files: Sequence[tuple[str, File]]) -> Document:
    """Each file becomes one of `tariffs`. Without a name of its own, it takes the file's."""
    if not files:
        return document
    if document.beside.get("tariffs", "").strip():
        raise invalid("tariffs", "is given beside tariff files; give one or the other")
    tariffs = []
    for position, (path, file) in enumerate(files):
        name = PurePath(path).stem[:LONGEST_NAME] or f"Tariff {position + 1}"
        with blaming_entry("tariffs", position, name):
            tariff = _json_in("the file", file.data)
        tariffs.append({"name": name} | tariff if isinstance(tariff, dict) else tariff)
    return document._replace(beside={**document.beside, "tariffs": json.dumps(tariffs)})


def tariffs_in(text: str) -> object:
    return _json_in("tariffs", text.encode(errors="replace"))


def _json_in(what: str, data: bytes | bytearray) -> Any:
    try:
        return read_value(data, Limits.max_body_bytes)
    except (Malformed, InvalidInput) as error:
        raise InvalidInput(Fault("tariffs", str(error).replace("the body", what))) from None


def per_day(charge: object) -> object:
    """A standing charge as suppliers print it, such as "12/month"."""
    if not isinstance(charge, str) or is_number(charge):
        return charge
    amount, _, span = charge.partition("/")
    if not (is_number(amount) and (days := _DAYS.get(span.strip().lower()))):
        forms = 'an amount per day, or text such as "12/month" or "140/year"'
        raise invalid("standing_charge", f"must be {forms}, but is {quoted(charge)}")
    return float(amount.replace("−", "-")) / days


def has_seasons(tariff: object) -> bool:
    """Whether a price has a period for certain months. The tariff has not been checked yet."""
    prices = map(tariff.get, COMPARED_FIELDS) if isinstance(tariff, Mapping) else ()
    lists = (price.get("periods") for price in prices if isinstance(price, Mapping))
    periods = (period for each in lists if isinstance(each, list | tuple) for period in each)
    return any(isinstance(each, Mapping) and each.get("months") is not None for each in periods)


def add_tariffs(
    listed: object,
    limits: Limits,
    contents: Contents,
    fees: Mapping[str, Any],
    buys_by_file: bool,
    spell: Spell,
) -> None:
    """Put `tariffs` among the fields, with each one's fees and tax added to its prices."""
    tariffs, shared = named_tariffs(listed), contents.fields
    given = {name: value for name, value in (shared | dict(fees)).items() if value is not None}
    defaults = {name: value for name, value in given.items() if name in COMPARED_FIELDS}
    numbers = Numbers({"unit": shared.get("unit")}, limits, horizon=contents.horizon)
    priced, used = [], set[str]()
    for position, (name, own) in enumerate(tariffs.items()):
        with blaming_entry("tariffs", position, name):
            checks.refuse_any(checks.unknown_fields(own, COMPARED_FIELDS))
            # A fee belongs to its price, so a tariff that has its own price does not take it over.
            fields = {n: v for n, v in defaults.items() if not {n, _PRICE_OF_FEE.get(n)} & {*own}}
            used |= fields.keys()
            if "standing_charge" in own:
                own["standing_charge"] = per_day(own["standing_charge"])
            fields |= numbers.part(own, COMPARED_FIELDS)
            if buys_by_file and "buy_price" in own and is_market(fields.get("sell_price")):
                fields["sell_price"] = shared["buy_price"]
                used.add("buy_price")
            own_fees = {fee: fields.pop(fee) for fee in _PRICE_OF_FEE if fee in fields}
            part = Contents(fields | {"load": shared.get("load")}, None, numbers.warnings, [])
            add_fees(part, own_fees, buys_by_file and "buy_price" not in own, _spell_as_member)
        priced.append({"name": name} | {field: part.fields[field] for field in fields})
        contents.assumptions += [f"{name}: {sentence}" for sentence in part.assumptions]
        contents.warnings += named_warnings(name, numbers.warnings)
        numbers.warnings.clear()
    contents.fields = {n: v for n, v in shared.items() if n not in defaults} | {"tariffs": priced}
    for field in (name for name in defaults if name not in used):
        what = "The price file" if buys_by_file and field == "buy_price" else f"The given {field}"
        whose = _PRICE_OF_FEE.get(field, field)
        message = f"{what} is not used, because every tariff has its own {whose}."
        contents.warnings.append(InputWarning("unused_price", message))
    has_times = any(type(value) is dict for own in tariffs.values() for value in own.values())
    if has_times and (horizon := contents.horizon) and horizon.is_in_utc and not horizon.zone:
        advice = f"{spell('timezone', 'ZONE')} changes that"
        contents.assumptions.append(f"The tariffs' times are in UTC, like the load's; {advice}.")


def named_warnings(tariff: str, warnings: list[InputWarning]) -> list[InputWarning]:
    return [replace(each, message=f"{tariff}: {each.message}") for each in warnings]


def _spell_as_member(name: str, value: str) -> str:
    return name
