"""A plan run through the physics, with no trust in the solver that made it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.kernel_input import step_of
from solver.battery.problem import BatteryProblem
from solver.battery.profile import Profile, measure_with_cost
from solver.certificate import FEASIBILITY
from solver.home.flow_limits import energy_windows
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.series import at

# Values this close, as a share of their size, are the same but for rounding.
SNAP = 1e-12


class Replayed(NamedTuple):
    flows: HomeFlows
    socs: Array
    grid: Array
    profile: Profile
    objective: float
    violation: float
    is_valid: bool


class HomePlan(NamedTuple):
    replayed: Replayed
    lower_bound: float
    rounds: int
    shortfalls: list[HomeShortfall]


def replay(home: Home, flows: HomeFlows) -> Replayed:
    """A controller should read 0 and 5, not 1e-16 and 4.999999999999999, so those are tidied."""
    site, powers = home.site, flows.powers.copy()
    scale = max(1.0, *(float(np.abs(f).max(initial=0.0)) for f in (site.load, site.pv, powers)))
    near = SNAP * scale
    for power, own in zip(powers, home.stores, strict=True):
        least = own.min_charge_power, -own.min_discharge_power
        _snap(power, near, *least, own.power_min, own.power_max, 0.0)
        np.clip(power, own.power_min, own.power_max, out=power)
    curtailed = np.clip(flows.curtailed, 0.0, site.curtailable)
    _snap(curtailed, near, site.curtailable, 0.0)
    flows = HomeFlows(powers + 0.0, curtailed, flows.firsts)
    grid = home.grid(flows)
    _snap(grid, near, site.import_limit, -site.export_limit, 0.0)

    violation = _excess(grid, -site.export_limit, site.import_limit)
    is_valid = violation <= FEASIBILITY * scale
    socs, wear, credit = np.empty_like(powers), 0.0, 0.0
    for row, (power, soc, own) in enumerate(zip(powers, socs, home.stores, strict=True)):
        soc[:] = own.soc_start + np.cumsum(step_of(own, power))
        low, high = energy_windows(own)
        ruled = power
        if (appliance := home.energy_appliances.get(row)) is not None:
            final = appliance.most_energy if appliance.extra_energy else soc[-1]
            ruled = np.where(soc < final - FEASIBILITY * max(1.0, own.capacity), power, 0.0)
        missed = max(_excess(soc, low, high), _broken_rules(own, ruled, soc, curtailed, grid))
        is_valid &= missed <= FEASIBILITY * max(1.0, own.capacity)
        violation = max(violation, missed)
        _snap(soc, SNAP * own.capacity, low, high)
        np.clip(soc, low, high, out=soc)
        wear += own.wear_cost * float(home.dt @ np.maximum(-power, 0.0)) * site.kilo
        credit += own.end_value * soc.item(-1)
    profile = measure_with_cost(site, grid, 0.0)
    profile.cost = (profile.cost or 0.0) + wear
    return Replayed(flows, socs, grid, profile, profile.cost - credit, violation, is_valid)


def measured(home: Home, plan: Replayed, allowed: list[HomeShortfall]) -> list[HomeShortfall]:
    """The shortfalls that the plan has. It may need less than a brief search has allowed it."""
    shortfalls, rows = [], {home.owner_of(row): row for row in range(len(home.stores))}
    for miss in allowed:
        name, index, amount = miss.constraint, miss.index, miss.amount
        if (row := rows.get((miss.battery, miss.appliance))) is None:
            flow = plan.grid[index] if name == "import_limit" else -plan.grid[index]
            amount = flow - at(getattr(home.site, name), index)
        elif name == "soc_max":
            amount = plan.socs[row, index] - at(home.stores[row].soc_max, index)
        elif name in ("soc_min", "energy"):
            amount = at(home.stores[row].soc_min, index) - plan.socs[row, index]
        if amount > FEASIBILITY * miss.amount:
            shortfalls.append(replace(miss, amount=float(amount)))
    return shortfalls


def _broken_rules(
    battery: BatteryProblem, power: Array, soc: Array, curtailed: Array, grid: Array
) -> float:
    """The most power by which a rule of the device is broken."""
    broken = [np.zeros(1)]
    if battery.has_least_powers:
        broken.append(np.minimum(power, battery.min_charge_power - power))
        broken.append(np.minimum(-power, battery.min_discharge_power + power))
    if (taper := battery.taper) is not None:
        broken.append(power - (taper.intercept - taper.slope * soc))
    if battery.inverter_limit < math.inf:
        broken.append(np.abs(battery.pv - curtailed - power) - battery.inverter_limit)
    if not battery.grid_charging:
        broken.append(np.minimum(power, grid))
    if not battery.grid_discharging:
        broken.append(-np.maximum(power, grid))
    return float(np.concatenate(broken).max())


def _excess(values: Array, low: Series, high: Series) -> float:
    return float(np.maximum(low - values, values - high).max(initial=0.0))


def _snap(values: Array, near: float, *marks: Series) -> None:
    for mark in marks:
        np.copyto(values, mark, where=np.abs(values - mark) <= near)
