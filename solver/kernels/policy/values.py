"""The value of stored energy: what the rest of the horizon costs, by the energy left for it."""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.tuning import MEMORY_HOURS


class NodePowers:
    """What a battery does in one interval, for each node at which it may enter it.

    That is `Site.follow`, as far as it is the same on every day.
    """

    def __init__(self, nodes: int) -> None:
        self.memory = Memory()
        # The power that the levels ask for under an endless load, and under an endless surplus.
        self.covering, self.storing = self.memory.zeros(nodes), self.memory.zeros(nodes)
        self.grid_min, self.grid_max = self.memory.zeros(nodes), self.memory.zeros(nodes)
        # The power that the energy window allows.
        self.window_least, self.window_most = self.memory.zeros(nodes), self.memory.zeros(nodes)
        # How far above the next floor the energy would be without any power.
        self.above_floor = self.memory.zeros(nodes)


class Values:
    """The mean cost after each interval, at `cells + 1` nodes from its floor to its ceiling.

    Each scenario has a curve of its own, but only for the interval being worked on. At the end, a
    unit is worth `worth_empty`, less `worth_fall` for each that is stored.
    """

    def __init__(
        self, bounds: EnergyBounds, cells: int, worth_empty: float, worth_fall: float
    ) -> None:
        if cells < 2:
            raise ValueError("a curve needs at least two cells")
        self.bounds, self.outlook, self.site = bounds, bounds.outlook, bounds.outlook.site
        self.cells, self.memory, nodes = cells, Memory(), cells + 1
        self.means = self.memory.zeros(self.site.count * nodes)
        self.curves = self.memory.zeros(2 * self.outlook.day_count * nodes)
        self.places, self.costs = self.memory.zeros(nodes), self.memory.zeros(nodes)
        last = self.site.count - 1
        for node in range(self.cells + 1):
            energy = self.energy(last, node)
            self._mean(last)[node] = energy * (0.5 * worth_fall * energy - worth_empty)
            for day in range(1, self.outlook.day_count):
                self._curve(last, day)[node] = self._mean(last)[node]

    def _mean(self, t: int) -> native.Doubles:
        return native.row(self.means, t, self.cells + 1)

    def _curve(self, t: int, day: int) -> native.Doubles:
        return native.row(self.curves, 2 * day + t % 2, self.cells + 1)

    def width(self, t: int) -> float:
        return (self.bounds.ceiling[t] - self.bounds.floor[t]) / self.cells

    def energy(self, t: int, node: float) -> float:
        if node >= self.cells:
            return self.bounds.ceiling[t]
        return self.bounds.floor[t] + node * self.width(t)

    def _density(self, t: int) -> float:
        """Cells per unit of energy. A range that rounding alone keeps open is a point."""
        width = self.width(t)
        return 1.0 / width if width > 1e-12 * self.site.capacity else 0.0

    def cost(self, t: int, energy: float) -> float:
        place = (energy - self.bounds.floor[t]) * self._density(t)
        return _between(self._mean(t), self.cells, place)

    def worth(self, t: int, energy: float) -> float:
        """What one more unit saves. It is smooth, as it is read over the width of a cell."""
        half = 0.5 * self.width(t)
        return (self.cost(t, energy - half) - self.cost(t, energy + half)) * self._density(t)

    def level(self, t: int, price: float) -> float:
        """The energy after interval t with the least sum of later costs and `price` × energy."""
        costs, step = self._mean(t), price * self.width(t)
        best, least = 0, costs[0]
        for node in range(1, self.cells + 1):
            total = costs[node] + step * node
            if total < least:
                best, least = node, total
        if best == 0 or best == self.cells:
            return self.energy(t, best)
        # The lowest point of a parabola through three nodes, so that a level moves smoothly.
        fall = costs[best - 1] - costs[best] - step
        rise = costs[best + 1] - costs[best] + step
        if min(fall, rise) <= 0.0:
            return self.energy(t, best)
        return self.energy(t, best + 0.5 * (fall - rise) / (fall + rise))

    def note_powers(self, t: int, node: int, order: native.Command, powers: NodePowers) -> None:
        """Note what a battery does that enters interval t at this node, and follows `order`."""
        soc = self.energy(t - 1, node)
        powers.covering[node] = self.site.wanted(t, order, soc, -native.INF)
        powers.storing[node] = self.site.wanted(t, order, soc, native.INF)
        powers.grid_min[node], powers.grid_max[node] = order.grid_min, order.grid_max
        powers.window_least[node] = self.site.window_least(t, soc, self.site.soc_min[t])
        powers.window_most[node] = self.site.window_most(t, soc, self.site.soc_max[t])
        powers.above_floor[node] = soc - self.site.drained(t) - self.bounds.floor[t]

    def step_back(self, t: int, powers: NodePowers, curtail_below: float) -> None:
        """From the costs after interval t to those before it, by trying the powers on each day."""
        cells, density = self.cells, self._density(t)
        forgotten = self.site.dt[t] / (self.site.dt[t] + MEMORY_HOURS)
        before, after = self._mean(t - 1), self._mean(t)
        for day in range(1, self.outlook.day_count):
            later, earlier = self._curve(t, day), self._curve(t - 1, day)
            for node in range(cells + 1):
                later[node] += forgotten * (after[node] - later[node])
            self._follow(t, day, powers, curtail_below, density, self.places, self.costs)
            weight = self.outlook.weights[day]
            for node in range(cells + 1):
                cost = self.costs[node] + _between(later, cells, self.places[node])
                earlier[node] = cost
                before[node] += weight * cost

    def _follow(
        self,
        t: int,
        day: int,
        powers: NodePowers,
        curtail_below: float,
        density: float,
        places: native.Doubles,
        costs: native.Doubles,
    ) -> None:
        """Fill `places` with where each node leads on this day, in cells, and fill `costs`.

        This repeats `Site.follow` and `Site.cost`, because most of the time is spent here. Without
        a branch, the loop is compiled for vector registers. It leaves out the rounding up to a
        least power, which hardly changes a value.
        """
        load, pv, dt = self.outlook.load(day, t), self.outlook.pv(day, t), self.site.dt[t]
        net, least_grid = load - pv, self.site.least_grid(curtail_below, load)
        surplus = 0.0 if -self.site.least_discharge < -net < self.site.least_charge else -net
        low, high = self.site.lowest_power(t, load, pv), self.site.highest_power(t, load, pv)
        gain, loss = dt * self.site.gain[t], dt / self.site.discharge_efficiency
        buy, sell, wear = dt * self.site.buy[t], dt * self.site.sell[t], dt * self.site.wear
        flattening, target = dt * self.site.flatten_weight, self.site.target[t]
        for node in range(self.cells + 1):
            power = native.clip(surplus, powers.covering[node], powers.storing[node])
            power = native.clip(power, powers.grid_min[node] - net, powers.grid_max[node] - net)
            power = native.clip(power, low, high)
            power = native.clip(power, powers.window_least[node], powers.window_most[node])
            grid = native.clip(least_grid, net + power, load + power)
            charge, imported = 0.5 * (power + native.fabs(power)), 0.5 * (grid + native.fabs(grid))
            above_floor = powers.above_floor[node] + gain * charge + loss * (power - charge)
            places[node] = density * above_floor
            cost = buy * imported + sell * (grid - imported) - wear * (power - charge)
            costs[node] = cost + flattening * (grid - target) * (grid - target)


def _between(curve: native.Doubles, cells: int, place: float) -> float:
    """Straight lines between the nodes, which go on beyond the first and the last."""
    node = native.whole(min(max(0.0, place), cells - 1.0))
    return curve[node] + (place - node) * (curve[node + 1] - curve[node])
