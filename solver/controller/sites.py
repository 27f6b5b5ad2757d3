"""From a battery problem to the site that the policy kernels read."""

import math

import numpy as np

from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.kernels.policy.records import Hardware, Timetable
from solver.series import clip, table


def timetable_of(problem: BatteryProblem) -> Array:
    """A row for each member of `Timetable`, so that a stretch of them all is one slice."""
    highest = _highest_energy(problem)
    rows: dict[str, Series] = {
        "dt": problem.dt,
        "drain": problem.drain,
        "gain": problem.charge_gain,
        "power_min": problem.power_min,
        "power_max": problem.power_max,
        "soc_min": problem.soc_min,
        "soc_max": highest,
        "due_min": problem.soc_min,
        "due_max": highest,
        "grid_low": -problem.export_limit,
        "grid_high": problem.import_limit,
        "buy": 0.0 if problem.buy_price is None else problem.buy_price * problem.kilo,
        "sell": problem.sell_price * problem.kilo,
        "target": problem.target,
        "peak_window": problem.peak_window,
        "spare": 0.0,
    }
    return table(len(problem.load), *(rows[name] for name in Timetable._fields))


def hardware_of(problem: BatteryProblem) -> Hardware:
    """Its prices are per unit of the problem's own energy. Without prices it flattens."""
    kilo, is_priced = problem.kilo, problem.buy_price is not None
    taper_intercept, taper_slope = problem.taper or (math.inf, 0.0)
    return Hardware(
        capacity=problem.capacity,
        discharge_efficiency=problem.discharge_efficiency,
        wear=problem.wear_cost * kilo,
        flatten_weight=problem.flatten_weight * kilo * kilo if is_priced else 1.0 / problem.mean_dt,
        inverter_limit=problem.inverter_limit,
        curtails=problem.curtail,
        least_charge=problem.min_charge_power,
        least_discharge=problem.min_discharge_power,
        taper_intercept=taper_intercept,
        taper_slope=taper_slope,
        grid_charging=problem.grid_charging,
        grid_discharging=problem.grid_discharging,
    )


def _highest_energy(problem: BatteryProblem) -> Series:
    """Charging ends where the taper falls below the least power, so no plan aims higher."""
    taper = problem.taper
    if taper is None or not problem.min_charge_power or np.min(problem.drain) < 0.0:
        return problem.soc_max
    top = (1.0 - 1e-9) * (taper.intercept - problem.min_charge_power) / taper.slope
    return clip(problem.soc_max, 0.0, max(top, problem.soc_start))
