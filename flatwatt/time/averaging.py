"""Bringing a series from one set of intervals to another."""

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Array


def averaged(values: Array, edges: NDArray[np.int64], new_edges: NDArray[np.int64]) -> Array:
    """The mean over each new interval. `edges` must span `new_edges`.

    It sums piece by piece, since differences of a running total would blur equal values.
    """
    cuts = np.union1d(edges[(edges > new_edges[0]) & (edges < new_edges[-1])], new_edges)
    old = np.searchsorted(edges, cuts[:-1], side="right") - 1
    new = np.searchsorted(new_edges, cuts[:-1], side="right") - 1
    shares = np.diff(cuts) / np.diff(new_edges)[new]
    means = np.bincount(new, weights=values[old] * shares).astype(np.float64)
    return np.clip(means, values.min(), values.max())  # The shares sum to 1 only within rounding.
