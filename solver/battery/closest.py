"""The nearest feasible problem, when a request's limits conflict."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Array
from solver.battery.conflicts import with_current
from solver.battery.kernel_input import corridor_of, grid_power_range, phase_wishes
from solver.battery.least_powers import CANCELLATION
from solver.battery.phases import PHASE_LIMITS, PHASE_NAMES
from solver.battery.problem import BatteryProblem
from solver.battery.reachability import energy_noise, first_conflict, power_noise, to_reach
from solver.errors import Infeasible
from solver.kernels.nonconvex import relaxation
from solver.kernels.nonconvex.reach import Reach
from solver.series import table


@dataclass(slots=True)
class Shortfall:
    """The limit `constraint` is missed at `index` by `amount`, a power or an energy above 0."""

    constraint: str
    index: int
    amount: float


@dataclass(slots=True)
class PhaseShortfall(Shortfall):
    phase: str


def resolve(
    problem: BatteryProblem, conflict: Infeasible
) -> tuple[BatteryProblem, list[Shortfall]]:
    """Relax the problem or refuse it, as `on_infeasible` says."""
    physical = physical_conflict(problem)
    if physical is None:
        if problem.on_infeasible == "closest":
            return relax(problem)
        hint = 'Send "on_infeasible": "closest" for the nearest plan'
    else:
        conflict = physical if problem.on_infeasible == "closest" else conflict
        hint = 'Even "on_infeasible": "closest" must keep to the power limits and the capacity'
    if conflict.constraint == "soc_end" and problem.soc_end_is_default:
        hint = f'By default soc_end follows soc_start; "soc_end_value": 0 frees the end. {hint}'
    if physical is None and (limit := _phase_limit_behind(problem, conflict)):
        hint = f"{limit}. {hint}"
    if (forced := float(np.min(problem.power_min))) > 0.0:
        cause = f"power_min is {forced:.10g} {problem.unit}, which forces charging"
        hint = f"{cause}; a battery that can discharge has a negative power_min. {hint}"
    conflict.args = (f"{conflict}. {hint}.",)
    raise conflict


def _phase_limit_behind(problem: BatteryProblem, conflict: Infeasible) -> str | None:
    """Name a limit of the phases without which this conflict would not arise."""
    if (phases := problem.phases) is None or phases.wishes is None or conflict.phase:
        return None
    for side, limit in enumerate((phases.import_limit, phases.export_limit)):
        wishes = phases.wishes[:2].copy()
        wishes[1 - side] = (math.inf, -math.inf)[side]  # Import bounds the power from above.
        freed = replace(problem, phases=phases.confined_to(wishes))
        other = first_conflict(freed, corridor_of(freed))
        if limit < math.inf and (other is None or other.index > conflict.index):
            where = f" on {phases.battery}" if phases.battery in PHASE_NAMES else ""
            stated = with_current(phases, limit, problem.unit)
            return f"The cause is {PHASE_LIMITS[side]}, which allows {stated}{where}"
    return None


def physical_conflict(problem: BatteryProblem) -> Infeasible | None:
    """The conflict that remains when all has given way that may, if any."""
    bare = bare_problem(problem)[0]
    return first_conflict(bare, corridor_of(bare))


def relax(problem: BatteryProblem) -> tuple[BatteryProblem, list[Shortfall]]:
    """Lower the drain, and loosen the phases' limits, the grid limits, the windows and `soc_end` in
    turn: each as little as possible and the earliest interval first. There must be no physical
    conflict. The phases' shortfalls follow from the plan, in `with_phase_shortfalls`."""
    count = len(problem.load)
    relaxed, unmet = bare_problem(problem)
    noise = energy_noise(problem) + CANCELLATION * problem.capacity
    shortfalls: list[Shortfall] = []

    def note(field: str, amounts: Array, missed: Array) -> None:
        where = np.flatnonzero(missed > noise)
        shortfalls.extend(
            map(Shortfall, [field] * len(where), where.tolist(), amounts[where].tolist())
        )

    note("drain", unmet, unmet * problem.dt)
    if problem.phases is not None and (wishes := phase_wishes(problem)) is not None:
        relaxation.widen(to_reach(relaxed), powers := wishes.copy(), True, 0.0)
        relaxed.phases = problem.phases.confined_to(powers[:2])
    if problem.has_grid_limits:
        limits = table(count, problem.export_limit, problem.import_limit)
        amounts = _grid_shortfalls(problem, to_reach(relaxed), limits)
        note("import_limit", amounts[1], amounts[1] * problem.dt)
        note("export_limit", amounts[0], amounts[0] * problem.dt)
        relaxed.export_limit, relaxed.import_limit = limits + amounts

    wished = table(count, problem.soc_min, problem.soc_max)
    windows = wished.copy()
    end = relaxation.widen(to_reach(relaxed), windows, False, problem.soc_end or 0.0)
    amounts = np.abs(windows - wished)
    note("soc_min", amounts[0], amounts[0])
    note("soc_max", amounts[1], amounts[1])
    relaxed.soc_min, relaxed.soc_max = windows

    if problem.soc_end is not None:
        relaxed.soc_end = end
        if (amount := abs(end - problem.soc_end)) > noise:
            shortfalls.append(Shortfall("soc_end", count - 1, amount))
    return relaxed, shortfalls


def with_phase_shortfalls(
    problem: BatteryProblem, power: Array, others: list[Shortfall]
) -> list[Shortfall]:
    """Only the sum of the phases' misses is settled before solving, as a plan may shift a miss from
    one phase to another."""
    if problem.phases is None:
        return others
    excess = problem.phases.excess(power).transpose(0, 2, 1)
    noise = power_noise(problem) + CANCELLATION * problem.capacity / problem.dt
    missed = excess > np.reshape(noise, (-1, 1))
    places = zip(np.argwhere(missed).tolist(), excess[missed].tolist(), strict=True)
    own = [
        PhaseShortfall(PHASE_LIMITS[side], index, amount, PHASE_NAMES[phase])
        for (side, index, phase), amount in places
    ]
    return sorted([*own, *others], key=lambda shortfall: shortfall.constraint != "drain")


def _grid_shortfalls(problem: BatteryProblem, reach: Reach, limits: Array) -> Array:
    """The rows of `limits` are those on export and on import, and so are those returned."""
    count, net, load = len(problem.load), problem.net_load, problem.load
    least = np.maximum(limits, table(count, -load, load) - problem.inverter_limit)
    passable = replace(problem, export_limit=least[0], import_limit=least[1])
    wished = table(count, *grid_power_range(passable))
    powers = wished.copy()
    relaxation.widen(reach, powers, True, 0.0)
    flows = table(count, -(net + problem.curtailable + powers[0]), net + powers[1])
    flows = np.maximum(least, np.where(powers == wished, 0.0, flows))
    amounts: Array = np.subtract(flows, limits, out=np.zeros((2, count)), where=flows > limits)
    return amounts


def bare_problem(problem: BatteryProblem) -> tuple[BatteryProblem, Array]:
    """The device alone, with only the drain that it can supply; and the rest of the drain."""
    bare = replace(
        problem,
        import_limit=math.inf,
        export_limit=math.inf,
        soc_min=0.0,
        soc_max=problem.capacity,
        soc_end=None,
        phases=problem.phases and problem.phases.confined_to(None),
    )
    unmet = np.zeros(len(problem.load))
    if np.any(problem.drain):
        relaxation.fill_unmet_drain(to_reach(bare), unmet)
        bare.drain = problem.drain - unmet if unmet.any() else problem.drain
    return bare, unmet
