"""The mean of a delivered series over each of some intervals."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from flatwatt.series.delivered import Delivered
from flatwatt.series.periods import Timetable
from flatwatt.series.timed import TimedSeries
from flatwatt.time.averaging import cut_at
from flatwatt.time.clock import WallClock, clock_of_offsets
from flatwatt.time.stamps import DAY, Instants
from solver import checks
from solver.arrays import Array
from solver.errors import invalid

Mend: TypeAlias = Callable[[Instants, Array], None]
"""Takes the starts of pieces, and changes their values before the periods are laid over them."""

# Bounds on the work of repeating a day: per interval, per interval or value, and in all.
_DAYS_EACH, _PIECES_EACH, _MOST_PIECES = 7, 100, 1_000_000
_MOST_PERIOD_WORK = 100_000_000  # Periods times pieces.


def pieces(
    field: str,
    series: Delivered,
    edges: Instants,
    clock_of: Callable[[], WallClock],
    mend: Mend | None = None,
) -> tuple[Instants, Array]:
    """The intervals, cut wherever the series changes, and its mean on each piece or else NaN."""
    cuts = edges
    if series.periods:
        timetable = Timetable(series.periods, int(edges[0]), int(edges[-1]))
        _require_few_pieces(field, timetable.changes_per_day, edges)
        cuts = cut_at(edges, timetable.changes(clock := clock_of()))
    if isinstance(series, TimedSeries):
        cuts, values = _timed(field, series, cuts)
    elif isinstance(series.base, float):
        values = np.full(len(cuts) - 1, series.base)
    else:
        checks.series(field, series.base, checks.ANY, len(edges) - 1)
        values = series.base[np.searchsorted(edges, cuts[:-1], side="right") - 1]
    if mend:
        mend(cuts[:-1], values)
    if series.periods:
        if len(series.periods) * len(values) > _MOST_PERIOD_WORK:
            complaint = f"has {len(series.periods):,} periods over {len(values):,} pieces of time"
            raise invalid(field, f"{complaint}, which is too many; give it as a list")
        timetable.apply(values, _middles(cuts), clock)
    return cuts, values


def _timed(field: str, series: TimedSeries, edges: Instants) -> tuple[Instants, Array]:
    if series.extend == "repeat":
        return _repeated(field, series, edges)
    cuts = cut_at(edges, series.edges)
    values = series.at(middles := _middles(cuts))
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
    cuts = cut_at(edges, np.concatenate(copies))
    middles = _middles(cuts)
    sources = np.where(middles < since, since + (middles - since) % DAY, middles)
    sources = np.where(middles >= until, until - DAY + (middles - until) % DAY, sources)
    return cuts, np.where((sources >= since) & (sources < until), series.at(sources), math.nan)


def _middles(cuts: Instants) -> Instants:
    return np.asarray((cuts[:-1] + cuts[1:]) // 2)


def _require_few_pieces(field: str, per_day: int, edges: Instants) -> None:
    days = int(edges[-1] - edges[0]) // DAY
    most = min(_PIECES_EACH * (len(edges) + per_day), _MOST_PIECES)
    if days > _DAYS_EACH * len(edges) or days * per_day > most:
        complaint = f"would repeat {per_day:,} values on each of {days:,} days, which is too many"
        raise invalid(field, f"{complaint}; give it as a list")
