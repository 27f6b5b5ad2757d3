"""In which intervals one appliance draws its energy: a dynamic program over what it has drawn.

The energies are exact, but of the partial plans within one grain of energy only two stay: the best
that is running, and the best that is not. So the plan is valid, and nearly always the cheapest.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# State 2 * grain + 1 is running, and 2 * grain is not. Being full has a grain of its own.
GRAINS = 96
STATES = 2 * GRAINS + 2


class Bursts:
    """A row of `powers` rises from 0 to an interval's limit, and `costs` is linear between them.

    After each interval, a plan must have drawn `floors` to be able to finish.
    """

    def __init__(self, powers: Array, costs: Array, dt: Array, floors: Array) -> None:
        self.count, self.points = powers.shape[0], powers.shape[1]
        count, scratch = self.count, np.empty((4, STATES))
        history = np.empty((2, count * STATES))
        self.arrays = (powers, costs, dt, floors, scratch, history)
        self.powers = native.doubles(powers, count * self.points)
        self.costs = native.doubles(costs, count * self.points)
        self.dt, self.floors = native.doubles(dt, count), native.doubles(floors, count)
        rows = native.doubles(scratch, 4 * STATES)
        self.energy, self.score = native.row(rows, 0, STATES), native.row(rows, 1, STATES)
        self.next_energy, self.next_score = native.row(rows, 2, STATES), native.row(rows, 3, STATES)
        self.drawn = native.doubles(history, 2 * count * STATES)
        self.parent = native.row(self.drawn, 1, count * STATES)

    def search(
        self, needed: float, full: float, least: float, worth: float, start_cost: float, first: int
    ) -> Array:
        """The powers, or zeros if rounding hid every plan. `first` is 1 if it is running now.

        Plans within a grain are compared as if each unit of energy were `worth` this much.
        """
        self.needed, self.full, self.least = needed, full, least
        self.worth, self.start_cost = worth, start_cost
        power = np.zeros(self.count)
        found = native.doubles(power, self.count)
        with cython.nogil:
            for state in range(STATES):
                self.score[state] = native.INF
            self.energy[first] = self.score[first] = 0.0
            for j in range(self.count):
                self._advance(j)
            best, lowest = -1, native.INF
            for state in range(STATES):
                if self.score[state] < native.INF:
                    cost = self.score[state] + worth * self.energy[state]
                    if cost < lowest:
                        best, lowest = state, cost
            for j in range(self.count - 1 if best >= 0 else -1, -1, -1):
                found[j] = self.drawn[j * STATES + best]
                best = int(self.parent[j * STATES + best])
        return power

    def _advance(self, j: int) -> None:
        powers = native.row(self.powers, j, self.points)
        costs, dt = native.row(self.costs, j, self.points), self.dt[j]
        limit = powers[self.points - 1]
        for state in range(STATES):
            self.next_score[state] = native.INF
        for state in range(STATES):
            if self.score[state] == native.INF:
                continue
            energy = self.energy[state]
            self._offer(j, state, 0.0, 0.0, energy)
            for k in range(1, self.points):
                if powers[k] > powers[k - 1] and powers[k] >= self.least:
                    self._offer(j, state, powers[k], costs[k], energy + dt * powers[k])
            if 0.0 < self.full - energy <= dt * limit:
                power = (self.full - energy) / dt
                self._offer(j, state, power, self._cost_at(j, power), self.full)
            if self.least * dt < self.needed - energy <= dt * limit:
                power = (self.needed - energy) / dt
                self._offer(j, state, power, self._cost_at(j, power), self.needed)
        self.energy, self.next_energy = self.next_energy, self.energy
        self.score, self.next_score = self.next_score, self.score

    def _offer(self, j: int, parent: int, power: float, cost: float, energy: float) -> None:
        if not self.floors[j] <= energy <= self.full:
            return
        grain = int(GRAINS * (energy / self.full))
        state = 2 * (GRAINS if energy == self.full else min(grain, GRAINS - 1))
        score = self.score[parent] + (cost - self.worth * power * self.dt[j])
        if power > 0.0:
            state += 1
            score += 0.0 if parent & 1 else self.start_cost
        if score < self.next_score[state]:
            self.next_score[state], self.next_energy[state] = score, energy
            self.drawn[j * STATES + state], self.parent[j * STATES + state] = power, parent

    def _cost_at(self, j: int, power: float) -> float:
        at, last = j * self.points + 1, (j + 1) * self.points - 1
        while self.powers[at] < min(power, self.powers[last]) or self.powers[at] == 0.0:
            at += 1
        share = (power - self.powers[at - 1]) / (self.powers[at] - self.powers[at - 1])
        cost: float = self.costs[at - 1] + share * (self.costs[at] - self.costs[at - 1])
        return cost
