"""A home as a program: a balance for each store and for the meter, and a row for each rule."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.home.appliances import EnergyAppliance, ProfileAppliance
from solver.home.choices import Choices, Flow
from solver.home.flow_limits import FlowLimits, energy_windows, flow_limits, top_up_limit
from solver.home.highs import Basis
from solver.home.problem import Home, HomeFlows
from solver.home.program import NOISE, HomeProgram, Indices, ProgramBuilder
from solver.series import largest

# As for one battery: a store with room takes the PV, but makes no round trip for it.
CURTAILING = 1.001
# The effort of drawing an appliance's energy at the end, and not at the start. It is too small
# to be worth branching for.
WAITING = 2e-5


class SomeRows(NamedTuple):
    """A rule has rows only for the intervals in which it may bind."""

    intervals: Indices
    rows: Indices


class Store(NamedTuple):
    """A battery's columns, then its rows. The last two are empty if it has no such limit."""

    charge: Indices
    discharge: Indices
    soc: Indices
    balance: Indices
    taper: Indices
    inverter: SomeRows


class TopUp(NamedTuple):
    """The columns for what an appliance draws below its least power, and for where it may."""

    power: Indices
    is_last: Indices


class Model:
    """Powers and energies count in `unit` and costs in `money`, to suit HiGHS's tolerances.

    Both are powers of two, apart from the 1000 of a request in W, so scaling rounds nothing.
    """

    def __init__(self, home: Home) -> None:
        site, count, limits = home.site, len(home.load), flow_limits(home)
        self.home, self.dt, self._build = home, home.dt, ProgramBuilder()
        runs = home.profile_appliances
        sizes = [limits.charge.max(initial=0.0), limits.discharge.max(initial=0.0)]
        sizes += map(largest, [site.load, site.pv, *(own.profile for own in runs)])
        sizes += (largest(top_up_limit(own, self.dt)) for own in home.energy_appliances.values())
        self.unit = _power_of_two(max(sizes) / 8)
        self.limits = FlowLimits(*(limit / self.unit for limit in limits))
        prices = [home.buy_price, site.sell_price, *(own.soc_end_value for own in home.stores)]
        prices += [site.peak_price / 16, *(own.wear_cost for own in home.batteries)]
        self._dearest = _power_of_two(max(map(largest, prices)))
        self.money = self._dearest * self.unit * site.kilo

        self._waiting = self.dt * np.arange(count) * (WAITING / count)
        build, per_price = self._build, self.dt / self._dearest
        net, spare = site.net_load / self.unit, site.curtailable / self.unit
        self.bought = build.columns(count, 0.0, self.limits.bought, per_price * home.buy_price)
        self.sold = build.columns(count, 0.0, self.limits.sold, -per_price * site.sell_price)
        self.curtailed = build.columns(count, 0.0, spare, effort=CURTAILING * self.dt)
        flows = (1.0, self.bought), (-1.0, self.sold), (-1.0, self.curtailed)
        self.meter = build.rows(count, net, net, *flows)
        self.stores = [self._add_store(position) for position in range(len(home.stores))]
        self.starts = [self._add_appliance(appliance) for appliance in runs]
        self.top_ups = {
            row: self._add_top_up(appliance, self.stores[row])
            for row, appliance in home.energy_appliances.items()
            if appliance.min_power
        }
        self.excess, self.peak = self._add_peak()
        Choices(
            *(build, home, self.limits, self.unit),
            *(Flow(self.bought, self.limits.bought), Flow(self.sold, self.limits.sold)),
            list(map(Flow, (own.charge for own in self.stores), self.limits.charge)),
            list(map(Flow, (own.discharge for own in self.stores), self.limits.discharge)),
            self.excess,
        ).add()
        self.program: HomeProgram = build.program()

    @property
    def idle_basis(self) -> Basis:
        """Starting from idle batteries takes a quarter of the iterations of a cold start."""
        flow = np.where(self.limits.surplus > 0.0, self.sold, self.bought)
        columns = np.concatenate([flow, *(store.soc for store in self.stores)])
        return Basis(columns, np.concatenate([self.meter, *(s.balance for s in self.stores)]))

    def to_flows(self, x: Array) -> HomeFlows:
        powers = np.empty((len(self.stores), len(self.dt)))
        for power, store in zip(powers, self.stores, strict=True):
            power[:] = (x[store.charge] - x[store.discharge]) * self.unit
        for row, top_up in self.top_ups.items():
            powers[row] += x[top_up.power] * self.unit
        runs = zip(self.home.profile_appliances, self.starts, strict=True)
        firsts = [appliance.starts[x[starts].argmax()] for appliance, starts in runs]
        return HomeFlows(powers, x[self.curtailed] * self.unit, firsts)

    def to_guide(self, flows: HomeFlows) -> Array:
        """The columns that have a choice, as `flows` sets them."""
        x, grid = np.zeros(len(self.program.cost)), self.home.grid(flows) / self.unit
        x[self.bought], x[self.sold] = np.maximum(grid, 0.0), np.maximum(-grid, 0.0)
        for power, store in zip(flows.powers / self.unit, self.stores, strict=True):
            x[store.charge], x[store.discharge] = np.maximum(power, 0.0), np.maximum(-power, 0.0)
        for row, top_up in self.top_ups.items():
            charge = self.stores[row].charge
            for last in np.flatnonzero(x[charge] > NOISE)[-1:]:
                if x[charge[last]] < self.program.least[charge[last]] - NOISE:
                    x[charge[last]], x[top_up.is_last[last]] = 0.0, 1.0
        runs = zip(self.home.profile_appliances, self.starts, flows.firsts, strict=True)
        for own, starts, first in runs:
            x[starts[first - own.starts[0]]] = 1.0
        return x

    def _add_store(self, position: int) -> Store:
        battery, build, unit = self.home.stores[position], self._build, self.unit
        dt, count = self.dt, len(self.dt)
        into, out = self.limits.charge[position], self.limits.discharge[position]
        wear = dt * (battery.wear_cost / self._dearest)
        effort = self._waiting if position in self.home.energy_appliances else dt
        charge = self._add_power(battery.power_min, into, 0.0, effort, battery.min_charge_power)
        discharge = self._add_power(-battery.power_max, out, wear, dt, battery.min_discharge_power)
        build.add(self.meter, (-1.0, charge), (1.0, discharge))

        low, high = energy_windows(battery) / unit
        credit, inflow = np.zeros(count), dt * (battery.drain / -unit)
        credit[-1] = -battery.soc_end_value / self._dearest
        inflow[0] += battery.soc_start / unit
        soc = build.columns(count, low, high, credit)
        steps = (-dt * battery.charge_gain, charge), (dt / battery.discharge_efficiency, discharge)
        balance = build.rows(count, inflow, inflow, (1.0, soc), *steps)
        build.add(balance[1:], (-1.0, soc[:-1]))

        tapered, shared = balance[:0], SomeRows(balance[:0], balance[:0])
        if (taper := battery.taper) is not None:
            terms = (1.0, charge), (taper.slope, soc)
            tapered = build.rows(count, -np.inf, taper.intercept / unit, *terms)
        if battery.inverter_limit < math.inf:
            pv, limit = np.full(count, battery.pv / unit), battery.inverter_limit / unit
            intake = into + battery.curtailable / unit - pv
            at = np.flatnonzero((pv + out > limit) | (intake > limit))
            taken = (1.0, self.curtailed[at]), (1.0, charge[at]), (-1.0, discharge[at])
            shared = SomeRows(at, build.rows(len(at), pv[at] - limit, pv[at] + limit, *taken))
        return Store(charge, discharge, soc, balance, tapered, shared)

    def _add_power(
        self, forced: Series, most: Array, cost: Series, effort: Array, least: float
    ) -> Indices:
        low: Series = 0.0
        if not (isinstance(forced, float) and forced <= 0.0):
            low = np.where(np.greater(forced, 0.0), np.maximum(forced, least), 0.0) / self.unit
        return self._build.columns(len(most), low, most, cost, effort, least / self.unit)

    def _add_top_up(self, appliance: EnergyAppliance, store: Store) -> TopUp:
        """The store's own charging keeps to the least power. This comes on top of it, once."""
        build, full = self._build, appliance.most_energy / self.unit
        most = top_up_limit(appliance, self.dt) / self.unit
        power = build.columns(len(most), 0.0, most, effort=self._waiting)
        is_last = build.columns(len(most), 0.0, np.sign(most), least=1.0)
        build.add(self.meter, (-1.0, power))
        build.add(store.balance, (-self.dt, power))
        at = np.flatnonzero(most)
        limit = appliance.power_limit[at] / self.unit
        build.rows(len(at), -np.inf, limit, (1.0, power[at]), (1.0, store.charge[at]))
        build.rows(len(at), -np.inf, 0.0, (1.0, power[at]), (-most[at], is_last[at]))
        build.add(build.rows(1, -np.inf, 1.0).repeat(len(at)), (1.0, is_last[at]))
        if appliance.extra_energy:
            build.rows(len(at), -np.inf, 0.0, (full, is_last[at]), (-1.0, store.soc[at]))
        else:  # It draws nothing later, whether or not it has got all of its energy.
            at = at[at < len(most) - 1]
            later = (1.0, store.soc[-1:].repeat(len(at))), (-1.0, store.soc[at])
            build.rows(len(at), -np.inf, full, (full, is_last[at]), *later)
        return TopUp(power, is_last)

    def _add_appliance(self, appliance: ProfileAppliance) -> Indices:
        """A column for each start, of which one is 1."""
        firsts, length, build = np.array(appliance.starts), len(appliance.profile), self._build
        starts = build.columns(len(firsts), 0.0, 1.0, least=1.0)
        build.add(build.rows(1, 1.0, 1.0).repeat(len(firsts)), (1.0, starts))
        running = (firsts[:, None] + np.arange(length)).ravel()
        drawn = np.tile(appliance.profile / self.unit, len(firsts))
        build.add(self.meter[running], (-drawn, starts.repeat(length)))
        return starts

    def _add_peak(self) -> tuple[Indices, SomeRows]:
        """One column for the excess over `peak_so_far`."""
        site, paid_for = self.home.site, self.home.site.peak_so_far / self.unit
        most = self.limits.bought * site.peak_window - paid_for
        (at,) = (most * site.peak_price > 0.0).nonzero()
        cost = site.peak_price / self._dearest
        excess = self._build.columns(1, 0.0, float(most[at].max(initial=0.0)), cost)
        terms = (1.0, self.bought[at]), (-1.0, excess.repeat(len(at)))
        return excess, SomeRows(at, self._build.rows(len(at), -np.inf, paid_for, *terms))


def _power_of_two(size: float) -> float:
    return math.ldexp(1.0, math.frexp(size)[1]) if size > 1e-30 else 1.0
