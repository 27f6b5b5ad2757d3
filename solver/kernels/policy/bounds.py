"""The range of stored energy from which the limits can still be kept, on every possible day."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.outlook import Outlook
from solver.kernels.policy.site import Site

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


class EnergyBounds:
    """The stored energy should end interval t from `floor[t]` to `ceiling[t]`.

    Where one day needs energy and another needs room, the forecast decides, and then energy.
    `grid_max` is the import to keep to. It is the site's limit, or lower under a peak price, and
    then `uncapped` holds the bounds for the limit alone. The last energy is `end`, if given.
    """

    def __init__(
        self,
        outlook: Outlook,
        grid_max: Array,
        end: float | None,
        uncapped: EnergyBounds | None = None,
    ) -> None:
        self.outlook, self.site, self.memory = outlook, outlook.site, Memory()
        self.floors, count = np.full(outlook.count, -native.INF), outlook.count
        self.floor = self.memory.of(self.floors, count)  # The same numbers, for compiled code.
        self.ceiling = self.memory.of(np.full(count, native.INF), count)
        self.grid_max = self.memory.of(grid_max, count)
        self.spare = self.memory.of(outlook.site.timetable.spare, count)
        # The floor that true limits call for, which comes before a low peak.
        self.owed = self.memory.of(self.floors if uncapped is None else uncapped.floors, count)
        self.end_low = 0.0 if end is None else end
        self.end_high = self.site.capacity if end is None else end
        for day in range(self.outlook.day_count if self._depends_on_day() else 1):
            self._narrow(day)

    def _depends_on_day(self) -> bool:
        for t in range(self.site.count):
            if min(self.grid_max[t], -self.site.grid_low[t]) < native.INF:
                return True
        is_free = self.site.grid_charging and self.site.grid_discharging
        return self.site.inverter_limit < native.INF or not is_free

    def _narrow(self, day: int) -> None:
        """Go backwards, charging as late as possible for the floor and discharging likewise."""
        least, most = self.end_low, self.end_high
        for t in range(self.site.count - 1, -1, -1):
            load, pv = self.outlook.load(day, t), self.outlook.pv(day, t)
            least = native.clip(least, self.site.due_min[t], self.site.due_max[t])
            most = native.clip(most, least, self.site.due_max[t])
            self.floor[t] = native.clip(least, self.floor[t], self.ceiling[t])
            self.ceiling[t] = native.clip(most, self.floor[t], self.ceiling[t])
            limit = self.site.grid_high[t] - (self.spare[t] if day > 0 else 0.0)
            room = min(limit, self.grid_max[t]) - load + pv
            rise = _fastest_rise(self.site, t, load, pv, room, least)
            if rise < 0.0:  # Only what is above the window can be drawn on.
                least = max(least, self.site.soc_min[t])
            least += self.site.drained(t) - self.site.stored(t, rise)
            most += self.site.drained(t) - self.site.stored(
                t, _fastest_fall(self.site, t, load, pv)
            )

    def shortages(self, soc: float, grid_max: Array) -> Array:
        """The energy that each day lacks, from `soc`, to keep its limits and another `grid_max`."""
        found = np.zeros(self.outlook.day_count)
        lacking = native.doubles(found, self.outlook.day_count)
        caps = native.doubles(grid_max, self.site.count)
        with cython.nogil:
            for day in range(self.outlook.day_count):
                least = self.end_low
                for t in range(self.site.count - 1, -1, -1):
                    load, pv = self.outlook.load(day, t), self.outlook.pv(day, t)
                    lacking[day] += max(least - self.site.due_max[t], 0.0)
                    least = native.clip(least, self.site.due_min[t], self.site.due_max[t])
                    room = caps[t] - load + pv
                    power = _fastest_rise(self.site, t, load, pv, room, least)
                    lacking[day] += self.site.dt[t] * max(power - room, 0.0)
                    least += self.site.drained(t) - self.site.stored(t, power)
                lacking[day] += max(least - soc, 0.0)
        return found


def _fastest_rise(site: Site, t: int, load: float, pv: float, room: float, energy: float) -> float:
    """The highest power that ends at `energy`, as far as possible within the grid's `room`."""
    power = min(room, site.taper_intercept - site.taper_slope * energy)
    power = max(min(power, site.highest_power(t, load, pv)), site.lowest_power(t, load, pv))
    if -site.least_discharge < power < site.least_charge:
        return 0.0 if power >= 0.0 else -site.least_discharge
    return power


def _fastest_fall(site: Site, t: int, load: float, pv: float) -> float:
    """The lowest power, as far as possible within the export limit."""
    power = site.grid_low[t] - load + (0.0 if site.curtails else pv)
    power = min(max(power, site.lowest_power(t, load, pv)), site.highest_power(t, load, pv))
    if -site.least_discharge < power < site.least_charge:
        return 0.0 if power <= 0.0 else site.least_charge
    return power
