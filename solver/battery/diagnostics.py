"""Which limits bind in a plan, and what they cost. All prices are read from its multipliers."""

from dataclasses import dataclass
from typing import Literal

from solver.battery.closest import Shortfall
from solver.battery.hardware_prices import power_gains, price_inverter, price_taper
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.battery.profile import Profile, add_phase_peaks, measure_with_cost
from solver.battery.summary import Gains, summarise
from solver.certificate import Certificate
from solver.kernels import binding
from solver.series import table

# Energies within this share of the capacity touch.
TOUCH = 1e-10


# These three have no slots, with which orjson takes five times as long to write them.
@dataclass
class Tight:
    """Loosening this bound by one unit of energy lowers the objective by `shadow_price`."""

    index: int
    bound: Literal["empty", "full"]
    shadow_price: float


@dataclass
class Block:
    """A run of intervals with one multiplier. `level` is for lossless flattening only."""

    first: int
    last: int
    marginal_value: float
    level: float | None


@dataclass
class PowerLimited:
    first: int
    last: int
    bound: Literal["power_min", "power_max"]


@dataclass
class Sensitivity:
    """The objective's derivatives. At a kink, each lies between the two one-sided ones."""

    capacity: float
    power_max: float
    power_min: float
    soc_end: float


@dataclass
class Diagnostics:
    summary: str
    tight: list[Tight]
    tight_count: int
    tight_share: float
    blocks: list[Block]
    power_limited: list[PowerLimited]
    sensitivity: Sensitivity
    before: Profile
    after: Profile
    certificate: Certificate


def diagnose(problem: BatteryProblem, plan: Plan, shortfalls: list[Shortfall]) -> Diagnostics:
    power, soc, grid, chi = plan.flows[0], plan.flows[1], plan.flows[2], plan.multipliers
    count = len(power)
    energies = table(count, soc, problem.soc_min, problem.soc_max)
    by_taper = price_taper(problem, plan)
    chi_of_windows = chi + by_taper.multipliers
    contacts = binding.contacts(energies, chi_of_windows, TOUCH * max(1.0, problem.capacity))
    tight = [Tight(index, "full" if full else "empty", price) for index, full, price in contacts]

    phases = problem.phases
    shifts_level = phases and phases.battery != "balanced" and problem.pays_for_unbalance
    has_level = problem.buy_price is None and problem.is_lossless and not shifts_level
    per_value = problem.mean_dt / 2
    blocks = [
        Block(first, last, value, value * per_value if has_level else None)
        for first, last, value in binding.blocks(chi)
    ]

    gains, by_phases = power_gains(problem, plan)
    powers = table(count, power, problem.power_min, problem.power_max)
    runs, by_power_min, by_power_max = binding.limited_runs(powers, gains)
    limited = [PowerLimited(a, b, "power_max" if top else "power_min") for a, b, top in runs]

    by_end = float(chi_of_windows[-1]) - problem.end_value
    following = problem.end_value if problem.soc_end is None else float(chi_of_windows[-1])
    by_capacity, by_soc_max, by_soc_min = binding.window_prices(
        energies, chi_of_windows, following, problem.capacity
    )
    by_capacity, by_power_max = by_capacity + by_taper.capacity, by_power_max + by_taper.power_max
    by_power_max += by_phases.power_max
    by_power_min += by_phases.power_min
    sensitivity = Sensitivity(0.0 - by_capacity, 0.0 - by_power_max, by_power_min, by_end)

    before = measure_with_cost(problem, problem.net_load, 0.0)
    after = measure_with_cost(problem, grid, power)
    violation = plan.violation
    if phases is not None:
        add_phase_peaks(before, phases.net_load)
        add_phase_peaks(after, phases.flows(power).grid)
        if not shortfalls:
            violation = max(violation, float(phases.excess(power).max()))
    by_inverter = price_inverter(problem, plan)
    gains_by_limit = Gains(
        by_capacity,
        by_soc_max,
        by_soc_min,
        by_power_max,
        by_power_min,
        by_inverter,
        by_taper.power,
        by_phases.power_limit,
        by_end,
    )
    return Diagnostics(
        summarise(problem, plan, before, after, gains_by_limit, shortfalls),
        tight,
        len(tight),
        len(tight) / count,
        blocks,
        limited,
        sensitivity,
        before,
        after,
        Certificate(plan.lower_bound, plan.objective - plan.lower_bound, violation),
    )
