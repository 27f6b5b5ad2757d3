"""The rules that tie a battery problem's fields to each other."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solver import checks
from solver.arrays import Series
from solver.battery.phase_rules import read_loads, read_phases
from solver.battery.problem import FIELDS, FIELDS_WITH_PHASES, HARDWARE, BatteryProblem
from solver.errors import InvalidInput, invalid, quoted
from solver.fields import Reader, by_field_name
from solver.series import at

NEED_BUY_PRICE = frozenset(name for name, field in FIELDS.items() if field.needs_price)
_HARDWARE = frozenset(HARDWARE)
_reader = Reader(FIELDS_WITH_PHASES | {"load": FIELDS["load"]})


def read_problem(given: Mapping[str, Any], also_known: tuple[str, ...] = ()) -> BatteryProblem:
    """Check each field, reporting all that are wrong, and then the fields against each other.

    `also_known` are fields that the caller has taken out, which a misspelt one may have meant.
    """
    given = by_field_name(given)
    if given.get("phases") is None:
        return to_problem(_reader.read(given, also_known))
    loads = read_loads(given)
    total = {"load": loads[0] + loads[1] + loads[2], "phases": None}
    problem = to_problem(_reader.read({**given, **total}, also_known))
    problem.phases = read_phases(given["phases"], loads, problem)
    return problem


def to_problem(fields: dict[str, Any]) -> BatteryProblem:
    """Check fields that are each valid against each other, and fill in the defaults."""
    capacity = fields["capacity"]
    for name in ("soc_start", "soc_end", "soc_min", "soc_max"):
        if name in fields:
            _require_within_capacity(name, fields[name], capacity)
    fields.setdefault("soc_max", capacity)
    problem = BatteryProblem(**fields)
    checks.ordered("power_min", problem.power_min, "power_max", problem.power_max)
    checks.ordered("soc_min", problem.soc_min, "soc_max", problem.soc_max)
    if problem.buy_price is None and not NEED_BUY_PRICE.isdisjoint(fields):
        name = next(name for name in FIELDS if name in NEED_BUY_PRICE and name in fields)
        raise invalid(name, "needs buy_price, which makes the objective money")
    if not _HARDWARE.isdisjoint(fields):
        _check_hardware(problem, fields)
        problem.curtail = fields.get("curtail", "inverter_limit" in fields)
    if "peak_window" in fields:
        require_switches("peak_window", problem.peak_window)
    if "soc_end_value" in fields:
        if "soc_end" in fields:
            raise invalid("soc_end_value", "leaves the end free, so it cannot go with soc_end")
    elif problem.soc_end is None:
        low, high = at(problem.soc_min, -1), at(problem.soc_max, -1)
        problem.soc_end = min(max(problem.soc_start, low), high)
        problem.soc_end_is_default = True
    return problem


def require_switches(name: str, values: Series) -> None:
    between = np.flatnonzero(np.not_equal(values, 0.0) & np.not_equal(values, 1.0))
    if len(between):
        index = int(between[0])
        complaint = f"must be 0 or 1, but is {quoted(at(values, index))}"
        raise invalid(name, complaint, None if isinstance(values, float) else index)


def _require_within_capacity(name: str, energy: Series, capacity: float) -> None:
    try:
        checks.ordered(name, energy, "capacity", capacity)
    except InvalidInput as error:
        (fault,) = error.errors
        if (value := at(energy, fault.index or 0)) > 100.0:
            raise
        share = f'"{quoted(value)}%", which is {quoted(value * capacity / 100.0)}'
        hint = f"{fault.message}; for a share of the capacity write {share}"
        raise InvalidInput(replace(fault, message=hint)) from None


def _check_hardware(problem: BatteryProblem, given: Mapping[str, object]) -> None:
    charging, discharging = float(np.max(problem.power_max)), -float(np.min(problem.power_min))
    # A device that is away for the whole horizon has no power, and keeps its data sheet.
    for name, rating, limit in (
        ("min_charge_power", charging, "the highest power_max"),
        ("min_discharge_power", discharging, "the discharging power that power_min allows"),
        ("taper_power", charging, "the highest power_max"),
    ):
        if name in given and rating > 0.0:
            checks.ordered(name, getattr(problem, name), limit, rating)
    if "cop" in given and discharging > 0.0:
        raise invalid("cop", "is for a device that never discharges, but power_min is below 0")
    for name, other in (("taper_from", "taper_power"), ("taper_power", "taper_from")):
        if name in given and other not in given:
            raise invalid(other, f"is required with {name}")
    if problem.taper_from is not None:
        _require_within_capacity("taper_from", problem.taper_from, problem.capacity)
        if problem.taper_from == problem.capacity:
            raise invalid("taper_from", f"must be below capacity ({quoted(problem.capacity)})")
        if problem.flatten_weight:
            raise invalid("taper_from", "cannot go with flatten_weight")
