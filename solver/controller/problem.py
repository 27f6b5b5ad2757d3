"""A control problem: a battery problem whose load and PV are not known for sure."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from solver import checks
from solver.arrays import Array, Series
from solver.battery import problem as battery
from solver.battery.rules import to_problem
from solver.controller.clock import LocalClock, read_clock
from solver.controller.history import History, read_history
from solver.errors import Fault, InvalidInput, invalid, quoted
from solver.fields import Field, Reader, by_field_name
from solver.fleet.devices import listed_objects, read_appliances
from solver.fleet.problem import NO_BATTERY
from solver.home.appliances import Appliance
from solver.kernels.policy.tuning import HISTORY_DAYS
from solver.series import usual_length

DEFAULT_HOURS = 36.0
MOST_HOURS_FROM_HISTORY = 14 * 24.0
MOST_INTERVALS = 20_000
MOST_SCENARIOS = 64
FULL = 1.05  # A battery's own gauge may read this share of its usable energy.

_BATTERY = battery.FIELDS
_WITH_A_BATTERY = _BATTERY | {
    "load": replace(
        _BATTERY["load"],
        meaning="Forecast of the power drawn without the battery, in kW.",
        default=None,
        unset="from history or scenarios",
    ),
    "pv": replace(_BATTERY["pv"], meaning="Forecast of the PV, in kW.", unset="from history, or 0"),
    "soc_end": replace(_BATTERY["soc_end"], unset="free, and valued from the prices or the load"),
    "on_infeasible": replace(_BATTERY["on_infeasible"], default="closest"),
    "history": Field(
        "other",
        "The measured load and pv: lists at dt, or at a dt of their own, that end where the plan "
        f"starts. A gap is null. The last {HISTORY_DAYS} days are used. Its appliances are the "
        "part of that load which is planned, and so is left out of the forecast.",
        None,
    ),
    "scenarios": Field(
        "other",
        f"Instead of history: up to {MOST_SCENARIOS} possible days, each with load, pv and weight.",
        None,
    ),
    "appliances": Field(
        "other", "Cars and other loads to run at the best time. They need buy_price.", None
    ),
    "planned_load": Field(
        "series",
        "Load that is known ahead and cannot be moved, in kW. It is added to the forecast.",
        0.0,
        quantity="power",
    ),
    "horizon": Field(
        "number",
        'How far to look ahead, in hours or as text such as "24h".',
        None,
        checks.POSITIVE,
        quantity="time",
        unset="the length of the lists, or else 36 hours",
    ),
    "start": Field("other", "Start of the first interval. Its zone is the local clock.", None),
}
FIELDS = _WITH_A_BATTERY | {
    name: replace(_BATTERY[name], default=None, unset="required, unless there are only appliances")
    for name in NO_BATTERY
}
SCENARIO_FIELDS = {
    "load": replace(FIELDS["load"], unset="the request's"),
    "pv": replace(FIELDS["pv"], unset="the request's"),
    "weight": Field("number", "How likely it is, beside the others.", 1.0, checks.NON_NEGATIVE),
}
_reader, _scenario_reader = (
    Reader(_WITH_A_BATTERY),
    Reader(SCENARIO_FIELDS | {"load": FIELDS["load"]}),
)


class Scenarios(NamedTuple):
    """The days that may come, a row each. Row 0 is the forecast, and has no weight."""

    loads: Array
    pvs: Array
    weights: Array

    def plus(self, load: Series) -> "Scenarios":
        return self._replace(loads=self.loads + load)


@dataclass(slots=True)
class ControlProblem:
    """The load and PV of `battery` are the given forecasts, or 0 where `forecasts` lacks them."""

    battery: battery.BatteryProblem
    forecasts: frozenset[str]
    history: History | None
    scenarios: Scenarios | None
    clock: LocalClock
    has_end_value: bool
    appliances: list[Appliance]
    planned_load: Series


def read_control(given: Mapping[str, Any], also_known: tuple[str, ...] = ()) -> ControlProblem:
    """`also_known` is as for a battery problem."""
    given = by_field_name(given)
    checks.refuse_phases(given)
    listed = listed_scenarios(given.get("scenarios"))
    if given.get("load") is None and given.get("history") is None and not listed:
        raise invalid("load", "is required, unless history or scenarios is given")
    if listed and given.get("history") is not None:
        raise invalid("scenarios", "stand instead of history, so they cannot go with it")
    appliances = listed_appliances(given.get("appliances"))
    if appliances and given.get("buy_price") is None:
        raise invalid("appliances", "need buy_price, which says when it is best to run them")
    has_battery = any(given.get(name) is not None for name in battery.DEVICE_FIELDS)
    if given.get("appliances") is not None and not has_battery:
        given = {**given, **NO_BATTERY}
    if (count := interval_count([given, *listed, *appliances])) > MOST_INTERVALS:
        raise invalid("horizon", f"has {count:,} intervals, but may have {MOST_INTERVALS:,}")
    fields = _reader.read(_with_load(given, count), also_known)
    own = {name: fields.pop(name, None) for name in FIELDS.keys() - _BATTERY.keys()}
    has_end_value = "soc_end_value" in fields
    if "soc_end" not in fields:
        fields.setdefault("soc_end_value", 0.0)
    fields.setdefault("on_infeasible", "closest")
    if fields["soc_start"] <= FULL * fields["capacity"] * (1 + 1e-12):
        fields["soc_start"] = min(fields["soc_start"], fields["capacity"])

    scenarios = _read_scenarios(listed, given, fields) if listed else None
    if own["horizon"] is not None and (kept := _kept(fields["dt"], count, own["horizon"])) < count:
        fields = {n: v[:kept] if isinstance(v, np.ndarray) else v for n, v in fields.items()}
        appliances = [_cut(appliance, count, kept) for appliance in appliances]
        own = _cut(own, count, kept, "planned_load")
        if scenarios is not None:
            loads, pvs, weights = scenarios
            scenarios = Scenarios(loads[:, :kept].copy(), pvs[:, :kept].copy(), weights)
    problem = to_problem(fields)

    hours = problem.mean_dt * len(problem.load)
    clock, history = read_clock(own["start"], -24.0 * (HISTORY_DAYS + 1), hours), None
    if own["history"] is not None:
        if hours > MOST_HOURS_FROM_HISTORY:
            most = f"{MOST_HOURS_FROM_HISTORY:g} hours from history"
            raise invalid("horizon", f"is {hours:.6g} hours, but a forecast reaches at most {most}")
        history = read_history(own["history"], usual_length(problem.dt), clock)
        history = history._replace(kilo=problem.kilo)
    forecasts = frozenset(name for name in ("load", "pv") if given.get(name) is not None)
    movable = read_appliances(appliances, problem.lengths, may_overrun=True)
    planned = 0.0 if own["planned_load"] is None else own["planned_load"]
    return ControlProblem(
        problem, forecasts, history, scenarios, clock, has_end_value, movable, planned
    )


def listed_appliances(given: object) -> list[Mapping[str, Any]]:
    return listed_objects("appliances", given)


def _cut(
    fields: Mapping[str, Any], count: int, kept: int, name: str = "power_max"
) -> dict[str, Any]:
    """A list of another length stays as it is, to be refused."""
    is_whole = checks.is_list(fields.get(name)) and len(fields[name]) == count
    return {**fields, name: fields[name][:kept]} if is_whole else dict(fields)


def list_length(parts: Iterable[Mapping[str, Any]]) -> int | None:
    """The length of the first series that is a list, in a request or its scenarios."""
    for part in parts:
        for name in ("load", *part):
            is_series = name in FIELDS and FIELDS[name].kind == "series"
            if is_series and checks.is_list(part.get(name)):
                return len(part[name])
    return None


def interval_count(parts: list[Mapping[str, Any]]) -> int:
    """Of a request, which comes first, and its scenarios."""
    if (count := list_length(parts)) is not None:
        return max(count, 1)
    dt, hours = parts[0].get("dt"), parts[0].get("horizon")
    if dt is None:
        return 1
    hours = DEFAULT_HOURS if hours is None else checks.number("horizon", hours, checks.POSITIVE)
    return math.ceil(hours / checks.number("dt", dt, checks.POSITIVE) * (1 - 1e-12))


def _kept(dt: Series, count: int, hours: float) -> int:
    """How many of the lists' intervals a horizon takes."""
    ends = np.cumsum(np.broadcast_to(dt, count))
    if ends[-1] + usual_length(dt) <= hours * (1 + 1e-12):
        raise invalid("horizon", f"is {hours:.6g} hours, but the lists cover only {ends[-1]:.6g}")
    return int(np.searchsorted(ends, hours * (1 - 1e-12))) + 1


