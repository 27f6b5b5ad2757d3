"""The requests in JSON Schema, derived from their declared fields.

A default stands only in a description: given the keyword, generators make the field required.
"""

from collections.abc import Collection, Mapping
from typing import Any, TypeAlias

from flatwatt.requests.allocation import ALLOCATION_FIELDS
from flatwatt.requests.compared_tariffs import COMPARED_FIELDS
from flatwatt.requests.control import CONTROL_FIELDS
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.requests.fleet import FLEET_FIELDS
from flatwatt.requests.savings import SAVINGS_FIELDS
from flatwatt.series.options import OPTIONS
from flatwatt.series.period_fields import MOST_PERIODS, PERIOD_FIELDS
from solver.battery.phases import PHASE_FIELDS
from solver.controller.problem import SCENARIO_FIELDS
from solver.fields import ALIASES, Field
from solver.fleet.fields import APPLIANCE_FIELDS, BATTERY_FIELDS

Node: TypeAlias = dict[str, Any]

TEXT: Node = {"type": "string"}
NULL: Node = {"type": "null"}


def named(name: str) -> Node:
    return {"$ref": f"#/components/schemas/{name}"}


def either(*forms: Node) -> Node:
    return {"anyOf": [each for form in forms for each in form.get("anyOf", [form])]}


def listed(item: Node, **more: Any) -> Node:
    return {"type": "array", "items": item, **more}


NUMBER, SERIES, TIMESTAMP = named("Number"), named("Series"), named("Timestamp")
NUMBERS = listed(NUMBER)
_KINDS = {
    "number": NUMBER,
    "series": SERIES,
    "flag": either({"type": "boolean"}, TEXT | {"enum": ["true", "false"]}),
}
_BY_NAME = {"dt": either(NUMBER, NUMBERS), "start": TIMESTAMP}


def members(
    fields: Mapping[str, Field], about: str, required: Collection[str] = (), **forms: Node
) -> Node:
    """`forms` replace what follows from a field's kind. An `other` without one is text."""
    required = [n for n, f in fields.items() if n in required or (f.is_required and n != "dt")]
    properties = {}
    for name, field in fields.items():
        form = (_BY_NAME | forms).get(name) or _KINDS.get(field.kind) or text_of(field)
        description = field.help
        if name == "dt" and field.is_required:
            description += " It may be left out if load has timestamps."
        aliases = [f"`{alias}`" for alias, meant in ALIASES.items() if meant == name]
        if aliases and fields.keys() & {"capacity", "batteries"}:
            description += f" Also accepted as {' or '.join(aliases)}."
        form = form if name in required else either(form, NULL)
        properties[name] = form | {"description": description}
    closed = {"type": "object", "description": about, "additionalProperties": False}
    return closed | {"properties": properties} | ({"required": required} if required else {})


def text_of(field: Field) -> Node:
    return TEXT | {"enum": list(field.options)} if field.options else TEXT


