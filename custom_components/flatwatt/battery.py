"""The battery, and the rule by which it follows a command. Power is positive when charging."""

import math
from dataclasses import dataclass
from typing import Any

from .plan import BatteryCommand

# A state of charge is coarse and late, so the last seconds of an interval must not chase it.
SHORTEST_HOURS = 1 / 60


@dataclass(frozen=True, kw_only=True)
class Battery:
    """As entered in the form: kW, kWh and percent."""

    soc: str
    """The entity with its state of charge."""
    capacity: float
    charge_power: float
    discharge_power: float
    reserve: float
    round_trip_efficiency: float
    grid_charging: bool
    grid_discharging: bool
    wear_cost: float = 0.0
    inverter_limit: float | None = None

    @property
    def efficiency(self) -> float:
        """Of one direction."""
        return float((self.round_trip_efficiency / 100) ** 0.5)

    def energy(self, percent: float) -> float:
        return self.capacity * percent / 100

    def percent(self, energy: float) -> float:
        return 100 * energy / self.capacity

    def level(self, energy: float) -> float:
        """A command's level, in percent and within what the battery may use."""
        return round(min(max(self.percent(energy), self.reserve), 100), 1)

    def request_fields(self, percent: float) -> dict[str, Any]:
        """Shares, since the service would warn that a reserve of 1 kWh may be meant as 100%."""
        return {
            "capacity": self.capacity,
            "power_min": -self.discharge_power,
            "power_max": self.charge_power,
            "soc_start": share(percent),
            "soc_min": share(self.reserve),
            "charge_efficiency": self.efficiency,
            "discharge_efficiency": self.efficiency,
            "grid_charging": self.grid_charging,
            "grid_discharging": self.grid_discharging,
            "wear_cost": self.wear_cost,
            "inverter_limit": self.inverter_limit,
        }

    def stored_by(self, power: float, hours: float) -> float:
        return hours * power * (self.efficiency if power > 0 else 1 / self.efficiency)

    def follow(
        self, command: BatteryCommand, soc: float, load: float, pv: float, hours: float
    ) -> float:
        """The power for the `hours` that are left of the command."""
        surplus, inverter = pv - load, self.inverter_limit or math.inf

        def towards(level: float) -> float:
            rate = (level - soc) / max(hours, SHORTEST_HOURS)
            return rate / self.efficiency if rate > 0 else rate * self.efficiency

        def within(power: float, low: float, high: float) -> float:
            return min(max(power, low), high)

        power = within(surplus, min(towards(command.reserve), 0), max(towards(command.store_to), 0))
        if soc < command.charge_to:
            power = max(power, towards(command.charge_to))
        if soc > command.export_to:
            power = min(power, towards(command.export_to))
        power = within(power, command.grid_min + surplus, command.grid_max + surplus)

        lowest = max(-self.discharge_power, min(towards(self.energy(self.reserve)), 0))
        highest = min(self.charge_power, max(towards(self.capacity), 0))
        lowest, highest = max(lowest, min(pv - inverter, 0)), min(highest, max(pv + inverter, 0))
        if not self.grid_discharging:
            lowest = max(lowest, min(surplus, 0))
        if not self.grid_charging:
            highest = min(highest, max(surplus, 0))
        return within(power, lowest, highest)


def share(percent: float) -> str:
    return f"{round(percent, 3):g}%"
