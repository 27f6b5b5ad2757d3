"""The O(n log n) sequential algorithm for QRAP-NC (Schoot Uiterkamp, Hurink and Gerards).

With x_j(δ) = clip(a_j (δ - p_j), l_j, u_j), variable j's best response to the multiplier δ:

    forward:   z_j(δ) = clip(z_(j-1)(δ) + x_j(δ), L_j, U_j)     κ_j and λ_j bound the clips
    backward:  χ_j = clip(χ_(j+1), κ_j, λ_j)                    x_j = x_j(χ_j)

The paper has p = 0. Carrying a load p as an offset of the breakpoints, and not in the bounds,
keeps the sums as small as the battery. `response.py` lists the other departures.
"""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.sequential import response

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def solve(
    bounds: corridor.Corridor,
    weights: Array,
    offsets: Array | None,
    radius: float,
    end_value: float,
    x: Array,
    multipliers: Array,
) -> None:
    """Fill `x` and `multipliers`. The corridor must be feasible.

    No optimal x_j may lie as far as `radius` from its value nearest 0. Bounds beyond that are
    drawn in, as a bound of 1e9 would cost nine digits. Each unit of the total earns `end_value`.
    """
    count = bounds.count
    a = native.doubles(weights, count)
    shifted = offsets is not None
    p = a if offsets is None else native.doubles(offsets, count)
    kappa, lam = native.doubles(multipliers, count), native.doubles(x, count)
    curve = response.Response(bounds.start)
    with cython.nogil:
        for j in range(count):
            step = native.near_zero(bounds.lower[j], bounds.upper[j], radius)
            offset = p[j] if shifted else 0.0
            kappa[j], lam[j] = offset + step.start / a[j], offset + step.end / a[j]
        curve.sweep(bounds, radius, kappa, lam)
        propagate(bounds, end_value, kappa, lam)  # χ replaces κ, and then x replaces λ.
        for j in range(count):
            wanted = a[j] * (kappa[j] - p[j] if shifted else kappa[j])
            lam[j] = native.clip(wanted, bounds.lower[j], bounds.upper[j])


def extend(
    curve: response.Response, weight: float, lower: float, upper: float, low: float, high: float
) -> tuple[float, float]:
    """One forward step, for variables that arrive one at a time. Return κ and λ."""
    curve.shift(lower)
    curve.add_ramp(lower / weight, upper / weight, upper - lower)
    return curve.raise_floor(low), curve.lower_ceiling(high)


def conclude(
    curve: response.Response, bounds: corridor.Corridor, kappas: Array, lambdas: Array
) -> None:
    """Turn `kappas` into the multipliers for the corridor's total, leaving `curve` as it is."""
    last = bounds.count - 1
    kappa, lam = native.doubles(kappas, last + 1), native.doubles(lambdas, last + 1)
    ended = curve.copy()
    with cython.nogil:
        kappa[last] = max(kappa[last], ended.raise_floor(bounds.end_low))
        lam[last] = min(lam[last], ended.lower_ceiling(bounds.end_high))
        propagate(bounds, 0.0, kappa, lam)


def propagate(
    bounds: corridor.Corridor, end_value: float, kappa: native.Doubles, lam: native.Doubles
) -> None:
    """The backward pass: overwrite κ with χ."""
    multiplier, last = end_value, bounds.count - 1
    if bounds.end_low == bounds.end_high:
        # Any start is right for a fixed total. The lowest makes χ rise least, which gives each
        # upper bound the price of loosening it, and not that of tightening it.
        if kappa[last] > -native.INF:
            multiplier = kappa[last]
        elif lam[last] < native.INF:
            multiplier = lam[last]
    for j in range(last, -1, -1):
        multiplier = native.clip(multiplier, kappa[j], lam[j])
        kappa[j] = multiplier
