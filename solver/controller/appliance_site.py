"""The home as the planner of its appliances sees it: without the battery, and with margins."""

from dataclasses import replace

import numpy as np

from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.battery.rules import to_problem
from solver.controller.forecast import Expectation
from solver.controller.peak import months_ahead
from solver.controller.problem import ControlProblem, Scenarios
from solver.fleet.problem import NO_BATTERY
from solver.home.appliances import EnergyAppliance


def cautious_site(problem: ControlProblem, expected: Expectation) -> BatteryProblem:
    """Its load is the forecast. Its import limit leaves room for the busiest day, and a margin."""
    battery, scenarios = problem.battery, expected.scenarios
    nets, spare = scenarios.loads - scenarios.pvs, expected.spare(battery.import_limit, slice(1))
    limit = battery.import_limit - np.maximum(nets.max(axis=0) - nets[0], spare)
    fields = {name: getattr(battery, name) for name in ("dt", "buy_price", "sell_price", "unit")}
    fields |= NO_BATTERY | {"load": scenarios.loads[0], "pv": scenarios.pvs[0]}
    fields["import_limit"] = np.maximum(limit, np.maximum(nets[0], 0.0))
    if battery.curtail:  # Otherwise the battery sees to the export limit.
        fields |= {"curtail": True, "export_limit": battery.export_limit}
    return to_problem(fields | {"on_infeasible": "closest"})


def with_room_for(least: float, site: BatteryProblem, import_limit: Series) -> BatteryProblem:
    """The margins give way to a least power, wherever the true limit has room for it."""
    needed = site.net_load + least
    limit = np.maximum(site.import_limit, np.where(needed <= import_limit, needed, 0.0))
    return replace(site, import_limit=limit)


def with_likely_sun(
    site: BatteryProblem, scenarios: Scenarios, own: EnergyAppliance
) -> BatteryProblem:
    """The two prices that an appliance pays on average, as a surplus is not certain.

    Up to the mean surplus, or its least power, it pays more than the selling price, as a cloud may
    come. Beyond that it pays less than the buying price, as the day may be brighter. The site's
    surplus is moved to that step.
    """
    assert site.buy_price is not None
    surpluses = np.maximum(scenarios.pvs - scenarios.loads + (scenarios.loads[0] - site.load), 0.0)
    mean, most = scenarios.weights @ surpluses, float(own.power_max.max())
    step = np.clip(mean, own.min_power, most)
    step = np.minimum(step, site.import_limit - site.net_load)
    within, in_all = (scenarios.weights @ np.minimum(surpluses, top) for top in (step, most))
    gain = site.buy_price - site.sell_price
    is_sunny = (mean > 0.0) & (gain > 0.0)
    first = site.buy_price - gain * within / np.maximum(step, 1e-300)
    rest = site.buy_price - gain * (in_all - within) / np.maximum(most - step, 1e-300)
    moved = np.where(is_sunny, site.net_load + step, 0.0)
    return replace(
        site,
        load=site.load - moved,
        import_limit=np.maximum(site.import_limit - moved, 0.0),
        sell_price=np.where(is_sunny, first, site.sell_price),
        buy_price=np.where(is_sunny, rest, site.buy_price),
    )


def with_peak_price(site: BatteryProblem, problem: ControlProblem, dt: Array) -> BatteryProblem:
    """A higher peak is paid once, so this stay bears only its share of the month's charging.

    The planner knows one peak. If a stay reaches into the next month, that is the new month's, and
    what the old one has paid for becomes a limit.
    """
    battery, history = problem.battery, problem.history
    if not battery.peak_price:
        return site
    months = months_ahead(problem.clock, np.append(0.0, dt.cumsum()))
    due = max(own.due for own in problem.appliances)
    month = next(each for each in reversed(months) if each.intervals.start <= due)
    is_earlier = np.arange(len(dt)) < month.intervals.start
    window, paid, limit = battery.peak_window * ~is_earlier, battery.peak_so_far, site.import_limit
    if is_earlier.any():
        # An appliance that cannot run within the old peak waits for the new month.
        held = np.minimum(limit, np.maximum(paid, site.net_load))
        limit, paid = np.where(is_earlier * battery.peak_window > 0, held, limit), 0.0

    energy = sum(own.energy for own in problem.appliances if isinstance(own, EnergyAppliance))
    repeats = 1.0
    if history is not None and (drawn := history.appliances) is not None and energy:
        mean_power = max(float(np.nan_to_num(drawn).sum()), 0.0) / max(len(drawn), 1)
        hours_left = month.repeats * dt[month.intervals].sum()
        repeats += mean_power * hours_left / energy
    price = battery.peak_price / repeats
    return replace(site, import_limit=limit, peak_price=price, peak_so_far=paid, peak_window=window)
