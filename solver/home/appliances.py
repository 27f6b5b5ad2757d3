"""The two kinds of appliance: one that runs a fixed program, and one that needs an energy."""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem

Id: TypeAlias = str | int | None


class ProfileAppliance(NamedTuple):
    """It draws `profile` once and unbroken, from one of the intervals in `starts`."""

    id: Id
    profile: Array
    starts: range
    hours_beyond: float = 0.0
    """How much of its window lies after the horizon. The planner does not look at it."""
    overdue: int = 0
    """If it can no longer be done in time: the number of its intervals that come too late."""
    is_eager: bool = False
    """Whether it takes the earliest of the cheapest starts, as one that is planned again must."""

    @property
    def due(self) -> int:
        """The interval by the end of which it should be done."""
        return max(self.starts.stop + len(self.profile) - self.overdue - 2, 0)

    def power(self, first: int, count: int) -> Array:
        power = np.zeros(count)
        power[first : first + len(self.profile)] = self.profile
        return power


class EnergyAppliance(NamedTuple):
    """It draws `energy` within `window`, in as many pieces as suit the plan.

    Its power is 0 or at least `min_power`, except in the last interval in which it draws.
    """

    id: Id
    energy: float
    power_max: Array
    min_power: float
    window: range
    hours_beyond: float = 0.0
    hours_away: float = 0.0
    """The time from the end of the horizon until its window begins."""
    extra_energy: float = 0.0
    """It may take this much more. It then goes below `min_power` only if it takes all of it."""
    extra_value: float = 0.0
    """What each kWh of that is worth."""
    start_cost: float = 0.0
    """The money that one more start must save. It is no part of the bill."""
    is_running: bool = False
    """If so, to go on in the first interval is no start."""

    @property
    def most_energy(self) -> float:
        return self.energy + self.extra_energy

    @property
    def due(self) -> int:
        """The interval by the end of which it needs its energy."""
        return max(self.window.stop - 1, 0)

    @property
    def power_limit(self) -> Array:
        """`power_max` within the window, and 0 outside it."""
        limit, window = np.zeros(len(self.power_max)), slice(self.window.start, self.window.stop)
        limit[window] = self.power_max[window]
        return limit

    def as_store(self, site: BatteryProblem) -> BatteryProblem:
        """The lossless battery that it is, but for its last interval."""
        needed = np.zeros(len(self.power_max))
        needed[self.due :] = self.energy
        return replace(
            site,
            capacity=self.most_energy,
            power_max=self.power_limit,
            min_charge_power=self.min_power,
            soc_min=needed,
            soc_max=self.most_energy,
            soc_end=None,
            soc_end_value=self.extra_value,
        )

    def short_of(self, amount: float) -> "EnergyAppliance":
        """The appliance that needs this much less."""
        extra = self.extra_energy and self.extra_energy + amount
        return self._replace(energy=max(self.energy - amount, 0.0), extra_energy=extra)


Appliance: TypeAlias = ProfileAppliance | EnergyAppliance
