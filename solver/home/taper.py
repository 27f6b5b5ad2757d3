"""One battery whose charging slows as it fills, as a home with that one device."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.battery.kernel_input import device_power_range
from solver.battery.problem import BatteryProblem
from solver.certificate import OPTIMALITY
from solver.home.highs import Work, require_highs
from solver.home.planning import find_plan
from solver.home.problem import Home

TOLERANCE = 0.2 * OPTIMALITY


class Tapered(NamedTuple):
    """The prices are each the fall in the objective per unit, at the plan's directions of flow."""

    power: Array | None
    """None if the work allowed found no plan."""
    lower_bound: float
    multipliers: Array
    """Per extra unit stored."""
    taper_prices: Array
    """Per extra unit of power that the taper allows."""
    peak_shares: Array
    """Per unit of import that would not count towards the peak."""


def plan_one_battery(problem: BatteryProblem, max_work: int) -> Tapered:
    """The optimum of a feasible problem with prices and a taper."""
    require_highs("taper_from", "with a taper that binds")
    taper, (low, high) = problem.taper, device_power_range(problem)
    assert taper is not None
    # For one battery the grid rules are limits on its power. The taper's line must stay as it is.
    battery = replace(
        problem,
        power_min=low,
        power_max=high,
        grid_charging=True,
        grid_discharging=True,
        taper_from=(taper.intercept - float(np.max(high))) / taper.slope,
    )
    model, search = find_plan(Home(battery, [battery], [None], [], TOLERANCE), Work(max_work))

    prices = np.zeros((3, len(problem.load)))
    if search.best is None:
        return Tapered(None, search.bound * model.money, *prices)
    (x, duals), (store,) = search.best, model.stores
    falls = duals * (-model.money / model.unit)
    prices[0], prices[1, : len(store.taper)] = falls[store.balance], falls[store.taper]
    prices[2, model.peak.intervals] = falls[model.peak.rows]
    prices[1:] = np.maximum(prices[1:], 0.0)
    return Tapered(model.to_flows(x).powers[0], search.bound * model.money, *prices)
