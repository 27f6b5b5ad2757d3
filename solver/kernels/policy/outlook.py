"""What one plan looks at: a site, and the days that it may see."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.site import Site


class Outlook:
    """`loads` and `pvs` have a row for each day, and a column for each interval.

    Day 0 is the forecast. The others are the scenarios, whose `weights` add up to 1.
    """

    def __init__(self, site: Site, loads: Array, pvs: Array, weights: Array) -> None:
        self.site, self.count, self.day_count = site, site.count, len(weights)
        if self.day_count < 2:
            raise ValueError("an outlook needs a scenario")
        self.memory = Memory()
        self.loads = self.memory.of(loads, self.day_count * self.count)
        self.pvs = self.memory.of(pvs, self.day_count * self.count)
        self.weights = self.memory.of(weights, self.day_count)

    def load(self, day: int, t: int) -> float:
        return self.loads[day * self.count + t]

    def pv(self, day: int, t: int) -> float:
        return self.pvs[day * self.count + t]
