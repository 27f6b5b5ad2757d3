"""Input that is valid, but probably not what was meant.

Each test compares the request's quantities with each other, so that size alone raises no alarm.
They run on every request, so each begins with a comparison that lets a sound one through.
"""

from collections.abc import Sequence

import numpy as np

from flatwatt.requests.warnings.devices import on_appliances, on_hardware
from flatwatt.requests.warnings.fuses import on_fuses
from flatwatt.requests.warnings.powers import Rated, on_powers
from flatwatt.requests.warnings.prices import on_prices
from solver.battery.problem import BatteryProblem
from solver.fleet.problem import FleetProblem
from solver.home.problem import Home
from solver.series import largest
from solver.warnings import InputWarning


def warnings_on_schedule(problem: BatteryProblem) -> list[InputWarning]:
    warnings = _on_site(problem, (problem,))
    return warnings + on_fuses(problem.phases, problem.unit) if problem.phases else warnings


def _on_site(site: BatteryProblem, batteries: Sequence[BatteryProblem]) -> list[InputWarning]:
    """`site` has the load, the PV, the grid limits and the prices."""
    powers = site.load, site.pv, site.import_limit, site.export_limit
    warnings = on_powers(list(map(_rated, batteries)), powers, site.unit)
    for battery in batteries:
        warnings += on_hardware(battery)
    if site.buy_price is not None:
        warnings += on_prices(site.buy_price, site.sell_price, batteries)
    return warnings


def warnings_on_fleet(fleet: FleetProblem | Home) -> list[InputWarning]:
    if isinstance(fleet, Home):
        return _on_site(fleet.site, fleet.batteries) + on_appliances(fleet)
    lowest, highest = fleet.stack.power_min.min(axis=1), fleet.stack.power_max.max(axis=1)
    rows = np.array([fleet.stack.capacity[:, 0], np.maximum(-lowest, highest), lowest])
    return on_powers(rows.T.tolist(), (fleet.load,), fleet.site.get("unit", "kW"))


def _rated(battery: BatteryProblem) -> Rated:
    low, high = battery.power_min, battery.power_max
    if isinstance(low, float) and isinstance(high, float):
        return battery.capacity, high if high > -low else -low, low
    return battery.capacity, max(largest(low), largest(high)), float(np.min(low))