_MONTH = {"type": "integer", "minimum": 1, "maximum": 12}
_VALUES = {
    "Number": either({"type": "number"}, TEXT)
    | {"description": 'A number, or text such as "0.5", "55%" or "15min".'},
    "Timestamp": either(TEXT, {"type": "number"})
    | {"description": "ISO 8601 with an offset, or Unix time in seconds or milliseconds."},
    "Series": either(NUMBER, NUMBERS, named("SeriesWithOptions"), named("DeliveredSeries"))
    | {"description": "One number for all intervals, a list with one each, or values with times."},
    "DeliveredSeries": either(
        {
            "type": "object",
            "description": "Values by timestamp, each held until the next; or a daily pattern, "
            'such as {"00:30": 0.09, "05:00": 0.29}.',
            "additionalProperties": NUMBER,
        },
        listed(
            listed(either(NUMBER, NULL), minItems=2, maxItems=3),
            description="Each item is [timestamp, value] or [start, end, value].",
        ),
        listed(
            {"type": "object", "additionalProperties": True},
            description="Records with a timestamp and a value, in any order.",
        ),
        {
            "type": "object",
            "description": "A feed's whole reply, which holds such records at any depth.",
            "additionalProperties": True,
        },
    )
    | {"description": "A series as a price or solar service delivers it."},
    "SeriesWithOptions": members(
        OPTIONS,
        "A series with its unit, fees, periods, or what holds outside its timestamps.",
        required=["series"],
        series=either(NUMBER, NUMBERS, named("DeliveredSeries")),
        periods=listed(named("Period"), maxItems=MOST_PERIODS),
    ),
    "Period": members(
        PERIOD_FIELDS,
        "A value for certain hours, days or months.",
        days=either(TEXT, listed(TEXT)),
        months=either(_MONTH, listed(_MONTH)),
    ),
}
_INDEX_OR_TEXT = either(TEXT, {"type": "integer"})
_BOUNDS = listed(either(NUMBER, NULL))
_MEASURED = either(
    listed(either(NUMBER, NULL)), named("SeriesWithOptions"), named("DeliveredSeries")
)
_HISTORY_FIELDS = {
    "load": Field("series", "The measured load, in kW. A gap is null.", None),
    "pv": Field("series", "The measured PV, in kW. A gap is null.", None),
    "appliances": Field("series", "The part of the load that the appliances drew, in kW.", None),
    "dt": Field("number", "Length of each interval of the lists.", None, unset="the request's"),
}
SCHEMAS = _VALUES | {
    "ControlRequest": members(
        CONTROL_FIELDS,
        "A battery, appliances or both, with a history, scenarios or a forecast of the load.",
        history=named("History"),
        scenarios=listed(named("Scenario")),
        appliances=listed(named("FleetAppliance")),
    ),
    "History": members(
        _HISTORY_FIELDS,
        "Lists end where the plan starts. Series with timestamps may have any resolution.",
        load=_MEASURED,
        pv=_MEASURED,
        appliances=_MEASURED,
        dt=NUMBER,
    ),
    "Scenario": members(SCENARIO_FIELDS, "One way in which the day may go."),
    "SavingsRequest": members(
        SAVINGS_FIELDS,
        "A measured past, its tariff, and the battery sizes to try.",
        capacity=either(NUMBER, NUMBERS),
        tariffs=listed(named("Tariff")),
    ),
    "Tariff": members(COMPARED_FIELDS, "One of the tariffs to compare."),
    "ScheduleRequest": members(
        SCHEDULE_FIELDS, "One battery, and the load that it serves.", phases=named("Phases")
    ),
    "Phases": members(
        PHASE_FIELDS,
        "Three phases behind one meter. Prices and the request's own limits apply to their sum.",
        load=listed(SERIES, minItems=3, maxItems=3),
    ),
    "FleetRequest": members(
        FLEET_FIELDS,
        "Several devices behind one meter. They flatten it, or with buy_price minimise the bill.",
        batteries=listed(named("FleetBattery")),
        appliances=listed(named("FleetAppliance")),
    ),
    "FleetBattery": members(BATTERY_FIELDS, "A battery, a car or a heat store.", id=_INDEX_OR_TEXT),
    "FleetAppliance": members(
        APPLIANCE_FIELDS,
        "A load with a profile, such as a washing machine, or with an energy, such as a car.",
        profile=NUMBERS,
        **dict.fromkeys(("id", "earliest", "latest"), _INDEX_OR_TEXT),
    ),
    "AllocationRequest": members(
        ALLOCATION_FIELDS,
        "Minimise sum(x² / (2 * weights)). All quantities are in the unit of x.",
        **dict.fromkeys(("weights", "lower", "upper"), NUMBERS),
        **dict.fromkeys(("nested_lower", "nested_upper"), _BOUNDS),
    ),
}
