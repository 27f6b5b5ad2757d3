"""What one battery of a fleet does on its own: against the others, and against a price."""

from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.engines import DEFAULT_WORK, optimise
from solver.battery.kernel_input import to_intervals
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.fleet.problem import Member
from solver.kernels.corridor import Corridor
from solver.kernels.sequential import sequential


def flattest_power(problem: BatteryProblem, bounds: Corridor, others: Array) -> Array:
    """A lossy battery's best power. `others` is the grid's distance from target without it."""
    power: Array = _plan(bounds, replace(problem, load=others)).flows[0]
    return power


def cheapest_power(member: Member, dt: Array, ranks: Array) -> Array:
    """A lossless battery's best power under any prices that are ordered as `ranks` is.

    Loads so far apart that the battery cannot bridge any two are flattened in just that order.
    """
    steps, levels = np.empty(len(dt)), np.empty(len(dt))
    sequential.solve(member.bounds, dt, 2.0 * member.reach * ranks, np.inf, 0.0, steps, levels)
    return steps / dt + member.drain


def least_cost(problem: BatteryProblem, bounds: Corridor, prices: Array) -> float:
    """A lower bound on sum(dt * prices * power), for any battery."""
    idle = np.zeros(len(prices))
    priced = replace(problem, load=idle, buy_price=prices, sell_price=prices, unit="kW")
    return _plan(bounds, priced).lower_bound


def _plan(bounds: Corridor, problem: BatteryProblem) -> Plan:
    return optimise(problem, to_intervals(problem), bounds, DEFAULT_WORK)
