"""A fleet request, from its fields to a valid problem within the limits."""

from dataclasses import replace
from typing import Any, NamedTuple

from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.appliances import with_intervals
from flatwatt.requests.fields import TIME_FIELDS
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.warnings import warnings_on_fleet
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import write_stamps
from solver import checks
from solver.fleet.devices import blaming
from solver.fleet.fields import BATTERY_FIELDS, FIELDS
from solver.fleet.problem import FleetProblem, read_fleet
from solver.home.problem import Home
from solver.warnings import InputWarning

FLEET_FIELDS = FIELDS | TIME_FIELDS
# A battery takes the memory of this many intervals, however few it has.
LEAST_BATTERY_SIZE = 100
# An appliance takes the memory of one battery for each so many intervals of its profile.
PROFILE_PER_DEVICE = 16


class FleetRequest(NamedTuple):
    fleet: FleetProblem | Home
    times: list[str] | None
    warnings: list[InputWarning]


def read_fleet_request(given: dict[str, Any], limits: Limits) -> FleetRequest:
    numbers = Numbers(given, limits, FLEET_FIELDS)
    fields = numbers.fields
    if checks.is_list(fields.get("load")):
        batteries, appliances = _own_list(fields, "batteries"), _own_list(fields, "appliances")
        if fields.get("buy_price") is None:
            _require_fleet_size(len(batteries), len(fields["load"]), limits.max_fleet_size)
        else:
            require_home_size(batteries, appliances, len(fields["load"]), limits)
            appliances[:] = with_intervals(appliances, numbers)
        for position, battery in enumerate(batteries):
            if isinstance(battery, dict):
                with blaming(position):
                    batteries[position] = numbers.part(battery, BATTERY_FIELDS)
    fleet = read_fleet(fields, also_known=(*TIME_FIELDS,))
    if isinstance(fleet, Home) and numbers.horizon is not None:
        fleet = replace(fleet, clock=_times_of_day(numbers.horizon))
    return FleetRequest(fleet, numbers.times(), numbers.warnings + warnings_on_fleet(fleet))


def _own_list(fields: dict[str, Any], name: str) -> list[Any]:
    if not isinstance(fields.get(name), list | tuple):
        return []
    fields[name] = copied = list(fields[name])
    return copied


def _times_of_day(horizon: Horizon) -> list[str]:
    return [stamp[11:16] for stamp in write_stamps(horizon.walls, 0)]


def _require_fleet_size(batteries: int, intervals: int, limit: int) -> None:
    counted = max(intervals, min(LEAST_BATTERY_SIZE, limit // LEAST_BATTERY_SIZE))
    if batteries * counted > limit:
        floor = f", which count as {counted}," if counted > intervals else ""
        size = f"{batteries:,} batteries × {intervals:,} intervals{floor}"
        raise TooLarge(f"{size} make {batteries * counted:,}", limit, "FLATWATT_MAX_FLEET_SIZE")


def require_home_size(
    batteries: list[Any], appliances: list[Any], intervals: int, limits: Limits
) -> None:
    devices = len(batteries) + len(appliances)
    if devices > limits.max_home_devices:
        found = f"a fleet with prices has {devices:,} devices"
        raise TooLarge(found, limits.max_home_devices, "FLATWATT_MAX_HOME_DEVICES")
    profiles = [own.get("profile", 0) for own in appliances if isinstance(own, dict)]
    lengths = [len(profile) for profile in profiles if checks.is_list(profile)]
    more = sum(max(length - 1, 0) // PROFILE_PER_DEVICE for length in lengths)
    if (size := (devices + more) * intervals) > limits.max_home_size:
        counted = f", which count as {devices + more:,} for their long profiles," if more else ""
        found = f"{devices} devices{counted} × {intervals:,} intervals make {size:,}"
        raise TooLarge(found, limits.max_home_size, "FLATWATT_MAX_HOME_SIZE")
