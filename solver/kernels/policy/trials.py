"""Trying commands on a day."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.command_table import CommandTable
from solver.kernels.policy.site import Site


def run(site: Site, commands: CommandTable, load: Array, pv: Array, soc: float) -> Array:
    """The rows power, soc and grid, with a column for each command."""
    count = min(commands.count, site.count)
    flows = np.empty((3, count))
    rows = native.doubles(flows, 3 * count)
    powers, socs, grids = rows, native.row(rows, 1, count), native.row(rows, 2, count)
    loads, pvs = native.doubles(load, count), native.doubles(pv, count)
    for t in range(count):
        order = commands.get(t)
        powers[t] = site.follow(t, order, soc, loads[t], pvs[t])
        grids[t] = site.grid(order.curtail_below, powers[t], loads[t], pvs[t])
        socs[t] = soc = site.after(t, soc, powers[t])
    return flows
