"""An estimate in plain words: what it found, what it assumed, and where to be careful."""

import math

import numpy as np

from solver.battery.closest import Shortfall
from solver.battery.problem import BatteryProblem
from solver.controller.problem import DEFAULT_HOURS
from solver.estimate.outcomes import DAYS_A_YEAR, Size, TariffOutcomes
from solver.estimate.problem import POWER_PER_CAPACITY, SavingsProblem, Tariff
from solver.estimate.replay import REPLAN_HOURS
from solver.kernels.policy.tuning import HISTORY_DAYS
from solver.series import largest
from solver.warnings import InputWarning

_KNOWN_AHEAD = ("drain", "cop", "power_min", "power_max")


def summary_of(tariff: TariffOutcomes, unit: str) -> str:
    text = _savings(tariff.batteries, unit)
    return f"On {tariff.name}, {text[0].lower()}{text[1:]}" if tariff.name else text


def _savings(sizes: list[Size], unit: str) -> str:
    def saved(size: Size) -> str:
        return f"{round(size.flatwatt.saving_per_year)} a year"

    small, large = (pick(sizes, key=lambda size: size.capacity) for pick in (min, max))
    if large.is_a_load:
        plain, ours, least = (
            round(-outcome.saving_per_year)
            for outcome in (large.self_consumption, large.flatwatt, large.perfect_foresight)
        )
        return (
            f"With a store of {large.capacity:g} {unit}h and run by flatwatt, this device would "
            f"cost {ours} a year, against {plain} on surplus and need alone, and at least {least} "
            "with perfect foresight."
        )
    text = (
        f"A {large.capacity:g} {unit}h battery run by flatwatt would save {saved(large)}, against "
        f"{round(large.self_consumption.saving_per_year)} with plain self-consumption and at most "
        f"{round(large.perfect_foresight.saving_per_year)} with perfect foresight."
    )
    if small is not large:
        text += f" One of {small.capacity:g} {unit}h would save {saved(small)}."
    best = min(sizes, key=lambda size: size.flatwatt.payback_years or 0.0)
    if (years := best.flatwatt.payback_years) == math.inf:
        text += " It would never pay for itself."
    elif years:
        which = "It" if len(sizes) == 1 else f"At best, with {best.capacity:g} {unit}h, it"
        text += f" {which} would pay for itself in {years:.1f} years."
    return text


def assumptions_of(problem: SavingsProblem, sizes: list[Size], is_proved: bool) -> list[str]:
    battery = problem.batteries[0]
    found = [_period(problem), _losses(battery), _powers(sizes, battery.unit)]
    start = f"with {battery.soc_start:g} {battery.unit}h" if battery.soc_start else "empty"
    if any(other.soc_start != battery.soc_start for other in problem.batteries):
        start = "at its soc_start"
    ageing = f"Wear costs {battery.wear_cost:g} per kWh" if battery.wear_cost else "It does not age"
    found.append(
        f"The battery starts {start}, and what is left at the end is worth nothing. {ageing}."
    )
    if unpaid := [each for each in problem.tariffs if not largest(each.batteries[0].sell_price)]:
        found.append(f"Export is not paid{_on(unpaid)}, as there is no selling price.")
    if _has_peak_price(problem):
        calendar = "" if problem.clock.start else ", counted as if the data began on 1 January"
        found.append(f"The peak price is charged in full for each calendar month{calendar}.")
    found.append(
        f"flatwatt plans every {REPLAN_HOURS:g} hours, from up to {HISTORY_DAYS} days of past "
        f"load and PV and from prices {DEFAULT_HOURS:g} hours ahead. On the first day it only "
        "self-consumes."
    )
    if varying := [name for name in _KNOWN_AHEAD if np.ptp(getattr(battery, name))]:
        found.append(
            f"flatwatt is told the future {in_words(varying)}, {DEFAULT_HOURS:g} hours ahead. "
            "A real controller has to forecast that, and may save less."
        )
    if not is_proved:
        found.append("Perfect foresight is the best plan found, which is not proved to be optimal.")
    if free := [tariff for tariff in problem.tariffs if not tariff.standing_charge]:
        found.append(f"Bills{_on(free)} leave out fixed charges, as there is no standing charge.")
    if problem.battery_cost is not None:
        found.append("The payback leaves out interest and changes in prices.")
    return found


