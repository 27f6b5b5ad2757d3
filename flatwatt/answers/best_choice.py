"""Which size to buy on a tariff, and which pair of tariff and size to choose among several."""

from collections.abc import Sequence
from typing import NamedTuple

from flatwatt.answers.advice import Advice, advise, is_worth_buying
from solver.estimate.outcomes import Size, TariffOutcomes
from solver.estimate.problem import SavingsProblem


class BestChoice(NamedTuple):
    """`capacity` is 0 for no battery. The saving is against the first tariff without one."""

    tariff: str
    capacity: float
    bill_per_year: float
    saving_per_year: float
    message: str
    reason: str


def advice_on(problem: SavingsProblem, tariffs: Sequence[TariffOutcomes]) -> Advice:
    """A size is credited only with what it saves beyond the cheapest tariff without a battery.

    A car or a heat pump is there in any case, so it is compared with its plainest use instead.
    """
    bare = min(tariff.no_battery.bill_per_year for tariff in tariffs)
    savings, attainable = {}, 0.0
    for sizes in zip(*(tariff.batteries for tariff in tariffs), strict=True):
        plain, ours, perfect = (
            min(getattr(size, outcome).bill_per_year for size in sizes)
            for outcome in ("self_consumption", "flatwatt", "perfect_foresight")
        )
        baseline = plain if sizes[0].is_a_load else bare
        savings[sizes[0].capacity] = baseline - ours
        attainable = max(attainable, baseline - perfect)
    return advise(savings, attainable, _cost(problem), f"{problem.batteries[0].unit}h")


def best_choice(problem: SavingsProblem, tariffs: Sequence[TariffOutcomes]) -> BestChoice:
    capacity, why = advice_on(problem, tariffs)

    def sized(tariff: TariffOutcomes) -> Size:
        return next(size for size in tariff.batteries if size.capacity == capacity)

    bare = min(tariffs, key=lambda tariff: tariff.no_battery.bill)
    equipped = min(tariffs, key=lambda tariff: sized(tariff).flatwatt.bill)
    without, within = bare.no_battery.bill_per_year, sized(equipped).flatwatt.bill_per_year
    size = f"{capacity:g} {problem.batteries[0].unit}h"
    name, bill, choice, other = equipped.name, within, f"with {size}", ""
    if not sized(equipped).is_a_load:
        other = f"Without a battery, {bare.name} is the cheapest, at {round(without):,} a year. "
        if not is_worth_buying(capacity, without - within, _cost(problem)):
            name, bill, choice, capacity = bare.name, without, "without a battery", 0.0
            other = f"With {size}, {equipped.name} is the cheapest, at {round(within):,} a year. "
    message = f"The best choice is {name} {choice}. Its bill is {round(bill):,} a year."
    saving = tariffs[0].no_battery.bill_per_year - bill
    return BestChoice(name, capacity, bill, saving, message, other + why)


def _cost(problem: SavingsProblem) -> float | None:
    return problem.battery_cost and problem.battery_cost * problem.batteries[0].kilo