def _with_load(given: Mapping[str, Any], count: int) -> dict[str, Any]:
    """A reader takes the length of every series from a list of loads."""
    load = given.get("load")
    if not checks.is_list(load):
        load = np.full(count, 0.0 if load is None else checks.number("load", load, checks.ANY))
    return {**given, "load": load}


def listed_scenarios(given: object) -> list[Mapping[str, Any]]:
    if given is None:
        return []
    if not isinstance(given, list | tuple) or not 1 <= len(given) <= MOST_SCENARIOS:
        found = f"holds {len(given)}" if isinstance(given, list | tuple) else f"is {quoted(given)}"
        raise invalid("scenarios", f"must be a list of 1 to {MOST_SCENARIOS} objects, but {found}")
    for index, scenario in enumerate(given):
        if not isinstance(scenario, Mapping):
            complaint = f"must be an object with load, pv and weight, but is {quoted(scenario)}"
            raise invalid("scenarios", complaint, index)
    return list(given)


def _read_scenarios(
    listed: list[Mapping[str, Any]], given: Mapping[str, Any], fields: dict[str, Any]
) -> Scenarios:
    count = len(fields["load"])
    days, weights = np.zeros((2, len(listed) + 1, count)), np.zeros(len(listed) + 1)
    for day, scenario in enumerate(listed, 1):
        try:
            load = given.get("load") if scenario.get("load") is None else scenario["load"]
            if load is None:
                raise invalid("load", "is required, here or beside the scenarios")
            load = np.broadcast_to(checks.series("load", load, checks.ANY, count), count)
            own = _scenario_reader.read({**scenario, "load": load})
        except InvalidInput as error:
            raise in_scenario(day - 1, error) from None
        days[0, day], days[1, day] = own["load"], own.get("pv", fields.get("pv", 0.0))
        weights[day] = own.get("weight", 1.0)
    if not weights.any():
        raise invalid("scenarios", "must have a weight above 0, but all are 0")
    weights /= weights.sum()
    is_kept = np.append(True, weights[1:] > 0)
    days, weights = np.ascontiguousarray(days[:, is_kept]), weights[is_kept]
    # Summed as differences from one day, so that the mean is exact where all days agree.
    days[:, 0] = days[:, 1] + np.einsum("d,sdt->st", weights[1:], days[:, 1:] - days[:, 1:2])
    loads, pvs = days
    return Scenarios(loads, pvs, weights)


def in_scenario(index: int, error: InvalidInput) -> InvalidInput:
    place = f"scenarios[{index}]"
    return InvalidInput(
        *(Fault(f"{place}.{f.field}", f"{place}: {f.message}", f.index) for f in error.errors)
    )
