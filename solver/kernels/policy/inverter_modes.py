"""The mode that stands in for a command, for an inverter that takes nothing else.

Such an inverter knows its hardware, but neither the energy window nor the grid's limits.
"""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.command_table import CommandTable
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.tuning import FAILING

MODES = ("self_consume", "hold", "feed_in", "idle", "charge", "export")  # In order of preference.
SELF_CONSUME, HOLD, FEED_IN, IDLE, CHARGE, EXPORT = range(len(MODES))
# What a mode can break, as bits. Each is worse than all the lower ones together.
PEAK_CAP, LATER_LIMIT, WINDOW, GRID_LIMIT = 1, 2, 4, 8
ON_FORECAST = 4
"""To break the window or a grid limit on the forecast is this many times as bad as on some day."""


class ModeChooser:
    """It takes a mode that keeps what the command keeps, and of those the closest in power."""

    def __init__(self, bounds: EnergyBounds, commands: CommandTable) -> None:
        self.bounds, self.outlook, self.site = bounds, bounds.outlook, bounds.outlook.site
        self.commands, self.memory = commands, Memory()
        self.commanded = self.memory.zeros(self.outlook.day_count)  # The power on each day.
        self.lowest, self.highest = (
            self.site.timetable.soc_min.min(),
            self.site.timetable.soc_max.max(),
        )

    def choose(self, t: int, soc: float) -> tuple[str, float]:
        """The mode, and the power that it needs if it is charge or export."""
        if not 0 <= t < min(self.commands.count, self.site.count):
            raise ValueError("there is no command for this interval")
        order, low, high = self.commands.get(t), -native.INF, native.INF
        for day in range(self.outlook.day_count):
            load, pv = self.outlook.load(day, t), self.outlook.pv(day, t)
            self.commanded[day] = power = self.site.follow(t, order, soc, load, pv)
            # A fixed power must fit on every day, as it does not give way like a command.
            low = max(low, min(self.site.grid_low[t] - load + pv, power))
            high = min(high, max(self.bounds.grid_max[t] - load + pv, power))
        planned = self.commanded[0]
        fitted = native.clip(high if planned > 0.0 else low, min(planned, 0.0), max(planned, 0.0))
        best, best_power, fewest, least = (
            SELF_CONSUME,
            0.0,
            2 * ON_FORECAST * GRID_LIMIT,
            native.INF,
        )
        # The four modes without a power come first. The forecast's own power is the last resort.
        for attempt in range(CHARGE + 2):
            mode, power = attempt, 0.0
            if attempt >= CHARGE:
                mode = CHARGE if planned > 0.0 else EXPORT
                power = fitted if attempt == CHARGE else planned
                if power == 0.0 or (attempt > CHARGE and fewest == 0):
                    continue
            broken, distance = self._trial(t, mode, power, soc, order)
            is_closer = distance < least - 1e-9 * self.site.capacity and attempt <= CHARGE
            if broken < fewest or (broken == fewest and is_closer):
                best, best_power, fewest, least = mode, power, broken, distance
            if fewest == 0 and least == 0.0:
                break
        return MODES[best], best_power

    def _trial(
        self, t: int, mode: int, fixed: float, soc: float, order: native.Command
    ) -> tuple[int, float]:
        """What a mode breaks that the command keeps, and its mean distance from the command."""
        site, noise = self.site, 1e-9 * (self.site.capacity + native.fabs(fixed))
        broken, distance, over_cap, outside = 0, 0.0, 0.0, 0.0
        for day in range(self.outlook.day_count):
            load, pv, weight = (
                self.outlook.load(day, t),
                self.outlook.pv(day, t),
                self.outlook.weights[day],
            )
            power = site.cut(
                t, _mode_power(mode, pv - load, fixed), soc, load, pv, 0.0, site.capacity
            )
            more = power - self.commanded[day]
            if native.fabs(more) <= noise:
                continue
            distance += weight * native.fabs(more)
            grid, stored = (
                site.grid(order.curtail_below, power, load, pv),
                site.after(t, soc, power),
            )
            severity = ON_FORECAST if day == 0 else 1
            if grid > site.grid_high[t] + noise if more > 0.0 else grid < site.grid_low[t] - noise:
                broken |= severity * GRID_LIMIT
            if stored > site.soc_max[t] + noise if more > 0.0 else stored < site.soc_min[t] - noise:
                # Guarding a standing reserve against the worst of all days would strand energy.
                is_standing = (
                    site.soc_max[t] == self.highest
                    if more > 0.0
                    else site.soc_min[t] == self.lowest
                )
                outside += weight
                if day == 0 or not is_standing or outside >= FAILING:
                    broken |= severity * WINDOW
            if day == 0 and (
                stored > self.bounds.ceiling[t] + noise
                if more > 0.0
                else stored < self.bounds.owed[t] - noise
            ):
                broken |= LATER_LIMIT
            if more > 0.0 and grid > self.bounds.grid_max[t] + noise:
                over_cap += weight
                if day == 0 or over_cap >= FAILING:
                    broken |= PEAK_CAP
        return broken, distance


def _mode_power(mode: int, surplus: float, power: float) -> float:
    if mode in (HOLD, CHARGE):
        return max(surplus, power if mode == CHARGE else 0.0)
    if mode in (FEED_IN, EXPORT):
        return min(surplus, power if mode == EXPORT else 0.0)
    return surplus if mode == SELF_CONSUME else 0.0
