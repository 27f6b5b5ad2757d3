"""Which of the sizes to buy, in a sentence."""

from collections.abc import Mapping
from typing import NamedTuple

LIFE_YEARS = 15
"""Warranties run for 10 to 15 years."""
MOST_OF_THE_SAVING = 0.8
_LEAST_SAVING = 0.005


class Advice(NamedTuple):
    capacity: float
    message: str


def advise(
    savings: Mapping[float, float], attainable: float, cost: float | None, unit: str
) -> Advice:
    """`savings` are per year, by size. `attainable` is the most that foresight saves with any.

    `cost` is per unit of size.
    """
    sizes = sorted(savings)
    useful = [size for size in sizes if savings[size] >= _LEAST_SAVING]
    if attainable < _LEAST_SAVING and not useful:
        cause = "there is no cheap energy or surplus that is worth storing"
        return Advice(sizes[0], f"A battery cannot save anything here: {cause}.")
    if not useful:
        cause = "It needs some days to learn a home's habits"
        return Advice(
            sizes[0], f"Only perfect foresight saves here, and flatwatt does not. {cause}."
        )
    if cost is None:
        return _by_saving(savings, useful, unit)

    best = max(useful, key=lambda size: LIFE_YEARS * savings[size] - cost * size)
    life = f"a life of {LIFE_YEARS} years"
    if (earned := LIFE_YEARS * savings[best]) < cost * best:
        best = max(useful, key=lambda size: savings[size] / size)
        less = 1 - LIFE_YEARS * savings[best] / (cost * best)
        none = "No size pays" if len(sizes) > 1 else "It does not pay"
        cheaper = f"{best:g} {unit} would if it cost {max(less, 0.01):.0%} less"
        return Advice(best, f"{none} for itself within {life}. {cheaper}.")
    times = (
        f"earns {earned / (cost * best):.1f} times its price" if cost * best else "costs nothing"
    )
    if len(sizes) == 1:
        return Advice(best, f"Over {life} it {times}.")
    more = " A larger one may gain more." if best == sizes[-1] else ""
    return Advice(
        best, f"Of these sizes, {best:g} {unit} gains the most over {life}, and {times}.{more}"
    )


def is_worth_buying(size: float, saving: float, cost: float | None) -> bool:
    return saving >= _LEAST_SAVING and LIFE_YEARS * saving >= (cost or 0.0) * size


def _by_saving(savings: Mapping[float, float], useful: list[float], unit: str) -> Advice:
    most = max(useful, key=savings.__getitem__)
    best = next(size for size in useful if savings[size] >= MOST_OF_THE_SAVING * savings[most])
    limit = f"{float(f'{LIFE_YEARS * savings[best]:.2g}'):,.10g}"
    worth = f"pays for itself within {LIFE_YEARS} years at a price of up to about {limit}"
    if best == most:
        return Advice(best, f"{best:g} {unit} {worth}.")
    share = f"{savings[best] / savings[most]:.0%} of what {most:g} {unit} saves"
    return Advice(best, f"{best:g} {unit} already gives {share}, and {worth}.")
