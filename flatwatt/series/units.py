"""Where a feed names its unit: in an option, its records, a key or its wrapper."""

from collections.abc import Sequence

import numpy as np

from flatwatt.series.values import Wanted
from flatwatt.series.wrappers import Found
from flatwatt.units import Quantity, Scaling, parse_unit, scaling, split_unit
from solver.arrays import Array
from solver.errors import invalid, quoted

_EXAMPLES = {
    "power": '"W", "kW" or "Wh"',
    "energy": '"Wh" or "kWh"',
    "price": '"ct/kWh", "p/kWh" or "EUR/MWh"',
}


def conversion(wanted: Wanted, name: str | None) -> Scaling:
    if name is None:
        return Scaling()
    if (found := scaling(parse_unit(name), wanted.field.quantity, wanted.unit)) is None:
        examples = _EXAMPLES.get(wanted.field.quantity or "")
        advice = f'give "unit" beside "series", such as {examples}' if examples else "it has none"
        raise invalid(wanted.name, f"cannot be in the unit {quoted(name)}; {advice}")
    return found


def unified(wanted: Wanted, names: Sequence[object], values: Array, is_state: bool) -> str | None:
    """The first of the records' units. The `values` of those in another one are converted to it."""
    distinct = dict.fromkeys(name for name in names if isinstance(name, str) and name)
    each = {name: conversion(wanted, name) for name in distinct}
    kinds = {found.is_per_record for found in each.values()}
    if len(kinds) > 1:
        raise invalid(wanted.name, "has records of power beside records of energy; send one kind")
    if is_state and kinds == {True}:
        complaint = "has the states of an energy sensor, which is a running total"
        raise invalid(wanted.name, f'{complaint}; send a power, or the statistic "change"')
    if len(each) > 1:
        first = next(iter(each.values()))
        own = [each.get(name, first) if isinstance(name, str) else first for name in names]
        values *= np.array([found.factor for found in own]) / first.factor
    return next(iter(each), None)


def implied(quantity: str | None, found: Found, key: str, multiply: float) -> str | None:
    """The unit in a key such as "power_w" or "price_eur_per_mwh", or else in the wrapper."""
    # A Home Assistant sensor's unit is that of its state, such as kWh beside a forecast in kW.
    keys = ("unit_of_measurement", "unit", "units") if quantity == "price" else ("unit", "units")
    names = [wrapper.get(name) for wrapper in found.wrappers for name in keys]
    _, own = split_unit(key.rpartition(".")[2][-60:].replace("_", " "))
    if own is not None and own.quantity is not Quantity.MONEY:  # "EUR" does not say per what.
        # "per_kwh" leaves open whether it is in cents.
        is_complete = quantity != "price" or not own.name.lower().startswith(("per", "k"))
        names.insert(0 if is_complete else len(names), own.name)
    for name in names:
        if isinstance(name, str) and (conversion := scaling(parse_unit(name), quantity)):
            is_in_multiply = conversion.factor != 1 and 0.5 < abs(multiply) / conversion.factor < 2
            return None if is_in_multiply and not conversion.is_per_record else name
    return None
