"""What the hardware's own limits cost, and which gains they rule out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.kernel_input import device_power_range
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.kernels.tariffs import duals
from solver.series import largest

# Powers within this share of the largest touch.
TOUCH = 1e-10


class TaperPrices(NamedTuple):
    """The fall in the objective per unit, as far as it comes from moving the taper's line."""

    power: float = 0.0
    capacity: float = 0.0
    power_max: float = 0.0
    multipliers: Series = 0.0
    """Added to the multipliers, this leaves only the steps that the windows cause."""


def price_taper(problem: BatteryProblem, plan: Plan) -> TaperPrices:
    prices, taper = plan.taper_prices, problem.taper
    if prices is None or taper is None or problem.taper_from is None:
        return TaperPrices()
    # The line turns about its far end when the capacity or the highest power moves.
    along = (plan.flows[1] - problem.taper_from) / (problem.capacity - problem.taper_from)
    return TaperPrices(
        float(prices.sum()),
        taper.slope * float(prices @ along),
        float(prices @ (1.0 - along)),
        taper.slope * np.cumsum(prices[::-1])[::-1],
    )


def price_inverter(problem: BatteryProblem, plan: Plan) -> float:
    """The fall in the objective per unit of a shared inverter's rating."""
    if problem.inverter_limit == math.inf:
        return 0.0
    power, _, grid, curtailed = plan.flows
    near = TOUCH * (largest(problem.load) + largest(problem.pv) + problem.inverter_limit)
    low, high = device_power_range(replace(problem, inverter_limit=math.inf))
    gains = np.empty((2, len(power)))
    movable = np.array([power > low + near, power < high - near], float)
    if problem.has_least_powers:
        movable *= power != 0.0
    duals.fill_grid_gains(plan.model, plan.flows, plan.multipliers, movable, gains)
    output = problem.pv - curtailed - power
    gains[0] *= (output >= problem.inverter_limit - near) & (-grid < problem.export_limit - near)
    gains[1] *= (-output >= problem.inverter_limit - near) & (grid < problem.import_limit - near)
    return float(gains.sum())


def drop_forbidden_gains(problem: BatteryProblem, plan: Plan, gains: Array) -> None:
    """A stronger battery gains nothing where another rule forbids the extra power anyway."""
    if not problem.grid_discharging:
        gains[0] *= problem.power_min > np.minimum(-problem.net_load, 0.0)
    if not problem.grid_charging:
        gains[1] *= problem.power_max < np.maximum(-problem.net_load, 0.0)
    if problem.min_discharge_power or not isinstance(problem.cop, float) or problem.cop != 1.0:
        gains[0] *= plan.flows[0] != 0.0
    if problem.min_charge_power:
        gains[1] *= plan.flows[0] != 0.0
    if plan.taper_prices is not None:
        gains[1] = np.maximum(gains[1] - plan.taper_prices, 0.0)
