"""Where the cost is a parabola, as in flattening, a command is a band for the grid power."""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy.values import Values


def with_band(
    values: Values, t: int, order: native.Command, soc: float, buy: float, sell: float
) -> native.Command:
    """The band follows from the worth of the energy that it leads to, so bisect for that."""
    floor, ceiling = values.bounds.floor[t], values.bounds.ceiling[t]
    load, pv = values.outlook.load(0, t), values.outlook.pv(0, t)
    net, left = load - pv, soc - values.site.drained(t)
    low = left + values.site.stored(t, values.site.lowest_power(t, load, pv))
    high = left + values.site.stored(t, values.site.highest_power(t, load, pv))
    low, high = native.clip(low, floor, ceiling), native.clip(high, floor, ceiling)
    grid_min = grid_max = 0.0
    least, most = -native.INF, native.INF
    for _ in range(14):
        middle = 0.5 * (low + high)
        worth = values.worth(t, middle)
        grid_min = values.site.grid_at(t, worth * values.site.gain[t], buy, sell)
        covering = worth / values.site.discharge_efficiency + values.site.wear
        grid_max = max(values.site.grid_at(t, covering, buy, sell), grid_min)
        grid = net + values.site.storing(t, middle - left)
        if native.clip(net, grid_min, grid_max) > grid:
            low, least = middle, grid
        else:
            high, most = middle, grid
    # At a kink of the worth the band jumps, so hold it to the bracket.
    if grid_min == grid_max:
        grid_min = grid_max = native.clip(grid_min, least, most)
    grid_min = native.clip(grid_min, least if least > net else grid_min, most)
    grid_max = max(min(grid_max, most) if most < net else grid_max, least)
    # A band overrules the levels, so on every day it must itself leave what later limits call for.
    needs_energy = floor > values.site.due_min[t] or floor > left
    needs_room = ceiling < values.site.due_max[t] or ceiling < left
    for day in range(values.outlook.day_count if needs_energy or needs_room else 0):
        net = values.outlook.load(day, t) - values.outlook.pv(day, t)
        if needs_energy:
            grid_max = max(grid_max, net + values.site.storing(t, floor - left))
        if needs_room:
            grid_min = min(grid_min, net + values.site.storing(t, ceiling - left))
    grid_min = grid_min if values.site.grid_charging else min(grid_min, 0.0)
    grid_max = grid_max if values.site.grid_discharging else max(grid_max, 0.0)
    return native.with_grid(
        order,
        native.clip(grid_min, order.grid_min, order.grid_max),
        native.clip(grid_max, order.grid_min, order.grid_max),
    )
