"""The flows that exclude each other, and the cuts that keep the relaxation near to real plans."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.home.flow_limits import ROUNDING, FlowLimits
from solver.home.problem import Home
from solver.home.program import NOISE, Indices, Mask, ProgramBuilder

STEEPEST_CUT = 1e6


class Flow(NamedTuple):
    """A column for each interval, and the most that it can be."""

    columns: Indices
    most: Array


class Choices(NamedTuple):
    """Adds to `build`. `limits` are in the program's unit, which is `unit` of the home's."""

    build: ProgramBuilder
    home: Home
    limits: FlowLimits
    unit: float
    bought: Flow
    sold: Flow
    charges: Sequence[Flow]
    discharges: Sequence[Flow]
    excess: Indices

    def add(self) -> None:
        site, buy_price = self.home.site, self.home.buy_price
        if (pays := np.greater(site.sell_price, buy_price)).any():
            self._forbid_reselling(pays)
        wasting_pays = np.minimum(buy_price, site.sell_price) < 0.0
        devices = zip(self.home.stores, self.charges, self.discharges, strict=True)
        for battery, charge, discharge in devices:
            self._exclude(charge, discharge, is_contested=wasting_pays)
            if not battery.grid_charging:
                self._exclude(charge, self.bought)
            if not battery.grid_discharging:
                self._exclude(discharge, self.sold)
            if battery.min_charge_power > NOISE * self.unit:
                others = [own for own in self.discharges if own is not discharge and own.most.any()]
                self._cover_bursts(charge, battery.min_charge_power / self.unit, others)

    def _exclude(
        self, one: Flow, other: Flow, where: Mask | bool = True, is_contested: Mask | bool = True
    ) -> Indices:
        """Make pairs. In the relaxation, contested ones share their interval. Return those."""
        both = (one.most > 0.0) & (other.most > 0.0) & where
        contested = both & is_contested
        self.build.pair(one.columns[both], other.columns[both], contested[both])
        (at,) = contested.nonzero()
        if len(at):
            first, second = one.most[at], other.most[at]
            larger = np.maximum(first, second)
            terms = (second / larger, one.columns[at]), (first / larger, other.columns[at])
            self.build.rows(len(at), -np.inf, first * second / larger, *terms)
        return at

    def _forbid_reselling(self, pays: Mask) -> None:
        """What is sold is discharged, or the surplus of the share of the interval that exports."""
        at = self._exclude(self.bought, self.sold, pays)
        # A flow that rounding alone allows would give the cut a coefficient that HiGHS refuses.
        smaller = np.minimum(self.bought.most[at], self.sold.most[at])
        at = at[np.abs(self.limits.surplus[at]) <= STEEPEST_CUT * smaller]
        surplus = self.limits.surplus[at]
        over, under = np.maximum(surplus, 0.0), np.maximum(-surplus, 0.0)
        sold = 1.0 + under / self.sold.most[at], self.sold.columns[at]
        bought = over / self.bought.most[at], self.bought.columns[at]
        discharged = [(-1.0, own.columns[at]) for own in self.discharges]
        self.build.rows(len(at), -np.inf, over, sold, bought, *discharged)

    def _cover_bursts(self, charge: Flow, least: float, others: list[Flow]) -> None:
        """The relaxation would charge slowly where the device must run in bursts.

        Room for less than the least power covers only that share of whatever is charged. The rest
        comes from the other batteries, or from beyond the level that the room is counted to.
        """
        site, discharged = self.home.site, [own.columns for own in others]
        levels: list[tuple[Series, list[Indices]]] = [(0.0, [self.bought.columns])]
        if site.has_grid_limits:
            levels.append((site.import_limit, []))
        if site.peak_price:
            paid_for = np.where(site.peak_window, site.peak_so_far, np.inf)
            levels.append((paid_for, [self.excess.repeat(len(charge.most))]))
        for level, beyond in levels:
            room = self.limits.surplus + level / self.unit
            self._cover(charge, room / least, beyond + discharged)
            if others:
                self._cover(charge, sum((own.most for own in others), room) / least, beyond)

    def _cover(self, charge: Flow, share: Array, sources: list[Indices]) -> None:
        (at,) = ((share > 0.0) & (share < 1.0 - ROUNDING) & (charge.most > 0.0)).nonzero()
        if len(at):
            terms = [(1.0, columns[at]) for columns in sources]
            self.build.rows(len(at), 0.0, np.inf, (share[at] - 1.0, charge.columns[at]), *terms)
