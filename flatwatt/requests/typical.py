"""A typical battery, for a user who has none yet."""

from itertools import count
from typing import Any

import numpy as np

from solver import checks
from solver.estimate.statements import in_words

EFFICIENCY = 0.95
_EIGHTHS = (1, 2, 3, 4, 6, 8)
_HEADROOM = 5.0  # In kWh. It brings most homes to the same sizes, from 2.5 to 20.


def suggest_battery(fields: dict[str, Any]) -> list[str]:
    """Fill in what `fields` leaves open, and say so."""
    taken = []
    if fields.get("capacity") is None and checks.is_list(fields.get("load")) and "dt" in fields:
        fields["capacity"] = _sizes(fields)
        taken.append("sizes")
    for name, other in (("power_min", "power_max"), ("power_max", "power_min")):
        if fields.get(name) is None and isinstance(fields.get(other), int | float):
            fields[name] = abs(fields[other]) * (-1 if name == "power_min" else 1)
    if fields.get("power_min") is None and fields.get("power_max") is None:
        taken.append("power")  # The solver's own default is the typical one.
    ways = [way for way in ("charge_efficiency", "discharge_efficiency") if fields.get(way) is None]
    fields |= dict.fromkeys(ways, EFFICIENCY)
    taken += ["losses"] if len(ways) == 2 else ways
    if not taken:
        return []
    return [f"A typical battery supplies what was not given: its {in_words(taken)}."]


def _sizes(fields: dict[str, Any]) -> list[float]:
    """The largest is a round number that holds well over half a day's use, or its surplus."""
    load = checks.vector("load", fields["load"], checks.ANY)
    pv = fields.get("pv")
    net = load if pv is None else load - checks.series("pv", pv, checks.NON_NEGATIVE, len(load))
    dt = np.broadcast_to(checks.series("dt", fields["dt"], checks.POSITIVE, len(load)), len(load))
    per_kilo = 1000 if fields.get("unit") == "W" else 1
    daily = max(24 * np.average(np.maximum(flow, 0), weights=dt) for flow in (load, -net))
    rounds = (digit * 10**power for power in count() for digit in (8, 20, 40))
    largest = next(size for size in rounds if size >= daily / per_kilo / 2 + _HEADROOM)
    return [per_kilo * largest * eighths / 8 for eighths in _EIGHTHS]
