"""Which horizon a request means, from `start`, `dt`, `align` and the lengths of its series."""

from collections.abc import Mapping
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from flatwatt.errors import require_interval_count
from flatwatt.limits import Limits
from flatwatt.series.delivered import Delivered
from flatwatt.series.periods import PeriodSeries
from flatwatt.series.timed import TimedSeries
from flatwatt.time.clock import clock_of_offsets, offsets_in
from flatwatt.time.horizon import LONGEST_HORIZON, STAMPED_DT, Horizon, Start, make_horizon
from flatwatt.time.stamps import HOUR, MINUTE, on_the_minute, read_stamp, write_span
from solver import checks
from solver.arrays import Series
from solver.errors import invalid
from solver.fields import Field
from solver.warnings import InputWarning

_HOURS_OF_A_PATTERN = 24.0


class Defaults(NamedTuple):
    """Where routes differ."""

    align: bool = False
    hours: float | None = None
    """The horizon where neither the field `horizon` nor a list sets it. None: load sets it."""
    repeats_prices: bool = False
    list_length: int | None = None
    """The length of lists that lie deeper in the request, such as in scenarios."""


def take_horizon(
    fields: dict[str, Any],
    declared: Mapping[str, Field],
    delivered: dict[str, Delivered],
    zone: tzinfo | None,
    defaults: Defaults,
    limits: Limits,
    warnings: list[InputWarning],
) -> Horizon | None:
    """Remove `start` and `align` from `fields`, and set `dt` to the lengths of the intervals."""
    stamp, align = fields.pop("start", None), fields.pop("align", None)
    align = None if align is None else checks.flag("align", align)
    load = delivered.get("load")
    if stamp is None and not isinstance(load, TimedSeries):
        if align:
            raise invalid("start", "is required, to align the intervals with the clock")
        return None
    dt = None if fields.get("dt") is None else checks.series("dt", fields["dt"], STAMPED_DT, None)
    if align and isinstance(dt, np.ndarray):
        raise invalid("align", "needs one length as dt, but dt is a list")
    start = _start(stamp, load, dt, zone)._replace(align=defaults.align if align is None else align)
    hours = fields.get("horizon") if defaults.hours else None
    if hours is not None:
        hours = checks.number("horizon", hours, STAMPED_DT)
    count = _count_of_lists(fields, declared) or defaults.list_length

    horizon = None
    if isinstance(load, TimedSeries):
        load = delivered["load"] = _with_length(load, dt)
        if dt is None and not np.ptp(steps := np.diff(load.edges)):
            dt = int(steps[0]) / HOUR
        # Lists and a length go before a load that may be extended, and on a route with a length.
        may_yield = load.extend != "error" or defaults.hours
        has_length = count or hours or (load.extend != "error" and defaults.hours)
        if dt is None or not (may_yield and has_length):
            horizon = _of_load(load, start, dt, hours or defaults.hours, limits, warnings)
    elif load is None and not defaults.hours:
        checks.refuse_any(checks.missing_fields(fields, ["load"]))
        count = len(checks.vector("load", fields["load"], checks.ANY))
    if horizon is None:
        if dt is None:
            raise invalid("dt", "is required")
        hours = hours or defaults.hours or _HOURS_OF_A_PATTERN
        what = "the horizon" if count else "horizon, cut into lengths of dt,"
        count = count or max(1, int(np.ceil(hours / np.mean(dt) * (1 - 1e-12))))
        require_interval_count(what, count, limits.max_intervals)
        horizon = make_horizon(start, checks.series("dt", dt, STAMPED_DT, count), count)
    if isinstance(load, TimedSeries) and stamp is None and zone is None:
        written = clock_of_offsets(load.edges, load.offsets)
        horizon = horizon._replace(offsets=written.offsets_at(horizon.edges[:-1]))
    is_as_given = isinstance(dt, np.ndarray) or (dt is not None and not start.align)
    fields["dt"] = dt if is_as_given else horizon.dt
    return horizon


def _start(stamp: object, load: Delivered | None, dt: Series | None, zone: tzinfo | None) -> Start:
    if isinstance(load, TimedSeries) and stamp is None:
        instant, offset = int(load.edges[0]), int(load.offsets[0])
    else:
        instant, offset = read_stamp("start", stamp, zone)
        if dt is None and isinstance(load, TimedSeries):
            dt = np.diff(load.edges) / HOUR
        if instant % MINUTE and dt is not None and np.all(dt * HOUR > MINUTE - 1):
            instant = int(on_the_minute(np.array(instant, np.int64)))
    if zone is not None:
        offset = int(offsets_in(zone, np.array([instant], np.int64))[0])
    return Start(instant, offset, zone)


def _count_of_lists(fields: dict[str, Any], declared: Mapping[str, Field]) -> int | None:
    for name in ("load", *fields):
        given: Any = fields.get(name)
        given = given.base if isinstance(given, PeriodSeries) else given
        is_series = name in declared and declared[name].kind == "series"
        if is_series and not isinstance(given, TimedSeries) and checks.is_list(given):
            return len(given)
    return None


def _with_length(load: TimedSeries, dt: Series | None) -> TimedSeries:
    if len(load.edges) > 1:
        return load
    if dt is None:
        raise invalid("dt", "is required, as one timestamp of load shows no interval's length")
    length = round(min(float(np.sum(dt)), LONGEST_HORIZON) * HOUR)
    return load._replace(edges=load.edges + np.array([0, length]), offsets=load.offsets.repeat(2))


def _of_load(
    load: TimedSeries,
    start: Start,
    dt: Series | None,
    most_hours: float | None,
    limits: Limits,
    warnings: list[InputWarning],
) -> Horizon:
    """As many intervals as the load covers."""
    since, until = int(load.edges[0]), int(load.edges[-1])
    if start.instant >= until or (start.instant < since and load.extend == "error"):
        span = write_span(since, until, int(load.offsets[0]))
        raise invalid("load", f"runs from {span}, which does not cover start")
    end = until if most_hours is None else min(until, start.instant + round(most_hours * HOUR))
    if dt is None:  # The load's own intervals, which are uneven.
        inner = load.edges[(load.edges > start.instant) & (load.edges < end)]
        require_interval_count("load", len(inner) + 1, limits.max_intervals)
        return start.horizon(np.concatenate([[start.instant], inner, [end]]))
    if isinstance(dt, float):
        # The last interval may end half a microsecond late, as its edge is rounded.
        count = int((end - start.instant + start.lead(dt) + 0.5) / HOUR / dt)
    else:
        count = len(dt)
    require_interval_count("load, cut into lengths of dt,", count, limits.max_intervals)
    horizon = make_horizon(start, dt, max(count, 1))
    if horizon.step and most_hours is None and horizon.edges[-1] < until:
        minutes = (until - horizon.edges[-1]) / MINUTE
        message = f"The last {minutes:.6g} min of load fill no whole interval and are left out."
        warnings.append(InputWarning("load_cut", message))
    return horizon
