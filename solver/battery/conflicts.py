"""Naming the limit that cannot be met in an interval, and what can be reached in its place."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from solver.battery.kernel_input import device_power_range, grid_power_range, phase_wishes
from solver.battery.least_powers import without_gaps
from solver.battery.phases import PHASE_LIMITS, PHASE_NAMES, Phases
from solver.battery.problem import BatteryProblem
from solver.errors import Infeasible
from solver.kernels.nonconvex.reach import Reach
from solver.kernels.nonconvex.relaxation import nearest_power
from solver.series import at, table

Ranges: TypeAlias = list[tuple[float, float]]
Miss: TypeAlias = tuple[float, Infeasible]
"""The energy by which a limit is missed, and its error."""


def explain(problem: BatteryProblem, j: int, reach: Reach, noise: float) -> Infeasible:
    """The first miss above `noise`, or else the largest. `reach` holds the energies before j."""
    misses = list(_misses(problem, j, reach))
    real = (error for miss, error in misses if miss > noise)
    return next(real, max(misses, key=lambda entry: entry[0])[1])


def _misses(problem: BatteryProblem, j: int, reach: Reach) -> Iterator[Miss]:
    """Each limit of interval j, by priority."""
    low, high = (at(limit, j) for limit in device_power_range(problem))
    if low > high:
        yield (low - high) * at(problem.dt, j), _device_conflict(problem, j)
        low = high

    energies = reach.after(j, low, high)
    if not energies:
        message = (
            f"the taper allows less than the {low:.10g} {problem.unit} that interval {j} needs"
        )
        yield problem.capacity, Infeasible(message, "taper_power", j)
        return
    if _cut(energies, 0.0, problem.capacity, reach.slack):
        grid_wishes = table(len(problem.load), *grid_power_range(problem))
        for wishes, misses in ((phase_wishes(problem), _phase_misses), (grid_wishes, _grid_misses)):
            if wishes is not None:
                power = nearest_power(reach, j, (low, high), wishes, problem.capacity)
                yield from misses(problem, j, power)
                least, most = wishes[:2, j].tolist()
                low, high = max(low, min(least, power)), min(high, max(most, power))
        energies = _cut(reach.after(j, low, high), 0.0, problem.capacity, reach.slack) or energies

    floor, ceiling = at(problem.soc_min, j), at(problem.soc_max, j)
    yield _energy_miss(problem, j, energies, ("soc_min", floor), ("soc_max", ceiling))
    if j == len(problem.load) - 1 and problem.soc_end is not None:
        end = "soc_end", problem.soc_end
        energies = _cut(energies, floor, ceiling, reach.slack) or energies
        yield _energy_miss(problem, j, energies, end, end)


def _cut(ranges: Ranges, low: float, high: float, slack: float) -> Ranges:
    inside = (ends for ends in ranges if ends[1] >= low - slack and ends[0] <= high + slack)
    return [(min(max(left, low), high), min(max(right, low), high)) for left, right in inside]


def _device_conflict(problem: BatteryProblem, j: int) -> Infeasible:
    """The device has no power that its own rules allow."""
    unit, pv = problem.unit, at(problem.pv, j)
    low, high = (at(limit, j) for limit in device_power_range(without_gaps(problem)))
    if low <= high:
        field = "min_charge_power" if low > 0.0 else "min_discharge_power"
        cause = f"the power must be from {low:.10g} to {high:.10g} {unit}"
    elif problem.phases and (most := problem.phases.total_limit) in (-low, high):
        needed = max(low, -high)
        limit = f"phases.power_limit allows {most:.10g} {unit} in all"
        message = f"{limit}, but the battery must move {needed:.10g} {unit} in interval {j}"
        return Infeasible(message, "phases.power_limit", j)
    elif low == pv - at(problem.curtailable, j) - problem.inverter_limit:
        field = "inverter_limit"
        cause = f"with curtail false at least {pv - high:.10g} {unit} passes the inverter"
        if problem.curtail:
            cause = f"at least {-high:.10g} {unit} passes the inverter"
    elif high == pv + problem.inverter_limit:
        field, cause = "inverter_limit", f"at least {low - pv:.10g} {unit} passes the inverter"
    else:
        charges = at(problem.power_min, j) > high
        rule, field = (
            ("grid_charging", "power_min") if charges else ("grid_discharging", "power_max")
        )
        forced = at(getattr(problem, field), j)
        message = f"{rule} is false, which {field} of {forced:.10g} {unit} breaks in interval {j}"
        return Infeasible(message, rule, j)
    message = f"{field} is {getattr(problem, field):.10g} {unit}, but {cause} in interval {j}"
    return Infeasible(message, field, j)


def _phase_misses(problem: BatteryProblem, j: int, power: float) -> Iterator[Miss]:
    """The worst of the phases, at the power that misses their limits least."""
    if (phases := problem.phases) is None:
        return
    excess = phases.excess(power)[:, :, j]
    side, phase = divmod(int(excess.argmax()), len(PHASE_NAMES))
    limit, miss = (phases.import_limit, phases.export_limit)[side], excess.item(side, phase)
    field, name = PHASE_LIMITS[side], PHASE_NAMES[phase]
    stated, flow = (with_current(phases, each, problem.unit) for each in (limit, limit + miss))
    reason = "even with the battery's best help"
    if not phases.wiring[phase]:
        reason = f"and the battery is on {phases.battery}"
    flows = f"{name} {('imports', 'exports')[side]} {flow} in interval {j}"
    error = Infeasible(f"{field} is {stated}, but {flows}, {reason}", field, j)
    error.phase = name
    yield miss * at(problem.dt, j), error


def with_current(phases: Phases, power: float, unit: str) -> str:
    return f"{power:.10g} {unit} ({power / phases.power_per_ampere:.4g} A)"


def _grid_misses(problem: BatteryProblem, j: int, power: float) -> Iterator[Miss]:
    load, pv, unit = at(problem.load, j), at(problem.pv, j), problem.unit
    least = max(load - pv + power, load - problem.inverter_limit)
    most = min(load - pv + at(problem.curtailable, j) + power, load + problem.inverter_limit)
    for name, limits, flow in (
        ("import", problem.import_limit, least),
        ("export", problem.export_limit, -most),
    ):
        field, limit = f"{name}_limit", at(limits, j)
        message = (
            f"{field} is {limit:.10g} {unit}, but the {name} cannot be brought below "
            f"{flow:.10g} {unit} in interval {j}"
        )
        if problem.has_least_powers:
            message += ", given the least powers and the other limits"
        yield (flow - limit) * at(problem.dt, j), Infeasible(message, field, j)


def _energy_miss(
    problem: BatteryProblem,
    j: int,
    energies: Ranges,
    floor: tuple[str, float],
    ceiling: tuple[str, float],
) -> Miss:
    """How far the nearest of `energies` lies outside a window, whose ends are field and value."""
    unit, lowest, highest = f"{problem.unit}h", energies[0][0], energies[-1][1]
    miss, (field, wish) = max(
        (floor[1] - highest, floor), (lowest - ceiling[1], ceiling), key=lambda entry: entry[0]
    )
    cause = (
        f"at most {highest:.10g} {unit} can be stored by"
        if wish > highest
        else f"at least {lowest:.10g} {unit} is still stored at"
    )
    for (_, below), (above, _) in pairwise(energies):
        if below < floor[1] and ceiling[1] < above:
            miss = min(floor[1] - below, above - ceiling[1])
            field, wish = ceiling if miss == above - ceiling[1] else floor
            cause = (
                f"with {_least_powers(problem)} nothing between {below:.10g} and {above:.10g} "
                f"{unit} can be stored at"
            )
    message = f"{field} is {wish:.10g} {unit}, but {cause} the end of interval {j}"
    if highest < 0:
        message = f"the store runs out in interval {j}, short by {-highest:.10g} {unit}"
    elif lowest > problem.capacity:
        excess = lowest - problem.capacity
        message = f"the store overflows in interval {j}, by at least {excess:.10g} {unit}"
    return miss, Infeasible(message, field, j, (lowest, highest))


def _least_powers(problem: BatteryProblem) -> str:
    given = (name for name in ("min_charge_power", "min_discharge_power") if getattr(problem, name))
    return " and ".join(f"{name} of {getattr(problem, name):.10g} {problem.unit}" for name in given)
