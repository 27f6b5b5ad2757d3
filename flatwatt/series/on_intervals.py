"""Bringing a delivered series onto the horizon, which it must cover."""

import numpy as np

from flatwatt.series.delivered import Delivered
from flatwatt.series.sampling import Mend, pieces
from flatwatt.series.timed import TimedSeries
from flatwatt.time.averaging import averaged
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, HOUR, Instants, write_span, write_stamps
from solver.arrays import Array
from solver.errors import InvalidInput, invalid
from solver.warnings import InputWarning

_STRICTEST: dict[str, np.ufunc] = {"soc_min": np.maximum, "soc_max": np.minimum}
_BLENDS = {
    "prices_blended": (
        'prices. Send "align": true to end the intervals by the clock, or start where a price '
        "starts."
    ),
    "limit_blended": (
        "limits. The plan may break the stricter one. Let the limit change where an interval ends: "
        'choose a dt that fits, and "align": true to end the intervals by the clock.'
    ),
}


def place(field: str, series: Delivered, horizon: Horizon) -> Array:
    return averaged(*_covering(field, series, horizon), horizon.edges)


def place_switch(field: str, series: Delivered, horizon: Horizon) -> Array:
    """It is on in an interval if it is on in any part of it."""
    values, cuts = _covering(field, series, horizon)
    means = averaged(values, cuts, horizon.edges)
    return np.ceil(means) if np.isin(values, (0, 1)).all() else means


def place_price(
    field: str,
    series: Delivered,
    horizon: Horizon,
    warnings: list[InputWarning],
    mend: Mend | None = None,
) -> Array:
    values, cuts = _covering(field, series, horizon, mend)
    jumps = _jumps_inside(series, values, cuts, horizon)
    is_known = any(warning.code == "prices_blended" for warning in warnings)
    if len(jumps) and not is_known and _start_is_to_blame(series, horizon):
        warnings.append(_blended("prices_blended", field, jumps, horizon))
    return averaged(values, cuts, horizon.edges)


def place_limit(
    field: str, series: Delivered, horizon: Horizon, warnings: list[InputWarning]
) -> Array:
    """The mean of a departure's charge and of none would leave a car half charged."""
    values, cuts = _covering(field, series, horizon)
    if field in _STRICTEST and not all(period.are_samples for period in series.periods):
        firsts = np.searchsorted(cuts, horizon.edges[:-1])
        return np.asarray(_STRICTEST[field].reduceat(values, firsts))
    jumps = _jumps_inside(series, values, cuts, horizon)
    # Unlike a price's, a limit's mean is wrong for a part of the interval, whatever the cause.
    if len(jumps) and (found := _blended("limit_blended", field, jumps, horizon)) not in warnings:
        warnings.append(found)
    return averaged(values, cuts, horizon.edges)


def _covering(
    field: str, series: Delivered, horizon: Horizon, mend: Mend | None = None
) -> tuple[Array, Instants]:
    """The values of the series' pieces, and their edges."""
    cuts, values = pieces(field, series, horizon.edges, horizon.clock, mend)
    if isinstance(series, TimedSeries) and np.isnan(values).any():
        raise _uncovered(field, series, horizon, cuts[:-1][np.isnan(values)])
    return values, cuts


def _jumps_inside(series: Delivered, values: Array, cuts: Instants, horizon: Horizon) -> Instants:
    jumps = cuts[1:-1][(values[1:] != values[:-1]) & (not series.are_samples)]
    return np.asarray(jumps[horizon.edges[np.searchsorted(horizon.edges, jumps)] != jumps])


def _blended(code: str, field: str, jumps: Instants, horizon: Horizon) -> InputWarning:
    (when,) = write_stamps(jumps[:1], horizon.offset)
    blend = f"{field} changes at {when}, inside an interval, which gets a blend of two"
    return InputWarning(code, f"{blend} {_BLENDS[code]}")


def _start_is_to_blame(series: Delivered, horizon: Horizon) -> bool:
    """Prices that are merely finer than `dt` are averaged on purpose."""
    if horizon.step is None:
        return False
    start, step = int(horizon.edges[0]), round(horizon.step * HOUR)
    if horizon.edges[1] - start < step - 1:  # It has been aligned.
        return False
    is_off_the_clock = (start + horizon.offset) % DAY % step != 0
    if not isinstance(series, TimedSeries):
        return is_off_the_clock
    would_fit = not np.any(np.diff(series.edges) % step)
    return start not in series.edges and (is_off_the_clock or would_fit)


def _uncovered(field: str, series: TimedSeries, horizon: Horizon, gaps: Instants) -> InvalidInput:
    since, until, offset = int(series.edges[0]), int(series.edges[-1]), horizon.offset
    if len(series.edges) == 1:
        complaint = "has one timestamp, which does not show how long its value holds"
        return invalid(field, f'{complaint}; give it as a number, or with "extend": "hold"')
    holes = np.flatnonzero(np.isnan(series.values))
    is_inside = (gaps >= since) & (gaps < until)
    if len(holes) and (is_inside.any() or (until - since >= DAY and series.extend == "repeat")):
        after = np.searchsorted(series.edges[holes], gaps[np.argmax(is_inside)], side="right")
        index = holes[max(after - 1, 0)]
        first = max(index - series.are_samples, 0)
        hole = write_span(series.edges[first], series.edges[index + 1], offset)
        advice = 'it needs a value for that time, or {"series": ..., "gaps": "hold"}'
        return invalid(field, f"has a hole from {hole}; {advice}")
    needed = write_span(horizon.edges[0], horizon.edges[-1], offset)
    complaint = f"runs from {write_span(since, until, offset)}, but must cover {needed}"
    if series.extend == "repeat":
        advice = 'that is no whole day, so extend it by "hold" or "zero"'
        return invalid(field, f"{complaint}; {advice}")
    form = '{"series": ..., "extend": "repeat"}, "hold" or "zero"'
    return invalid(field, f"{complaint}; it is never padded, unless you send {form}")


def warnings_on_holes(field: str, series: Delivered, horizon: Horizon) -> list[InputWarning]:
    """Without its end, a value holds until the next timestamp, also across missing ones."""
    if not isinstance(series, TimedSeries):
        return []
    at = series.held_too_long()
    at = at[(series.edges[at + 1] > horizon.edges[0]) & (series.edges[at] < horizon.edges[-1])]
    if not len(at):
        return []
    span = write_span(series.edges[at[0]], series.edges[at[0] + 1], horizon.offset)
    more = f", and {len(at) - 1:,} more hold as long" if len(at) > 1 else ""
    message = (
        f"{field} holds {series.values[at[0]]:g} from {span}, far longer than its other "
        f"values{more}. If timestamps are missing there, fill them in."
    )
    return [InputWarning("long_hold", message)]
