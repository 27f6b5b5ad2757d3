"""A QRAP-NC instance that is known to be valid and feasible."""

import math

import numpy as np

from solver import checks
from solver.arrays import Array
from solver.errors import Infeasible
from solver.kernels.corridor import Corridor

LOWER_BOUND = checks.Range(-math.inf, checks.LARGEST, "must be at most 1e15")
UPPER_BOUND = checks.Range(-checks.LARGEST, math.inf, "must be at least -1e15")
# A bound that is missed by less than this share of the sums is missed by rounding.
FORGIVEN = 1e-10


def read_problem(
    weights: object,
    lower: object,
    upper: object,
    nested_lower: object,
    nested_upper: object,
    total: object,
    integer: bool,
) -> tuple[Array, Corridor]:
    """The weights and the constraints."""
    a = checks.vector("weights", weights, checks.POSITIVE)
    count = len(a)
    least = checks.vector("lower", lower, LOWER_BOUND, count)
    most = checks.vector("upper", upper, UPPER_BOUND, count)
    if not (type(nested_lower) is type(nested_upper) is np.ndarray):
        nested_lower = _filled(nested_lower, -math.inf, count - 1)
        nested_upper = _filled(nested_upper, math.inf, count - 1)
    lows = checks.vector("nested_lower", nested_lower, LOWER_BOUND, count - 1)
    highs = checks.vector("nested_upper", nested_upper, UPPER_BOUND, count - 1)
    end = checks.number("total", total, checks.ANY)
    bounds = Corridor(least, most, lows, highs, 0.0, end, end)
    if not integer and bounds.can_be_met():
        return a, bounds

    checks.ordered("lower", least, "upper", most)
    checks.ordered("nested_lower", lows, "nested_upper", highs)
    if integer:
        if not end.is_integer():
            raise Infeasible(
                f"total is {end:.12g}, which is not a whole number", "total", count - 1
            )
        least, most = _whole("lower", least, "upper", most)
        lows, highs = _whole("nested_lower", lows, "nested_upper", highs)
        bounds = Corridor(least, most, lows, highs, 0.0, end, end)
    index, lowest, highest = bounds.first_unreachable(0.0, 0.0 if integer else FORGIVEN)
    if index >= 0:
        reachable = lowest + float(least[index]), highest + float(most[index])
        if index == count - 1:
            raise unreachable("total", end, index, reachable)
        if lows[index] > reachable[1]:
            raise unreachable("nested_lower", lows[index], index, reachable)
        raise unreachable("nested_upper", highs[index], index, reachable)
    return a, bounds


def unreachable(field: str, bound: float, index: int, reachable: tuple[float, float]) -> Infeasible:
    low, high = reachable
    limit = f"at most {high:.12g}" if bound > high else f"at least {low:.12g}"
    message = f"{field} is {bound:.12g}, but the variables up to index {index} sum to {limit}"
    return Infeasible(message, field, index, reachable)


def _filled(bounds: object, absent: float, count: int) -> object:
    if isinstance(bounds, list | tuple):
        return [absent if bound is None else bound for bound in bounds]
    return np.full(count, absent) if bounds is None else bounds


def _whole(low_field: str, low: Array, high_field: str, high: Array) -> tuple[Array, Array]:
    """Round bounds inwards, which excludes no whole number."""
    least, most = np.ceil(low), np.floor(high)
    if np.any(least > most):
        index = int(np.argmax(least > most))
        message = (
            f"no whole number lies between {low_field}[{index}] ({low[index]:.12g}) "
            f"and {high_field}[{index}] ({high[index]:.12g})"
        )
        raise Infeasible(message, low_field, index)
    return least, most
