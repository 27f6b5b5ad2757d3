"""From a battery problem to what the kernels solve. The variable is the change in stored energy."""

import math

import numpy as np

from solver.arrays import Array, Series
from solver.battery.least_powers import drawn_in, snapped
from solver.battery.problem import BatteryProblem
from solver.kernels.corridor import Corridor
from solver.kernels.tariffs.costs import IntervalCosts
from solver.series import clip, table


def device_power_range(problem: BatteryProblem) -> tuple[Series, Series]:
    """What the inverter and its rules allow. These never give way."""
    low, high = problem.power_min, problem.power_max
    if not problem.grid_charging:
        high = np.minimum(high, np.maximum(-problem.net_load, 0.0))
    if not problem.grid_discharging:
        low = np.maximum(low, np.minimum(-problem.net_load, 0.0))
    if (rating := problem.inverter_limit) < math.inf:
        low = np.maximum(
            low, table(len(problem.load), problem.pv - problem.curtailable)[0] - rating
        )
        high = np.minimum(high, table(len(problem.load), problem.pv)[0] + rating)
    if problem.phases is not None and (most := problem.phases.total_limit) < math.inf:
        low, high = clip(low, -most, math.inf), clip(high, -math.inf, most)
    if problem.has_least_powers:
        return drawn_in(problem, snapped(problem, low), snapped(problem, high))
    return low, high


def grid_power_range(problem: BatteryProblem) -> tuple[Array, Array]:
    """The battery power that keeps the grid within its limits."""
    net = problem.net_load
    low, high = -problem.export_limit - (net + problem.curtailable), problem.import_limit - net
    if problem.has_least_powers:
        return snapped(problem, low), snapped(problem, high)
    return low, high


def phase_wishes(problem: BatteryProblem) -> Array | None:
    """The first two rows are the battery power that keeps the phases within their limits."""
    wishes = None if problem.phases is None else problem.phases.wishes
    if wishes is not None and problem.has_least_powers:
        return np.array([snapped(problem, row) for row in wishes])
    return wishes


def wished_power_ranges(problem: BatteryProblem) -> list[tuple[Array, Array]]:
    """The ranges of battery power that may give way: first the phases', and then the grid's."""
    ranges = [] if (wishes := phase_wishes(problem)) is None else [(wishes[0], wishes[1])]
    return [*ranges, grid_power_range(problem)] if problem.has_grid_limits else ranges


def meter_range(problem: BatteryProblem) -> tuple[Series, Series]:
    """The grid power that the grid limits and a shared inverter allow."""
    low, high = -problem.export_limit, problem.import_limit
    if (rating := problem.inverter_limit) < math.inf:
        return np.maximum(low, problem.load - rating), np.minimum(high, problem.load + rating)
    return low, high


def step_of(problem: BatteryProblem, power: Series) -> Array:
    """The change in stored energy for a battery power."""
    rate = np.where(power > 0, problem.charge_gain, 1 / problem.discharge_efficiency)
    return problem.dt * (rate * power - problem.drain)


def to_intervals(problem: BatteryProblem) -> IntervalCosts:
    low, high = problem.power_min, problem.power_max
    least_grid: Series = -math.inf
    most_grid: Series = math.inf
    if not problem.has_only_power_limits:
        (low, high), (least_grid, most_grid) = _power_range(problem), meter_range(problem)
    kilo = problem.kilo
    if problem.buy_price is None:
        buy: Series = 0.0
        weight = 1.0 / problem.mean_dt
    else:
        buy, weight = problem.buy_price * kilo, problem.flatten_weight * kilo * kilo
    rows = table(
        len(problem.load),
        problem.dt,
        problem.net_load,
        problem.curtailable,
        problem.drain,
        problem.target,
        buy,
        problem.sell_price * kilo,
        low,
        high,
        least_grid,
        most_grid,
        problem.charge_gain,
    )
    into, out = problem.min_charge_power, problem.min_discharge_power
    phases = problem.phases.unbalance if problem.phases and problem.pays_for_unbalance else None
    model = IntervalCosts(
        rows, problem.discharge_efficiency, problem.wear_cost * kilo, weight, into, out, phases
    )
    model.drop_excess_power(problem.capacity)
    return model


def to_corridor(problem: BatteryProblem, model: IntervalCosts) -> Corridor:
    return model.within(problem.soc_start, problem.soc_min, problem.soc_max, problem.soc_end)


def corridor_of(problem: BatteryProblem) -> Corridor:
    return to_corridor(problem, to_intervals(problem))


def _power_range(problem: BatteryProblem) -> tuple[Series, Series]:
    """The device's powers, narrowed as far as they allow towards each wished range in turn."""
    low, high = device_power_range(problem)
    for least, most in wished_power_ranges(problem):
        low, high = clip(least, low, high), clip(most, low, high)
        if problem.has_least_powers:
            low, high = drawn_in(problem, low, high)
    return low, high
