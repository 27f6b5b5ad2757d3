"""A home that is known to be valid, in the caller's units."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.errors import quoted

Id: TypeAlias = str | int | None


class Appliance(NamedTuple):
    """It draws `profile` once and unbroken, from one of the intervals in `starts`."""

    id: Id
    profile: Array
    starts: range

    def power(self, first: int, count: int) -> Array:
        power = np.zeros(count)
        power[first : first + len(self.profile)] = self.profile
        return power


class HomeFlows(NamedTuple):
    """All that is decided. The energies and the grid power follow from it."""

    powers: Array
    """A row for each battery."""
    curtailed: Array
    firsts: list[int]
    """The interval in which each appliance starts."""


@dataclass(slots=True)
class HomeShortfall:
    """As for one battery. `battery` is the position of the one meant, or None for the grid."""

    constraint: str
    index: int
    amount: float
    battery: int | None


@dataclass(frozen=True)
class Home:
    site: BatteryProblem
    """The connection and its tariff: the home as it would be with a battery of no size."""
    batteries: list[BatteryProblem]
    """Each also holds the site's fields, as if it were the only device."""
    ids: list[Id]
    appliances: list[Appliance]
    tolerance: float | None
    """None for a brief search."""
    clock: list[str] | None = None
    """For messages: the time of day at which each interval starts, and at which the last ends."""

    def grid(self, flows: HomeFlows) -> Array:
        grid: Array = self.site.net_load + flows.curtailed + flows.powers.sum(axis=0)
        for appliance, first in zip(self.appliances, flows.firsts, strict=True):
            grid[first : first + len(appliance.profile)] += appliance.profile
        return grid

    def with_site(self, **changes: Any) -> "Home":
        return replace(self.with_batteries(**changes), site=replace(self.site, **changes))

    def with_batteries(self, **changes: Any) -> "Home":
        return replace(self, batteries=[replace(own, **changes) for own in self.batteries])

    def name(self, position: int) -> str:
        given = self.ids[position]
        return quoted(given) if isinstance(given, str) else f"battery {position}"

    def end_of(self, index: int) -> str:
        end = f"the end of interval {index}"
        return end if self.clock is None else f"{self.clock[index + 1]} ({end})"

    @property
    def load(self) -> Array:
        return self.site.load

    @cached_property
    def buy_price(self) -> Array:
        assert self.site.buy_price is not None
        return np.full(len(self.load), self.site.buy_price)

    @cached_property
    def dt(self) -> Array:
        return np.full(len(self.load), self.site.dt)
