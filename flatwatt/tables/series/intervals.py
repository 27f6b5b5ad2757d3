"""From the rows' instants to intervals: their length, their gaps, and resampling."""

from dataclasses import dataclass

import numpy as np

from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Context, choice, counted, refusal, too_large
from flatwatt.tables.time.daylight_saving import commonest
from flatwatt.time.durations import describe_length, hours_in, to_the_millisecond
from flatwatt.time.stamps import DAY, HOUR, MINUTE, SECOND, as_datetime, write_minute

_JITTER = 0.02  # A logger's stamps may stray from the grid by this share of a step.
_SHORTEST_RESOLUTION = 12  # In rows.
_KEEP_ROWS = choice("Keep each row until the next", resample="none")
FILLED_HOW = {"interpolate": "along a line", "hold": "with the value before", "zero": "with 0"}
GAP_CHOICES = [choice(f"Fill the gaps {how}", gaps=way) for way, how in FILLED_HOW.items()]


@dataclass(frozen=True)
class Moments:
    """The distinct instants of the rows in use, in order, and what is known about them.

    `spans` come from a column of end stamps. `lines` are those of the file.
    """

    instants: Integers
    wall: Integers
    spans: Integers | None
    lines: Integers
    marks_end: bool
    is_state_log: bool


def resampling_length(context: Context) -> int | None:
    text = context.options.resample
    if text is None or text.lower() == "none":
        return None
    hours = hours_in(text) or hours_in(f"{text}h") or 0.0
    if not SECOND <= (length := to_the_millisecond(hours * HOUR)) <= 366 * DAY:
        raise context.bad_option("resample", text, "15min", "1h", "none")
    return length


def find_intervals(
    moments: Moments, dt: int | None, context: Context
) -> tuple[Integers, Integers, bool]:
    """The edges, the interval that each moment falls to, and whether the intervals are even.

    There is one interval for each moment, and for each moment that a gap left out.
    """
    instants, marks_end = moments.instants, moments.marks_end
    steps = np.diff(instants)
    step = _usual_step(moments, dt, context)
    slots = np.rint((instants - instants[0]) / step).astype(np.int64)
    jumps = np.diff(slots)
    is_on_grid = np.abs(instants - instants[0] - slots * step).max() <= _JITTER * step
    is_mostly_even = moments.spans is not None or 2 * np.sum(jumps == 1) >= len(jumps)
    is_grid = is_on_grid and is_mostly_even and (jumps > 0).all()
    keeps_rows = (context.options.resample or "").lower() == "none"
    is_daily = bool((np.diff(moments.wall) == DAY).all())  # Days differ where clocks change.
    is_explained = keeps_rows or is_daily or _rows_abut(moments)
    # Markets and meters have moved from hours to quarter-hours. The hours are then no gaps.
    is_explained = is_explained or (_changes_resolution(steps) and not context.options.gaps)

    if is_grid and ((jumps == 1).all() or not is_explained):
        if (jumps > 1).any():
            _allow_gaps(moments, jumps, step, context)
        if slots[-1] > max(context.max_intervals, len(instants)):
            raise too_large(context.max_intervals)
        first = instants[0] - (step if marks_end else 0)
        return first + step * np.arange(slots[-1] + 2, dtype=np.int64), slots, True

    if not (is_explained or dt or context.options.resample or moments.is_state_log):
        odd = int(np.argmax(steps != step))
        raise refusal(
            "resample",
            f"line {moments.lines[odd + 1]}: the timestamps are uneven, "
            f"{describe_length(steps[odd])} apart here and {describe_length(step)} elsewhere",
            choice("Average the rows over quarter-hours", resample="15min"),
            _KEEP_ROWS,
        )
    context.assume(
        f"The timestamps are uneven, up to {describe_length(steps.max())} apart; each row "
        f"holds {'since the one before' if marks_end else 'until the next'}."
    )
    if marks_end:
        edges = np.insert(instants, 0, instants[0] - steps[0])
    else:
        lengths = np.diff(moments.wall) if is_daily else steps
        last = (lengths if moments.spans is None else moments.spans)[-1]
        edges = np.append(instants, instants[-1] + last)
    return edges, np.arange(len(instants)), False


def resampled_edges(edges: Integers, length: int | None, offset: int, context: Context) -> Integers:
    """Whole intervals of any `length` within `edges`, on the round times of a clock at `offset`."""
    if len(edges) < 2:
        raise refusal("counter", "a counter needs at least two readings")
    first = int(edges[0]) + -(int(edges[0]) + offset) % (length or 1)
    count = (int(edges[-1]) - first) // length if length else len(edges) - 1
    if count > context.max_intervals:
        raise too_large(context.max_intervals)
    if not length:
        return edges
    if count < 1:
        raise refusal(
            "resample",
            f"the table covers no whole interval of {describe_length(length)}; "
            f"give a shorter one, or {context.option('resample', 'none')}",
        )
    context.assume(f"The rows were averaged over intervals of {describe_length(length)}.")
    if (first, first + count * length) != (edges[0], edges[-1]):
        context.assume("A part of an interval at the start or the end was left out.")
    return first + length * np.arange(count + 1, dtype=np.int64)


def _usual_step(moments: Moments, dt: int | None, context: Context) -> int:
    steps = np.diff(moments.instants)
    if moments.spans is not None:
        return commonest(moments.spans)
    if len(steps) == 0:
        if dt is None:
            raise refusal(
                "dt",
                f"line {moments.lines[0]}: one timestamp does not show how long its interval is; "
                f"give {context.option('dt', '15min')} or whichever it is",
            )
        return dt
    step = commonest(steps)
    for size in (MINUTE, SECOND):  # With jitter, the step meant is the round one nearby.
        nearest = round(step / size) * size
        if np.ptp(steps) and abs(nearest - step) <= 2 * _JITTER * nearest:
            return nearest
    return step


def _changes_resolution(steps: Integers) -> bool:
    runs = np.diff(np.flatnonzero(np.diff(steps, prepend=-1, append=-1)))
    return 1 < len(runs) <= 3 and runs.min() >= _SHORTEST_RESOLUTION


def _rows_abut(moments: Moments) -> bool:
    """Whether each row states that it ends where the next begins, by either count of time."""
    if moments.spans is None:
        return False
    spans = moments.spans[:-1]
    return bool(((spans == np.diff(moments.instants)) | (spans == np.diff(moments.wall))).all())


def _allow_gaps(moments: Moments, jumps: Integers, step: int, context: Context) -> None:
    if context.options.gaps:
        return
    gap = int(np.argmax(jumps > 1))
    missing = int(jumps[gap]) - 1
    advice = ""
    if missing * step == HOUR and moments.wall[gap] % DAY < 4 * HOUR:
        advice += f"; if the clock changed, give {context.option('timezone', 'ZONE')}"
    may_be_longer = bool(gap + 1 < len(jumps) and jumps[gap + 1] == jumps[gap])
    when = write_minute(as_datetime(moments.wall[gap]))
    raise refusal(
        "gaps",
        f"line {moments.lines[gap + 1]}: there is a gap of {counted(missing, 'interval')} of "
        f"{describe_length(step)} after {when}{advice}",
        *GAP_CHOICES,
        *[_KEEP_ROWS] * may_be_longer,
    )
