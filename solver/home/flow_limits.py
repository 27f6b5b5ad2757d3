"""The most that can flow in each interval. The tighter these are, the better the bound."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.home.appliances import EnergyAppliance, ProfileAppliance
from solver.home.problem import Home

# A limit this close below a least power, as a share of it, is that power but for rounding.
ROUNDING = 1e-12


class FlowLimits(NamedTuple):
    """`charge` and `discharge` have a row for each store."""

    charge: Array
    discharge: Array
    bought: Array
    sold: Array
    surplus: Array
    """The most that PV and appliances leave over, while the batteries idle. May be negative."""


def flow_limits(home: Home) -> FlowLimits:
    site, count = home.site, len(home.load)
    charge, discharge = np.empty((2, len(home.stores), count))
    for position, battery in enumerate(home.stores):
        charge[position], discharge[position] = _own_limits(battery)
    surplus, demand = -site.net_load, site.net_load + site.curtailable
    for appliance in home.profile_appliances:
        lowest, highest = _power_range(appliance, count)
        surplus, demand = surplus - lowest, demand + highest
    demand = sum((top_up_limit(own, home.dt) for own in home.energy_appliances.values()), demand)

    bought, sold = demand.copy(), surplus.copy()
    supplied, absorbed = surplus + discharge.sum(axis=0), demand + charge.sum(axis=0)
    for battery, into, out in zip(home.stores, charge, discharge, strict=True):
        room_in = supplied - out + (site.import_limit if battery.grid_charging else 0.0)
        room_out = absorbed - into + (site.export_limit if battery.grid_discharging else 0.0)
        into[:] = usable(np.minimum(into, room_in), battery.min_charge_power)
        out[:] = usable(np.minimum(out, room_out), battery.min_discharge_power)
        if battery.grid_charging:
            bought += into
        if battery.grid_discharging:
            sold += out
    bought = np.minimum(np.maximum(bought, 0.0), site.import_limit)
    sold = np.minimum(np.maximum(sold, 0.0), site.export_limit)
    return FlowLimits(charge, discharge, bought, sold, surplus)


def energy_windows(battery: BatteryProblem) -> Array:
    """The least and the most energy after each interval."""
    windows = np.empty((2, len(battery.load)))
    windows[0], windows[1] = battery.soc_min, battery.soc_max
    if battery.soc_end is not None:
        windows[:, -1] = max(windows[0, -1], battery.soc_end), min(windows[1, -1], battery.soc_end)
    return windows


def usable(limit: Array, least: float) -> Array:
    return np.where(limit >= least * (1.0 - ROUNDING), np.maximum(limit, least), 0.0)


def top_up_limit(appliance: EnergyAppliance, dt: Array) -> Array:
    """The most that it can draw below its least power, in the interval in which it finishes."""
    limit = np.minimum(appliance.power_limit, appliance.min_power)
    return np.minimum(limit, appliance.most_energy / dt)


def _own_limits(battery: BatteryProblem) -> tuple[Array, Array]:
    """No interval can do more than fill or empty the store, even if the limits say 1e9."""
    at_once = battery.capacity / battery.dt
    filling = (at_once + np.maximum(battery.drain, 0.0)) / battery.charge_gain
    emptying = (at_once - np.minimum(battery.drain, 0.0)) * battery.discharge_efficiency
    into = np.minimum(np.minimum(battery.power_max, filling), battery.inverter_limit + battery.pv)
    direct = battery.pv - battery.curtailable
    out = np.minimum(np.minimum(-battery.power_min, emptying), battery.inverter_limit - direct)
    return np.maximum(into, 0.0), np.maximum(out, 0.0)


def _power_range(appliance: ProfileAppliance, count: int) -> Array:
    extremes = np.zeros((2, count))
    window = slice(appliance.starts[0], appliance.starts[-1] + len(appliance.profile))
    extremes[0, window] = min(appliance.profile.min(), 0.0)
    extremes[1, window] = max(appliance.profile.max(), 0.0)
    return extremes
