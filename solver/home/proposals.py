"""Setting up the beam search, which proposes a plan in the neighbourhood of a guide.

The guide is a solution of the relaxation, or a plan. A device's cost to go mixes two views of
what its power will cost: the guide's multipliers, as if the others could give way without limit,
and the tariff with the others' power held as it is. `caution` is the weight of the second.
"""

import math

import numpy as np

from solver.arrays import Array
from solver.home.highs import Vertex
from solver.home.model import Model
from solver.home.problem import HomeFlows
from solver.home.program import NOISE, HomeProgram, Indices
from solver.kernels.beam.beam import Beam
from solver.kernels.beam.cost_to_go import CostToGo
from solver.kernels.beam.dispatch import Dispatch

# In a cost to go, power beyond a limit costs at most this. The dearest price is about 1.
CROWDING = 1.0


class Proposer:
    """`program` is the model's, or one that was built on it and has other costs and bounds."""

    def __init__(self, model: Model, program: HomeProgram) -> None:
        self.model, self.program, self.count = model, program, len(model.dt)
        home, unit = model.home, model.unit
        self.site = site = np.empty((9, self.count))
        site[0], site[1] = program.row_low[model.meter], program.high[model.curtailed]
        site[2], site[3] = program.cost[model.bought], -program.cost[model.sold]
        site[4], site[5] = program.high[model.bought], program.high[model.sold]
        site[6] = program.cost[model.excess] * home.site.peak_window
        site[7], site[8] = -np.inf, np.inf
        self.stores, self.choices = np.zeros((2, 10, len(home.stores), self.count))
        for k, (battery, store) in enumerate(zip(home.stores, model.stores, strict=True)):
            gain, loss, drain, wear, intercept, slope, shares = self.stores[:7, k]
            gain[:] = model.dt * battery.charge_gain
            loss[:] = model.dt / battery.discharge_efficiency
            drain[:], wear[:] = model.dt * battery.drain / unit, program.cost[store.discharge]
            taper = battery.taper or (math.inf, 0.0)
            intercept[:], slope[:] = taper[0] / unit, taper[1]
            if battery.inverter_limit < math.inf:
                shares[:] = 1.0
                site[7] = (battery.pv - battery.inverter_limit) / unit
                site[8] = (battery.pv + battery.inverter_limit) / unit
            low, high, least_in, least_out, solar_only, home_only = self.choices[:6, k]
            low[:] = program.low[store.charge] - program.high[store.discharge]
            high[:] = program.high[store.charge] - program.low[store.discharge]
            least_in[:], least_out[:] = program.least[store.charge], program.least[store.discharge]
            solar_only[:], home_only[:] = not battery.grid_charging, not battery.grid_discharging
        for k, top_up in model.top_ups.items():
            self.choices[8, k] = program.high[top_up.power] * model.dt
            self.choices[9, k] = home.stores[k].capacity / unit
        ruled = sum(not (own.grid_charging and own.grid_discharging) for own in home.batteries)
        self.sides = np.where(site[3] > site[2], 2.0, 0.0)
        if ruled:  # Two batteries with rules may also need the meter to stand still.
            self.sides[:] = 1 + min(ruled, 2)

    def propose(self, guide: Vertex, width: int, caution: float, grain: float) -> HomeFlows:
        """`width` plans are kept. Energies count as the same within `grain` of a step."""
        model, home, size = self.model, self.model.home, len(self.model.stores)
        duals = guide.duals.copy()
        for store in model.stores:
            duals[store.balance] = duals[store.taper] = 0.0
        self._guide, self._caution = guide, caution
        self._prices = self.program.reduced_costs(duals)
        self._grid = guide.x[model.bought] - guide.x[model.sold]
        self._peak = home.site.peak_so_far / model.unit + guide.x[model.excess].item()
        ahead = CostToGo(size * self.count)
        for k in range(size):
            self._look_ahead(k, ahead)
            self._mark_choices(k, grain)
        beam = Beam(Dispatch(self.site, self.stores, ahead), self.choices, self.sides, width)
        beam.add_appliances(*self._appliance_tables())
        energies = np.array([own.soc_start for own in home.stores]) / model.unit
        flows, firsts = beam.search(energies, self._peak)
        flows *= model.unit
        return HomeFlows(flows[:size], flows[size], [int(first) for first in firsts])

    def _look_ahead(self, k: int, ahead: CostToGo) -> None:
        program, store, x = self.program, self.model.stores[k], self._guide.x
        gain, loss, drain, wear, intercept, slope = self.stores[:6, k, :, None]
        low, high, least_in, least_out = self.choices[:4, k, :, None]
        high = np.maximum(np.minimum(high, intercept - slope * x[store.soc, None]), low)
        others = (self._grid - x[store.charge] + x[store.discharge])[:, None]
        kinks = -others, self._peak - others, self.site[4, :, None] - others
        powers = np.concatenate([low, high, 0.0 * low, least_in, -least_out, *kinks], axis=1)
        powers = np.where(powers > 0.0, np.maximum(powers, least_in), powers)
        powers = np.where(powers < 0.0, np.minimum(powers, -least_out), powers)
        powers = np.sort(np.minimum(np.maximum(powers, low), high), axis=1)
        charged, discharged = np.maximum(powers, 0.0), np.maximum(-powers, 0.0)
        priced = self._prices[store.charge, None] * charged
        priced += self._prices[store.discharge, None] * discharged
        billed = self._bill(others + powers, np.arange(self.count)[:, None]) + wear * discharged
        ahead.fill(
            k * self.count,
            gain * charged - loss * discharged - drain,
            priced + self._caution * (billed - priced),
            np.array([program.low[store.soc], program.high[store.soc]]),
            -self._prices[store.soc],
        )

    def _mark_choices(self, k: int, grain: float) -> None:
        """A store has a choice where it has a least power, or where wasting energy may pay."""
        low, high, least_in, least_out, _, _, splits, same, top_up, _ = self.choices[:, k]
        is_burden = self._guide.duals[self.model.stores[k].balance] > -NOISE
        may_waste = (low < 0.0) & (high > 0.0) & (is_burden | (self.site[2:4].min(axis=0) < 0.0))
        splits[:] = may_waste | (high * least_in > 0.0) | (low * least_out < 0.0) | (top_up > 0.0)
        step = (least_in[0] or max(high.max(), -low.min())) * self.stores[0, k].max()
        same[:] = max(grain * step, NOISE)

    def _appliance_tables(self) -> tuple[Array, Array]:
        """See `Beam.add_appliances`."""
        model, (x, duals) = self.model, self._guide
        runs, tables = [], [np.zeros(0)]
        for appliance, starts in zip(model.home.profile_appliances, model.starts, strict=True):
            profile, first = appliance.profile / model.unit, appliance.starts[0]
            at = np.array(appliance.starts)[:, None] + np.arange(len(profile))
            others = self._grid[at] - np.convolve(x[starts], profile)[at - first]
            priced = duals[model.meter[at]] * profile
            billed = self._bill(others + profile, at) - self._bill(others, at)
            costs = priced + self._caution * (billed - priced)
            rest = np.cumsum(costs[:, ::-1], axis=1)[:, ::-1]
            waiting = np.minimum.accumulate(rest[::-1, 0])[::-1]
            runs.append([first, len(appliance.starts), len(profile), sum(map(len, tables))])
            tables += [profile, waiting, (rest - costs).ravel()]
        return np.array(runs, float), np.concatenate(tables)

    def _bill(self, grid: Array, at: Indices) -> Array:
        buy, sell, most_bought, _, peak_price = self.site[2:7, at]
        crowding = CROWDING * self.model.dt[at]
        bill: Array = np.where(grid > 0.0, buy, sell) * grid
        bill += np.minimum(peak_price, crowding) * np.maximum(grid - self._peak, 0.0)
        bill += crowding * np.maximum(grid - most_bought, 0.0)
        return bill
