"""Reading the lists of batteries and appliances, with errors that say which one is at fault."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Integral
from typing import Any

import numpy as np

from solver import checks
from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.battery.rules import read_problem
from solver.errors import Refusal, blaming_entry, invalid, quoted
from solver.fields import Field, by_field_name
from solver.fleet.fields import APPLIANCE_FIELDS, BATTERY_FIELDS
from solver.home.appliances import Appliance, EnergyAppliance, Id, ProfileAppliance

LONGEST_ID = 200
# The last interval beyond the horizon. A larger number is a Unix time.
FURTHEST = 10_000_000


@contextmanager
def blaming(position: int) -> Iterator[None]:
    """Mark any refusal inside as being about this battery."""
    try:
        yield
    except Refusal as refusal:
        refusal.battery = position
        raise


def listed_objects(field: str, value: object) -> list[Mapping[str, Any]]:
    if value is None:
        return []
    if not isinstance(value, list | tuple):
        raise invalid(field, f"must be a list of objects, but is {quoted(value)}")
    for position, device in enumerate(value):
        if type(device) is not dict and not isinstance(device, Mapping):
            error = invalid(field, f"must be an object, but is {quoted(device)}", position)
            error.battery = position if field == "batteries" else None
            raise error
    return list(value)


def refuse_priced(given: Mapping[str, object], declared: Mapping[str, Field]) -> None:
    for name, value in given.items():
        if value is not None and declared[name].needs_price:
            raise invalid(name, "needs buy_price, which makes the objective money")


def read_battery(
    given: Mapping[str, Any], position: int, site: Mapping[str, Any]
) -> BatteryProblem:
    """The problem that this battery would have alone on the site."""
    with blaming(position):
        fields = dict(by_field_name(given))
        checks.refuse_any(checks.unknown_fields(fields, BATTERY_FIELDS))
        if "buy_price" not in site:
            refuse_priced(fields, BATTERY_FIELDS)
        fields.pop("id", None)
        return read_problem(fields | dict(site))


def read_battery_ids(batteries: Sequence[Mapping[str, Any]]) -> list[Id]:
    ids: list[Id] = [None] * len(batteries)
    taken: dict[Id, int] = {}
    for position, battery in enumerate(batteries):
        if (given := battery.get("id")) is not None:
            with blaming(position):
                ids[position] = _read_id(given, position, taken, "battery")
    return ids


def read_appliances(given: object, dt: Array, may_overrun: bool = False) -> list[Appliance]:
    """`dt` has the length of each interval.

    With `may_overrun`, a window may go on after the horizon, in intervals as long as the last.
    Its end may then also be too near or past, and a profile may have no start within the horizon.
    """
    appliances: list[Appliance] = []
    taken: dict[Id, int] = {}
    for position, fields in enumerate(listed_objects("appliances", given)):
        with blaming_entry("appliances", position, fields.get("id")):
            checks.refuse_any(checks.unknown_fields(fields, APPLIANCE_FIELDS))
            own = {name: value for name, value in fields.items() if value is not None}
            name = _read_id(own.get("id"), position, taken, "appliance")
            window = _read_window(own, len(dt), may_overrun)
            hours = len(range(max(window.start, len(dt)), window.stop)) * dt.item(-1)
            if "profile" in own:
                appliance: Appliance = _with_profile(own, name, window, len(dt), may_overrun)
            else:
                appliance = _with_energy(own, name, window, dt)
                if window.stop - window.start < (0 if may_overrun else 1):
                    complaint = f"({window.start}) is after latest ({window.stop - 1})"
                    raise invalid("earliest", f"{complaint}, which leaves no interval")
        appliances.append(appliance._replace(hours_beyond=hours))
    return appliances


def _with_profile(
    own: Mapping[str, Any], name: Id, window: range, count: int, may_overrun: bool
) -> ProfileAppliance:
    for other in ("energy", "power_max", "min_power", "running"):
        if other in own:
            raise invalid(other, "cannot go with profile; give a profile, or energy and power_max")
    profile = checks.own_vector("profile", own["profile"], checks.ANY)
    overdue = max(len(profile) - len(window), 0)
    if overdue and not (may_overrun and window.start == 0 and len(profile) <= count):
        span = f"earliest ({window.start}) to latest ({window.stop - 1})"
        raise invalid("profile", f"takes {len(profile)} intervals, but {span} has {len(window)}")
    starts = range(window.start, min(window.stop + overdue, count) + 1 - len(profile))
    return ProfileAppliance(name, profile, starts, overdue=overdue)


def _with_energy(own: Mapping[str, Any], name: Id, window: range, dt: Array) -> EnergyAppliance:
    count = len(dt)
    if "energy" not in own:
        raise invalid("profile", "is required, or else energy and power_max")
    if "power_max" not in own:
        raise invalid("power_max", "is required with energy")
    energy = checks.number("energy", own["energy"], checks.NON_NEGATIVE)
    most = np.full(count, checks.series("power_max", own["power_max"], checks.NON_NEGATIVE, count))
    least = checks.number("min_power", own.get("min_power", 0.0), checks.NON_NEGATIVE)
    if most.any():  # A car that is away for the whole horizon keeps its data sheet.
        checks.ordered("min_power", least, "the highest power_max", float(most.max()))
    within = range(min(window.start, count), min(window.stop, count))
    away = max(window.start - count, 0) * dt.item(-1)
    is_running = checks.flag("running", own.get("running", False))
    return EnergyAppliance(
        name, energy, most, least, within, hours_away=away, is_running=is_running
    )


def _read_window(own: Mapping[str, Any], count: int, may_overrun: bool) -> range:
    first = _interval("earliest", own.get("earliest", 0), 0, FURTHEST if may_overrun else count - 1)
    span = (-1, FURTHEST) if may_overrun else (0, count - 1)
    return range(first, _interval("latest", own.get("latest", count - 1), *span) + 1)


def _interval(field: str, value: object, lowest: int, highest: int) -> int:
    rule = f"must be the index of an interval, from 0 to {highest}"
    index = checks.number(field, value, checks.Range(lowest, highest, rule))
    if not index.is_integer():
        raise invalid(field, f"{rule}, but is {quoted(index)}")
    return int(index)


def _read_id(value: object, position: int, taken: dict[Id, int], noun: str) -> Id:
    name: Id
    if value is None or (isinstance(value, str) and len(value) <= LONGEST_ID):
        name = value
    elif isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) <= 2**53:
        name = int(value)
    else:
        rule = f"must be a whole number or text of at most {LONGEST_ID} characters"
        raise invalid("id", f"{rule}, but is {quoted(value)}")
    if name is not None and taken.setdefault(name, position) != position:
        raise invalid("id", f"is {quoted(name)}, as is that of {noun} {taken[name]}")
    return name
