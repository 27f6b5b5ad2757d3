"""An interval's cost as a function of the energy it stores, cut into convex modes.

The cost is piecewise quadratic, with kinks where battery or grid power changes sign, where the
cap is passed, where curtailment starts or ends and where a phase reaches its power limit. Two kinks
can be concave: at zero grid power if selling pays more than buying, and at zero battery power if
wasting energy pays. Each of those parts two modes, and so does the gap below a least power. An
interval has at most six modes, and a convex interval has one.
"""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.tariffs import costs

# When ties are broken, a kWh curtailed counts a shade more than a kWh through the battery: a store
# with room takes the PV, but does not make a round trip for it.
CURTAILING = 1.001


class Modes:
    """After `cut(j)`, `modes[:count]` and `pieces[:piece_count]` describe interval j.

    `laziness` is a price on the energy cycled and curtailed.
    """

    def __init__(self, model: costs.IntervalCosts) -> None:
        self.model = model
        self.modes = native.resize_modes(native.NO_MODES, 6)
        # Each side of the meter has at most eleven kinks and two gaps.
        self.pieces = native.resize_pieces(native.NO_PIECES, 28)
        self.count = self.piece_count = 0
        self.laziness = 0.0

    def __dealloc__(self) -> None:
        native.release(self.modes)
        native.release(self.pieces)

    def cut(self, j: int) -> None:
        self.count = self.piece_count = 0
        box = self.model.box(j)
        first, last = box.power_low, box.power_high
        net = self.model.net[j]
        full = net + self.model.spare[j]
        low, high = max(box.grid_low, net + first), min(box.grid_high, full + last)
        if low < 0.0 < high and self.model.sell[j] > self.model.buy[j]:
            self._cut_side(j, native.box(first, native.clip(-net, first, last), low, 0.0))
            self._cut_side(j, native.box(native.clip(-full, first, last), last, 0.0, high))
        else:
            self._cut_side(j, native.box(first, last, min(low, high), high))

    def _cut_side(self, j: int, box: native.Box) -> None:
        """Cut a box in which the cost of grid power is convex."""
        if self.model.least_charge == self.model.least_discharge == 0.0:
            self._cut_band(j, box)
            return
        for index in range(3):
            band = self.model.band(index, box.power_low, box.power_high)
            if band.start <= band.end:
                self._cut_band(j, native.box(band.start, band.end, box.grid_low, box.grid_high))

    def _cut_band(self, j: int, box: native.Box) -> None:
        net, spare, cap = self.model.net[j], self.model.spare[j], self.model.cap
        # As the battery takes more, all PV is curtailed, then less at steady grid power, then none.
        steady = -native.INF
        if spare > 0.0:
            steady = self.model.cheapest_grid(j, box.grid_low, box.grid_high)
        absorbs_from, absorbs_until = steady - (net + spare), steady - net
        # Beyond a limit on the grid there is only rounding, whose slope would break convexity.
        if steady == box.grid_low:
            absorbs_from = -native.INF
        if steady == box.grid_high:
            absorbs_until = native.INF

        first = power = box.power_low
        head = self.piece_count
        last_price = 0.0
        while True:
            absorbing = absorbs_from <= power < absorbs_until
            base = net + spare if power < absorbs_from else net
            end = box.power_high
            end = _nearer(power, _nearer(power, end, absorbs_from), absorbs_until)
            end = _nearer(power, end, 0.0)
            extra = native.quadratic(power, end, 0.0, 0.0, 0.0)
            if self.model.phases is not None:
                extra = self.model.phases.cost_from(j, power)
                end = min(end, extra.right)
            grid = end_grid = steady
            price = end_price = 0.0
            if not absorbing:
                end = _nearer(power, _nearer(power, end, -base), cap - base)
                grid, end_grid = base + power, base + end
                importing = box.grid_low >= 0.0 or (power >= -base and box.grid_high > 0.0)
                price = self.model.grid_price(j, grid, importing, power >= cap - base)
                end_price = self.model.grid_price(j, end_grid, importing, power >= cap - base)
            # The unbalance has no kink at zero power, so one slope serves both sides.
            below, price = last_price + extra.slope, price + extra.slope
            if power == 0.0 and first < 0.0 and self._wasting_pays(j, below, price):
                self._close_mode(native.box(first, 0.0, box.grid_low, box.grid_high), head)
                first, head = 0.0, self.piece_count
            self._add_piece(j, native.ramp(power, end), grid, price, extra, absorbing)
            if end >= box.power_high:
                break
            power, last_price = end, end_price
        self._close_mode(native.box(first, box.power_high, box.grid_low, box.grid_high), head)

    def _wasting_pays(self, j: int, price_below: float, price_above: float) -> bool:
        """Whether a stored kWh is worth more when discharged than it costs when charged."""
        worth = (price_below - self.model.wear) * self.model.discharge_efficiency
        return worth > price_above / self.model.gain[j]

    def _close_mode(self, box: native.Box, head: int) -> None:
        self.modes[self.count] = native.mode(box, native.span(head, self.piece_count))
        self.count += 1

    def _add_piece(
        self,
        j: int,
        powers: native.Ramp,
        grid: float,
        price: float,
        extra: native.Quadratic,
        absorbing: bool,
    ) -> None:
        """`grid` and `price` hold at the first of the two battery powers. `extra` is the
        hourly cost of unbalance from there on, whose slope is part of `price`."""
        charging = powers.start >= 0.0
        # The energy on the grid side for each unit stored.
        ratio = 1.0 / self.model.gain[j] if charging else self.model.discharge_efficiency
        excess = self.model.cap_price[j] * max(grid - self.model.cap, 0.0)
        excess += self.model.dt[j] * extra.value
        curve = extra.curve + (0.0 if absorbing else self.model.weight)
        effort = ratio * ((1.0 if charging else -1.0) - (CURTAILING if absorbing else 0.0))
        curtailed = grid - (self.model.net[j] + powers.start)
        spent = self.model.dt[j] * (native.fabs(powers.start) + CURTAILING * curtailed)
        cost = native.quadratic(
            self.model.step(j, powers.start),
            self.model.step(j, powers.end),
            self.model.cost(j, powers.start, grid) + excess + self.laziness * spent,
            ratio * (price if charging else price - self.model.wear) + self.laziness * effort,
            curve * ratio * ratio / self.model.dt[j],
        )
        # While the grid power is steady, it is the curtailment that is evened out.
        level = (self.model.net[j] + powers.start if absorbing else grid) - self.model.target[j]
        unevenness = native.ramp(ratio * level, ratio * (level + (powers.end - powers.start)))
        self.pieces[self.piece_count] = native.piece(cost, effort, unevenness)
        self.piece_count += 1


def _nearer(power: float, end: float, kink: float) -> float:
    return kink if power < kink < end else end
