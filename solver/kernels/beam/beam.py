"""The search: partial plans go through the intervals side by side, and the most promising stay.

Within an interval the choices are made one by one: the meter's direction, each store's, and
whether an appliance starts. Those not yet made are left open in the dispatch.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.beam import dispatch, ranking

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# A plan is a row: these, then `PER_STORE` for each store, then each appliance's start or -1.
PARENT, SIDE, COST, PEAK, NEXT_COST, NEXT_PEAK, CURTAILED, HEAD = range(8)
ENERGY, LOW, HIGH, POWER, NEXT_ENERGY, PER_STORE = range(6)
METER = -1


class Beam:
    """`choices` has the rows named below, for each store and interval. `sides` counts the meter's
    options in each interval: 0 for no choice, 2 to import or export, and 3 also to stand still."""

    def __init__(
        self, interval: dispatch.Dispatch, choices: Array, sides: Array, width: int
    ) -> None:
        self.interval, self.width, self.arrays = interval, width, [choices, sides]
        self.count, self.size = self.interval.count, self.interval.size
        length = self.size * self.count
        rows = native.doubles(choices, 10 * length)
        self.low, self.high = native.row(rows, 0, length), native.row(rows, 1, length)
        self.least_in, self.least_out = native.row(rows, 2, length), native.row(rows, 3, length)
        self.solar_only, self.home_only = native.row(rows, 4, length), native.row(rows, 5, length)
        self.splits, self.grain = native.row(rows, 6, length), native.row(rows, 7, length)
        # An appliance that lacks at most `top_up` of being `full` may finish below its least power.
        self.top_up, self.full = native.row(rows, 8, length), native.row(rows, 9, length)
        self.sides = native.doubles(sides, self.count)
        self.appliances, self.starts = 0, HEAD + PER_STORE * self.size

    def add_appliances(self, runs: Array, tables: Array) -> None:
        """A row of `runs` has the first start, the number of starts, the length, and a place in
        `tables`. There follow the profile, the least cost of the starts from each on, and for each
        start the cost that is left after each interval of the run."""
        self.arrays += [runs, tables]
        self.appliances = len(runs)
        self.runs = native.doubles(runs, 4 * self.appliances)
        self.tables = native.doubles(tables, len(tables))

    def search(self, energies: Array, peak: float) -> tuple[Array, Array]:
        """A row of power for each store and then the curtailment, and each appliance's start."""
        size, count, width = self.size, self.count, self.width
        self.plans = ranking.Ranking(2 * width, self.starts + self.appliances)
        self.children = ranking.Ranking(2 * width, self.starts + self.appliances)
        history, flows = np.empty((count, width, size + 2)), np.empty((size + 1, count))
        past, found = native.doubles(history, history.size), native.doubles(flows, flows.size)
        plan = self.plans.draft()
        plan[NEXT_PEAK] = peak
        for k in range(size):
            plan[HEAD + PER_STORE * k + NEXT_ENERGY] = energies[k]
        for a in range(self.appliances):
            plan[self.starts + a] = -1.0
        self.plans.offer(0.0, -1.0, 1)
        with cython.nogil:
            for j in range(count):
                self._advance(j)
                for rank in range(self.plans.count):
                    plan, record = self.plans.at(rank), native.row(past, j * width + rank, size + 2)
                    record[size], record[size + 1] = plan[CURTAILED], plan[PARENT]
                    for k in range(size):
                        record[k] = plan[HEAD + PER_STORE * k + POWER]
            rank = 0
            for j in range(count - 1, -1, -1):
                record = native.row(past, j * width + rank, size + 2)
                for k in range(size + 1):
                    found[k * count + j] = record[k]
                rank = int(record[size + 1])
        plan, firsts = self.plans.at(0), np.empty(self.appliances)
        for a in range(self.appliances):
            firsts[a] = plan[self.starts + a]
        return flows, firsts

    def _advance(self, j: int) -> None:
        for rank in range(self.plans.count):
            plan = self.plans.at(rank)
            plan[PARENT], plan[SIDE] = rank, 0.0
            plan[COST], plan[PEAK] = plan[NEXT_COST], plan[NEXT_PEAK]
            for k in range(self.size):
                own, at = HEAD + PER_STORE * k, k * self.count + j
                plan[own + ENERGY] = plan[own + NEXT_ENERGY]
                plan[own + LOW], plan[own + HIGH] = self.low[at], self.high[at]
        final = METER
        for choice in range(self.size + self.appliances):
            if self._is_open(j, choice):
                final = choice
        for choice in range(METER, final + 1):
            if choice == final or self._is_open(j, choice):
                self._choose(j, choice, choice == final)

    def _is_open(self, j: int, choice: int) -> bool:
        if choice == METER:
            return self.sides[j] > 0.0
        if choice < self.size:
            return self.splits[choice * self.count + j] > 0.0
        a = choice - self.size
        return self.runs[4 * a] <= j < self.runs[4 * a] + self.runs[4 * a + 1]

    def _choose(self, j: int, choice: int, is_final: bool) -> None:
        """Replace the plans by the best of their children."""
        self.children.count = self.children.spare = 0
        for rank in range(self.plans.count):
            plan = self.plans.at(rank)
            for option in range(3):
                child = self.children.draft()
                for index in range(self.starts + self.appliances):
                    child[index] = plan[index]
                if choice == METER:
                    is_possible = self._turn_meter(j, option, child)
                elif choice < self.size:
                    is_possible = self._switch_store(j, choice, option, child)
                else:
                    is_possible = self._start_appliance(j, choice - self.size, option, child)
                if is_possible:
                    self._rate(j, child, is_final)
        self.plans.exchange(self.children)

    def _turn_meter(self, j: int, option: int, plan: native.Doubles) -> bool:
        plan[SIDE] = option + 1.0 if self.sides[j] > 0.0 else 0.0
        for k in range(self.size):
            own, at = HEAD + PER_STORE * k, k * self.count + j
            if plan[SIDE] == 1.0 and self.solar_only[at] > 0.0:
                plan[own + HIGH] = min(plan[own + HIGH], 0.0)
            if plan[SIDE] == 2.0 and self.home_only[at] > 0.0:
                plan[own + LOW] = max(plan[own + LOW], 0.0)
            if plan[own + LOW] > plan[own + HIGH]:
                return False
        return option < max(self.sides[j], 1.0)

    def _switch_store(self, j: int, k: int, option: int, plan: native.Doubles) -> bool:
        """Charge, discharge, or idle if neither of those can."""
        own, at = HEAD + PER_STORE * k, k * self.count + j
        low, high = plan[own + LOW], plan[own + HIGH]
        lacking = self.full[at] - plan[own + ENERGY]
        if option == 0 and 0.0 < lacking <= self.top_up[at]:
            plan[own + LOW] = plan[own + HIGH] = lacking / self.interval.gain[at]
            return True
        if option == 0:
            plan[own + LOW] = min(max(low, self.least_in[at]), high)
            return high > 0.0
        if option == 1:
            plan[own + HIGH] = max(min(high, -self.least_out[at]), low)
            return low < 0.0
        plan[own + LOW] = plan[own + HIGH] = 0.0
        charging_idles = high > 0.0 and self.least_in[at] == 0.0
        discharging_idles = low < 0.0 and self.least_out[at] == 0.0
        return low <= 0.0 <= high and not (charging_idles or discharging_idles)

    def _start_appliance(self, j: int, a: int, option: int, plan: native.Doubles) -> bool:
        if plan[self.starts + a] >= 0.0:
            return option == 0
        plan[self.starts + a] = j if option == 0 else -1.0
        return option == 0 or (option == 1 and j + 1 < self.runs[4 * a] + self.runs[4 * a + 1])

    def _rate(self, j: int, plan: native.Doubles, is_final: bool) -> None:
        """Dispatch the interval as far as it is chosen, and offer the plan as a child."""
        drawn = prospect = state = 0.0
        for a in range(self.appliances):
            run, start = native.row(self.runs, a, 4), plan[self.starts + a]
            starts, length, table = int(run[1]), int(run[2]), int(run[3])
            state *= 0.37
            if start < 0.0:
                index = int(native.clip(j + 1 - run[0], 0.0, starts - 1.0))
                prospect += self.tables[table + length + index]
                state += 0.5
            elif j < start + length:
                lag, index = int(j - start), int(start - run[0])
                drawn += self.tables[table + lag]
                prospect += self.tables[table + length + starts + index * length + lag]
                state += length - 1 - lag
        for k in range(self.size):
            own = HEAD + PER_STORE * k
            self.interval.admit(j, k, plan[own + ENERGY], plan[own + LOW], plan[own + HIGH])
        side = int(plan[SIDE])
        self.interval.solve(j, drawn, side, plan[PEAK])
        for k in range(self.size):
            own, energy = HEAD + PER_STORE * k, self.interval.energy[k]
            plan[own + POWER], plan[own + NEXT_ENERGY] = self.interval.power[k], energy
            state = 0.0137 * state + native.floor(energy / self.grain[k * self.count + j])
        plan[NEXT_COST], plan[NEXT_PEAK] = plan[COST] + self.interval.cost, self.interval.peak
        plan[CURTAILED] = self.interval.power[self.size]
        score = plan[NEXT_COST] + self.interval.prospect + prospect
        if is_final:
            self.children.offer(score, state, self.width)
        else:
            self.children.offer(score, -1.0, 2 * self.width)
