"""The nearest feasible home, when its wishes conflict.

Every limit that can fail gets a column for the amount by which it is missed, so that idling is
always a plan. Those amounts are then minimised one after another, in the order of their priority.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Series
from solver.battery.problem import BatteryProblem
from solver.home.highs import Simplex, Work
from solver.home.model import Model
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.home.program import NOISE, Indices, ProgramBuilder
from solver.home.search import Search

# The first group never gives way: a miss in it only shows where the request is impossible.
PHYSICAL = ("capacity", "power_min", "power_max", "inverter_limit")
PRIORITIES = (
    PHYSICAL,
    ("drain",),
    ("import_limit", "export_limit"),
    ("soc_min", "soc_max", "energy"),
    ("soc_end",),
)


class Miss(NamedTuple):
    """The column that says by how much a limit is missed, and the row that it loosens."""

    interval: int
    constraint: str
    store: int | None
    column: int
    row: int


class Closest:
    """`x` is a plan throughout, which misses nothing by more than `shortfalls` has yielded."""

    def __init__(self, home: Home, work: Work) -> None:
        self.home, self.work = home, work
        self.model = model = Model(_without_wishes(home))
        self._build, self._misses = ProgramBuilder(model.program), list[Miss]()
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
        self._simplex = Simplex(self.program, model.idle_basis, work)
        firsts = [appliance.starts[0] for appliance in home.profile_appliances]
        idle = HomeFlows(np.zeros_like(model.limits.charge), np.zeros(len(home.load)), firsts)
        guide = np.r_[model.to_guide(idle), np.zeros(len(self._misses))]
        if (found := Search(self.program, self._simplex).improve(guide)) is None:
            raise home.beyond_precision()
        self.x = found.x

    @property
    def flows(self) -> HomeFlows:
        return self.model.to_flows(self.x)

    def shortfalls(self) -> Iterator[HomeShortfall]:
        """Each as small as those before it allow. Past the work limit, as small as was found."""
        for names in PRIORITIES:
            misses = [miss for miss in self._misses if miss.constraint in names]
            misses.sort(key=lambda miss: miss.interval)
            columns = np.array([miss.column for miss in misses], np.intp)
            has_moved = True
            for rank, miss in enumerate(misses):
                if has_moved and self.x[miss.column] > NOISE:
                    # Shrinking all the rest at once, the earlier more, settles most of them.
                    self._lower(columns[rank:], np.linspace(2.0, 1.0, len(misses) - rank), False)
                    has_moved = False
                if self.x[miss.column] > NOISE and self.work.left > 0:
                    has_moved = self._lower(columns[rank : rank + 1], 1.0, True)
                if (amount := self.x.item(miss.column)) > NOISE:
                    missed = amount * self.model.unit
                    yield HomeShortfall(
                        miss.constraint, miss.interval, missed, *self.home.owner_of(miss.store)
                    )
                self._settle(miss, amount)

    def energy(self, position: int, index: int) -> float:
        return self.x.item(self.model.stores[position].soc[index]) * self.model.unit

    def extreme_energy(self, position: int, index: int, sign: float) -> float:
        """The least energy that the wishes settled so far allow there, or with -1 the most."""
        self._lower(self.model.stores[position].soc[index : index + 1], sign, True)
        return self.energy(position, index)

    def _lower(self, columns: Indices, weights: Series, exactly: bool) -> bool:
        """Minimise this sum. Return whether it fell."""
        cost = np.zeros(len(self.x))
        cost[columns] = weights
        before = float(cost @ self.x)
        search = Search(self.program._replace(cost=cost), self._simplex)
        relaxed = search.relax()
        if search.bound >= before - NOISE:
            return False
        for guide in (self.x, self.x if relaxed is None else relaxed.x):
            if search.gap > NOISE:
                search.improve(guide)
        if exactly and search.gap > NOISE:
            search.branch(NOISE)
        if search.best is None or search.cost >= before - NOISE:
            return False
        self.x = search.best.x
        return True

    def _settle(self, miss: Miss, amount: float) -> None:
        """Hold a miss at its least. Its row is then tight, which the relaxation would not know."""
        self.program.high[miss.column] = max(amount, 0.0)
        if amount > NOISE and miss.constraint in ("soc_min", "soc_max", "energy"):
            self.program.low[miss.column] = amount
            self.program.row_low[miss.row] = self.program.row_high[miss.row]

    def _loosen_battery(self, position: int) -> None:
        battery, store = self.home.batteries[position], self.model.stores[position]
        dt, capacity, unit = self.model.dt, battery.capacity, self.model.unit
        count, drain = len(dt), np.broadcast_to(battery.drain, len(dt))
        every, drained = np.arange(count), np.flatnonzero(drain > 0.0)
        self._allow(
            "drain", position, drained, store.balance[drained], -dt[drained], drain[drained]
        )
        fed = np.flatnonzero(drain < 0.0)
        self._allow("capacity", position, fed, store.balance[fed], 1.0, -(dt * drain)[fed])
        at, rows = store.inverter
        self._allow(
            "inverter_limit", position, at, rows, 1.0, np.broadcast_to(battery.pv, count)[at]
        )
        self._wish("power_min", position, store.charge, -1.0, battery.power_min, 0.0)
        self._wish("power_max", position, store.discharge, -1.0, -battery.power_max, 0.0)
        self._wish("soc_min", position, store.soc, -1.0, battery.soc_min, 0.0)
        self._wish("soc_max", position, store.soc, 1.0, battery.soc_max, capacity)
        if battery.soc_end is not None:
            end = battery.soc_end / unit
            row = self._build.rows(1, end, end, (1.0, store.soc[-1:]))
            for sign in (1.0, -1.0):
                self._allow("soc_end", position, every[-1:], row, sign, capacity)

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
        at = np.flatnonzero(most > 0.0)
        rows = self._build.rows(len(at), -np.inf, limit[at] / self.model.unit, (sign, columns[at]))
        self._allow(name, position, at, rows, -1.0, most[at])

    def _allow(
        self, name: str, position: int | None, at: Indices, rows: Indices, by: Series, most: Series
    ) -> None:
        columns = self._build.columns(len(at), 0.0, most / self.model.unit)
        self._build.add(rows, (by, columns))
        places = zip(at.tolist(), columns.tolist(), rows.tolist(), strict=True)
        self._misses += [Miss(index, name, position, column, row) for index, column, row in places]


def _without_wishes(home: Home) -> Home:
    def bare(own: BatteryProblem) -> BatteryProblem:
        low, high = np.minimum(own.power_min, 0.0), np.maximum(own.power_max, 0.0)
        return replace(
            own, power_min=low, power_max=high, soc_min=0.0, soc_max=own.capacity, soc_end=None
        )

    free = home.with_site(import_limit=math.inf, export_limit=math.inf)
    return replace(free, batteries=list(map(bare, free.batteries)))
