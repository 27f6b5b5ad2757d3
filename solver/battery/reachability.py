"""Finding, before any solving, the first interval in which the limits conflict."""

import numpy as np

from solver.battery.conflicts import explain
from solver.battery.kernel_input import (
    device_power_range,
    meter_range,
    to_corridor,
    to_intervals,
    wished_power_ranges,
)
from solver.battery.least_powers import CANCELLATION, drawn_in
from solver.battery.problem import BatteryProblem, Taper
from solver.errors import Infeasible
from solver.kernels.corridor import Corridor
from solver.kernels.nonconvex.reach import Reach
from solver.series import at, largest, table

# A miss below this share of the energies is rounding.
FORGIVEN = 1e-10
NO_TAPER = Taper(0.0, 0.0)


def first_conflict(problem: BatteryProblem, bounds: Corridor) -> Infeasible | None:
    """Carry the reachable energies forward, up to the first interval where a limit fails."""
    clash = _first_clash(problem)
    is_one_range = problem.taper_from is None and not problem.has_least_powers
    if clash < 0 and is_one_range and bounds.can_be_met():
        return None
    noise = energy_noise(problem)
    index, least, most = bounds.first_unreachable(noise, FORGIVEN)
    if index < 0 and clash < 0 and is_one_range:
        return None
    stop = min((j for j in (index, clash) if j >= 0), default=bounds.count)
    reach = to_reach(problem)
    if is_one_range:
        if stop != index:
            lower, upper, lows, highs = bounds.arrays
            head = slice(stop + 1)  # An empty window stops the walk just before this interval.
            before = Corridor(lower[head], upper[head], lows, highs, bounds.start, np.inf, np.inf)
            _, least, most = before.first_unreachable(noise, FORGIVEN)
        reach.hold(least, most)
    elif (stop := reach.first_unreachable(stop)) == bounds.count:
        return None
    return explain(problem, stop, reach, noise + CANCELLATION * max(abs(least), abs(most)))


def to_reach(problem: BatteryProblem) -> Reach:
    model, (intercept, slope) = to_intervals(problem), problem.taper or NO_TAPER
    return Reach(model, to_corridor(problem, model), intercept, slope, energy_noise(problem))


def power_noise(problem: BatteryProblem) -> float:
    size = largest(problem.drain)
    if not problem.has_only_power_limits:
        size += largest(problem.load) + largest(problem.pv)
    return CANCELLATION * size


def energy_noise(problem: BatteryProblem) -> float:
    gain = max(largest(problem.cop), 1.0 / problem.discharge_efficiency)
    return power_noise(problem) * largest(problem.dt) * gain


def _first_clash(problem: BatteryProblem) -> int:
    """The first interval whose limits contradict each other whatever is stored, or -1."""
    if not problem.has_only_power_limits:
        low, high = table(len(problem.load), *device_power_range(problem))
        for least, most in wished_power_ranges(problem):
            low, high = np.maximum(low, least), np.minimum(high, most)
        if problem.has_least_powers:
            low, high = drawn_in(problem, low, high)
        overlap = np.minimum(high - low, -np.subtract(*meter_range(problem)))
        if problem.phases is not None and problem.phases.first_overload >= 0:
            overlap[problem.phases.first_overload] = -np.inf
        if (clashes := overlap < -power_noise(problem)).any():
            return int(clashes.argmax())
    if (end := problem.soc_end) is not None:
        near = CANCELLATION * end
        if not at(problem.soc_min, -1) - near <= end <= at(problem.soc_max, -1) + near:
            return len(problem.load) - 1
    return -1
