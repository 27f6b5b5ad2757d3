"""Numbers that probably lack their "min" or "%". These tests see the fields as written."""

from collections.abc import Mapping
from typing import Any

from flatwatt.series.literals import is_number
from flatwatt.time.durations import hours_in
from solver.warnings import InputWarning

USUAL_MINUTES = (5, 10, 15, 20, 30, 60)
USUAL_SECONDS = (300, 600, 900, 1800, 3600)
_NUMBERS = (float, int)
_ENERGIES = ("soc_max", "soc_min", "soc_end", "soc_start")


def warnings_on_dt(dt: object) -> list[InputWarning]:
    if type(dt) is float and dt < USUAL_MINUTES[0]:
        return []
    first = dt[0] if isinstance(dt, list) and dt else dt
    if isinstance(first, str) and hours_in(first) is None:
        first = next((n for n in USUAL_MINUTES + USUAL_SECONDS if first.strip() == str(n)), None)
    if not isinstance(first, _NUMBERS) or first < USUAL_MINUTES[0]:
        return []
    for usual, code, unit in ((USUAL_MINUTES, "minutes", "min"), (USUAL_SECONDS, "seconds", "s")):
        if first in usual:
            message = f'dt is {first:g} hours. If you meant {code}, send "{first:g}{unit}".'
            return [InputWarning(f"dt_in_{code}", message)]
    return []


def warnings_on_shares(fields: Mapping[str, Any]) -> list[InputWarning]:
    """0.9 or 90 for "90%". A battery may well be nearly empty, so a low start alone is no slip."""
    capacity, start = fields.get("capacity", ""), fields.get("soc_start", "")
    is_plain = "soc_max" not in fields and type(start) in _NUMBERS and type(capacity) in _NUMBERS
    if is_plain and start > (100 if capacity >= 1000 else 1):
        return []
    bare = {name: size for name in _ENERGIES if name in fields and (size := _size(fields[name]))}
    if not bare or (capacity := _size(fields.get("capacity"))) < 2.5:
        return []
    highest = bare.get("soc_max") or max(bare.values())
    whole = 1 if highest <= 1 else 100
    if highest > whole or (whole == 100 and capacity < 1000):
        return []
    is_typed = all(
        round(size * 100 / whole, 1) == round(size * 100 / whole, 9) for size in bare.values()
    )
    is_odd = "soc_max" in bare or (is_typed and (capacity >= 1000 or len(set(bare.values())) > 1))
    if not is_odd:
        return []
    name = next(name for name, size in bare.items() if size == highest)
    message = (
        f"{name} is an energy: {highest:g} of a capacity of {capacity:g}. For a share, send "
        f'"{highest * 100 / whole:.6g}%", and likewise for the other soc_ fields.'
    )
    return [InputWarning("share_as_energy", message)]


def _size(value: Any) -> float:
    """0 for what is no plain number from 0 to 1e15, which others refuse."""
    if type(value) is not float and type(value) is not int:
        value = float(value) if isinstance(value, str | float) and is_number(value) else 0.0
    return value if 0 < value <= 1e15 else 0.0
