"""The powers of one appliance, while all else in the home is held as it is."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.home.appliances import EnergyAppliance, ProfileAppliance
from solver.home.flow_limits import ROUNDING, usable
from solver.kernels.beam.bursts import Bursts
from solver.series import largest, usual_length

# A start counts as this share of the energy's cost at the dearest price, and waiting for the whole
# horizon as half of it. That only breaks ties.
TIE = 2e-8
# Export beyond its limit counts as this many times the dearest price.
OVERFLOW = 100.0


class Poured(NamedTuple):
    """With the price of its last unit, and the energy of the interval in which that is drawn."""

    power: Array
    last_price: float
    last_step: float


class Meter:
    """What grid power costs, if the import is held to `ceiling` and PV is curtailed where it pays.

    The arrays that it takes have a column for each interval.
    """

    def __init__(self, site: BatteryProblem, ceiling: Array) -> None:
        assert site.buy_price is not None
        self.site, self.ceiling, self.buy_price = site, ceiling, site.buy_price
        self.dearest = max(largest(site.buy_price), largest(site.sell_price)) or 1.0
        self.limits_export = bool(np.any(np.isfinite(site.export_limit)))

    def kinks(self) -> list[Series]:
        """The grid powers before curtailment at which the price may change."""
        kinks: list[Series] = [0.0, -self.site.export_limit] if self.limits_export else [0.0]
        if self.site.curtail:
            kinks += [kink - self.site.pv for kink in (*kinks, self.ceiling)]
        return kinks

    def curtailed(self, grid: Array) -> Array:
        """The least curtailment that gives the lowest bill."""
        if not self.site.curtail:
            return np.zeros(grid.shape)
        most = grid + self.site.pv
        low = np.minimum(np.maximum(grid, -self.site.export_limit), most)
        best, high = low, np.maximum(np.minimum(most, self.ceiling), low)
        for option in (np.minimum(np.maximum(low, 0.0), high), high):
            best = np.where(self._bill(option) < self._bill(best), option, best)
        curtailed: Array = best - grid
        return curtailed

    def per_hour(self, grid: Array) -> Array:
        return self._bill(grid + self.curtailed(grid) if self.site.curtail else grid)

    def _bill(self, grid: Array) -> Array:
        bill: Array = np.where(grid > 0.0, self.buy_price, self.site.sell_price) * grid
        if self.limits_export:
            bill += OVERFLOW * self.dearest * np.maximum(-self.site.export_limit - grid, 0.0)
        return bill


class Charging:
    """`rest` is the grid power without the appliance, and before curtailment."""

    def __init__(self, own: EnergyAppliance, meter: Meter, rest: Array, dt: Array) -> None:
        self.own, self.meter, self.rest, self.dt = own, meter, rest, dt
        self.room = np.minimum(room_for(own, meter.ceiling - rest), own.most_energy / dt)
        tie = TIE * meter.dearest
        self.start_cost = own.start_cost / meter.site.kilo + tie * own.most_energy
        self._surcharge = np.arange(len(dt)) * (0.5 * tie / len(dt)) - own.extra_value
        self._idle = meter.per_hour(rest)

    def better_than(self, known: Array) -> Array:
        """Pour the energy into the cheapest intervals, as if it could run at any power. Let the
        kernel choose where it runs, near that plan. Then pour it into those intervals again."""
        own, room, least = self.own, self.room, self.own.min_power
        if not room.any():
            return known
        kinks = [kink - self.rest for kink in self.meter.kinks()]
        points = np.sort(np.clip([0.0 * room, least + 0.0 * room, room, *kinks], 0.0, room), axis=0)
        bursts = np.where(points > 0.0, np.maximum(points, least), 0.0)
        poured = self._pour(np.minimum(bursts, usable(room, least)), own.energy)

        # Only one interval need run between two of its points. Any may be that one.
        powers = np.sort([*points, np.minimum(poured.last_step / self.dt, room)], axis=0)
        kernel = Bursts(powers.T.copy(), self._costs(powers).T.copy(), self.dt, self._floors())
        chosen = kernel.search(
            own.energy,
            own.most_energy,
            least,
            poured.last_price,
            self.start_cost,
            int(own.is_running),
        )
        if self.dt @ chosen < own.energy * (1.0 - 4 * ROUNDING):
            return known
        low, needed = np.where(chosen >= least, least, 0.0), own.energy
        if ((chosen > 0.0) & (chosen < least)).any():
            needed = own.most_energy
        high = np.where(chosen > 0.0, room, 0.0)
        plans = np.array([known, chosen, self._pour(np.clip(points, low, high), needed).power])
        starts = np.diff(plans > 0.0, prepend=own.is_running) & (plans > 0.0)
        totals = self._costs(plans).sum(axis=1) + self.start_cost * starts.sum(axis=1)
        best: Array = plans[totals.argmin()]
        return best

    def _costs(self, powers: Array) -> Array:
        per_hour = self.meter.per_hour(self.rest + powers) - self._idle
        costs: Array = self.dt * (per_hour + self._surcharge * powers)
        return costs

    def _pour(self, powers: Array, needed: float) -> Poured:
        """The cheapest plan between the first row of `powers` and the last, if costs are convex."""
        costs = self._costs(powers)
        widths, rises = (powers[1:] - powers[:-1]) * self.dt, costs[1:] - costs[:-1]
        is_wide = widths > ROUNDING * self.own.most_energy
        prices = np.divide(rises, widths, out=np.full(widths.shape, -np.inf), where=is_wide)
        prices = np.maximum.accumulate(prices).ravel()
        order = prices.argsort(kind="stable")
        prices, sizes, taken = prices[order], widths.ravel()[order], np.empty(widths.size)
        reached = self.dt @ powers[0] + sizes.cumsum()
        paying = self.dt @ powers[0] + sizes @ (prices < 0.0)
        total = min(max(paying, needed), self.own.most_energy)
        taken[order] = np.clip(total - (reached - sizes), 0.0, sizes)
        last = min(int(reached.searchsorted(total)), len(prices) - 1)
        price = prices[last] if total != paying and prices[last] > -np.inf else 0.0
        power = powers[0] + taken.reshape(widths.shape).sum(axis=0) / self.dt
        power[power * self.dt <= ROUNDING * total] = 0.0
        return Poured(power, price, (power * self.dt)[order[last] % len(power)])

    def _floors(self) -> Array:
        """The least energy after each interval from which the rest still fits."""
        own, whole = self.own, usable(self.room, self.own.min_power) * self.dt
        so_far = whole.cumsum()
        finishing = np.maximum.accumulate((so_far - whole + self.room * self.dt)[::-1])[::-1]
        to_fill = own.most_energy - np.append(finishing[1:], so_far[-1])
        floors: Array = so_far + np.minimum(own.energy - so_far[-1], to_fill)
        return floors - 2 * ROUNDING * own.energy


def cheapest_start(own: ProfileAppliance, meter: Meter, rest: Array, dt: Array, known: int) -> int:
    """The earliest one. A short first interval does not shorten the run, so it counts in full."""
    starts, idle = np.array(own.starts), meter.per_hour(rest)
    costs, fits = np.zeros(len(starts)), np.ones(len(starts), bool)
    hours = np.append(usual_length(dt), dt[1:])
    for step, power in enumerate(own.profile):
        costs += (hours * (meter.per_hour(rest + power) - idle))[starts + step]
        fits &= (rest + power <= meter.ceiling)[starts + step]
    tie = TIE * meter.dearest * hours[0] * np.abs(own.profile).sum()
    costs[~fits & (starts != known)] = np.inf
    return int(starts[(costs <= costs.min() + tie).argmax()])


def room_for(own: EnergyAppliance, free: Array) -> Array:
    """The most that it can draw, where the connection has `free` to spare."""
    room = np.maximum(np.minimum(own.power_limit, free), 0.0)
    return np.maximum(room, usable(room, own.min_power))


def at_once(own: EnergyAppliance, free: Array, wanted: Series, dt: Array) -> Array:
    """Draw the energy as early as possible, or as much of it as fits.

    Others want `wanted` of what is `free`. It takes from that only what it cannot do without.
    """
    room, least = room_for(own, free), own.min_power
    whole = usable(room, least)
    modest = usable(np.minimum(whole, free - wanted), least)
    gains, lacking = (whole - modest) * dt, own.energy - modest @ dt
    if lacking <= gains.sum():
        more = np.clip(lacking - (gains.cumsum() - gains), 0.0, gains) / dt
        room = whole = np.where(more > 0.0, np.maximum(modest + more, least), modest)
    elif own.extra_energy:
        room = whole
    before = (whole * dt).cumsum() - whole * dt
    reach = before + room * dt
    energy = min(own.energy, reach.max())
    last = int((reach >= energy * (1.0 - ROUNDING)).argmax())
    power = np.where(np.arange(len(dt)) < last, whole, 0.0)
    power[last] = (energy - before[last]) / dt[last]
    if own.extra_energy and power[last] > 0.0:
        power[last] = min(max(power[last], least), (own.most_energy - before[last]) / dt[last])
    return power
