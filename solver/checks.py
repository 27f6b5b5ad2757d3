"""Turning a caller's values into floats and arrays, or into errors that name field and cause."""

import difflib
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from solver.errors import Fault, InvalidInput, invalid, quoted
from solver.kernels.validation import Range as Range
from solver.kernels.validation import is_list as is_list
from solver.kernels.validation import number as number
from solver.kernels.validation import ordered as ordered
from solver.kernels.validation import own_vector as own_vector
from solver.kernels.validation import series as series
from solver.kernels.validation import to_array as to_array
from solver.kernels.validation import vector as vector
from solver.spelling import probably_meant

# Products of a few such numbers stay far from overflow, and whole numbers stay exact.
LARGEST = 1e15
MOST_FAULTS = 20


ANY = Range(-LARGEST, LARGEST, "must be between -1e15 and 1e15")
NON_NEGATIVE = Range(0.0, LARGEST, "must be at least 0 and at most 1e15")
POSITIVE = Range(1 / LARGEST, LARGEST, "must be above 0 (from 1e-15 to 1e15)")

_NO_PHASES = (
    "is not a field here: only /v1/schedule, with one battery and a known load, plans each phase. "
    "Give the sum of the three phases as load"
)


def flag(field: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise invalid(field, f"must be true or false, but is {quoted(value)}")
    return bool(value)


def choice(field: str, value: object, options: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in options:
        raise invalid(field, f"must be {' or '.join(map(quoted, options))}, but is {quoted(value)}")
    return value


def unknown_fields(names: Iterable[str], known: Collection[str]) -> list[Fault]:
    """A fault for each name that is not known, with the one that was probably meant."""
    faults = []
    for name in names:
        if name not in known:
            short = str(name)[:60]
            meant = probably_meant(short, known)
            advice = f'; did you mean "{meant}"?' if meant else ""
            is_elsewhere = short.startswith("phases") and not any("phases" in n for n in known)
            complaint = _NO_PHASES if is_elsewhere else f"is not a field{advice}"
            faults.append(Fault(short, f"{quoted(name)} {complaint}"))
            if len(faults) == MOST_FAULTS:
                break
    return faults


def refuse_phases(given: Mapping[str, object]) -> None:
    """Before anything asks for the load whose place they take."""
    if given.get("phases") is not None:
        refuse_any(unknown_fields(["phases"], ()))


def nearest(name: str, known: Collection[str]) -> str:
    return difflib.get_close_matches(name, known, n=1, cutoff=0.0)[0]


def missing_fields(given: Mapping[str, object], required: Iterable[str]) -> list[Fault]:
    return [Fault(name, f"{name} is required") for name in required if given.get(name) is None]


def refuse_any(faults: list[Fault]) -> None:
    if faults:
        raise InvalidInput(*faults[:MOST_FAULTS])
