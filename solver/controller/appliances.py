"""Planning cars and other appliances for a load that is not known for sure.

They are planned first, by the home planner and without the battery, which then gets its commands
with their power added to the load. To optimise both at once earns almost nothing more.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.appliance_site import cautious_site, with_likely_sun, with_peak_price
from solver.controller.forecast import Expectation
from solver.controller.problem import ControlProblem
from solver.controller.stays import with_catching_up, within_horizon
from solver.fleet.priced import solve_home
from solver.home import highs
from solver.home.appliances import EnergyAppliance, ProfileAppliance
from solver.home.charging import at_once
from solver.home.problem import Home

_ROUNDING = 1e-9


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
    battery, dt = problem.battery, np.full(len(problem.battery.load), problem.battery.dt)
    site = with_peak_price(cautious_site(problem, expected), problem, dt)
    waiting = {
        position: own if isinstance(own, ProfileAppliance) else within_horizon(own, problem, site)
        for position, own in enumerate(problem.appliances)
        if isinstance(own, EnergyAppliance) or own.starts
    }
    runs = [Run(np.zeros(len(dt)), np.zeros(len(dt))) for _ in problem.appliances]
    while waiting:
        asked = [with_catching_up(own, problem, site) for own in waiting.values()]
        needs_highs = any(isinstance(own, ProfileAppliance) for own in asked)
        # A battery evens the sun out, and a peak price or curtailment needs the true grid power.
        cars = [own for own in asked if isinstance(own, EnergyAppliance)]
        is_exposed = not (np.min(battery.power_min) < 0 or site.peak_price or site.curtail)
        priced = with_likely_sun(site, expected.scenarios, cars[0]) if cars and is_exposed else site
        plan = solve_home(Home(priced, [], [], asked, None), highs.DEFAULT_WORK * needs_highs)
        late = [miss.appliance for miss in plan.shortfalls if miss.appliance is not None]
        if not late:
            for (position, own), done in zip(waiting.items(), plan.appliances, strict=True):
                sunny = runs[position].surplus_power
                if isinstance(own, EnergyAppliance):
                    sunny = _surplus_power(
                        own, done.power, plan.grid + site.load - priced.load, site
                    )
                runs[position] = Run(done.power, sunny, done.first)
            break
        position = list(waiting)[late[0]]
        urgent = waiting.pop(position)
        assert isinstance(urgent, EnergyAppliance)
        runs[position] = run = _flat_out(urgent, site, battery, dt)
        site = replace(site, load=site.load + run.power)
    return runs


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
    whole = own._replace(energy=own.most_energy, extra_energy=0.0)
    safe = np.minimum(site.import_limit - site.net_load, own.power_limit)
    free = np.minimum(battery.import_limit - site.net_load, own.power_limit)

    # Other urgent appliances and the load draw on the battery first.
    stored = (battery.soc_start - float(np.max(battery.soc_min))) * battery.discharge_efficiency
    stored += float(np.minimum(free, 0.0) @ dt)
    helps = np.clip(own.power_limit - free, 0.0, np.maximum(-battery.power_min, 0.0) * (free >= 0))
    helped = free + np.clip(stored - ((helps * dt).cumsum() - helps * dt), 0.0, helps * dt) / dt

    steps = (safe + share * (free - safe) for share in (0.0, 0.25, 0.5, 0.75, 1.0))
    for room in (*steps, helped):
        power = at_once(whole, room, 0.0, dt)
        if (missing := own.energy - float(power @ dt)) <= _ROUNDING * own.energy:
            return Run(power, own.power_limit, is_urgent=True)
    return Run(power, own.power_limit, missing=missing, is_urgent=True)
