"""From the value of stored energy to commands, and from commands back to that value.

The more is stored, the less one more unit is worth. So where an interval's cost is linear, the best
answer to any load is four levels. Each is the energy at which that worth equals a price:

    charge_to    what a unit costs from the grid       reserve      what it saves by covering load
    store_to     what it would have earned as surplus  export_to    what it earns from the grid
"""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy import band, least_power
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.command_table import CommandTable
from solver.kernels.policy.spreading import Spreading
from solver.kernels.policy.values import NodePowers, Values

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def backward_pass(
    bounds: EnergyBounds, cells: int, worth_empty: float, worth_fall: float, margin: float
) -> Policy:
    """Go backwards: read each interval's commands off the mean value, and try them on every day.

    That gives the value one interval earlier. The arguments are as for `Values` and `Policy`.
    """
    values, powers = Values(bounds, cells, worth_empty, worth_fall), NodePowers(cells + 1)
    policy = Policy(bounds, values, margin)
    with cython.nogil:
        for t in range(bounds.site.count - 1, 0, -1):
            choices = policy.choices(t)
            for node in range(cells + 1):
                order = policy.command(t, choices, values.energy(t - 1, node))
                values.note_powers(t, node, order, powers)
            curtail_below = policy.curtail_below(t, bounds.site.buy[t], bounds.site.sell[t])
            values.step_back(t, powers, curtail_below)
    return policy


