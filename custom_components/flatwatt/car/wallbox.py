"""A wallbox takes whole amperes, or none. Powers are in kW."""

import math
from dataclasses import dataclass

_ROUNDING = 0.01  # Of an ampere.


@dataclass(frozen=True)
class Wallbox:
    power: float
    phases: int
    least_current: int
    voltage: float

    @property
    def highest_current(self) -> int:
        """A rating is a round figure: 11 kW stands for 16 A, which is 11.04 kW."""
        return round(self._amperes(self.power))

    def power_at(self, current: int) -> float:
        return min(current * self.phases * self.voltage / 1000, self.power)

    def current_within(self, power: float) -> int:
        """The highest that draws no more than this."""
        if power >= self.power_at(self.highest_current):
            return self.highest_current
        current = math.floor(self._amperes(power) + _ROUNDING)
        return current if current >= self.least_current else 0

    def current_for(self, power: float) -> int:
        """The lowest that draws this."""
        current = math.ceil(self._amperes(power) - _ROUNDING)
        return min(max(current, self.least_current), self.highest_current) if current > 0 else 0

    def _amperes(self, power: float) -> float:
        return 1000 * power / (self.phases * self.voltage)
