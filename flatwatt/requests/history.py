"""A control request's past: its measured series, and the local clock by which they repeat."""

import math
from typing import Any

import numpy as np

from flatwatt.requests.numbers import Numbers
from flatwatt.series.delivered import Delivered, is_delivered
from flatwatt.series.literals import read_literals
from flatwatt.series.periods import Period, PeriodSeries
from flatwatt.series.timed import TimedSeries
from flatwatt.time.clock import clock_of_offsets, clock_of_zone
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, HOUR, MINUTE, as_datetime
from solver import checks
from solver.controller.clock import LocalClock
from solver.controller.history import MEASURED, measured, on_local_grid, require_known_names
from solver.controller.problem import FIELDS
from solver.errors import invalid
from solver.kernels.policy.tuning import HISTORY_DAYS

_FINEST, _COARSEST = 5 * MINUTE, HOUR


def read_past(numbers: Numbers) -> tuple[object, LocalClock | None]:
    """The fields `history` and `start`, as the solver takes them."""
    horizon, given = numbers.horizon, numbers.fields.get("history")
    if not isinstance(given, dict):
        return given, horizon and local_clock(horizon, None)
    require_known_names(given)
    parts: dict[str, Any] = {"dt": given.get("dt")}
    read_literals(parts, FIELDS)
    if parts["dt"] is None:
        parts["dt"] = horizon.step if horizon else None
    for name in MEASURED:
        parts[name] = _series(numbers, name, given.get(name), parts["dt"])
    timed = [name for name in MEASURED if isinstance(parts[name], Delivered)]
    if horizon is None:
        for name in timed:
            raise invalid("start", f"is required, to place the timestamps of history.{name}")
        return parts, None
    clock = local_clock(horizon, parts[timed[0]] if timed else None)
    if not timed:
        return parts, clock

    # The slots lie on the plan's own grid, so that none is split between two intervals.
    start = int(horizon.edges[0])
    step = min(max(int(np.diff(horizon.edges[:3]).max()), _FINEST), _COARSEST)
    end = start - (start - int(horizon.edges[1])) % step
    edges = end + step * np.arange(
        -math.ceil((HISTORY_DAYS * DAY + HOUR) / step), 1, dtype=np.int64
    )
    series = {
        name: numbers.averaged(f"history.{name}", _timed(name, parts, start, step), edges)
        for name in MEASURED
        if parts[name] is not None
    }
    return on_local_grid(series, (edges - start) / HOUR, clock), clock


def _series(numbers: Numbers, name: str, given: object, dt: object) -> object:
    if isinstance(given, dict) and not given:  # A feed that has recorded nothing yet.
        return []
    has_text = isinstance(given, list) and str in set(map(type, given))
    if not (is_delivered(given) or has_text):
        return given
    dt = dt or numbers.fields.get("dt")
    return numbers.measured(
        f"history.{name}", {"series": given} if has_text else given, FIELDS["load"], dt
    )


def _timed(name: str, parts: dict[str, Any], start: int, step: int) -> Delivered:
    """A list beside a series with timestamps still ends at the start."""
    series, periods = parts[name], tuple[Period, ...]()
    if isinstance(series, PeriodSeries) and np.ndim(series.base):
        series, periods = series
    if isinstance(series, Delivered):
        return series
    if parts["dt"] is not None:
        hours = checks.number("history.dt", parts["dt"], checks.POSITIVE)
        step = max(round(min(hours, 24 * HISTORY_DAYS) * HOUR), 1)
    values = np.append(math.nan, measured(f"history.{name}", series))[
        -(HISTORY_DAYS + 1) * DAY // step :
    ]
    edges = start + step * np.arange(-len(values), 1, dtype=np.int64)
    return TimedSeries(edges, np.zeros_like(edges), values, periods=periods)


def local_clock(horizon: Horizon, history: object = None) -> LocalClock:
    """Without a zone, the clock changes where the offsets of the history's timestamps do."""
    start, offset = int(horizon.edges[0]), horizon.offset
    clock = horizon.clock()
    if horizon.zone is not None:
        clock = clock_of_zone(
            horizon.zone, start - (HISTORY_DAYS + 1) * DAY, int(horizon.edges[-1])
        )
    elif isinstance(history, TimedSeries):
        past = clock_of_offsets(history.edges, history.offsets)
        if len(past.offsets) > 1 and np.ptp(past.offsets) <= HOUR:
            clock = past
    shifts = (clock.offsets - clock.offsets_at(np.array(start))) / HOUR
    return LocalClock(as_datetime(start + offset), (clock.changes[1:] - start) / HOUR, shifts)
