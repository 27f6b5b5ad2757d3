"""A plan in a few plain sentences: what was gained, and what limits it."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.closest import PhaseShortfall, Shortfall
from solver.battery.phases import PHASE_NAMES, Phases
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.battery.profile import Profile, measure
from solver.series import at, largest


class Gains(NamedTuple):
    """The fall in the objective per unit by which each limit is loosened in all intervals."""

    capacity: float
    soc_max: float
    soc_min: float
    power_max: float
    power_min: float
    inverter_limit: float
    taper: float
    phase_power: float
    soc_end: float
    """Per unit less at the end."""


class Limit(NamedTuple):
    size: float
    gain: float
    name: str
    step: str


def summarise(
    problem: BatteryProblem,
    plan: Plan,
    before: Profile,
    after: Profile,
    gains: Gains,
    shortfalls: list[Shortfall],
) -> str:
    unit = problem.unit
    if before.cost is not None and after.cost is not None:
        gained = "The cost " + _change(_money(before.cost), _money(after.cost))
    elif largest(problem.target):
        grids = problem.net_load, plan.flows[2]
        distances = (_short(measure(grid - problem.target, problem.dt).rms) for grid in grids)
        gained = f"The typical distance from the target {_change(*distances)} {unit}"
    else:
        typical = _change(_short(before.rms), _short(after.rms))
        gained = f"The typical grid power (root mean square) {typical} {unit}"
    if problem.soc_end != problem.soc_start:  # Else energy left in store would look like a loss.
        stored = _change(_short(problem.soc_start), _short(plan.flows.item(1, -1)))
        gained += f", the stored energy {stored} {unit}h"
    peaks = _change(_short(before.peak_import), _short(after.peak_import))
    limit = _missed(shortfalls, unit) if shortfalls else _limiting(problem, plan, gains)
    currents = f"{_currents(problem.phases, plan.flows[0])}. " if problem.phases else ""
    return f"{currents}{gained}, and the peak import {peaks} {unit}. {limit}."


def _currents(phases: Phases, power: Array) -> str:
    """The busiest phase without the battery, and the busiest one with it if that is another."""
    names = [*PHASE_NAMES, *(f"the export on {name}" for name in PHASE_NAMES)]
    before, after = (
        np.concatenate([grid.max(axis=1), -grid.min(axis=1)]) / phases.power_per_ampere
        for grid in (phases.net_load, phases.flows(power).grid)
    )

    def peak(at: int) -> str:
        old, new = _short(before[at]), _short(after[at])
        change = f"still peaks at {new} A" if old == new else f"peaks at {new} A instead of {old} A"
        return f"{names[at]} {change}"

    was, now = int(before.argmax()), int(after.argmax())
    text = (
        peak(was) if _short(after[was]) == _short(after[now]) else f"{peak(was)}, and {peak(now)}"
    )
    return text[0].upper() + text[1:]


def _change(before: str, after: str) -> str:
    return f"stays at {before}" if before == after else f"goes from {before} to {after}"


def _missed(shortfalls: list[Shortfall], unit: str) -> str:
    first = shortfalls[0]
    unit += "h" if first.constraint.startswith("soc_") else ""
    more = f", and shortfalls lists {len(shortfalls) - 1} more" if len(shortfalls) > 1 else ""
    phase = f" on {first.phase}" if isinstance(first, PhaseShortfall) else ""
    return (
        f"The limits conflict, so this is the closest plan: {first.constraint} is missed by "
        f"{_short(first.amount)} {unit}{phase} in interval {first.index}{more}"
    )


def _limiting(problem: BatteryProblem, plan: Plan, gains: Gains) -> str:
    """Name the limit that would gain most from moving by the same share of its size.

    A multiplier only bounds the gain: where two limits bind together, either alone gains less.
    """
    charging, discharging = _rating(problem.power_max), _rating(-problem.power_min)
    inverter = problem.inverter_limit if gains.inverter_limit else 0.0
    per_phase = problem.phases.power_limit or 1.0 if problem.phases else 0.0
    default_end = _default_end(problem, plan, gains.soc_end)
    limit = max(
        Limit(problem.capacity or 1.0, gains.capacity, "capacity", "a 1 kWh larger battery"),
        Limit(_rating(problem.soc_max), gains.soc_max, "soc_max", "raising it by 1 kWh"),
        Limit(_rating(problem.soc_min), gains.soc_min, "soc_min", "lowering it by 1 kWh"),
        Limit(charging, gains.power_max, "charging power", "1 kW more"),
        Limit(discharging, gains.power_min, "discharging power", "1 kW more"),
        Limit(inverter, gains.inverter_limit, "shared inverter", "a 1 kW larger one"),
        Limit(charging, gains.taper, "slow charging when nearly full", "1 kW more there"),
        Limit(per_phase, gains.phase_power, "power per phase", "1 kW more"),
        default_end,
        key=lambda one: one.size * one.gain,
    )
    caveat = "" if plan.is_convex else ", at the same directions of flow"
    if limit.size * limit.gain <= 1e-9:
        power = "power" if discharging else "charging power"
        return f"Neither more capacity nor more {power} would help{caveat}"
    effect = _effect(problem, plan, limit.gain / problem.kilo)
    advice = "; soc_end_value frees the end" if limit is default_end else ""
    return f"The {limit.name} limits it most: {limit.step} would {effect}{caveat}{advice}"


def _default_end(problem: BatteryProblem, plan: Plan, gain: float) -> Limit:
    """An end that nobody asked for, and the energy by which it could move."""
    end = problem.soc_end
    if end is None or not problem.soc_end_is_default:
        return Limit(0.0, 0.0, "", "")
    room = end - at(problem.soc_min, -1) if gain > 0 else at(problem.soc_max, -1) - end
    # Any energy taken out lowers a sum of squares, but only at a peak does that flatten.
    mean = plan.multipliers.sum() / len(plan.multipliers)
    if problem.buy_price is None and abs(gain) <= (1.0 + 1e-9) * abs(mean):
        room = 0.0
    name = f"default soc_end of {_short(end)} {problem.unit}h"
    return Limit(room, abs(gain), name, f"ending with 1 kWh {'less' if gain > 0 else 'more'}")


def _effect(problem: BatteryProblem, plan: Plan, gain: float) -> str:
    if problem.buy_price is not None:
        return f"save up to {_short(gain)}"
    squares = plan.objective + problem.end_value * plan.flows.item(1, -1)
    if gain >= squares:
        return "make the profile flatter"
    return f"make the profile up to {100 * gain / squares:.3g}% flatter"


def _rating(limit: Series) -> float:
    """0 for a direction that the device does not have, such as a car's discharging."""
    return max(limit if isinstance(limit, float) else float(limit.max()), 0.0)


def _money(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"  # Not -0.00.


def _short(value: float) -> str:
    """Three digits, without an exponent at everyday sizes."""
    if value < 1e-9:
        return "0"
    return f"{value:.0f}" if 1e3 <= math.ceil(value) < 1e12 else f"{value:.3g}"
