"""A series in time, and how a feed's entries become one."""

import math
from typing import NamedTuple

import numpy as np

from flatwatt.series.entries import NO_END, Entries
from flatwatt.series.options import Options
from flatwatt.series.periods import Period
from flatwatt.time.stamps import MINUTE, SECOND, Instants, on_the_minute, write_stamps
from solver.arrays import Array
from solver.errors import invalid


class TimedSeries(NamedTuple):
    """Value i holds from `edges[i]` to `edges[i + 1]`, and is NaN in a hole.

    Samples have one value at each edge instead, joined by straight lines. A single timestamp is
    such a sample, as it shows no length. `offsets` are those in which the edges were written.
    """

    edges: Instants
    offsets: Instants
    values: Array
    extend: str = "error"
    periods: tuple[Period, ...] = ()

    @property
    def are_samples(self) -> bool:
        return len(self.values) == len(self.edges)

    def held_too_long(self) -> Instants:
        """Where a value other than 0 holds far longer than its evenly spaced neighbours."""
        if self.are_samples:
            return self.edges[:0]
        steps = np.diff(self.edges)
        return np.flatnonzero((_lengths(steps, True) < steps) & (np.abs(self.values) > 0))

    def at(self, instants: Instants) -> Array:
        """The nearest value holds outside the edges."""
        if self.are_samples:
            first = int(self.edges[0])
            return np.interp(instants - first, self.edges - first, self.values)
        return self.values[np.searchsorted(self.edges[1:-1], instants, side="right")]


def to_timed(field: str, entries: Entries, options: Options, allows_gaps: bool) -> TimedSeries:
    starts, ends, offsets, values = _in_order(field, entries, allows_gaps)
    marks = ends if starts is None else starts
    assert marks is not None
    if options.instants or (len(marks) == 1 and (starts is None or ends is None)):
        return _trimmed(field, TimedSeries(marks, offsets, values), allows_gaps)
    if starts is None or ends is None:
        may_have_holes = (allows_gaps or entries.key is not None) and options.gaps != "hold"
        lengths = _lengths(np.diff(marks), may_have_holes)
        if options.extend == "zero":  # A solar forecast may leave out its nights.
            lengths = np.where(
                (values[1:] if starts is None else values[:-1]) == 0, np.diff(marks), lengths
            )
        if starts is None:
            starts, ends = marks - np.append(lengths[0], lengths), marks
        else:
            ends = marks + np.append(lengths, lengths[-1])
    following = np.append(starts[1:], NO_END)
    is_open = (ends == NO_END) | (np.abs(ends - following) <= _slack(following - starts))
    may_overlap = allows_gaps or options.gaps == "hold"
    ends = np.where(is_open | (may_overlap & (ends > following)), following, ends)
    for index in np.flatnonzero((ends <= starts) | (ends > following))[:1]:
        since, until = write_stamps(np.array([starts[index], ends[index]]), offsets[index])
        fault = "is not after its start" if ends[index] <= starts[index] else "overlaps the next"
        raise invalid(field, f"has a record from {since} whose end, {until}, {fault}")
    holes = np.flatnonzero(ends[:-1] < following[:-1])
    if len(holes):
        starts = np.insert(starts, holes + 1, ends[holes])
        offsets = np.insert(offsets, holes + 1, offsets[holes])
        values = np.insert(values, holes + 1, math.nan)
    series = TimedSeries(np.append(starts, ends[-1]), np.append(offsets, offsets[-1]), values)
    return _trimmed(field, series, allows_gaps)


def _in_order(
    field: str, entries: Entries, allows_gaps: bool
) -> tuple[Instants | None, Instants | None, Instants, Array]:
    """Sorted and on the minute. An entry that is merely repeated is left out."""
    starts, ends = entries.starts, entries.ends
    marks = ends if starts is None else starts
    assert marks is not None
    order = np.argsort(marks, kind="stable")
    marks, values = marks[order], entries.values[order]
    steps = np.diff(marks)
    both = ~np.isnan(values[1:]) & ~np.isnan(values[:-1])
    for index in np.flatnonzero((steps == 0) & both & (values[1:] != values[:-1]))[:1]:
        if not allows_gaps:
            (stamp,) = write_stamps(marks[index : index + 1], entries.offsets[order[index]])
            values_there = f"{values[index]:.12g} and {values[index + 1]:.12g}"
            complaint = f"has two values for the same instant, {stamp}: {values_there}"
            raise invalid(field, f"{complaint}; send one area, channel or tariff")
    # Of those at one instant, the last that has a value.
    order = order[np.lexsort((~np.isnan(values), marks))][np.append(steps > 0, True)]
    # Even steps such as 90 s are meant as they are.
    is_meant = len(steps) > 1 and not np.ptp(steps) and steps[0] % MINUTE
    if np.all(_slack(steps[steps > 0])) and not is_meant:
        starts, ends = (None if side is None else on_the_minute(side) for side in (starts, ends))
    starts, ends = (None if side is None else side[order] for side in (starts, ends))
    return starts, ends, entries.offsets[order], entries.values[order]


def _slack(lengths: Instants) -> Instants:
    """A second does not matter to a value that holds for a minute or more."""
    return np.where(lengths >= MINUTE - 2 * SECOND, SECOND, 0)


def _lengths(steps: Instants, may_have_holes: bool) -> Instants:
    """Where nearly all steps are alike, a longer one is a hole, unless the resolution changed."""
    if not may_have_holes:
        return steps
    usual = int(np.partition(steps, (len(steps) - 1) // 2)[(len(steps) - 1) // 2])
    if np.mean(np.abs(steps - usual) <= usual // 10) < 0.75:
        return steps
    repeats = steps[1:] == steps[:-1]
    is_new_resolution = np.append(repeats, False) | np.append(False, repeats)
    return np.where((steps > usual * 1.5) & ~is_new_resolution, usual, steps)


def _trimmed(field: str, series: TimedSeries, allows_gaps: bool) -> TimedSeries:
    """Without the nulls at its ends, which feeds send for prices that are not yet known."""
    known = np.flatnonzero(~np.isnan(series.values))
    if not len(known):
        if allows_gaps:
            return series
        raise invalid(field, "has no value but null")
    first, last = known[0], known[-1] + 1
    edges = slice(first, last + (not series.are_samples))
    return TimedSeries(series.edges[edges], series.offsets[edges], series.values[first:last])