class Policy:
    """A unit must gain `margin` before the battery leaves plain self-consumption for it.

    Without `values`, it is plain self-consumption within the bounds.
    """

    def __init__(self, bounds: EnergyBounds, values: Values | None, margin: float) -> None:
        self.bounds, self.outlook, self.site = bounds, bounds.outlook, bounds.outlook.site
        self.values, self.margin = values, margin

    def commands(self, soc: float, count: int) -> CommandTable:
        """Go forwards: the first `count` commands, each for the energy that the forecast leaves."""
        table = CommandTable(min(count, self.site.count))
        spreads = (
            self.values is not None and self.site.grid_charging and self.site.flatten_weight == 0.0
        )
        spreading = Spreading(self.bounds, table.count if spreads else 0)
        with cython.nogil:
            for t in range(spreading.reach):
                spreading.targets[t] = self.choices(t).importing.charge_to - self.site.drained(t)
            for t in range(table.count):
                order = self.command(t, self.choices(t), soc)
                if spreads:
                    order = spreading.early(t, order, soc)
                if self.site.least_charge > 0.0:
                    order = least_power.in_whole_steps(self.bounds, t, order, soc)
                table.set(t, order)
                soc = self.site.after(t, soc, self._on_forecast(t, order, soc))
        return table

    def expected_cost(self, soc: float) -> float:
        """Of the whole horizon, less the worth of what is left, and without the peak."""
        return self._outcome(0, self.command(0, self.choices(0), soc), soc)

    def choices(self, t: int) -> native.Choices:
        """The part of a command that is the same at any energy.

        Selling above buying costs the lesser of two convex tariffs: all at either price.
        """
        buy, sell = self.site.buy[t], self.site.sell[t]
        importing = self._levels(t, buy, buy if self._has_two_tariffs(t) else sell)
        exporting = self._levels(t, sell, sell) if self._has_two_tariffs(t) else importing
        free_level = native.INF
        if self.site.curtails and importing.grid_min > -native.INF:
            free_level = self.bounds.ceiling[t]
            if self.values is not None:
                free_level = self.values.level(t, -native.fabs(self.margin))
        return native.choices(importing, exporting, free_level)

    def _has_two_tariffs(self, t: int) -> bool:
        return self.values is not None and self.site.sell[t] > self.site.buy[t]

    def _levels(self, t: int, buy: float, sell: float) -> native.Command:
        """Each lies within the energy bounds, so later limits come before any price."""
        floor, ceiling = self.bounds.floor[t], self.bounds.ceiling[t]
        charge_to, reserve, store_to, export_to = floor, floor, ceiling, ceiling
        if self.values is not None and self.site.flatten_weight > 0.0:
            reserve, store_to = ceiling, floor  # The levels ask for nothing, and the band decides.
        elif self.values is not None:
            # The share of the energy that is left after the way into the store, and the way out.
            way_in, way_out = self.site.gain[t], self.site.discharge_efficiency
            # A surplus that is not stored is sold, or else turned down if selling would cost money.
            surplus_price = max(sell, min(buy, 0.0)) if self.site.curtails else sell
            margin = self.margin
            store_to = self.values.level(t, surplus_price / way_in - margin)
            charge_to = self.values.level(t, buy / way_in + margin)
            if self.site.power_min[t] < 0.0:
                reserve = self.values.level(t, (buy - self.site.wear) * way_out + margin)
                export_to = self.values.level(t, (sell - self.site.wear) * way_out - margin)
                # At negative prices, losses would pay for charging and discharging by turns.
                reserve, export_to = max(reserve, charge_to), max(export_to, store_to, charge_to)
        # A battery that is outside its window is at least not taken further out.
        least, most = self.site.soc_min[t], self.site.soc_max[t]
        charge_to, store_to = min(charge_to, most), min(store_to, most)
        reserve, export_to = max(reserve, least), max(export_to, least)
        drained = self.site.drained(t)
        never = self.site.capacity + max(drained, 0.0)
        return native.command(
            charge_to + drained if self.site.grid_charging else 0.0,
            reserve + drained,
            store_to + drained,
            export_to + drained if self.site.grid_discharging else never,
            self._grid_min(t),
            self.bounds.grid_max[t],
            self.curtail_below(t, buy, sell),
        )

    def _grid_min(self, t: int) -> float:
        """For a shared inverter it depends on the load as forecast."""
        clipped = min(self.outlook.load(0, t) - self.site.inverter_limit, 0.0)
        return max(self.site.grid_low[t], clipped if self.site.curtails else -native.INF)

    def curtail_below(self, t: int, buy: float, sell: float) -> float:
        if not self.site.curtails:
            return -native.INF
        free = self.site.grid_at(t, 0.0, buy, sell)
        return native.clip(free, self.site.grid_low[t], self.bounds.grid_max[t])

    def command(self, t: int, choices: native.Choices, soc: float) -> native.Command:
        """For a battery that enters interval t with this energy."""
        buy, sell = self.site.buy[t], self.site.sell[t]
        order = self._fitted(t, choices.importing, choices.free_level, soc, buy, min(buy, sell))
        if self._has_two_tariffs(t):
            other = self._fitted(t, choices.exporting, choices.free_level, soc, sell, sell)
            if self._outcome(t, other, soc) < self._outcome(t, order, soc):
                order = other
        owed = self.bounds.owed[t] + self.site.drained(t)
        is_capped = self.bounds.grid_max[t] < self.site.grid_high[t]
        if is_capped and soc < owed and order.charge_to <= owed:
            # Energy that a limit calls for comes before a low peak.
            return native.with_grid(order, order.grid_min, self.site.grid_high[t])
        return order

    def _fitted(
        self, t: int, order: native.Command, free_level: float, soc: float, buy: float, sell: float
    ) -> native.Command:
        """The levels are the same at any energy, but the grid bounds need not be."""
        if free_level < self.site.soc_max[t]:
            load, pv = self.outlook.load(0, t), self.outlook.pv(0, t)
            room = self.site.storing(t, free_level + self.site.drained(t) - soc)
            grid_min = native.clip(load - pv + room, order.grid_min - pv, order.grid_min)
            order = native.with_grid(order, grid_min, order.grid_max)
        if self.values is not None and self.site.flatten_weight > 0.0:
            return band.with_band(self.values, t, order, soc, buy, sell)
        return order

    def _on_forecast(self, t: int, order: native.Command, soc: float) -> float:
        return self.site.follow(t, order, soc, self.outlook.load(0, t), self.outlook.pv(0, t))

    def _outcome(self, t: int, order: native.Command, soc: float) -> float:
        """What a command costs on the forecast, now and later."""
        power = self._on_forecast(t, order, soc)
        load, pv = self.outlook.load(0, t), self.outlook.pv(0, t)
        cost = self.site.cost(t, power, self.site.grid(order.curtail_below, power, load, pv))
        if self.values is None:
            return cost
        return cost + self.values.cost(t, self.site.after(t, soc, power))
