"""The rules for numbers and lists of numbers. In Python they take as long as a day's solve."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from solver.arrays import Array, Series
from solver.errors import InvalidInput, invalid, quoted
from solver.kernels import native

NDARRAY, FLOAT = np.ndarray, np.dtype(float)
# Without a unit these are mere counts, which numpy would hand over as if they were hours.
TIMES = (np.timedelta64, np.datetime64)
NOT_A_TIME = "must be a plain number (hours for a length of time), but is a numpy time"


class Range:
    """`rule` says the same in words."""

    def __init__(self, lowest: float, highest: float, rule: str) -> None:
        self.lowest, self.highest, self.rule = lowest, highest, rule


def sort_out(
    given: Mapping[str, object],
    numbers: dict[str, Range],
    lists: dict[str, Range],
    length: int | None,
    values: dict[str, Any],
) -> list[str]:
    """Put each valid number and series in `values`. Return the names of all that is not there."""
    rest = []
    for name, value in given.items():
        try:
            if name in numbers:
                values[name] = number(name, value, numbers[name])
            elif name in lists:
                values[name] = series(name, value, lists[name], length)
            elif name not in values:
                rest.append(name)
        except InvalidInput:
            rest.append(name)
    return rest


def number(field: str, value: object, allowed: Range, index: int | None = None) -> float:
    converted = _to_float(field, value, index)
    if not allowed.lowest <= converted <= allowed.highest:
        rule = allowed.rule if math.isfinite(converted) else "must be a finite number"
        raise invalid(field, f"{rule}, but is {quoted(converted)}", index)
    return converted


def vector(field: str, value: object, allowed: Range, length: int | None = None) -> Array:
    """A list of numbers, as a contiguous array. That is `value` itself where it is one already."""
    values = to_array(field, value)
    count = len(values)
    if length is None and count == 0:
        raise invalid(field, "must hold at least one number, but is empty")
    if length is not None and count != length:
        raise invalid(field, f"must hold {length} numbers, but holds {count}")
    data, lowest, highest = native.doubles(values, count), allowed.lowest, allowed.highest
    faulty = 0.0  # In this form the loop has no branch, and runs in vector registers.
    for index in range(count):
        faulty = faulty if (lowest <= data[index]) & (data[index] <= highest) else 1.0
    for index in range(count if faulty else 0):
        number(field, data[index], allowed, index)
    return values


def own_vector(field: str, value: object, allowed: Range, length: int | None = None) -> Array:
    """Like `vector`, but safe from later changes to `value`."""
    values = vector(field, value, allowed, length)
    return values if type(value) is list else values.copy()


def series(field: str, value: object, allowed: Range, length: int | None) -> Series:
    if type(value) is float or type(value) is int or not is_list(value):
        return number(field, value, allowed)
    return own_vector(field, value, allowed, length)


def is_list(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


def ordered(low_field: str, low: Series, high_field: str, high: Series) -> None:
    index: int | None = None
    if isinstance(low, float) and isinstance(high, float):
        if low <= high:
            return
    else:
        low = np.full(np.shape(high), low) if isinstance(low, float) else low
        high = np.full(len(low), high) if isinstance(high, float) else high
        index = _first_crossed(low, high)
        if index < 0:
            return
        low, high = low.item(index), high.item(index)
    complaint = f"is {quoted(low)}, which is above {high_field} ({quoted(high)})"
    raise invalid(low_field, complaint, index)


def to_array(field: str, value: Any) -> Array:
    if type(value) is NDARRAY and value.dtype is FLOAT and native.is_packed(value):
        return value
    if not is_list(value):
        raise invalid(field, f"must be a list of numbers, but is {quoted(value)}")
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind in ("m", "M"):
        raise invalid(field, NOT_A_TIME, 0)
    if type(value) is np.ndarray and value.ndim == 1 and kind in ("f", "i", "u"):
        return np.array(value, float)
    # Through a list, masked entries become None and further dimensions become lists.
    items = list(value.tolist() if hasattr(value, "tolist") else value)
    values = np.empty(len(items))
    data = native.doubles(values, len(items))
    for index in range(len(items)):
        item = items[index]
        data[index] = item if type(item) is float else _to_float(field, item, index)
    return values


def _to_float(field: str, value: Any, index: int | None) -> float:
    if type(value) is not float and type(value) is not int:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()] if value.dtype.kind in "mM" else value.item()
        if isinstance(value, TIMES):
            raise invalid(field, NOT_A_TIME, index)
        if isinstance(value, bool) or not isinstance(value, Real):
            raise invalid(field, f"must be a number, but is {quoted(value)}", index)
    try:
        return float(value)
    except OverflowError:
        raise invalid(
            field, f"must be between -1e15 and 1e15, but is {quoted(value)}", index
        ) from None


def _first_crossed(lower: Array, upper: Array) -> int:
    count = len(lower)
    low, high = native.doubles(lower, count), native.doubles(upper, count)
    for index in range(count):
        if low[index] > high[index]:
            return index
    return -1
