"""One interval of a home: the powers, within given ranges, that cost least now and later.

Every store starts at its lowest power. Power is then handed to whichever values it most, for as
long as that is more than the meter charges. Limits are soft here, so that a search never dies out.
"""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.beam import cost_to_go

# The price of a unit beyond a limit, and of a unit moved. Real prices are scaled to at most 1.
PENALTY = 100.0
LAZINESS = 1e-7


class Dispatch:
    """`site` has a row per name below, and `stores` has them for each store and interval."""

    def __init__(self, site: Array, stores: Array, ahead: cost_to_go.CostToGo) -> None:
        self.count, self.size = len(site[0]), len(stores[0])
        count, size = self.count, self.size
        scratch = np.zeros(7 * (size + 1))
        self.arrays, self.ahead = (site, stores, scratch), ahead
        rows = native.doubles(site, 9 * count)
        self.net, self.spare = native.row(rows, 0, count), native.row(rows, 1, count)
        self.buy, self.sell = native.row(rows, 2, count), native.row(rows, 3, count)
        self.most_bought, self.most_sold = native.row(rows, 4, count), native.row(rows, 5, count)
        self.peak_price = native.row(rows, 6, count)
        # The range of curtailed PV plus the power of the stores that share its inverter.
        self.taken_low, self.taken_high = native.row(rows, 7, count), native.row(rows, 8, count)
        length = size * count
        rows = native.doubles(stores, 7 * length)
        self.gain, self.loss = native.row(rows, 0, length), native.row(rows, 1, length)
        self.drain, self.wear = native.row(rows, 2, length), native.row(rows, 3, length)
        self.intercept, self.taper = native.row(rows, 4, length), native.row(rows, 5, length)
        self.shares = native.row(rows, 6, length)
        # For each store, and last for curtailment.
        rows = native.doubles(scratch, 7 * (size + 1))
        self.power, self.most = native.row(rows, 0, size + 1), native.row(rows, 1, size + 1)
        self.energy, self.knot = native.row(rows, 2, size + 1), native.row(rows, 3, size + 1)
        self.price, self.until = native.row(rows, 4, size + 1), native.row(rows, 5, size + 1)
        self.shared = native.row(rows, 6, size + 1)
        self.shared[size] = 1.0
        self.cost = self.prospect = self.peak = 0.0

    def admit(self, j: int, k: int, energy: float, low: float, high: float) -> None:
        """Set store k's energy before interval j, and its range of power."""
        at = k * self.count + j
        energy -= self.drain[at]
        tapered = (self.intercept[at] - self.taper[at] * energy) / (
            1.0 + self.taper[at] * self.gain[at]
        )
        self.power[k], self.most[k], self.shared[k] = low, min(high, tapered), self.shares[at]
        self.energy[k] = energy + low * (self.gain[at] if low > 0.0 else self.loss[at])
        self.knot[k] = self.ahead.knot_before(at, self.energy[k])
        self._quote(j, k)

    def solve(self, j: int, drawn: float, side: int, peak: float) -> None:
        """`drawn` is by appliances. With `side` 1 the meter may not export, with 2 not import."""
        size = self.size
        low = 0.0 if side & 1 else -self.most_sold[j]
        high = 0.0 if side & 2 else self.most_bought[j]
        self.power[size], self.until[size], self.price[size] = 0.0, self.spare[j], 2.0 * LAZINESS
        grid, taken = self.net[j] + drawn, 0.0
        for k in range(size):
            grid += self.power[k]
            taken += self.shared[k] * self.power[k]
        while True:
            is_forced, is_full = taken < self.taken_low[j], taken >= self.taken_high[j]
            best, price = -1, native.INF
            for k in range(size + 1):
                is_barred = is_full if self.shared[k] > 0.0 else is_forced
                if self.power[k] < self.until[k] and self.price[k] < price and not is_barred:
                    best, price = k, self.price[k]
            if grid < low:
                tariff, kink = -PENALTY, low
            elif grid >= high:
                tariff, kink = PENALTY, native.INF
            elif grid < 0.0:
                tariff, kink = self.sell[j], 0.0
            elif grid < peak:
                tariff, kink = self.buy[j], min(peak, high)
            else:
                tariff, kink = self.buy[j] + self.peak_price[j], high
            if best < 0 or (price + tariff >= 0.0 and not is_forced):
                break
            own = self.until[best] - self.power[best]
            amount = min(own, kink - grid)
            if self.shared[best] > 0.0:
                edge = self.taken_low[j] if is_forced else self.taken_high[j]
                amount = min(amount, edge - taken)
                taken = edge if amount == edge - taken else taken + amount
            grid = kink if amount == kink - grid else grid + amount
            self._hand_over(j, best, amount, amount == own)

        beyond = max(max(low - grid, grid - high), 0.0)
        beyond += max(max(self.taken_low[j] - taken, taken - self.taken_high[j]), 0.0)
        self.peak = max(peak, grid) if self.peak_price[j] > 0.0 else peak
        self.cost = grid * (self.buy[j] if grid > 0.0 else self.sell[j]) + PENALTY * beyond
        self.cost += self.peak_price[j] * (self.peak - peak) + 2.0 * LAZINESS * self.power[size]
        self.prospect = 0.0
        for k in range(size):
            self._account(k * self.count + j, k)

    def _quote(self, j: int, k: int) -> None:
        """What more power into store k costs, and up to which power that holds."""
        at, knot, power = k * self.count + j, int(self.knot[k]), self.power[k]
        rate = self.gain[at] if power >= 0.0 else self.loss[at]
        self.until[k] = self.most[k] if power >= 0.0 else min(self.most[k], 0.0)
        last = self.ahead.last(at)
        while (
            knot < last and power + (self.ahead.energy[knot + 1] - self.energy[k]) / rate <= power
        ):
            knot += 1
        self.knot[k], slope = knot, 2.0 * PENALTY / rate
        if knot < last:
            room = self.ahead.energy[knot + 1] - self.energy[k]
            self.until[k] = min(self.until[k], power + room / rate)
            slope = self.ahead.slope[knot] if knot >= self.ahead.first(at) else -slope
        self.price[k] = slope * rate + (LAZINESS if power >= 0.0 else -LAZINESS - self.wear[at])

    def _hand_over(self, j: int, k: int, amount: float, is_all: bool) -> None:
        at, before = k * self.count + j, self.power[k]
        self.power[k] = self.until[k] if is_all else before + amount
        if k < self.size:
            self.energy[k] += amount * (self.gain[at] if before >= 0.0 else self.loss[at])
            if is_all:
                self._quote(j, k)

    def _account(self, at: int, k: int) -> None:
        first, last, power = self.ahead.first(at), self.ahead.last(at), self.power[k]
        inside = native.clip(self.energy[k], self.ahead.energy[first], self.ahead.energy[last])
        beyond = native.fabs(self.energy[k] - inside) / self.gain[at]
        beyond += max(power - self.most[k], 0.0)
        self.cost += 2.0 * PENALTY * beyond + LAZINESS * native.fabs(power)
        self.cost += self.wear[at] * max(-power, 0.0)
        self.energy[k] = inside
        knot = int(self.knot[k])
        knot = max(knot, first)
        self.prospect += self.ahead.value[knot]
        if knot < last:
            self.prospect += self.ahead.slope[knot] * (inside - self.ahead.energy[knot])
