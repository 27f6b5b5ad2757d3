"""A grid profile in a few figures."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.kernels.series import extremes_and_rms


@dataclass
class Profile:
    """The peaks are at least 0. `rms` is weighted by time. `cost` needs prices, and the last two
    need phases."""

    peak_import: float
    peak_export: float
    rms: float
    cost: float | None = None
    peak_phase_import: float | None = None
    peak_unbalance: float | None = None


def measure(grid: Array, dt: Series) -> Profile:
    lowest, highest, rms = extremes_and_rms(grid, dt)
    return Profile(highest, 0.0 - lowest, rms)


def measure_with_cost(problem: BatteryProblem, grid: Array, power: Series) -> Profile:
    """The cost is what is paid: for energy, for the peak and for wear."""
    profile = measure(grid, problem.dt)
    if problem.buy_price is not None:
        per_hour = np.where(grid > 0, problem.buy_price, problem.sell_price) * grid
        per_hour -= problem.wear_cost * np.minimum(power, 0.0)
        peak = problem.peak_price * max(problem.peak_of(grid) - problem.peak_so_far, 0.0)
        profile.cost = (float((per_hour * problem.dt).sum()) + peak) * problem.kilo
    return profile


def add_phase_peaks(profile: Profile, grid: Array) -> None:
    """`grid` has a row per phase."""
    profile.peak_phase_import = max(float(grid.max()), 0.0)
    differences = grid - np.roll(grid, 1, axis=0)
    profile.peak_unbalance = float(np.sqrt(0.5 * (differences**2).sum(axis=0).max()))
