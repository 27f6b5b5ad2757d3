"""Charging evenly over a run of equal prices.

The levels alone would wait until the last moment. A battery that is cold, or shares a fuse, would
then fall short, and would also lose more at full power.
"""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.tuning import SPREAD_HOURS


class Spreading:
    """It looks at the first `count` intervals, and as far beyond as a run may matter to them.

    Its user fills `targets` with the energy that each of those `reach` intervals should end with.
    """

    def __init__(self, bounds: EnergyBounds, count: int) -> None:
        self.bounds, self.site, self.memory = bounds, bounds.outlook.site, Memory()
        self.reach, hours = count, 0.0
        while 0 < self.reach < self.site.count and hours < SPREAD_HOURS:
            if self.site.buy[self.reach] != self.site.buy[count - 1]:
                break
            self.reach, hours = self.reach + 1, hours + self.site.dt[self.reach]
        self.targets = self.memory.zeros(self.reach)
        # What each interval can store from the grid, and from the sun of the brightest day.
        self.room, self.sun = self.memory.zeros(self.reach), self.memory.zeros(self.reach)
        for t in range(self.reach):
            surplus = 0.0
            for day in range(self.bounds.outlook.day_count):
                surplus = max(
                    surplus, self.bounds.outlook.pv(day, t) - self.bounds.outlook.load(day, t)
                )
            free = (
                self.bounds.grid_max[t]
                - self.bounds.outlook.load(0, t)
                + self.bounds.outlook.pv(0, t)
            )
            most = max(self.site.power_max[t], 0.0)
            self.room[t] = self.site.stored(t, native.clip(free, 0.0, most))
            self.sun[t] = self.site.stored(t, min(surplus, most))

    def early(self, t: int, order: native.Command, soc: float) -> native.Command:
        """Take this interval's share of what the run must buy even on the brightest day."""
        room, hours, given, level = self.room[t], 0.0, soc + self.sun[t] - self.site.drained(t), soc
        for later in range(t + 1, self.reach if room > 0.0 else 0):
            if self.site.buy[later] != self.site.buy[t] or hours >= SPREAD_HOURS:
                break
            room, hours = room + self.room[later], hours + self.site.dt[later]
            given += self.sun[later] - self.site.drained(later)
            level = max(level, soc + (self.targets[later] - given) * self.room[t] / room)
        level = min(level, min(self.bounds.ceiling[t], self.site.soc_max[t]) + self.site.drained(t))
        if level <= max(soc + 1e-9 * self.site.capacity, order.charge_to) or soc > order.export_to:
            return order
        return native.command(
            level,
            max(order.reserve, level),
            order.store_to,
            max(order.export_to, level),
            order.grid_min,
            order.grid_max,
            order.curtail_below,
        )
