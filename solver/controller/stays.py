"""What to ask of the planner for a car's stay, so that the car is ready when it ends."""

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.problem import ControlProblem
from solver.home.appliances import Appliance, ProfileAppliance
from solver.home.flow_limits import usable
from solver.kernels.policy import tuning


def within_horizon(own: Appliance, problem: ControlProblem, site: BatteryProblem) -> Appliance:
    """Of a stay that ends after the horizon, only a part is due. More is taken if it is cheap."""
    if isinstance(own, ProfileAppliance):
        return own._replace(is_eager=True)
    assert site.buy_price is not None
    dt, buy = site.lengths, np.full(len(site.load), site.buy_price)
    drawn = problem.history.appliances if problem.history else None
    was_running = drawn is not None and bool((drawn[-1:] > 0.5 * own.min_power).any())
    own = own._replace(
        start_cost=tuning.START_COST_KWH * float(np.abs(buy).mean()),
        is_running=own.is_running or was_running,
    )
    if not (own.hours_beyond and own.energy):
        return own
    # The hours after the horizon are taken to be like those within it.
    later, now = own.hours_beyond / dt.sum(), dt[own.window].sum() / dt.sum()
    room = usable(np.clip(site.import_limit - site.net_load, 0.0, own.power_max), own.min_power)
    due = max(own.energy - later * float(room @ dt), 0.0)
    if site.peak_price:  # What would raise the peak later is spread over the whole stay.
        room = np.minimum(room, np.maximum(site.peak_so_far - site.net_load, own.min_power))
        due = max(due, min(own.energy - later * float(room @ dt), own.energy * now / (now + later)))
    price = _price_of(own.energy / (now + later), room, own.min_power, site, buy, dt)
    # It would have to start later too. At equal prices, sooner is safer.
    value = price + own.start_cost / (own.energy * site.kilo) + tuning.MARGIN * abs(price)
    return own._replace(energy=due, extra_energy=own.energy - due, extra_value=value)


def _price_of(
    energy: float, room: Array, least: float, site: BatteryProblem, buy: Array, dt: Array
) -> float:
    """Of the last unit, if this energy is drawn in the horizon's cheapest hours and its surplus."""
    sunny = np.clip(-site.net_load, 0.0, room)
    first = np.maximum(sunny, np.minimum(room, least))
    prices = np.append(buy + (site.sell_price - buy) * sunny / np.maximum(first, 1e-300), buy)
    order = prices.argsort(kind="stable")
    supply = np.append(first * dt, (room - first) * dt)[order].cumsum()
    return float(prices[order[min(int(supply.searchsorted(energy)), len(order) - 1)]])


def with_catching_up(own: Appliance, problem: ControlProblem, site: BatteryProblem) -> Appliance:
    """Keep the last hours nearly free, if a busy home could hold it back before them."""
    if isinstance(own, ProfileAppliance) or own.hours_beyond:
        return own
    room = site.import_limit - site.net_load
    is_tight = (room < own.power_max) & (problem.battery.import_limit < np.inf)
    ends = site.lengths.cumsum()
    is_last = is_tight & (ends > ends[own.due] - tuning.CATCH_UP_HOURS + 1e-9)
    counted = usable(tuning.CATCH_UP_SHARE * np.maximum(room, 0.0), own.min_power)
    return own._replace(power_max=np.where(is_last, counted, own.power_max))
