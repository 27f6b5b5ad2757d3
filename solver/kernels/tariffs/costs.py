"""The physics and the tariff of each interval: what a battery power stores, and what it costs."""

from __future__ import annotations

from solver.arrays import Array, Series
from solver.kernels import corridor, native, series
from solver.kernels.tariffs import unbalance

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# Powers this close, as a share of the interval's powers, are the same but for rounding.
SNAP = 1e-14


class IntervalCosts:
    """`table` has a column per interval, and the rows that `__init__` names, in that order.

    Each kW of import above `cap` costs `cap_price[j]` in interval j: see `battery/peak.py`.
    `phases` adds a cost on the battery's power, and is None where unbalance costs nothing.
    """

    def __init__(
        self,
        table: Array,
        discharge_efficiency: float,
        wear: float,
        weight: float,
        least_charge: float,
        least_discharge: float,
        phases: unbalance.Unbalance | None,
    ) -> None:
        self.table, self.phases = table, phases
        self.count = count = table.shape[1]
        if phases is not None and phases.count != count:
            raise ValueError("the model and its phases differ in length")
        rows = native.doubles(table, 12 * count)
        self.dt = native.row(rows, 0, count)
        self.net = native.row(rows, 1, count)  # Load minus PV.
        self.spare = native.row(rows, 2, count)  # PV that may be curtailed.
        self.drain = native.row(rows, 3, count)
        self.target = native.row(rows, 4, count)
        self.buy = native.row(rows, 5, count)
        self.sell = native.row(rows, 6, count)
        self.power_low = native.row(rows, 7, count)
        self.power_high = native.row(rows, 8, count)
        self.grid_low = native.row(rows, 9, count)
        self.grid_high = native.row(rows, 10, count)
        self.gain = native.row(rows, 11, count)  # Energy stored per unit charged.
        self.discharge_efficiency, self.wear, self.weight = discharge_efficiency, wear, weight
        self.least_charge, self.least_discharge = least_charge, least_discharge
        self.cap, self.cap_prices, self.cap_price = native.INF, table, rows  # No excess to price.

    def copy(self) -> IntervalCosts:
        """The same intervals, without a cap."""
        return IntervalCosts(self.table.copy(), *self._constants())

    def capped(self, cap: float, prices: Array) -> IntervalCosts:
        """The same intervals with a cap. They share their table, which is most of their memory."""
        twin = IntervalCosts(self.table, *self._constants())
        twin.cap, twin.cap_prices, twin.cap_price = cap, prices, native.doubles(prices, self.count)
        return twin

    def __reduce__(self) -> tuple[object, ...]:
        """A cap is scaffolding of the search, and no part of a result."""
        return IntervalCosts, (self.table, *self._constants())

    def _constants(self) -> tuple[float, float, float, float, float, unbalance.Unbalance | None]:
        into, out = self.least_charge, self.least_discharge
        return self.discharge_efficiency, self.wear, self.weight, into, out, self.phases

    def surcharged(self, per_kw: Array) -> IntervalCosts:
        """A copy in which each kW of grid power costs `per_kw` more."""
        dearer = self.copy()
        extra = native.doubles(per_kw, self.count)
        for j in range(self.count):
            dearer.buy[j] += extra[j] / self.dt[j]
            dearer.sell[j] += extra[j] / self.dt[j]
        return dearer

    def drop_excess_power(self, capacity: float) -> None:
        """A limit of 1e9 would cost nine digits. Twice what fills the store never binds either."""
        for j in range(self.count):
            low = self.power_low[j]
            high = max(low, self.power_high[j])  # Crossed limits are a conflict, found elsewhere.
            if max(-low, high * self.gain[j]) * self.dt[j] > 2.0 * capacity:
                ample = (2.0 * capacity + 1.0) / self.dt[j] + native.fabs(self.drain[j])
                low = native.clip(-max(ample, self.least_discharge), low, high)
                high = native.clip(max(ample / self.gain[j], self.least_charge), low, high)
            self.power_low[j], self.power_high[j] = low, high

    def within(
        self, start: float, lows: Series, highs: Series, end: float | None
    ) -> corridor.Corridor:
        """The steps that the power limits allow, between these windows."""
        bounds = corridor.of_rows(series.stacked(self.count, (0.0, 0.0, lows, highs)), start, end)
        for j in range(self.count):
            bounds.lower[j] = self.step(j, self.power_low[j])
        for j in range(self.count):
            bounds.upper[j] = self.step(j, self.power_high[j])
        return bounds

    def box(self, j: int) -> native.Box:
        return native.box(
            self.power_low[j], self.power_high[j], self.grid_low[j], self.grid_high[j]
        )

    def confine(self, j: int, box: native.Box) -> None:
        self.power_low[j], self.power_high[j] = box.power_low, box.power_high
        self.grid_low[j], self.grid_high[j] = box.grid_low, box.grid_high

    def band(self, index: int, low: float, high: float) -> native.Ramp:
        """The least powers part the powers from `low` to `high` into three bands: 0 discharges,
        1 holds zero and 2 charges. A band that is empty starts above its end."""
        if index == 0:
            end = min(high, -self.least_discharge) if self.least_discharge > 0.0 else -native.INF
            return native.ramp(low, end)
        if index == 2:
            start = max(low, self.least_charge) if self.least_charge > 0.0 else native.INF
            return native.ramp(start, high)
        start = max(low, 0.0) if self.least_discharge > 0.0 else low
        return native.ramp(start, min(high, 0.0) if self.least_charge > 0.0 else high)

    def step(self, j: int, power: float) -> float:
        """The change in stored energy."""
        inflow = max(power, 0.0) * self.gain[j] + min(power, 0.0) / self.discharge_efficiency
        return self.dt[j] * (inflow - self.drain[j])

    def power(self, j: int, step: float) -> float:
        """The inverse of `step`."""
        inflow = step / self.dt[j] + self.drain[j]
        return max(inflow, 0.0) / self.gain[j] + min(inflow, 0.0) * self.discharge_efficiency

    def cost(self, j: int, power: float, grid: float) -> float:
        """The interval's term in the objective. The cap and the unbalance are not part of it."""
        distance = grid - self.target[j]
        energy = grid * (self.buy[j] if grid > 0.0 else self.sell[j])
        wear = self.wear * max(-power, 0.0)
        return self.dt[j] * (energy + wear + self.weight * distance * distance)

    def grid_price(self, j: int, grid: float, importing: bool, capped: bool) -> float:
        """The marginal cost of a kWh from the grid. The flags say which side of a kink is meant."""
        price = self.buy[j] if importing else self.sell[j]
        if capped:
            price += self.cap_price[j] / self.dt[j]
        return price + 2.0 * self.weight * (grid - self.target[j])

    def cheapest_grid(self, j: int, low: float, high: float) -> float:
        """The lowest grid power in [low, high] of least cost, which must be convex there."""
        grid = low
        while grid < high:
            kink = min(high, 0.0 if grid < 0.0 else self.cap if grid < self.cap else high)
            price = self.grid_price(j, grid, grid >= 0.0, grid >= self.cap)
            if price >= 0.0:
                break
            if -price < 2.0 * self.weight * (kink - grid):
                return grid - price / (2.0 * self.weight)
            grid = kink
        return grid

    def grid(self, j: int, power: float, box: native.Box) -> float:
        """The grid power that goes with a battery power: PV is curtailed as far as it pays."""
        least = self.net[j] + power
        if self.spare[j] == 0.0:
            return least
        most = self.net[j] + self.spare[j] + power
        low, high = native.clip(box.grid_low, least, most), native.clip(box.grid_high, least, most)
        return self.cheapest_grid(j, low, high)

    def replay(self, bounds: corridor.Corridor, steps: Array, flows: Array) -> tuple[float, float]:
        """Fill the rows of `flows` with power, soc, grid and curtailed PV.

        Return their cost, and the most by which they miss an energy window or a grid limit.
        """
        count = self.count
        step, rows = native.doubles(steps, count), native.doubles(flows, 4 * count)
        power, soc = native.row(rows, 0, count), native.row(rows, 1, count)
        grid, curtailed = native.row(rows, 2, count), native.row(rows, 3, count)
        stored, cost = bounds.start, 0.0
        with cython.nogil:
            # Short passes fit in vector registers, and no branch waits for a division.
            for j in range(count):
                power[j] = self.power(j, step[j])
            for j in range(count):
                box, near = self.box(j), self._rounding(j)
                # A controller should read 0 and 5, not 1e-16 and 4.999999999999999.
                x = _snap(_snap(power[j], -self.net[j], near), 0.0, near)
                x = _snap(_snap(x, box.power_low, near), box.power_high, near)
                power[j] = native.clip(x, box.power_low, box.power_high) + 0.0  # Not -0.0.
            for j in range(count):
                soc[j] = self.step(j, power[j])
            for j in range(count):
                stored += soc[j]
                soc[j] = stored
            last = count - 1
            violation = max(0.0, max(bounds.end_low - stored, stored - bounds.end_high))
            for j in range(last):
                violation = max(violation, max(bounds.lows[j] - soc[j], soc[j] - bounds.highs[j]))
            for j in range(last):
                soc[j] = self._tidied(j, soc[j], bounds.lows[j], bounds.highs[j])
            soc[last] = self._tidied(last, stored, bounds.end_low, bounds.end_high)
            for j in range(count):
                grid[j], curtailed[j] = self.net[j] + power[j], 0.0
                if self.spare[j] != 0.0:
                    least, grid[j] = grid[j], self.grid(j, power[j], self.box(j))
                    curtailed[j] = min(grid[j] - least, self.spare[j])
                cost += self.cost(j, power[j], grid[j])
                beyond = max(self.grid_low[j] - grid[j], grid[j] - self.grid_high[j])
                violation = max(violation, beyond)
            if self.phases is not None:
                for j in range(count):
                    cost += self.dt[j] * self.phases.cost_from(j, power[j]).value
        return cost, violation

    def _tidied(self, j: int, stored: float, low: float, high: float) -> float:
        near = SNAP * native.fabs(stored) + self.dt[j] * self._rounding(j)
        return native.clip(_snap(_snap(stored, low, near), high, near), low, high)

    def _rounding(self, j: int) -> float:
        return SNAP * (self.power_high[j] - self.power_low[j] + native.fabs(self.drain[j]))


def _snap(value: float, mark: float, near: float) -> float:
    return mark if native.fabs(value - mark) <= near else value
