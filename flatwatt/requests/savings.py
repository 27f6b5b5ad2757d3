"""A savings request, from its fields or a document to a valid problem within the limits."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.compared_tariffs import (
    STANDING_CHARGE,
    add_tariffs,
    has_seasons,
    named_warnings,
    per_day,
    tariffs_in,
)
from flatwatt.requests.documents import Contents, Document, read_document
from flatwatt.requests.documents.tariffs import add_fees
from flatwatt.requests.fields import TIME_FIELDS
from flatwatt.requests.history import local_clock
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.typical import EFFICIENCY, suggest_battery
from flatwatt.requests.warnings import warnings_on_schedule
from flatwatt.tables import Spell
from flatwatt.tables.options import spell_as_query
from solver import checks
from solver.errors import invalid
from solver.estimate.problem import FIELDS, SavingsProblem, read_savings, read_sizes
from solver.estimate.savings import work_of
from solver.fields import Field, by_field_name
from solver.warnings import InputWarning

_NEARLY_A_YEAR = 350
_SUGGEST = Field(
    "flag",
    "Take what is not given from a typical battery: six sizes that fit the load, and an "
    f"efficiency of {EFFICIENCY:.0%} each way.",
    False,
)
_CAPACITY = replace(FIELDS["capacity"], default=None, unset="required, unless suggest is true")
SAVINGS_FIELDS = (
    FIELDS
    | TIME_FIELDS
    | {"capacity": _CAPACITY, "standing_charge": STANDING_CHARGE, "suggest": _SUGGEST}
)


class SavingsRequest(NamedTuple):
    problem: SavingsProblem
    times: list[str] | None
    warnings: list[InputWarning]
    assumptions: list[str]


class _PutAside:
    """The fields that can only be read after the others."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.shares: dict[str, Any] = {}
        self.tariffs: object = None
        self.has_seasons = False

    def take(self, fields: dict[str, Any]) -> None:
        self.shares = _take_shares(fields)
        tariffs = fields.pop("tariffs", None)
        self.tariffs = tariffs_in(tariffs) if isinstance(tariffs, str) else tariffs
        listed = self.tariffs if isinstance(self.tariffs, list | tuple) else ()
        self.has_seasons = any(map(has_seasons, (fields, *listed)))
        if "standing_charge" in fields:
            fields["standing_charge"] = per_day(fields["standing_charge"])

    def price(
        self, contents: Contents, fees: Mapping[str, Any], buys_by_file: bool, spell: Spell
    ) -> None:
        if self.tariffs is None:
            add_fees(contents, fees, buys_by_file, spell)
        else:
            add_tariffs(self.tariffs, self.limits, contents, fees, buys_by_file, spell)


def read_savings_request(given: Mapping[str, Any], limits: Limits) -> SavingsRequest:
    fields, aside = dict(by_field_name(given)), _PutAside(limits)
    aside.take(fields)
    numbers = Numbers(fields, limits, SAVINGS_FIELDS)
    contents = Contents(numbers.fields, numbers.horizon, numbers.warnings, [])
    aside.price(contents, {}, False, spell_as_query)
    return _to_request(contents, aside, limits)


def read_savings_document(
    document: Document, limits: Limits, *, suggests: bool = False
) -> SavingsRequest:
    """`suggests` is the default of the field `suggest`."""
    aside = _PutAside(limits)
    contents = read_document(document, limits, SAVINGS_FIELDS, aside.take, aside.price)
    contents.fields.setdefault("suggest", suggests)
    if document.is_table and contents.fields.keys().isdisjoint({"buy_price", "tariffs"}):
        flat, by_time = (document.spell("buy_price", p) for p in ("0.30", "00:30=0.09,05:00=0.29"))
        ways = f"{flat}, {by_time} or {document.spell('prices', 'FILE')}"
        raise invalid("buy_price", f"is required: give your tariff, as in {ways}")
    return _to_request(contents, aside, limits)


def _take_shares(fields: dict[str, Any]) -> dict[str, Any]:
    """A share such as "10%" is of each size, so it is read once the sizes are known."""
    if isinstance(sizes := fields.get("capacity"), str):
        parts = re.split(r"[\s,;]+", sizes.strip("[], "), maxsplit=1000)
        fields["capacity"] = parts if len(parts) > 1 else parts[0]
    energies = [n for n, f in FIELDS.items() if f.quantity == "energy" and n != "capacity"]
    written = [name for name in energies if isinstance(fields.get(name), str | list | dict)]
    return {name: fields.pop(name) for name in written if "%" in str(fields[name])}


def _to_request(contents: Contents, aside: _PutAside, limits: Limits) -> SavingsRequest:
    fields, horizon, shares = contents.fields, contents.horizon, aside.shares
    if (suggest := fields.pop("suggest", None)) is not None and checks.flag("suggest", suggest):
        contents.assumptions[:0] = suggest_battery(fields)
    per_size = []
    if shares and fields.get("capacity") is not None:
        shared = shares | {"unit": fields.get("unit"), "timezone": horizon and horizon.zone}
        for size in read_sizes(fields["capacity"]):
            own = Numbers(shared | {"capacity": size}, limits, SAVINGS_FIELDS, horizon=horizon)
            per_size.append({name: own.fields[name] for name in shares})
    fields["start"] = horizon and local_clock(horizon)
    problem = read_savings(fields, (*TIME_FIELDS, "suggest"), per_size)
    if (work := work_of(problem)) > limits.max_savings_work:
        tariffs = f" on {len(problem.tariffs)} tariffs" if len(problem.tariffs) > 1 else ""
        asked = f"{len(problem.batteries)} sizes{tariffs} over {problem.days:,.0f} days"
        found = f"{asked} count as {work:,} intervals, so use fewer of them or longer rows"
        raise TooLarge(found, limits.max_savings_work, "FLATWATT_MAX_SAVINGS_WORK")
    warnings = contents.warnings + _warnings_on(problem)
    if aside.has_seasons and problem.days < _NEARLY_A_YEAR:
        message = (
            "A price holds in some months only, but the data do not cover a year. The yearly "
            "figures use only the prices of the months that they do cover."
        )
        warnings.append(InputWarning("missing_seasons", message))
    return SavingsRequest(problem, contents.times(), warnings, contents.assumptions)


def _warnings_on(problem: SavingsProblem) -> list[InputWarning]:
    """One that does not hold for every tariff names its own."""
    largest = int(np.argmax([each.capacity for each in problem.batteries]))
    found = {each.name: warnings_on_schedule(each.batteries[largest]) for each in problem.tariffs}
    first = found[problem.tariffs[0].name]
    warnings = [each for each in first if all(each in others for others in found.values())]
    for name, own in found.items():
        warnings += named_warnings(name, [each for each in own if each not in warnings])
    return warnings
