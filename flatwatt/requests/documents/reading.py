"""From a document to the fields of a request."""

from collections.abc import Callable, Mapping
from typing import Any

from flatwatt.limits import Limits
from flatwatt.requests.documents.document import Contents, Document
from flatwatt.requests.documents.flags import (
    OPTIONS,
    PRICE_OPTIONS,
    TARIFF_FIELDS,
    Flags,
    read_beside,
)
from flatwatt.requests.documents.tariffs import add_fees, add_price_file, is_market
from flatwatt.requests.fields import SCHEDULE_FIELDS, TIME_FIELDS
from flatwatt.requests.json_text import read_object
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.phases import FLAT_FIELDS, PHASE_FLAGS, gather_phases, spread_phases
from flatwatt.requests.schedule import ScheduleRequest, read_schedule_request
from flatwatt.requests.warnings import warnings_on_schedule
from flatwatt.requests.warnings.written import warnings_on_dt
from flatwatt.series.literals import read_literals
from flatwatt.tables import ParsedTable, Spell, TableOptions, read_table
from flatwatt.time.horizon import Horizon
from flatwatt.time.zones import zone_named
from solver import checks
from solver.battery.rules import read_problem
from solver.errors import invalid
from solver.fields import Field, by_field_name

_OPTION_THAT_IGNORES = {"pv": "pv_column", "buy_price": "price_column"}
_ONLY_FOR_PRICES = OPTIONS.keys() - vars(TableOptions()).keys()


def read_schedule_document(document: Document, limits: Limits) -> ScheduleRequest:
    if not (document.is_table or document.beside or document.prices):
        return read_schedule_request(read_object(document.file.data, limits.max_body_bytes), limits)
    beside = dict(document.beside)
    text = beside.pop("series", "").strip().lower() or "false"
    wants_series = checks.choice("series", text, ("true", "false")) == "true"
    contents = read_document(document._replace(beside=beside), limits, FLAT_FIELDS, spread_phases)
    gather_phases(contents.fields)
    problem = read_problem(contents.fields, also_known=(*TIME_FIELDS,))
    warnings = contents.warnings + warnings_on_schedule(problem)
    # A reply that has assumptions also has the series as they were read.
    assumptions = tuple(contents.assumptions) if contents.assumptions or wants_series else None
    return ScheduleRequest(problem, contents.times(), warnings, assumptions)


def read_document(
    document: Document,
    limits: Limits,
    declared: Mapping[str, Field],
    prepare: Callable[[dict[str, Any]], None] = lambda fields: None,
    finish: Callable[[Contents, Mapping[str, Any], bool, Spell], None] = add_fees,
) -> Contents:
    """`prepare` may edit the fields as they were given, before any is read.

    `finish` adds the fees to the prices.
    """
    beside = read_beside(document.beside, declared)
    price_options = _take_price_options(document, beside)
    table = None
    if document.is_table:
        given, warnings = dict(beside.fields), warnings_on_dt(beside.fields.get("dt"))
        table = _read_table(document, given, beside.options, limits)
    else:
        given = dict(by_field_name(read_object(document.file.data, limits.max_body_bytes)))
        for name in beside.options.keys() - declared.keys():
            raise invalid(name, "is for reading a table, but the request is JSON")
        given |= beside.fields | beside.options
    # Beside a buy_price, a price file is for export alone.
    buys_by_file = document.prices is not None and "buy_price" not in beside.fields
    if buys_by_file:
        given.pop("buy_price", None)
    prepare(given)

    numbers = Numbers(given, limits, declared, horizon=table.horizon if table else None)
    tariff = numbers.part(beside.tariff, TARIFF_FIELDS)
    contents = Contents(numbers.fields, numbers.horizon, numbers.warnings, [])
    if table:
        # The table's own intervals are no slip, whatever their length.
        others = [warning for warning in numbers.warnings if not warning.code.startswith("dt_")]
        contents.warnings = [*warnings, *table.warnings, *others]
        contents.assumptions += table.assumptions
    if document.prices:
        add_price_file(contents, document.prices, tariff, price_options, limits, document.spell)
    finish(contents, tariff, buys_by_file, document.spell)
    contents.assumptions += _on_patterns(document, beside, numbers.horizon)
    return contents


def _take_price_options(document: Document, beside: Flags) -> dict[str, str]:
    """With a price file, the options about prices are about it, and not the meter's table."""
    if document.prices is None:
        for name in _ONLY_FOR_PRICES & beside.options.keys() | {"price_dates"} & {*beside.tariff}:
            raise invalid(name, "is for a price file, but there is none")
        return {}
    if "buy_price" in beside.fields and not is_market(beside.fields.get("sell_price")):
        advice = document.spell("buy_fee", "FEE")
        raise invalid(
            "buy_price", f"is given beside a price file; to add to its prices, give {advice}"
        )
    taken = {n: beside.options.pop(n) for n in PRICE_OPTIONS.values() if n in beside.options}
    if document.is_table:
        beside.options["price_column"] = "none"
    return taken


def _read_table(
    document: Document, fields: dict[str, Any], options: Mapping[str, str], limits: Limits
) -> ParsedTable:
    """The table's series and `dt` are added to `fields`."""
    early: dict[str, Any] = {name: fields[name] for name in ("dt", "unit") if name in fields}
    read_literals(early, SCHEDULE_FIELDS)
    by_phase = not PHASE_FLAGS.keys().isdisjoint(fields)
    table = read_table(
        bytes(document.file.data),
        TableOptions(**options),
        max_intervals=limits.max_intervals,
        dt=checks.number("dt", early["dt"], checks.POSITIVE) if "dt" in early else None,
        unit=checks.choice("unit", early.get("unit", "kW"), SCHEDULE_FIELDS["unit"].options),
        spell=document.spell,
        charset=document.file.charset,
        max_bytes=limits.max_body_bytes,
        by_phase=by_phase,
    )
    for name in sorted(fields.keys() & table.series.keys()):
        option = _OPTION_THAT_IGNORES.get(name)
        advice = f", or ignore the column with {document.spell(option, 'none')}" if option else ""
        raise invalid(name, f"is given, but is also a column of the table; leave it out{advice}")
    for name in ("start", "align"):
        if table.horizon and name in fields:
            raise invalid(name, "is given, but the table has its own timestamps; leave it out")
    if "start" in fields and zone_named(options.get("timezone", "")):
        fields["timezone"] = options["timezone"]
    fields |= table.series | {"dt": table.dt if isinstance(table.dt, float) else table.dt.tolist()}
    if by_phase:
        fields |= {"load": None, "phases": {"load": table.phases}}
    return table


def _on_patterns(document: Document, beside: Flags, horizon: Horizon | None) -> list[str]:
    """Some meters write UTC, and a tariff's hours are then easily an hour or two off."""
    names = [name for name, value in (beside.fields | beside.tariff).items() if type(value) is dict]
    if not (names and horizon and horizon.is_in_utc and "timezone" not in beside.options):
        return []
    advice = document.spell("timezone", "ZONE")
    return [
        f"The times of {' and '.join(names)} are in UTC, like the load's; {advice} changes that."
    ]
