"""When each row applies, and the intervals that the table is reported in."""

import re
from dataclasses import dataclass

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Heading, plain_words
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, choice, refusal, shown, too_large
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.tables.series.intervals import Moments, even_edges, find_intervals, resampling_length
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.daylight_saving import RowClock, commonest
from flatwatt.time.durations import describe_length
from flatwatt.time.stamps import DAY, HOUR, MINUTE, SECOND

_LOG_INTERVAL = 15 * MINUTE
_FEWEST_ROWS = 24
_DT_TOLERANCE = 1e-3  # So that 0.0833 is five minutes.


@dataclass(frozen=True)
class Timeline:
    """The rows' own intervals lie between `edges`, and the result's between `result_edges`.

    Row r describes interval `slots[r]`. That is outside the range if the row is not in use.
    """

    edges: Integers
    result_edges: Integers
    slots: Integers
    is_even: bool


def unstamped_timeline(
    readings: Readings, sheet: Sheet, dt: int | None, has_counter: bool, context: Context
) -> Timeline:
    if dt is None:
        raise refusal(
            "dt",
            "the table has no timestamps that show how long an interval is; "
            f"give {context.option('dt', '15min')} or whichever it is",
        )
    rows, limit = len(readings.rows), context.max_intervals
    if sheet.lines[-1] - sheet.lines[0] >= len(sheet.lines):
        context.assume("Empty lines between the rows were not counted as intervals.")
    edges = dt * np.arange(rows + 1 - has_counter, dtype=np.int64)
    result_edges = _result_edges(edges, resampling_length(context), 0, limit, context)
    return Timeline(edges, result_edges, np.arange(len(sheet.lines)) - readings.rows[0], True)


def stamped_timeline(
    readings: list[Readings],
    row_times: RowTimes,
    clock: RowClock,
    sheet: Sheet,
    dt: int | None,
    has_counter: bool,
    context: Context,
) -> Timeline:
    limit = context.max_intervals
    _require_equal_spans(readings, row_times, sheet, context)
    rows = _rows_in_use(readings, clock, sheet, context)
    instants, firsts, moment_of_row = np.unique(
        clock.instants[rows], return_index=True, return_inverse=True
    )
    firsts = rows[firsts]
    spans = (
        None if row_times.ends is None else _spans(row_times.wall[firsts], row_times.ends[firsts])
    )
    moments = Moments(
        instants,
        row_times.wall[firsts],
        spans,
        lambda m: sheet.lines[firsts[m]],
        sheet.is_state_log,
    )
    is_open = not (has_counter or row_times.is_numbered) and spans is None
    marks_end = is_open and _marks_end(
        moments, row_times, readings[0].channel.heading, sheet, context
    )
    length = resampling_length(context)
    row_limit = max(limit, len(instants)) if length or sheet.is_state_log else limit
    edges, moment_slots, is_even = find_intervals(moments, dt, marks_end, row_limit, context)

    if length is None and not is_even and not context.options.resample:
        length = dt or (_LOG_INTERVAL if sheet.is_state_log else None)
    edges = edges[:-1] if has_counter else edges
    offset = int(clock.offsets_at(edges[:1])[0])
    result_edges = _result_edges(edges, length, offset, limit, context)
    lengths = np.diff(result_edges)
    if dt and (wrong := np.abs(lengths - dt) > _DT_TOLERANCE * dt).any():
        raise refusal(
            "dt",
            f"dt is {describe_length(dt)}, but the table's intervals last "
            f"{describe_length(lengths[np.argmax(wrong)])}; leave dt out, and to change their "
            f"length give {context.option('resample', describe_length(dt).replace(' ', ''))}",
        )
    slots = np.full(len(sheet.lines), -1)
    slots[rows] = moment_slots[moment_of_row]
    return Timeline(edges, result_edges, slots, is_even)


def _result_edges(
    edges: Integers, length: int | None, offset: int, limit: int, context: Context
) -> Integers:
    if len(edges) < 2:
        raise refusal("counter", "a counter needs at least two readings")
    if length:
        return even_edges(edges, length, offset, limit, context)
    if len(edges) - 1 > limit:
        raise too_large(limit)
    return edges


