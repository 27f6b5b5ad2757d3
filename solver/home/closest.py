"""The nearest feasible home, when its wishes conflict.

Every limit that can fail gets a column for the amount by which it is missed, so that idling is
always a plan. Those amounts are then minimised one after another, in the order of their priority.
The beam search proposes the choices, as for a bill, and HiGHS branches only where they fall short.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.home.flow_limits import flow_limits
from solver.home.highs import Simplex, Vertex, Work
from solver.home.model import Model
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.home.program import NOISE, HomeProgram, Indices, ProgramBuilder
from solver.home.proposals import Proposer
from solver.home.rounding import SMALL
from solver.home.search import Search

# The first group never gives way: a miss in it only shows where the request is impossible.
PHYSICAL = ("capacity", "power_min", "power_max", "inverter_limit")
WINDOWS = ("soc_min", "soc_max", "energy")
ENERGIES = (*WINDOWS, "soc_end")
PRIORITIES = (PHYSICAL, ("drain",), ("import_limit", "export_limit"), WINDOWS, ("soc_end",))
# For each run of the beam search: the price of the misses, where power beyond a limit costs 1, and
# then the width, caution and grain of `Proposer.propose`.
TRIALS = ((1.0, 8, 0.3, 0.1), (1.0, 24, 0.05, 0.1), (0.3, 24, 0.6, 0.02), (0.03, 24, 0.3, 0.1))
# A small program is branched on for so many steps even where no proof is needed.
SMALL_STEPS = 30
# Where devices run in bursts, proving the least miss of an energy takes seconds. It is proved to
# within a share of the store's capacity, unless there is a tolerance or little to switch on or off.
SHARE_IN_DOUBT, FEW_SWITCHES = 0.03, 30


class Miss(NamedTuple):
    """The column that says by how much a limit is missed, and the row that it loosens."""

    interval: int
    constraint: str
    store: int | None
    column: int
    row: int


class Wishes(NamedTuple):
    """Rows that say sign * column <= limit + miss."""

    rows: Indices
    columns: Indices
    misses: Indices
    sign: float
    is_for_meter: bool


class Closest:
    """`x` is a plan throughout, which misses nothing by more than `shortfalls` has yielded."""

    def __init__(self, home: Home, work: Work) -> None:
        self.home, self.work = home, work
        self.model = model = Model(_without_wishes(home))
        self._build = ProgramBuilder(model.program)
        self._misses, self._wishes = list[Miss](), list[Wishes]()
        for name, flow, most in (
            ("import_limit", model.bought, model.limits.bought),
            ("export_limit", model.sold, model.limits.sold),
        ):
            self._wish(name, None, flow, 1.0, getattr(home.site, name), most * model.unit)
        for position in range(len(home.batteries)):
            self._loosen_battery(position)
        for row, appliance in home.energy_appliances.items():
            wished = np.where(np.arange(len(home.load)) == appliance.due, appliance.energy, 0.0)
            self._wish("energy", row, model.stores[row].soc, -1.0, wished, 0.0)
        self.program = self._build.program()
        for row in home.energy_appliances:
            self.program.low[model.stores[row].soc] = 0.0
        self._is_settled = np.zeros(len(self.program.cost), bool)
        switches = len(np.flatnonzero(self.program.least * self.program.high))
        self.is_thorough = home.tolerance is not None or switches <= FEW_SWITCHES
        self._share_in_doubt = 0.0 if self.is_thorough else SHARE_IN_DOUBT
        self._simplex = Simplex(self.program, model.idle_basis, work)
        firsts = [appliance.starts[0] for appliance in home.profile_appliances]
        idle = HomeFlows(np.zeros_like(model.limits.charge), np.zeros(len(home.load)), firsts)
        if (found := Search(self.program, self._simplex).improve(self._guide(idle))) is None:
            raise home.beyond_precision()
        self.x = found.x
        self.doubt = 0.0
        """By how much the last shortfall may be larger than it need be."""

    @property
    def flows(self) -> HomeFlows:
        return self.model.to_flows(self.x)

    def shortfalls(self) -> Iterator[HomeShortfall]:
        """Each as small as those before it allow, to within `doubt`."""
        for names in PRIORITIES:
            misses = [miss for miss in self._misses if miss.constraint in names]
            misses.sort(key=lambda miss: miss.interval)
            columns = np.array([miss.column for miss in misses], np.intp)
            has_moved = True
            for rank, miss in enumerate(misses):
                if has_moved and self.x[miss.column] > NOISE:
                    # Shrinking all the rest at once, the earlier more, settles most of them.
                    self._lower(columns[rank:], np.linspace(2.0, 1.0, len(misses) - rank), None)
                    has_moved = False
                if self.x[miss.column] > NOISE and self.work.left > 0:
                    has_fallen = self._lower(columns[rank : rank + 1], 1.0, self._leeway(miss))
                    has_moved = has_fallen and not self.doubt
                if (amount := self.x.item(miss.column)) > NOISE:
                    missed, owner = amount * self.model.unit, self.home.owner_of(miss.store)
                    yield HomeShortfall(miss.constraint, miss.interval, missed, *owner)
                self._settle(miss, amount)
            if "import_limit" in names:
                self._narrow_flows()

    def energy(self, position: int, index: int) -> float:
        return self.x.item(self.model.stores[position].soc[index]) * self.model.unit

    def extreme_energy(self, position: int, index: int, sign: float) -> float:
        """The least energy that the wishes settled so far allow there, or with -1 the most."""
        leeway = self._share_in_doubt * self.home.stores[position].capacity / self.model.unit
        self._lower(self.model.stores[position].soc[index : index + 1], sign, leeway)
        return self.energy(position, index)

    def _leeway(self, miss: Miss) -> float:
        if miss.store is None or miss.constraint not in ENERGIES:
            return 0.0
        return self._share_in_doubt * self.home.stores[miss.store].capacity / self.model.unit

    def _lower(self, columns: Indices, weights: Series, leeway: float | None) -> bool:
        """Minimise this sum, and prove it to within `leeway` unless that is None.

        Return whether it fell. A sum that might be 0 gets no leeway: no miss is listed in vain.
        """
        cost = np.zeros(len(self.x))
        cost[columns] = weights
        before = float(cost @ self.x)
        search = Search(self.program._replace(cost=cost), self._simplex)
        relaxed = search.relax()
        enough = max(leeway or 0.0, NOISE) if abs(search.bound) > NOISE else NOISE
        if search.bound < before - NOISE and search.gap > enough:
            for guide in self._guides(search.program, relaxed):
                search.improve(guide)
                if search.gap <= enough:
                    break
            if leeway is not None and search.gap > enough:
                search.branch(enough)
            elif search.gap > enough and len(self.model.program.values) <= SMALL:
                search.branch(enough, SMALL_STEPS)
        gap = min(search.cost, before) - search.bound
        self.doubt = gap * self.model.unit if gap > 100 * NOISE else 0.0
        if search.best is None or search.cost >= before - NOISE:
            return False
        self.x = search.best.x
        return True

    def _settle(self, miss: Miss, amount: float) -> None:
        """Hold a miss. At its least its row is tight, which the relaxation would not know."""
        self.program.high[miss.column], self._is_settled[miss.column] = max(amount, 0.0), True
        if amount > NOISE and miss.constraint in WINDOWS and not self.doubt:
            self.program.low[miss.column] = amount
            self.program.row_low[miss.row] = self.program.row_high[miss.row]
        elif amount > NOISE and miss.constraint == "soc_end" and miss.store is not None:
            self.extreme_energy(miss.store, miss.interval, -1.0)  # Of two as near, the higher.

    def _narrow_flows(self) -> None:
        """Within the settled grid limits, a device may be unable to reach its least power."""
        model, high = self.model, self._as_bounds(self.program, self.x).high
        into, out = (high[flow] * model.unit for flow in (model.bought, model.sold))
        limits = flow_limits(model.home.with_site(import_limit=into, export_limit=out))
        for store, *most in zip(model.stores, limits.charge, limits.discharge, strict=True):
            for columns, limit in zip((store.charge, store.discharge), most, strict=True):
                self.program.high[columns] = np.maximum(limit / model.unit, self.x[columns])

    def _guides(self, program: HomeProgram, relaxed: Vertex | None) -> Iterator[Array]:
        """Choices to try, the quickest first."""
        yield self.x
        if relaxed is not None:
            bounded = self._as_bounds(program, relaxed.x)
            for price, width, caution, grain in TRIALS:
                scale = price / np.abs(program.cost).sum()
                proposer = Proposer(self.model, bounded._replace(cost=scale * program.cost))
                guide = Vertex(relaxed.x, scale * relaxed.duals)
                yield self._guide(proposer.propose(guide, width, caution, grain))
            yield relaxed.x

    def _guide(self, flows: HomeFlows) -> Array:
        return np.append(self.model.to_guide(flows), np.zeros(len(self._misses)))

    def _as_bounds(self, program: HomeProgram, x: Array) -> HomeProgram:
        """The beam search knows only bounds and prices. It gets the wishes that count as bounds.

        An energy that even the relaxation `x` misses is left to its price, or the search would
        break the limits that come before it.
        """
        low, high = program.low.copy(), program.high.copy()
        for rows, columns, misses, sign, is_for_meter in self._wishes:
            is_settled = self._is_settled[misses]
            counts = is_settled | (program.cost[misses] > 0.0) & (
                is_for_meter | (x[misses] <= NOISE)
            )
            limits = program.row_high[rows] + np.where(is_settled, program.high[misses], x[misses])
            at, bounds = columns[counts], high if sign > 0.0 else low
            bounds[at] = np.clip(sign * limits[counts], low[at], high[at])
        return program._replace(low=low, high=high)

    def _loosen_battery(self, position: int) -> None:
        battery, store = self.home.batteries[position], self.model.stores[position]
        dt, capacity, unit = self.model.dt, battery.capacity, self.model.unit
        count, drain = len(dt), np.broadcast_to(battery.drain, len(dt))
        drained, fed = np.flatnonzero(drain > 0.0), np.flatnonzero(drain < 0.0)
        self._allow(
            "drain", position, drained, store.balance[drained], -dt[drained], drain[drained]
        )
        self._allow("capacity", position, fed, store.balance[fed], 1.0, -(dt * drain)[fed])
        at, rows = store.inverter
        self._allow("inverter_limit", position, at, rows, 1.0, np.full(count, battery.pv)[at])
        self._wish("power_min", position, store.charge, -1.0, battery.power_min, 0.0)
        self._wish("power_max", position, store.discharge, -1.0, -battery.power_max, 0.0)
        self._wish("soc_min", position, store.soc, -1.0, battery.soc_min, 0.0)
        self._wish("soc_max", position, store.soc, 1.0, battery.soc_max, capacity)
        if battery.soc_end is not None:  # One miss serves both sides, so the nearer side wins.
            end, miss = store.soc[-1:], self._build.columns(1, 0.0, capacity / unit)
            for sign in (1.0, -1.0):
                limit = sign * battery.soc_end / unit
                row = self._build.rows(1, -np.inf, limit, (sign, end), (-1.0, miss))
                self._wishes.append(Wishes(row, end, miss, sign, False))
            self._misses.append(Miss(count - 1, "soc_end", position, miss.item(), row.item()))

    def _wish(
        self,
        name: str,
        position: int | None,
        columns: Indices,
        sign: float,
        wished: Series,
        furthest: Series,
    ) -> None:
        """Wish for sign * column <= sign * wished, wherever `furthest` would break that."""
        limit = np.broadcast_to(sign * wished, len(columns))
        most = sign * furthest - limit
        if len(at := np.flatnonzero(most > 0.0)):
            scaled = limit[at] / self.model.unit
            rows = self._build.rows(len(at), -np.inf, scaled, (sign, columns[at]))
            misses = self._allow(name, position, at, rows, -1.0, most[at])
            self._wishes.append(Wishes(rows, columns[at], misses, sign, position is None))

    def _allow(
        self, name: str, position: int | None, at: Indices, rows: Indices, by: Series, most: Series
    ) -> Indices:
        columns = self._build.columns(len(at), 0.0, most / self.model.unit)
        self._build.add(rows, (by, columns))
        places = zip(at.tolist(), columns.tolist(), rows.tolist(), strict=True)
        self._misses += [Miss(index, name, position, column, row) for index, column, row in places]
        return columns


def _without_wishes(home: Home) -> Home:
    def bare(own: BatteryProblem) -> BatteryProblem:
        low, high = np.minimum(own.power_min, 0.0), np.maximum(own.power_max, 0.0)
        return replace(
            own, power_min=low, power_max=high, soc_min=0.0, soc_max=own.capacity, soc_end=None
        )

    free = home.with_site(import_limit=math.inf, export_limit=math.inf)
    return replace(free, batteries=list(map(bare, free.batteries)))
