"""A home that is known to be valid, in the caller's units."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.errors import InvalidInput, invalid, quoted
from solver.home.appliances import Appliance, EnergyAppliance, Id, ProfileAppliance

UPPER_LIMITS = ("import_limit", "export_limit", "soc_max")


class HomeFlows(NamedTuple):
    """All that is decided. The energies and the grid power follow from it."""

    powers: Array
    """A row for each of the home's `stores`."""
    curtailed: Array
    firsts: list[int]
    """The interval in which each of its `profile_appliances` starts."""


@dataclass(slots=True)
class HomeShortfall:
    """As for one battery. `battery` or `appliance` is the position of the device that is meant."""

    constraint: str
    index: int
    amount: float
    battery: int | None
    appliance: int | None = None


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
        for appliance, first in zip(self.profile_appliances, flows.firsts, strict=True):
            grid[first : first + len(appliance.profile)] += appliance.profile
        return grid

    def appliance_schedules(self, flows: HomeFlows) -> list[tuple[Id, int | None, Array]]:
        """Each appliance's id, its start if it has a profile, and its power."""
        firsts, powers = iter(flows.firsts), iter(flows.powers[len(self.batteries) :])
        return [
            (own.id, None, next(powers))
            if isinstance(own, EnergyAppliance)
            else (own.id, (first := next(firsts)), own.power(first, len(self.load)))
            for own in self.appliances
        ]

    def with_site(self, **changes: Any) -> "Home":
        return replace(self.with_batteries(**changes), site=replace(self.site, **changes))

    def with_batteries(self, **changes: Any) -> "Home":
        return replace(self, batteries=[replace(own, **changes) for own in self.batteries])

    def giving_way(self, shortfalls: Iterable[HomeShortfall], ends: Sequence[float] = ()) -> "Home":
        """The home that wishes for so much less. `ends` are the energies that a plan ends on."""
        changes: dict[int | None, dict[str, Any]] = {}
        appliances = list(self.appliances)
        for shortfall in shortfalls:
            position, name, amount = shortfall.battery, shortfall.constraint, shortfall.amount
            own = changes.setdefault(position, {})
            if shortfall.appliance is not None:
                appliance = appliances[shortfall.appliance]
                assert isinstance(appliance, EnergyAppliance)
                appliances[shortfall.appliance] = appliance.short_of(amount)
            elif position is not None and name == "soc_end":
                own[name] = ends[position]
            else:
                wished = getattr(self.site if position is None else self.batteries[position], name)
                if name not in own:
                    own[name] = np.full(len(self.load), wished)
                own[name][shortfall.index] += amount if name in UPPER_LIMITS else -amount
        if not changes:
            return self
        batteries = [replace(own, **changes.get(k, {})) for k, own in enumerate(self.batteries)]
        changed = replace(self, batteries=batteries, appliances=appliances)
        return changed.with_site(**changes.get(None, {}))

    def owner_of(self, row: int | None) -> tuple[int | None, int | None]:
        """One of the `stores` as a position among the batteries, or else among the appliances."""
        if row is None or row < len(self.batteries):
            return row, None
        positions = [k for k, own in enumerate(self.appliances) if isinstance(own, EnergyAppliance)]
        return None, positions[row - len(self.batteries)]

    def name(self, battery: int | None, appliance: int | None = None) -> str:
        given, fallback = None, "the connection"
        if battery is not None:
            given, fallback = self.ids[battery], f"battery {battery}"
        elif appliance is not None:
            given, fallback = self.appliances[appliance].id, f"appliance {appliance}"
        return quoted(given) if isinstance(given, str) else fallback

    def beyond_precision(self) -> InvalidInput:
        devices = "batteries" if self.batteries else "appliances"
        return invalid(devices, "span too many orders of magnitude to solve for")

    def end_of(self, index: int) -> str:
        end = f"the end of interval {index}"
        return end if self.clock is None else f"{self.clock[index + 1]} ({end})"

    @property
    def load(self) -> Array:
        return self.site.load

    @cached_property
    def stores(self) -> list[BatteryProblem]:
        """The batteries, and then the appliances that have an energy."""
        return self.batteries + [own.as_store(self.site) for own in self.energy_appliances.values()]

    @cached_property
    def energy_appliances(self) -> dict[int, EnergyAppliance]:
        """By their position among the `stores`."""
        found = (own for own in self.appliances if isinstance(own, EnergyAppliance))
        return dict(enumerate(found, len(self.batteries)))

    @cached_property
    def profile_appliances(self) -> list[ProfileAppliance]:
        return [own for own in self.appliances if isinstance(own, ProfileAppliance)]

    @cached_property
    def buy_price(self) -> Array:
        assert self.site.buy_price is not None
        return np.full(len(self.load), self.site.buy_price)

    @cached_property
    def dt(self) -> Array:
        return self.site.lengths