def _rows_in_use(
    readings: list[Readings], clock: RowClock, sheet: Sheet, context: Context
) -> Integers:
    """The rows of the chosen channels, up to the last that holds a number."""
    is_used = np.zeros(len(sheet.lines), dtype=bool)
    has_number = np.zeros_like(is_used)
    for reading in readings:
        is_used[reading.rows] = True
        has_number[reading.rows] |= ~np.isnan(reading.values)
    if np.sign(np.diff(clock.instants[readings[0].rows])).sum() < 0:
        context.assume("The newest row comes first; the rows were put in order of time.")
    # A download that reaches into the future ends in rows that are not filled in yet.
    is_unfilled = is_used & (clock.instants > clock.instants[has_number].max())
    if is_unfilled.any() and not context.options.gaps:
        line = sheet.lines[int(np.argmax(is_unfilled))]
        context.assume(f"The last timestamps have no values and were left out, as on line {line}.")
        is_used &= ~is_unfilled
    # One that starts before the meter was fitted begins so.
    first = clock.instants[has_number].min()
    is_early = is_used & (clock.instants < first)
    if (clock.instants[is_early] <= first - DAY).any() and not context.options.gaps:
        line = sheet.lines[int(np.argmax(is_early))]
        context.assume(f"The first timestamps have no values and were left out, as on line {line}.")
        is_used &= ~is_early
    return np.flatnonzero(is_used)


def _require_equal_spans(
    readings: list[Readings], row_times: RowTimes, sheet: Sheet, context: Context
) -> None:
    """An hour's energy must not land in the first of another series' quarter-hours."""
    if row_times.ends is None:
        return
    wall, first = row_times.wall, readings[0]
    for each in readings[1:]:
        _, own, other = np.intersect1d(wall[each.rows], wall[first.rows], return_indices=True)
        differs = row_times.ends[each.rows[own]] != row_times.ends[first.rows[other]]
        if each.series in ("export", "pv") and 2 * differs.sum() > len(differs):
            option = "pv_column" if each.series == "pv" else "export_column"
            raise refusal(
                option,
                f"line {sheet.lines[each.rows[0]]}: the rows of {shown(each.channel.name)} differ "
                f"in length from those of {shown(readings[0].channel.name)}; download both alike",
                choice("Leave it out", **{option: "none"}),
            )


def _spans(starts: Integers, ends: Integers) -> Integers | None:
    """How long each row says it lasts, or None if the second stamps are not ends at all."""
    spans = ends - starts
    spans[spans < -2 * HOUR] += DAY  # An end at midnight, beside the date of the start.
    usual = commonest(spans)
    if usual <= 0 or usual > 366 * DAY or len(np.unique(spans)) > len(spans) / 2 + 2:
        return None
    spans[spans <= 0] = usual  # The clock went back.
    if usual >= 4 * MINUTE and (usual + MINUTE) % (5 * MINUTE) == 0:
        return spans + MINUTE  # An inclusive end: 00:14.
    return spans + (-spans % MINUTE if usual % MINUTE >= 59 * SECOND else 0)  # Or 00:14:59.


def _marks_end(
    moments: Moments, row_times: RowTimes, load: Heading, sheet: Sheet, context: Context
) -> bool:
    if context.options.stamps:
        return context.options.stamps == "end"
    wall = moments.wall
    # A download that begins at 00:15 is stamped at the end. A forecast, which is named "load",
    # may just happen to start then, and 01:00 with an offset may be midnight in UTC.
    step = wall[1] - wall[0] if len(wall) > 2 and not (load.field or sheet.is_state_log) else DAY
    is_late = wall[0] % DAY == step and (step < HOUR or row_times.offsets is None)
    is_download = is_late and (wall[-1] % DAY == 0 or (step < HOUR and len(wall) >= _FEWEST_ROWS))
    marks_end = bool(row_times.is_headed_end or is_download or any(map(_says_end, sheet.notes)))
    taken, other = ("end", "start") if marks_end else ("start", "end")
    context.assume(
        f"Each timestamp is taken as the {taken} of its interval; "
        f"{context.option('stamps', other)} changes that."
    )
    return marks_end


def _says_end(note: str) -> bool:
    """As "Times mark the end of each interval" does, and "End of period: 2025-06-30" does not."""
    words = plain_words(note)
    is_sentence = words.count(" ") >= 3 and not re.search(r"\d{4}", words)
    is_about_end = vocabulary.END_NOUN.search(words) and not vocabulary.START.search(words)
    return bool(is_sentence and is_about_end and vocabulary.STAMP.search(words))
