"""Trying commands on a day, and finding the inverter mode that comes closest to each."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.command_table import CommandTable
from solver.kernels.policy.site import Site

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

MODES = ("self_consume", "hold", "feed_in", "idle", "charge", "export")  # In order of preference.
SELF_CONSUME, HOLD, FEED_IN, IDLE, CHARGE, EXPORT = range(len(MODES))


def run(site: Site, commands: CommandTable, load: Array, pv: Array, soc: float) -> Array:
    """The rows power, soc and grid, with a column for each command."""
    count = min(commands.count, site.count)
    flows = np.empty((3, count))
    rows = native.doubles(flows, 3 * count)
    powers, socs, grids = rows, native.row(rows, 1, count), native.row(rows, 2, count)
    loads, pvs = native.doubles(load, count), native.doubles(pv, count)
    with cython.nogil:
        for t in range(count):
            order = commands.get(t)
            powers[t] = site.follow(t, order, soc, loads[t], pvs[t])
            grids[t] = site.grid(order.curtail_below, powers[t], loads[t], pvs[t])
            socs[t] = soc = site.after(t, soc, powers[t])
    return flows


def closest_mode(bounds: EnergyBounds, commands: CommandTable, t: int, soc: float) -> str:
    """The mode whose power differs least from the command's, over the scenarios.

    On the forecast, it may not import further beyond a limit than the command does.
    """
    site, outlook = bounds.site, bounds.outlook
    if not 0 <= t < min(commands.count, site.count):
        raise ValueError("there is no command for this interval")
    order, usual_load, usual_pv = commands.get(t), outlook.load(0, t), outlook.pv(0, t)
    planned, spare = site.follow(t, order, soc, usual_load, usual_pv), usual_pv - usual_load
    most = max(bounds.grid_max[t] + spare, planned, spare) + 1e-9 * site.capacity
    best, least = 0, native.INF
    for mode in range(EXPORT + 1):
        if (mode == CHARGE and planned <= 0.0) or (mode == EXPORT and planned >= 0.0):
            continue
        if site.cut(t, _mode_power(mode, spare, planned), soc, usual_load, usual_pv) > most:
            continue
        distance = 0.0
        for day in range(1, outlook.day_count):
            load, pv = outlook.load(day, t), outlook.pv(day, t)
            power = site.cut(t, _mode_power(mode, pv - load, planned), soc, load, pv)
            distance += outlook.weights[day] * native.fabs(
                power - site.follow(t, order, soc, load, pv)
            )
        if distance < least - 1e-9 * site.capacity:
            best, least = mode, distance
        if least == 0.0:
            break
    return MODES[best]


def _mode_power(mode: int, surplus: float, power: float) -> float:
    if mode in (HOLD, CHARGE):
        return max(surplus, power if mode == CHARGE else 0.0)
    if mode in (FEED_IN, EXPORT):
        return min(surplus, power if mode == EXPORT else 0.0)
    return surplus if mode == SELF_CONSUME else 0.0
