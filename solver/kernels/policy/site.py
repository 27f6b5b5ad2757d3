"""A battery and its tariff: what it does on a command in each interval, and what that costs."""

from __future__ import annotations

from collections.abc import Mapping

from solver.kernels import native
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.records import Hardware, Timetable


class Site:
    """Its members are those of `Timetable` and `Hardware`, which describe them."""

    def __init__(self, timetable: Timetable, hardware: Hardware) -> None:
        self.timetable, self.memory = timetable, Memory()
        self.count = count = len(timetable.dt)
        if count < 1:
            raise ValueError("a site needs an interval")
        self.dt = self.memory.of(timetable.dt, count)
        self.drain = self.memory.of(timetable.drain, count)
        self.gain = self.memory.of(timetable.gain, count)
        self.power_min = self.memory.of(timetable.power_min, count)
        self.power_max = self.memory.of(timetable.power_max, count)
        self.soc_min = self.memory.of(timetable.soc_min, count)
        self.soc_max = self.memory.of(timetable.soc_max, count)
        self.due_min = self.memory.of(timetable.due_min, count)
        self.due_max = self.memory.of(timetable.due_max, count)
        self.grid_low = self.memory.of(timetable.grid_low, count)
        self.grid_high = self.memory.of(timetable.grid_high, count)
        self.buy = self.memory.of(timetable.buy, count)
        self.sell = self.memory.of(timetable.sell, count)
        self.target = self.memory.of(timetable.target, count)
        self.capacity, self.discharge_efficiency = hardware.capacity, hardware.discharge_efficiency
        self.wear, self.flatten_weight = hardware.wear, hardware.flatten_weight
        self.inverter_limit, self.curtails = hardware.inverter_limit, hardware.curtails
        self.least_charge, self.least_discharge = hardware.least_charge, hardware.least_discharge
        self.taper_intercept, self.taper_slope = hardware.taper_intercept, hardware.taper_slope
        self.grid_charging, self.grid_discharging = (
            hardware.grid_charging,
            hardware.grid_discharging,
        )

    def stored(self, t: int, power: float) -> float:
        """The energy that a battery power adds in interval t, before the drain."""
        return self.dt[t] * (
            power * self.gain[t] if power > 0.0 else power / self.discharge_efficiency
        )

    def storing(self, t: int, energy: float) -> float:
        """The inverse of `stored`."""
        if energy > 0.0:
            return energy / (self.dt[t] * self.gain[t])
        return energy * self.discharge_efficiency / self.dt[t]

    def drained(self, t: int) -> float:
        return self.dt[t] * self.drain[t]

    def after(self, t: int, soc: float, power: float) -> float:
        return native.clip(soc + self.stored(t, power) - self.drained(t), 0.0, self.capacity)

    def lowest_power(self, t: int, load: float, pv: float) -> float:
        """What the hardware allows, whatever is stored. PV is never turned down to discharge."""
        low = min(pv - self.inverter_limit, 0.0 if self.curtails else native.INF)
        if not self.grid_discharging:
            low = max(low, min(pv - load, 0.0))
        return max(min(low, self.highest_power(t, load, pv)), self.power_min[t])

    def highest_power(self, t: int, load: float, pv: float) -> float:
        high = pv + self.inverter_limit if self.grid_charging else max(pv - load, 0.0)
        return native.clip(high, self.power_min[t], self.power_max[t])

    def window_least(self, t: int, soc: float, soc_min: float) -> float:
        """What an energy window allows, whatever the load. It stops a flow, and starts none."""
        least = min(self.storing(t, soc_min + self.drained(t) - soc), 0.0)
        return min(least, max(self.power_max[t], self.storing(t, self.drained(t) - soc)))

    def window_most(self, t: int, soc: float, soc_max: float) -> float:
        left = soc - self.drained(t)
        most = self.storing(t, soc_max - left)
        if self.taper_slope > 0.0:
            tapered = self.taper_intercept - self.taper_slope * left
            most = min(most, tapered / (1.0 + self.taper_slope * self.dt[t] * self.gain[t]))
        return max(most, 0.0, min(self.power_min[t], self.storing(t, self.capacity - left)))

    def wanted(self, t: int, order: native.Command, soc: float, surplus: float) -> float:
        """The power that the four levels ask for."""
        covering = min(self.storing(t, order.reserve - soc), 0.0)
        power = native.clip(surplus, covering, max(self.storing(t, order.store_to - soc), 0.0))
        if soc < order.charge_to:
            power = max(power, self.storing(t, order.charge_to - soc))
        if soc > order.export_to:
            power = min(power, self.storing(t, order.export_to - soc))
        return power

    def follow(self, t: int, order: native.Command, soc: float, load: float, pv: float) -> float:
        """The rule: the levels, then the grid bounds, then what the battery can do."""
        net = load - pv
        low, high = order.grid_min - net, order.grid_max - net
        power = native.clip(self.wanted(t, order, soc, -net), low, high)
        # Below a least power, go up to it if stopping would fail the command and it would not.
        if 0.0 < power < self.least_charge <= high and (soc < order.charge_to or low > 0.0):
            power = self.least_charge
        if low <= -self.least_discharge < power < 0.0 and (soc > order.export_to or high < 0.0):
            power = -self.least_discharge
        return self.cut(t, power, soc, load, pv, self.soc_min[t], self.soc_max[t])

    def cut(
        self,
        t: int,
        power: float,
        soc: float,
        load: float,
        pv: float,
        soc_min: float,
        soc_max: float,
    ) -> float:
        power = native.clip(power, self.lowest_power(t, load, pv), self.highest_power(t, load, pv))
        power = native.clip(
            power, self.window_least(t, soc, soc_min), self.window_most(t, soc, soc_max)
        )
        nearly = 1.0 - 1e-9  # A level is reached through a division.
        if -nearly * self.least_discharge < power < nearly * self.least_charge:
            return 0.0
        return power + 0.0  # Not -0.0.

    def least_grid(self, curtail_below: float, load: float) -> float:
        if not self.curtails:
            return -native.INF
        return native.clip(curtail_below, load - self.inverter_limit, load + self.inverter_limit)

    def grid(self, curtail_below: float, power: float, load: float, pv: float) -> float:
        return native.clip(self.least_grid(curtail_below, load), load - pv + power, load + power)

    def cost(self, t: int, power: float, grid: float) -> float:
        distance = grid - self.target[t]
        energy = max(grid, 0.0) * self.buy[t] + min(grid, 0.0) * self.sell[t]
        return self.dt[t] * (
            energy - self.wear * min(power, 0.0) + self.flatten_weight * distance * distance
        )

    def grid_at(self, t: int, price: float, buy: float, sell: float) -> float:
        """The lowest grid power at which one more kWh costs `price` or more."""
        if self.flatten_weight == 0.0:
            return native.INF if buy < price else 0.0 if sell < price else -native.INF
        importing = self.target[t] + 0.5 * (price - buy) / self.flatten_weight
        if importing > 0.0:
            return importing
        return min(self.target[t] + 0.5 * (price - sell) / self.flatten_weight, 0.0)

    def follow_once(
        self, command: Mapping[str, float], soc: float, load: float, pv: float
    ) -> float:
        """`follow` in the first interval, for Python."""
        order = native.command(
            command["charge_to"],
            command["reserve"],
            command["store_to"],
            command["export_to"],
            command["grid_min"],
            command["grid_max"],
            -native.INF,
        )
        return self.follow(0, order, soc, load, pv)
