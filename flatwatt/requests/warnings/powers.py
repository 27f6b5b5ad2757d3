"""Powers with the wrong sign or unit, and glitches."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from solver.arrays import Array, Series
from solver.series import at, largest
from solver.warnings import InputWarning

Rated: TypeAlias = tuple[float, float, float]
"""A battery's capacity, its largest power in either direction, and its lowest power."""

ONE_UNIT = 'Give all powers in kW and energies in kWh, or all in W and Wh with "unit": "W".'
_SITE = ("load", "pv", "import_limit", "export_limit")
_GLITCH = 20  # Times the other values.
_NEGATIVE_LOAD = (
    "load is never positive, which means that the site only exports. Consumption is positive, and "
    "production goes in pv, also as a positive number."
)


def on_powers(batteries: Sequence[Rated], site: Sequence[Series], unit: str) -> list[InputWarning]:
    """`site` holds the load, and perhaps the PV and the import and export limits."""
    warnings: list[InputWarning] = []
    total, strongest, oddity = 0.0, 0.0, None
    for position, (capacity, rating, lowest) in enumerate(batteries):
        total += rating
        strongest = rating if rating > strongest else strongest
        if lowest > 0 or rating >= 500 or capacity >= 1000:
            whose = f" in batteries[{position}]" if len(batteries) > 1 else ""
            oddity = oddity or _odd_pace(capacity, rating, unit, whose)
            if lowest > 0 and not warnings:
                warnings.append(_forced_charging(lowest, whose))
    if at(load := site[0], 0) <= 0 and at(load, -1) <= 0 and np.max(load) <= 0 > np.min(load):
        warnings.append(InputWarning("negative_load", _NEGATIVE_LOAD))

    # A home's inverter is a few kW or a few thousand W, and its mean load a few hundred W.
    is_in_watts = 1000 <= strongest <= 25_000
    for place in range(len(site) if is_in_watts or len(site) == 1 else 2):
        peak = largest(series := site[place])
        is_large = place < 2 and peak > 5 * total
        if (
            is_large
            and not isinstance(series, float)
            and (glitch := _glitch(_SITE[place], series, peak, unit))
        ):
            warnings.append(glitch)
            continue
        is_home_in_kw = is_large and peak > 150 and unit == "kW" and 0 < strongest <= 25
        dwarfs = is_home_in_kw and np.abs(series).mean() > max(150, 15 * total)
        if dwarfs or (is_in_watts and 0 < peak < min(total / 100, 50)):
            beside = f"beside a battery power of {total:g} {unit}"
            oddity = oddity or f"{_SITE[place]} peaks at {peak:g} {unit}, {beside}"
    if oddity:
        warnings.append(InputWarning("mixed_units", f"{oddity}. {ONE_UNIT}"))
    return warnings


def _forced_charging(lowest: float, whose: str) -> InputWarning:
    message = (
        f"power_min{whose} is {lowest:g}, so the battery must charge in every interval. "
        f"To allow discharging, make it negative: {-lowest:g}."
    )
    return InputWarning("positive_power_min", message)


def _odd_pace(capacity: float, rating: float, unit: str, whose: str) -> str | None:
    if rating >= 500 and rating > 50 * capacity > 0:
        pace = "in about a minute or less"
    elif capacity >= 1000 and capacity > 400 * rating > 0:
        pace = "only in weeks"
    else:
        return None
    return f"A power of {rating:g} {unit}{whose} would fill {capacity:g} {unit}h {pace}"


def _glitch(name: str, series: Array, peak: float, unit: str) -> InputWarning | None:
    """A value, or up to 2% of them, far beyond all others."""
    count, item = len(series), series.item
    if count < 3 or _GLITCH * min(abs(item(0)), abs(item(count // 2)), abs(item(-1))) > peak:
        return None
    sizes = np.abs(series)
    place = count - 1 - max(1, count // 50)
    usual = float(np.partition(sizes, place)[place])
    if not peak > _GLITCH * usual > 0:
        return None
    index, others = int(sizes.argmax()), int(np.sum(sizes > _GLITCH * usual)) - 1
    also = f", and {others:,} more are as odd" if others else ""
    message = (
        f"{name}[{index}] is {series[index]:g} {unit}, far beyond the usual {usual:g} {unit} at "
        f"most{also}. If that is a meter's glitch, replace it: the plan takes it as true."
    )
    return InputWarning("glitch", message)
