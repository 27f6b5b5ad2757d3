"""Putting a home's first conflict into words that name the device and the limit."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from solver.battery.kernel_input import corridor_of
from solver.battery.reachability import first_conflict
from solver.errors import Infeasible, WorkLimitExceeded
from solver.home.appliances import EnergyAppliance
from solver.home.closest import PHYSICAL, Closest
from solver.home.problem import Home, HomeShortfall
from solver.series import at

# What a request is like without each limit that can stand in a device's way.
SITE_LIMITS = {"import_limit": math.inf, "export_limit": math.inf}
DEVICE_LIMITS = {
    "grid_charging": True,
    "grid_discharging": True,
    "inverter_limit": math.inf,
    "taper_from": None,
    "min_charge_power": 0.0,
    "min_discharge_power": 0.0,
}


def conflict(closest: Closest, first: HomeShortfall) -> Infeasible:
    """`first` is the first of `closest.shortfalls()`."""
    home, reachable, doubt = closest.home, None, closest.doubt
    name, index, position = first.constraint, first.index, first.battery
    unit = home.site.unit
    if first.appliance is not None:
        appliance = home.appliances[first.appliance]
        assert isinstance(appliance, EnergyAppliance)
        reachable = 0.0, max(appliance.energy - first.amount, 0.0)
        cause = _cause(closest, first, doubt) or "its power_max"
        message = (
            f"{home.name(None, first.appliance)} needs an energy of {appliance.energy:.6g} {unit}h "
            f"by {home.end_of(index)}, but {cause} leaves room for {reachable[1]:.6g}"
        )
    elif position is None:
        limit = at(getattr(home.site, name), index)
        message = (
            f"{name} is {limit:.6g} {unit}, but the {name.removesuffix('_limit')} cannot be "
            f"brought below {limit + first.amount:.6g} {unit} in interval {index}"
        )
    elif name.startswith("soc_"):
        wished = at(getattr(home.batteries[position], name), index)
        reached = closest.energy(position, index)
        is_short = reached < wished
        other = closest.extreme_energy(position, index, 1.0 if is_short else -1.0)
        reachable = min(reached, other) + 0.0, max(reached, other) + 0.0
        wish = f"{wished:.6g} {unit}h by {home.end_of(index)} for {name}"
        if is_short:
            cause = _cause(closest, first, doubt) or "its power_max"
            message = f"needs {wish}, but {cause} leaves room for {reached:.6g}"
        else:
            cause = _cause(closest, first, doubt) or "its power_min"
            message = f"must be down to {wish}, but {cause} leaves at least {reached:.6g}"
        message = f"{home.name(position)} {message}"
    else:
        message = f"{home.name(position)} {_physical_miss(home, first)} in interval {index}"
        if limit_in_way := _cause(closest, first, doubt):
            message += f", because of {limit_in_way}"
    if doubt or closest.work.left <= 0:
        message += ", as far as the search got"
    error = Infeasible(_with_hint(message, home, name, position), name, index, reachable)
    error.battery, error.appliance = position, first.appliance
    return error


def lone_conflict(home: Home) -> Infeasible | None:
    """An energy that lies between a device's steps. Branching would take long to show that."""
    free = home.with_site(**SITE_LIMITS, grid_charging=True, grid_discharging=True)
    for position, battery in enumerate(free.batteries):
        if battery.has_least_powers:
            with suppress(WorkLimitExceeded):
                if found := first_conflict(battery, corridor_of(battery)):
                    message = _with_hint(str(found), home, found.constraint, position)
                    return named(found, message, home, position)
    return None


def named(error: Infeasible, message: str, home: Home, position: int) -> Infeasible:
    """A lone battery's conflict, as that of a home's device."""
    if isinstance(home.ids[position], str):
        message = f"for {home.name(position)}, {message}"
    error.args, error.battery = (message,), position
    return error


def _with_hint(message: str, home: Home, name: str, position: int | None) -> str:
    hint = 'Send "on_infeasible": "closest" for the nearest plan'
    if name in PHYSICAL:
        hint = 'Even "on_infeasible": "closest" must keep to the power limits and the capacity'
    elif position is not None and name == "soc_end" and home.batteries[position].soc_end_is_default:
        hint = f'By default soc_end follows soc_start; "soc_end_value": 0 frees the end. {hint}'
    return f"{message}. {hint}."


def _physical_miss(home: Home, first: HomeShortfall) -> str:
    amount = f"{first.amount:.6g} {home.site.unit}"
    return {
        "capacity": f"overflows by {amount}h",
        "drain": f"runs out, {amount} short of its drain,",
        "inverter_limit": f"cannot take up {amount} of PV above its inverter_limit",
        "power_min": f"charges {amount} less than its power_min",
        "power_max": f"discharges {amount} less than its power_max demands",
    }[first.constraint]


def _cause(closest: Closest, first: HomeShortfall, doubt: float) -> str | None:
    """The first limit without which the wish would be missed by less, and not just by luck."""
    for name, freer in _without_each_limit(closest.home):
        if name != first.constraint:
            other = next(Closest(freer, closest.work).shortfalls(), None)
            if other is None or replace(other, amount=first.amount) != first:
                return name
            if other.amount < first.amount * (1.0 - 1e-6) - 0.5 * doubt:
                return name
    return None


def _without_each_limit(home: Home) -> Iterator[tuple[str, Home]]:
    for name, absent in SITE_LIMITS.items():
        if at(getattr(home.site, name), 0) != absent:
            yield name, home.with_site(**{name: absent})
    for name, default in DEVICE_LIMITS.items():
        if any(getattr(battery, name) != default for battery in home.batteries):
            yield name, home.with_batteries(**{name: default})
    if any(own.min_power for own in home.energy_appliances.values()):
        freer = [
            own._replace(min_power=0.0) if isinstance(own, EnergyAppliance) else own
            for own in home.appliances
        ]
        yield "min_power", replace(home, appliances=freer)
