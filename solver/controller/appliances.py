"""Planning cars and other appliances for a load that is not known for sure.

They are planned first, by the home planner and without the battery, which then gets its commands
with their power added to the load. To optimise both at once earns almost nothing more.
"""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.appliance_site import (
    cautious_site,
    with_likely_sun,
    with_peak_price,
    with_room_for,
)
from solver.controller.forecast import Expectation
from solver.controller.problem import ControlProblem
from solver.controller.stays import with_catching_up, within_horizon
from solver.fleet.priced import solve_home
from solver.fleet.result import ApplianceSchedule, FleetSchedule
from solver.home import highs
from solver.home.appliances import Appliance, EnergyAppliance
from solver.home.charging import at_once
from solver.home.flow_limits import usable
from solver.home.problem import Home

_ROUNDING = 1e-9
_SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)


class Run(NamedTuple):
    """One appliance's plan."""

    power: Array
    surplus_power: Array
    """How much of a measured surplus is worth taking, even beyond `power`."""
    first: int | None = None
    missing: float = 0.0
    """The energy that it will lack at its deadline."""
    is_urgent: bool = False
    """Whether it draws all that it can from now on."""


def plan_appliances(problem: ControlProblem, expected: Expectation) -> list[Run]:
    """Each gets the cheapest times that are safe on a busy day. If it has none, it is urgent."""
    battery, dt = problem.battery, problem.battery.lengths
    site = with_peak_price(cautious_site(problem, expected), problem, dt)
    runs = [Run(np.zeros(len(dt)), np.zeros(len(dt))) for _ in problem.appliances]
    waiting = {
        position: own
        for position, own in enumerate(problem.appliances)
        if isinstance(own, EnergyAppliance) or own.starts
    }
    given_room: set[int] = set()
    while waiting:
        stays = {position: within_horizon(own, problem, site) for position, own in waiting.items()}
        plan, grid = _cheapest(list(stays.values()), problem, expected, site)
        late = [list(stays)[s.appliance] for s in plan.shortfalls if s.appliance is not None]
        if not late:
            for (position, own), done in zip(stays.items(), plan.appliances, strict=True):
                runs[position] = _run_of(own, done, grid, site, dt)
            break
        position, own = late[0], stays[late[0]]
        assert isinstance(own, EnergyAppliance)
        roomier = with_room_for(own.min_power, site, battery.import_limit)
        if position not in given_room and np.any(roomier.import_limit > site.import_limit):
            given_room.add(position)
            site = roomier
        else:
            runs[position] = run = _flat_out(own, site, battery, dt)
            site = replace(site, load=site.load + run.power)
            del waiting[position]
    return runs


def _cheapest(
    stays: list[Appliance], problem: ControlProblem, expected: Expectation, site: BatteryProblem
) -> tuple[FleetSchedule, Array]:
    """The home planner's plan, and the grid power that it gives on the forecast."""
    asked = [with_catching_up(own, problem, site) for own in stays]
    cars = [own for own in asked if isinstance(own, EnergyAppliance)]
    # A battery evens the sun out, and a peak price or curtailment needs the true grid power.
    is_exposed = not (np.min(problem.battery.power_min) < 0 or site.peak_price or site.curtail)
    priced = with_likely_sun(site, expected.scenarios, cars[0]) if cars and is_exposed else site
    work = highs.DEFAULT_WORK if len(cars) < len(asked) else 0  # Only a profile needs HiGHS.
    plan = solve_home(Home(priced, [], [], asked, None), work)
    return plan, plan.grid + site.load - priced.load


def _run_of(
    own: Appliance, done: ApplianceSchedule, grid: Array, site: BatteryProblem, dt: Array
) -> Run:
    if isinstance(own, EnergyAppliance):
        return Run(done.power, _surplus_power(own, done.power, grid, site))
    too_late = slice(len(own.profile) - own.overdue, len(own.profile))  # It then starts at once.
    return Run(done.power, np.zeros(len(dt)), done.first, float((done.power * dt)[too_late].sum()))


def _surplus_power(own: EnergyAppliance, power: Array, grid: Array, site: BatteryProblem) -> Array:
    """A surplus is worth taking where it would sell for no more than the plan's dearest energy."""
    assert site.buy_price is not None
    paid = np.where(grid > _ROUNDING * own.most_energy, site.buy_price, site.sell_price)
    worth = paid[power > 0.0].max(initial=own.extra_value if own.extra_energy else -np.inf)
    return np.where(site.sell_price <= worth, own.power_limit, 0.0)


def _flat_out(
    own: EnergyAppliance, site: BatteryProblem, battery: BatteryProblem, dt: Array
) -> Run:
    """At once, giving up as little safety as it must: first the margin, then the stored energy."""
    if own.window.stop == 0:
        # It is overdue or leaves within this interval, so it cannot spread its energy over that.
        energy = max(own.energy, own.power_max[0] * dt[0])
        run = _flat_out(own._replace(window=range(len(dt)), energy=energy), site, battery, dt)
        return run._replace(missing=own.energy)
    safe = np.minimum(site.import_limit - site.net_load, own.power_limit)
    free = np.minimum(battery.import_limit - site.net_load, own.power_limit)
    rooms = chain(
        (safe + share * (free - safe) for share in _SHARES),
        (_with_help(own, free, share, battery, dt) for share in _SHARES),
    )
    whole, best = own._replace(energy=own.most_energy, extra_energy=0.0), np.zeros(len(dt))
    for room in rooms:
        power = at_once(whole, usable(room, own.min_power), 0.0, dt)
        if own.energy - power @ dt <= _ROUNDING * own.energy:
            return Run(power, own.power_limit, is_urgent=True)
        best = power if (power - best) @ dt > _ROUNDING * own.energy else best
    return Run(best, own.power_limit, missing=own.energy - float(best @ dt), is_urgent=True)


def _with_help(
    own: EnergyAppliance, free: Array, share: float, battery: BatteryProblem, dt: Array
) -> Array:
    """The room, while the battery adds this share of its power, or what a least power lacks."""
    # Other urgent appliances and the load draw on the battery first.
    stored = (battery.soc_start - float(np.max(battery.soc_min))) * battery.discharge_efficiency
    stored += float(np.minimum(free, 0.0) @ dt)
    most = np.clip(own.power_limit - free, 0.0, np.maximum(-battery.power_min, 0.0) * (free >= 0))
    energies = np.minimum(np.maximum(share * most, own.min_power - free), most) * dt
    room: Array = free + np.clip(stored - (energies.cumsum() - energies), 0.0, energies) / dt
    return room
