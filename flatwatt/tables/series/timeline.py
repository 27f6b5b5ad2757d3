"""When each row applies, and the intervals that the table is reported in."""

import re
from dataclasses import dataclass

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import plain_words
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.tables.series.intervals import (
    Moments,
    find_intervals,
    resampled_edges,
    resampling_length,
)
from flatwatt.tables.series.rows import rows_of
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.daylight_saving import RowClock, commonest, mention_changes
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


def find_timeline(
    readings: list[Readings], clock: RowClock | None, dt: int | None, context: Context
) -> Timeline:
    if clock:
        return _stamped(readings, clock, dt, context)
    if dt is None:
        raise refusal(
            "dt",
            "the table has no timestamps that show how long an interval is; "
            f"give {context.option('dt', '15min')} or whichever it is",
        )
    rows, lines = readings[0].rows, readings[0].channel.sheet.lines
    if lines[-1] - lines[0] >= len(lines):
        context.assume("Empty lines between the rows were not counted as intervals.")
    edges = dt * np.arange(len(rows) + 1 - any(r.is_counter for r in readings), dtype=np.int64)
    result_edges = resampled_edges(edges, resampling_length(context), 0, context)
    return Timeline(edges, result_edges, np.arange(len(lines)) - rows[0], True)


def _stamped(
    readings: list[Readings], clock: RowClock, dt: int | None, context: Context
) -> Timeline:
    times, sheet = clock.times, readings[0].channel.sheet
    _require_equal_spans(readings, times)
    rows = _rows_in_use(readings, clock, context)
    instants, firsts, moment_of_row = np.unique(
        clock.instants[rows], return_index=True, return_inverse=True
    )
    firsts = rows[firsts]
    wall, lines = times.wall[firsts], np.array(sheet.lines)[firsts]
    spans = None if times.ends is None else _spans(wall, times.ends[firsts])
    has_counter = any(each.is_counter for each in readings)
    is_open = not (has_counter or times.is_numbered) and spans is None
    marks_end = is_open and _marks_end(wall, times, readings[0].channel, context)
    moments = Moments(instants, wall, spans, lines, marks_end, sheet.is_state_log)
    edges, moment_slots, is_even = find_intervals(moments, dt, context)

    length = resampling_length(context)
    if not (is_even or context.options.resample):
        length = dt or (_LOG_INTERVAL if sheet.is_state_log else None)
    edges = edges[:-1] if has_counter else edges
    result_edges = resampled_edges(edges, length, int(clock.offsets_at(edges[:1])[0]), context)
    lengths = np.diff(result_edges)
    if dt and (wrong := np.abs(lengths - dt) > _DT_TOLERANCE * dt).any():
        raise refusal(
            "dt",
            f"dt is {describe_length(dt)}, but the table's intervals last "
            f"{describe_length(lengths[np.argmax(wrong)])}; leave dt out, and to change their "
            f"length give {context.option('resample', describe_length(dt).replace(' ', ''))}",
        )
    mention_changes(clock, context)
    slots = np.full(len(sheet.lines), -1)
    slots[rows] = moment_slots[moment_of_row]
    return Timeline(edges, result_edges, slots, is_even)


def _rows_in_use(readings: list[Readings], clock: RowClock, context: Context) -> Integers:
    """A download may reach into the future, or start before the meter was fitted."""
    if np.sign(np.diff(clock.instants[readings[0].rows])).sum() < 0:
        context.assume("The newest row comes first; the rows were put in order of time.")
    rows, filled = rows_of(readings), clock.instants[rows_of(readings, with_numbers=True)]
    is_late, lead = clock.instants[rows] > filled.max(), filled.min() - clock.instants[rows]
    is_early = (lead > 0) & (lead.max() >= DAY)
    if context.options.gaps:
        return rows
    for end, is_blank in (("last", is_late), ("first", is_early)):
        if is_blank.any():
            line = readings[0].channel.sheet.lines[rows[is_blank][0]]
            sentence = f"The {end} timestamps have no values and were left out, as on line {line}."
            context.assume(sentence)
    return np.extract(~is_late & ~is_early, rows)


def _require_equal_spans(readings: list[Readings], times: RowTimes) -> None:
    """An hour's energy must not land in the first of another series' quarter-hours."""
    if times.ends is None:
        return
    wall, first = times.wall, readings[0]
    for each in readings[1:]:
        _, own, other = np.intersect1d(wall[each.rows], wall[first.rows], return_indices=True)
        differs = times.ends[each.rows[own]] != times.ends[first.rows[other]]
        if each.series in ("export", "pv") and 2 * differs.sum() > len(differs):
            raise refusal(
                option := f"{each.series}_column",
                f"line {each.line(0)}: the rows of {shown(each.channel.name)} differ "
                f"in length from those of {shown(first.channel.name)}; download both alike",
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


def _marks_end(wall: Integers, times: RowTimes, load: Channel, context: Context) -> bool:
    if context.options.stamps:
        return context.options.stamps == "end"
    sheet, field = load.sheet, load.heading.field
    # A download that begins at 00:15 is stamped at the end. A forecast, which is named "load",
    # may just happen to start then, and 01:00 with an offset may be midnight in UTC.
    step = wall[1] - wall[0] if len(wall) > 2 and not (field or sheet.is_state_log) else DAY
    is_late = wall[0] % DAY == step and (step < HOUR or times.offsets is None)
    is_download = is_late and (wall[-1] % DAY == 0 or (step < HOUR and len(wall) >= _FEWEST_ROWS))
    marks_end = bool(times.is_headed_end or is_download or any(map(_says_end, sheet.notes)))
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
