"""Scans of a schedule for the limits that it touches.

A table here has three rows: a quantity, its lower bounds and its upper bounds.
"""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import native

# Multipliers, or powers, that agree to this share are the same.
SAME = 1e-10


def contacts(table: Array, multipliers: Array, margin: float) -> list[tuple[int, bool, float]]:
    """Each interval but the last that ends at a bound: whether it is the upper, and its price."""
    count = len(multipliers)
    rows, chi = native.doubles(table, 3 * count), native.doubles(multipliers, count)
    found = []
    for j in range(count - 1):
        at_low = rows[j] - rows[count + j] <= margin
        at_high = rows[2 * count + j] - rows[j] <= margin
        rise = 0.0 if _same(chi[j], chi[j + 1]) else chi[j + 1] - chi[j]
        if at_high and (rise > 0.0 or not at_low):
            found.append((j, True, max(0.0, rise)))
        elif at_low:
            found.append((j, False, max(0.0, -rise)))
    return found


def blocks(multipliers: Array) -> list[tuple[int, int, float]]:
    """The first and last interval, and the multiplier, of each run that shares one."""
    count = len(multipliers)
    chi = native.doubles(multipliers, count)
    found = []
    first = 0
    for j in range(count):
        if j == count - 1 or not _same(chi[j], chi[j + 1]):
            found.append((first, j, chi[j] + 0.0))
            first = j + 1
    return found


def window_prices(
    table: Array, multipliers: Array, following: float, capacity: float
) -> tuple[float, float, float]:
    """The summed prices of the upper bounds that are the capacity, of the other upper bounds, and
    of the lower bounds above 0. `following` comes after χ."""
    count = len(multipliers)
    rows, chi = native.doubles(table, 3 * count), native.doubles(multipliers, count)
    at_capacity = at_upper = at_lower = 0.0
    for j in range(count - 1, -1, -1):
        rise = 0.0 if _same(chi[j], following) else following - chi[j]
        if rise < 0.0:
            at_lower -= rise if rows[count + j] > 0.0 else 0.0
        elif rows[2 * count + j] == capacity:
            at_capacity += rise
        else:
            at_upper += rise
        following = chi[j]
    return at_capacity, at_upper, at_lower


def limited_runs(table: Array, gains: Array) -> tuple[list[tuple[int, int, bool]], float, float]:
    """The runs at a bound, and whether it is the upper; then the summed gains at either bound."""
    count = table.shape[1]
    rows, gain = native.doubles(table, 3 * count), native.doubles(gains, 2 * count)
    found = []
    below = above = 0.0
    first = current = 0
    for j in range(count + 1):
        side = 0
        if j < count:
            at_low, at_high = _same(rows[j], rows[count + j]), _same(rows[j], rows[2 * count + j])
            below += gain[j] if at_low else 0.0
            above += gain[count + j] if at_high else 0.0
            side = 1 if at_high and not (at_low and gain[j] > gain[count + j]) else -at_low
        if side != current:
            if current != 0:
                found.append((first, j - 1, current > 0))
            first, current = j, side
    return found, below, above


def _same(one: float, other: float) -> bool:
    return native.fabs(one - other) <= SAME * native.fabs(one)
