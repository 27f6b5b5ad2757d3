"""A savings request, from its fields or a document to a valid problem within the limits."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.documents import Contents, Document, read_document
from flatwatt.requests.fields import TIME_FIELDS
from flatwatt.requests.history import local_clock
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.typical import EFFICIENCY, suggest_battery
from flatwatt.requests.warnings import warnings_on_schedule
from solver import checks
from solver.errors import invalid
from solver.estimate.problem import FIELDS, SavingsProblem, read_savings, read_sizes
from solver.estimate.savings import work_of
from solver.fields import Field, by_field_name
from solver.warnings import InputWarning

_SUGGEST = Field(
    "flag",
    "Take what is not given from a typical battery: six sizes that fit the load, and an "
    f"efficiency of {EFFICIENCY:.0%} each way.",
    False,
)
_CAPACITY = replace(FIELDS["capacity"], default=None, unset="required, unless suggest is true")
SAVINGS_FIELDS = FIELDS | TIME_FIELDS | {"capacity": _CAPACITY, "suggest": _SUGGEST}


class SavingsRequest(NamedTuple):
    problem: SavingsProblem
    times: list[str] | None
    warnings: list[InputWarning]
    assumptions: list[str]


def read_savings_request(given: Mapping[str, Any], limits: Limits) -> SavingsRequest:
    fields = dict(by_field_name(given))
    shares = _take_shares(fields)
    numbers = Numbers(fields, limits, SAVINGS_FIELDS)
    contents = Contents(numbers.fields, numbers.horizon, numbers.warnings, [])
    return _to_request(contents, shares, limits)


def read_savings_document(
    document: Document, limits: Limits, *, suggests: bool = False
) -> SavingsRequest:
    """`suggests` is the default of the field `suggest`."""
    shares: dict[str, Any] = {}
    contents = read_document(
        document, limits, SAVINGS_FIELDS, lambda fields: shares.update(_take_shares(fields))
    )
    contents.fields.setdefault("suggest", suggests)
    if document.is_table and "buy_price" not in contents.fields:
        flat, by_time = (document.spell("buy_price", p) for p in ("0.30", "00:30=0.09,05:00=0.29"))
        ways = f"{flat}, {by_time} or {document.spell('prices', 'FILE')}"
        raise invalid("buy_price", f"is required: give your tariff, as in {ways}")
    return _to_request(contents, shares, limits)


def _take_shares(fields: dict[str, Any]) -> dict[str, Any]:
    """A share such as "10%" is of each size, so it is read once the sizes are known."""
    if isinstance(sizes := fields.get("capacity"), str):
        parts = re.split(r"[\s,;]+", sizes.strip("[], "), maxsplit=1000)
        fields["capacity"] = parts if len(parts) > 1 else parts[0]
    energies = [n for n, f in FIELDS.items() if f.quantity == "energy" and n != "capacity"]
    written = [name for name in energies if isinstance(fields.get(name), str | list | dict)]
    return {name: fields.pop(name) for name in written if "%" in str(fields[name])}


def _to_request(contents: Contents, shares: dict[str, Any], limits: Limits) -> SavingsRequest:
    fields, horizon = contents.fields, contents.horizon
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
        asked = f"{len(problem.batteries)} sizes over {problem.days:,.0f} days"
        found = f"{asked} count as {work:,} intervals, so use fewer sizes or longer rows"
        raise TooLarge(found, limits.max_savings_work, "FLATWATT_MAX_SAVINGS_WORK")
    largest = problem.batteries[int(np.argmax([each.capacity for each in problem.batteries]))]
    warnings = contents.warnings + warnings_on_schedule(largest)
    return SavingsRequest(problem, contents.times(), warnings, contents.assumptions)
