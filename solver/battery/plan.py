"""A solved battery problem with its multipliers: what an engine hands to the diagnostics."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array
from solver.battery.kernel_input import to_corridor
from solver.battery.problem import BatteryProblem
from solver.certificate import FEASIBILITY
from solver.errors import invalid
from solver.kernels.corridor import Corridor
from solver.kernels.tariffs import convex, flattening, line_losses
from solver.kernels.tariffs.costs import IntervalCosts

# The share of the capacity by which rounding may break a window before the steps are mended.
ROUNDING = 1e-13


@dataclass(slots=True)
class Plan:
    model: IntervalCosts
    """The convex costs for which `multipliers` are optimal."""
    flows: Array
    """The rows power, soc, grid and curtailed."""
    multipliers: Array
    """The fall in the objective per extra unit stored."""
    objective: float
    violation: float
    lower_bound: float = -np.inf
    is_convex: bool = True
    """If not, the multipliers hold only for the chosen directions of flow."""
    taper_prices: Array | None = None
    """The fall in the objective per unit of power by which the taper is loosened."""

    def effort(self, problem: BatteryProblem) -> float:
        """The energy cycled and curtailed, which breaks ties."""
        return float(np.sum(problem.dt * (np.abs(self.flows[0]) + self.flows[3])))


def plan_flattening(problem: BatteryProblem, model: IntervalCosts, bounds: Corridor) -> Plan:
    """The paper's problem: convert, solve by the sequential algorithm, and convert back."""
    if problem.phases and problem.pays_for_unbalance:
        unbalance = problem.phases.unbalance
        steps, multipliers, dual = line_losses.solve(model, unbalance, bounds, problem.end_value)
    else:
        steps, multipliers, dual = flattening.solve(model, bounds, problem.end_value)
    flows, objective, violation = replay(problem, model, bounds, steps)
    return Plan(model, flows, multipliers, objective, violation, dual)


def plan_convex(problem: BatteryProblem, model: IntervalCosts, bounds: Corridor) -> Plan:
    """Any convex model, by the same algorithm with more breakpoints."""
    steps, multipliers = np.empty(model.count), np.empty(model.count)
    scratch = np.empty(2 * model.count)
    optimal = to_corridor(problem, model)
    convex.solve(model, optimal, problem.end_value, steps, multipliers, scratch)
    optimal.settle(steps, scratch, ROUNDING * problem.capacity)
    flows, objective, violation = replay(problem, model, bounds, steps)
    return Plan(model, flows, multipliers, objective, violation)


def replay(
    problem: BatteryProblem, model: IntervalCosts, bounds: Corridor, steps: Array
) -> tuple[Array, float, float]:
    """The flows, objective and violation of `steps`, which are mended if rounding has built up."""
    flows = np.empty((4, model.count))
    cost, violation = model.replay(bounds, steps, flows)
    if violation > ROUNDING * problem.capacity:
        bounds.settle(steps, np.empty(2 * model.count), 0.5 * ROUNDING * problem.capacity)
        cost, violation = model.replay(bounds, steps, flows)
    return flows, cost - problem.end_value * flows.item(1, -1), violation


def is_rounding(problem: BatteryProblem, violation: float) -> bool:
    return violation <= FEASIBILITY * max(1.0, problem.capacity)


def require_precision(problem: BatteryProblem, violation: float) -> None:
    if not is_rounding(problem, violation):
        raise invalid("capacity", "is too many orders of magnitude below the powers to solve for")
