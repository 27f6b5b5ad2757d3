"""A savings problem: one measured past, and a battery problem on it for each tariff and size."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver import checks
from solver.arrays import Array
from solver.battery import problem as battery
from solver.battery.rules import require_switches, to_problem
from solver.controller.clock import LocalClock, read_clock
from solver.errors import blaming_entry, invalid
from solver.estimate.tariffs import MOST_TARIFFS, PRICE_FIELDS, named_tariffs
from solver.fields import REQUIRED, Field, Reader, by_field_name

MOST_SIZES = 20
MOST_YEARS = 20
POWER_PER_CAPACITY = 0.5  # A home battery fills in about two hours.

_BATTERY = battery.FIELDS
_ENDS = ("soc_end", "soc_end_value")
FIELDS = {name: field for name, field in _BATTERY.items() if name not in _ENDS} | {
    "load": replace(_BATTERY["load"], meaning="Measured power drawn without a battery, in kW."),
    "capacity": Field(
        "other",
        f"Usable energy of the battery, in kWh, or a list of up to {MOST_SIZES} sizes.",
        REQUIRED,
        quantity="energy",
    ),
    "power_min": replace(_BATTERY["power_min"], default=None, unset="empty in two hours"),
    "power_max": replace(_BATTERY["power_max"], default=None, unset="full in two hours"),
    "soc_start": replace(_BATTERY["soc_start"], default=0.0),
    **PRICE_FIELDS,
    "buy_price": replace(PRICE_FIELDS["buy_price"], unset="required, unless each tariff has one"),
    "tariffs": Field(
        "other",
        f"A list of up to {MOST_TARIFFS} tariffs to compare, each with a name and its prices. What "
        "a tariff leaves out is taken from the request.",
        None,
    ),
    "on_infeasible": replace(_BATTERY["on_infeasible"], default="closest"),
    "battery_cost": Field(
        "number",
        "Price of a battery per kWh of capacity. Adds payback_years.",
        None,
        checks.NON_NEGATIVE,
    ),
    "start": Field("other", "Start of the first interval. Its zone is the local clock.", None),
    "series": Field("flag", "Whether to add each outcome's power, soc and grid.", False),
}
_reader = Reader(FIELDS)
_tariff_reader = Reader(PRICE_FIELDS | {"load": FIELDS["load"]})


@dataclass(slots=True)
class Tariff:
    """A battery problem for each size, at these prices. The request's own tariff has no name."""

    name: str
    standing_charge: float
    batteries: list[battery.BatteryProblem]


@dataclass(slots=True)
class SavingsProblem:
    """The batteries share their load and PV. Interval i begins at `edges[i]` hours."""

    tariffs: list[Tariff]
    edges: Array
    clock: LocalClock
    battery_cost: float | None
    keeps_series: bool

    @property
    def batteries(self) -> list[battery.BatteryProblem]:
        return self.tariffs[0].batteries

    @property
    def compares_tariffs(self) -> bool:
        return bool(self.tariffs[0].name)

    @property
    def days(self) -> float:
        return float(self.edges[-1]) / 24


def read_savings(
    given: Mapping[str, Any],
    also_known: tuple[str, ...] = (),
    per_size: Sequence[Mapping[str, Any]] = (),
) -> SavingsProblem:
    """`per_size` holds the fields that differ by size, such as a reserve given as a share."""
    given = dict(by_field_name(given))
    for name in _ENDS:
        if (end := given.pop(name, None)) is not None and (name == "soc_end" or np.any(end != 0)):
            raise invalid(name, "does not apply: in a replay the end is free and worth nothing")
    fields = _reader.read(given, also_known)
    sizes = read_sizes(fields.pop("capacity"))
    start, cost = fields.pop("start", None), fields.pop("battery_cost", None)
    keeps_series = fields.pop("series", False)

    listed = fields.pop("tariffs", None)
    prices = {"": {}} if listed is None else _prices_by_tariff(listed, fields)

    by_size = []
    for size, own in zip(sizes, per_size or [{}] * len(sizes), strict=True):
        checked = _reader.read(given | dict(own)) if own else {}
        by_size.append({"capacity": size} | {name: checked[name] for name in own})
    tariffs = [_tariff(name, fields | own, by_size) for name, own in prices.items()]

    first = tariffs[0].batteries[0]
    checks.ordered("dt", first.dt, "a day", 24.0)
    edges = np.append(0.0, np.cumsum(np.broadcast_to(first.dt, len(first.load))))
    if (years := edges[-1] / 24 / 365) > MOST_YEARS:
        raise invalid("load", f"covers {years:.3g} years, but may cover {MOST_YEARS}; check dt")
    return SavingsProblem(tariffs, edges, read_clock(start, 0.0, edges[-1]), cost, keeps_series)


def _tariff(name: str, fields: dict[str, Any], by_size: list[dict[str, Any]]) -> Tariff:
    if "buy_price" not in fields:
        raise invalid("buy_price", "is required")
    shared = {field: value for field, value in fields.items() if field != "standing_charge"}
    batteries = [to_problem(_typical(own["capacity"]) | shared | own) for own in by_size]
    return Tariff(name, fields.get("standing_charge", 0.0), batteries)


def _typical(size: float) -> dict[str, Any]:
    power = POWER_PER_CAPACITY * size
    ends = {"soc_start": 0.0, "soc_end_value": 0.0}
    return {"power_min": -power, "power_max": power, "on_infeasible": "closest", **ends}


def _prices_by_tariff(listed: object, fields: dict[str, Any]) -> dict[str, dict[str, Any]]:
    tariffs = named_tariffs(listed)
    for position, (name, own) in enumerate(tariffs.items()):
        with blaming_entry("tariffs", position, name):
            checks.refuse_any(checks.unknown_fields(own, (*PRICE_FIELDS, "name")))
            checks.refuse_any(checks.missing_fields(fields | own, ["buy_price"]))
            tariffs[name] = _tariff_reader.read(own | {"load": fields["load"]})
            del tariffs[name]["load"]  # It only gave the series their length.
            require_switches("peak_window", tariffs[name].get("peak_window", 1.0))
    return tariffs


def read_sizes(capacity: object) -> list[float]:
    if not checks.is_list(capacity):
        return [checks.number("capacity", capacity, checks.NON_NEGATIVE)]
    sizes = checks.vector("capacity", capacity, checks.NON_NEGATIVE)
    if len(sizes) > MOST_SIZES:
        raise invalid("capacity", f"holds {len(sizes):,} sizes, but may hold {MOST_SIZES}")
    return list(sizes.tolist())
