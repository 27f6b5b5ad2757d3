"""What the hardware's own limits cost, and which gains they rule out."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.kernel_input import device_power_range
from solver.battery.phases import Phases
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


class PhasePrices(NamedTuple):
    """The fall in the objective per unit, as far as it comes from moving `phases.power_limit`. By
    default that limit follows the larger of the battery's own two."""

    power_limit: float = 0.0
    power_max: float = 0.0
    power_min: float = 0.0


def power_gains(problem: BatteryProblem, plan: Plan) -> tuple[Array, PhasePrices]:
    """Per interval, what a unit less (first row) and a unit more (second row) of power would save
    if `power_min` and `power_max` allowed it."""
    power, gains, model = plan.flows[0], np.empty((2, plan.model.count)), plan.model
    if (phases := problem.phases) is not None:
        slopes = problem.dt * phases.unbalance.slopes(power)
        model = model.surcharged(slopes)
    duals.fill_power_gains(model, plan.flows, plan.multipliers, gains)
    by_phases = _price_phases(problem, phases, plan, slopes, gains) if phases else PhasePrices()
    _drop_forbidden_gains(problem, plan, gains)
    return gains, by_phases


def _price_phases(
    problem: BatteryProblem, phases: Phases, plan: Plan, slopes: Array, gains: Array
) -> PhasePrices:
    """Also take out of `gains` what the phases forbid. `slopes` are those of the unbalance."""
    power = plan.flows[0]
    near = TOUCH * (largest(power) + float(np.abs(phases.net_load).max()))
    low, high = device_power_range(replace(problem, phases=None))
    may_fall, may_rise = power > low + near, power < high - near
    if not plan.is_convex:  # The directions of flow stay as they are.
        may_fall &= (power != 0.0) & (power != problem.min_charge_power)
        may_rise &= (power != 0.0) & (power != -problem.min_discharge_power)
    # Where nothing else holds the power back, the phases do, and all its worth is theirs.
    worth = slopes + gains[1] * may_rise - gains[0] * may_fall
    by_limit = _price_phase_power(problem, phases, power, worth, near)
    low, high = (-math.inf, math.inf) if phases.wishes is None else phases.wishes[:2]
    gains[0] *= power > np.maximum(low, -phases.total_limit) + near
    gains[1] *= power < np.minimum(high, phases.total_limit) - near
    if phases.total_limit < math.inf:
        return PhasePrices(by_limit)
    charging, discharging = np.max(problem.power_max), -np.min(problem.power_min)
    follows = by_limit / float(phases.wiring.sum())
    by_max, by_min = bool(charging >= discharging), bool(discharging >= charging)
    return PhasePrices(0.0, follows * by_max, follows * by_min)


def _price_phase_power(
    problem: BatteryProblem, phases: Phases, power: Array, worth: Array, near: float
) -> float:
    """A phase at its power limit would gain the worth of more power, less the unbalance from it."""
    parts, grid = phases.flows(power)
    has_room = np.array([grid > near - phases.export_limit, grid < phases.import_limit - near])
    if phases.battery == "balanced":  # The three move together, or not at all.
        has_room &= has_room.all(axis=1, keepdims=True)
    else:
        worth = worth - 3.0 * phases.unbalance.weight * problem.dt * (grid - grid.mean(axis=0))
    falls = has_room[0] & (parts <= near - phases.power_limit) & (worth < 0.0)
    rises = has_room[1] & (parts >= phases.power_limit - near) & (worth > 0.0)
    return float(np.sum(np.abs(worth) * (falls | rises) * phases.wiring))


def _drop_forbidden_gains(problem: BatteryProblem, plan: Plan, gains: Array) -> None:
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
