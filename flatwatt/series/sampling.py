"""The mean of a delivered series over each of some intervals."""

import math
from collections.abc import Callable

import numpy as np

from flatwatt.series.delivered import Delivered
from flatwatt.series.patterns import DailyPattern
from flatwatt.series.timed import TimedSeries
from flatwatt.time.clock import WallClock, clock_of_offsets
from flatwatt.time.stamps import DAY, Instants
from solver.arrays import Array
from solver.errors import invalid

# Bounds on the work of repeating a day: per interval, per interval or value, and in all.
_DAYS_EACH, _PIECES_EACH, _MOST_PIECES = 7, 100, 1_000_000


def pieces(
    field: str, series: Delivered, edges: Instants, clock_of: Callable[[], WallClock]
) -> tuple[Instants, Array]:
    """The intervals, cut wherever the series changes, and its mean on each piece or else NaN."""
    first, last = int(edges[0]), int(edges[-1])
    if isinstance(series, DailyPattern):
        _require_few_pieces(field, len(series.times), edges)
        clock = clock_of()
        own = np.append(clock.when_it_shows(series.times, DAY, first, last), clock.changes)
        cuts, middles = _cut(edges, own)
        return cuts, series.at(clock.shows(middles))
    if series.extend == "repeat":
        return _repeated(field, series, edges)
    cuts, middles = _cut(edges, series.edges)
    values = series.at(middles)
    if series.extend != "hold":
        outside = (middles < series.edges[0]) | (middles >= series.edges[-1])
        values[outside] = 0.0 if series.extend == "zero" else math.nan
    return cuts, values


def _repeated(field: str, series: TimedSeries, edges: Instants) -> tuple[Instants, Array]:
    own = series.edges
    if series.are_samples and own[-1] - own[0] < DAY:  # The line runs on to the next day's first.
        own = np.append(own, own[0] + DAY)
        series = series._replace(edges=own, values=np.append(series.values, series.values[0]))
    since, until = int(own[0]), int(own[-1])
    copies = [own]
    for day, first, last in (
        (own[own < since + DAY], int(edges[0]), min(since, int(edges[-1]))),
        (own[own > until - DAY], max(until, int(edges[0])), int(edges[-1])),
    ):
        if first < last:
            _require_few_pieces(field, len(day), edges)
            copies.append(clock_of_offsets(own, 0).when_it_shows(day % DAY, DAY, first, last))
    cuts, middles = _cut(edges, np.concatenate(copies))
    sources = np.where(middles < since, since + (middles - since) % DAY, middles)
    sources = np.where(middles >= until, until - DAY + (middles - until) % DAY, sources)
    return cuts, np.where((sources >= since) & (sources < until), series.at(sources), math.nan)


def _cut(edges: Instants, own: Instants) -> tuple[Instants, Instants]:
    cuts = np.union1d(own[(own > edges[0]) & (own < edges[-1])], edges)
    return cuts, cuts[:-1] + np.diff(cuts) // 2


def _require_few_pieces(field: str, per_day: int, edges: Instants) -> None:
    days = int(edges[-1] - edges[0]) // DAY
    most = min(_PIECES_EACH * (len(edges) + per_day), _MOST_PIECES)
    if days > _DAYS_EACH * len(edges) or days * per_day > most:
        complaint = f"would repeat {per_day:,} values on each of {days:,} days, which is too many"
        raise invalid(field, f"{complaint}; give it as a list")