def warnings_of(problem: SavingsProblem, months: int) -> list[InputWarning]:
    found = []
    if problem.days < 7 - 1e-9:
        message = (
            f"The data cover only {_days(problem.days)}, so the yearly figures are a rough guess. "
            "Use several weeks, and if possible a year."
        )
        found.append(InputWarning("short_period", message))
    if (longest := float(np.median(problem.batteries[0].dt))) > 1 + 1e-9:
        message = (
            f"The rows are {longest:.3g} hours long, which hides the ups and downs that a battery "
            "earns from. Use rows of an hour or less."
        )
        found.append(InputWarning("long_intervals", message))
    if _has_peak_price(problem) and (yearly := months * DAYS_A_YEAR / problem.days) > 14:
        message = (
            f"Each month that the data touch pays a full peak price, so the yearly figures count "
            f"{yearly:.0f} peaks and not 12, and are too high. Use whole calendar months."
        )
        found.append(InputWarning("partial_months", message))
    return found


def limits_missed(tariff: Tariff, battery: BatteryProblem, missed: list[Shortfall]) -> InputWarning:
    names = in_words(list(dict.fromkeys(shortfall.constraint for shortfall in missed)))
    message = (
        f"With {battery.capacity:g} {battery.unit}h{_on([tariff])}, flatwatt misses {names} in "
        f"{len({shortfall.index for shortfall in missed}):,} intervals. The bills charge nothing "
        "for that."
    )
    return InputWarning("limits_missed", message)


def in_words(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _on(tariffs: list[Tariff]) -> str:
    return f" on {in_words([tariff.name for tariff in tariffs])}" if tariffs[0].name else ""


def _has_peak_price(problem: SavingsProblem) -> bool:
    return any(tariff.batteries[0].peak_price for tariff in problem.tariffs)


def _period(problem: SavingsProblem) -> str:
    text = f"The data cover {_days(problem.days)}"
    if first := problem.clock.moment(0.0):
        last = problem.clock.moment(float(problem.edges[-2]))
        text += f", from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if problem.days < DAYS_A_YEAR - 1:
        return f"{text}. Yearly figures scale that up to 365 days, which ignores the seasons."
    return f"{text}. Yearly figures are for 365 days."


def _losses(battery: BatteryProblem) -> str:
    charging, discharging = battery.charge_efficiency, battery.discharge_efficiency
    if charging == discharging == 1.0:
        return "The battery has no losses. A real one has an efficiency of about 95% each way."
    return f"Charging is {100 * charging:.4g}% efficient, and discharging {100 * discharging:.4g}%."


def _powers(sizes: list[Size], unit: str) -> str:
    if len({(size.power_min, size.power_max) for size in sizes}) == 1:
        low, high = 0.0 - sizes[0].power_min, sizes[0].power_max
        return (
            f"The battery charges at up to {high:g} {unit}, and discharges at up to {low:g} {unit}."
        )
    if all(-s.power_min == s.power_max == POWER_PER_CAPACITY * s.capacity for s in sizes):
        return "The power is half the size, so each battery fills or empties in two hours."
    each = (f"{s.capacity:g} {unit}h: {s.power_min:g} to {s.power_max:g} {unit}" for s in sizes)
    return f"The power depends on the size ({'; '.join(each)})."


def _days(days: float) -> str:
    if days < 1:
        return f"{24 * days:.3g} h"
    return f"{days:.0f} days" if days >= 100 else "1 day" if days == 1 else f"{days:.3g} days"
