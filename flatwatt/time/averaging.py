"""Bringing a series from one set of intervals to another."""

import numpy as np

from flatwatt.time.stamps import Instants
from solver.arrays import Array


def cut_at(edges: Instants, instants: Instants) -> Instants:
    """The edges of the same intervals, once they are also cut at these instants."""
    cuts = np.concatenate([edges, instants[(instants > edges[0]) & (instants < edges[-1])]])
    cuts.sort(kind="stable")  # It merges sorted runs, ten times as fast as np.union1d.
    return cuts.compress(np.append(True, cuts[1:] != cuts[:-1]))


def averaged(values: Array, edges: Instants, new_edges: Instants) -> Array:
    """The mean over each new interval. `edges` must span `new_edges`.

    It sums piece by piece, since differences of a running total would blur equal values.
    """
    cuts = cut_at(new_edges, edges)
    old = np.searchsorted(edges, cuts[:-1], side="right") - 1
    new = np.searchsorted(new_edges, cuts[:-1], side="right") - 1
    shares = np.diff(cuts) / np.diff(new_edges)[new]
    means = np.bincount(new, weights=values[old] * shares).astype(np.float64)
    return np.clip(means, values.min(), values.max())  # The shares sum to 1 only within rounding.


def averaged_between(values: Array, edges: Instants, starts: Instants, ends: Instants) -> Array:
    """The same, for new intervals that need not follow each other."""
    breaks = np.flatnonzero(starts[1:] != ends[:-1]) + 1
    means = []
    for run in map(np.append, np.split(starts, breaks), ends[np.append(breaks, 0) - 1]):
        low, high = np.searchsorted(edges, run[0], "right") - 1, np.searchsorted(edges, run[-1])
        means.append(averaged(values[low:high], edges[low : high + 1], run))
    return np.concatenate(means)


def means_with_gaps(values: Array, cuts: Instants, edges: Instants) -> Array:
    """The mean over the known part of each interval, and NaN where none of it is known."""
    is_known = ~np.isnan(values)
    shares = averaged(is_known.astype(float), cuts, edges)
    totals = averaged(np.where(is_known, values, 0.0), cuts, edges)
    return totals / np.where(shares > 0, shares, np.nan)
