"""The values of a series, as numbers for the field that wants them."""

import math
from collections.abc import Sequence
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from flatwatt.series.literals import TextReader
from flatwatt.time.stamps import shown
from solver import checks
from solver.arrays import Array
from solver.errors import Fault, InvalidInput
from solver.fields import Field
from solver.warnings import InputWarning


class Wanted(NamedTuple):
    """The field that a series is for, and what its request says about reading it."""

    name: str
    field: Field
    unit: str
    zone: tzinfo | None
    read_text: TextReader
    warnings: list[InputWarning]
    """The request's, to which reading may add."""
    allows_gaps: bool = False


def read_values(
    wanted: Wanted,
    values: Sequence[object],
    labels: Sequence[object] | None = None,
    may_be_null: bool = False,
) -> Array:
    """NaN where one may be missing. A fault is named by its label, or else by its index."""
    name = wanted.name
    items = [wanted.read_text(name, v, None) if type(v) is str else v for v in values]
    missing = []
    if wanted.allows_gaps:
        missing = [index for index, item in enumerate(items) if _is_gap(item)]
    elif may_be_null:
        missing = [index for index, item in enumerate(items) if item is None]
    for index in missing:
        items[index] = 0.0
    try:
        numbers = checks.vector(name, items, checks.ANY)
    except InvalidInput as error:
        position = error.errors[0].index
        if position is None or labels is None:
            raise
        raise named_by(error, shown(labels[position])) from None
    numbers[missing] = math.nan
    return numbers


def named_by(error: InvalidInput, label: str) -> InvalidInput:
    """A timestamp is easier to find in a feed than an index."""
    (fault,) = error.errors
    place = f"{fault.field}[{fault.index}]"
    message = fault.message.replace(place, f"{fault.field} at {label}", 1)
    return InvalidInput(Fault(fault.field, message))


def _is_gap(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return not math.isfinite(value)
    return value is None or isinstance(value, str)
