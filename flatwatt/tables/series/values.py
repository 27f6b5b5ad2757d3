"""From readings on rows to one value for each interval of the result."""

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.headings import PRICE_FIELDS
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.columns.sources import MOST_OVERLAP
from flatwatt.tables.context import Context, counted, refusal, shown
from flatwatt.tables.series.counter_steps import energies
from flatwatt.tables.series.intervals import FILLED_HOW, GAP_CHOICES
from flatwatt.tables.series.timeline import Timeline
from flatwatt.time.averaging import averaged
from flatwatt.time.stamps import DAY, HOUR
from solver.arrays import Array
from solver.errors import InvalidInput

_MOST_FILLED = 0.1
_TOO_MUCH_FILLED, _FEW_GAPS = 0.3, 24  # A share of the time, and a number of intervals.


def build_series(
    registers: list[Readings], selection: Selection, timeline: Timeline, context: Context
) -> Array:
    """A row with the sum of the registers, and one more for each phase if they have three."""
    name = registers[0].series
    may_idle = name in selection.one_way  # Export need not have a value while nothing flows.
    parts = np.array([_placed(register, timeline, context) for register in registers])
    known = np.sum(~np.isnan(parts), axis=0)
    # Tariff registers that take turns have nothing to say in between.
    if np.mean(known > 1) <= MOST_OVERLAP:
        parts = np.where(known > 0, np.nan_to_num(parts), np.nan)
    for register, part in zip(registers, parts, strict=True) if len(parts) > 1 or may_idle else ():
        _zero_while_idle(register, part, may_idle, timeline, context)
    phases = np.array([selection.phases.get(register.channel) for register in registers])
    rows = [parts.sum(axis=0)]
    if set(phases) == {1, 2, 3} or (name == "pv" and all(phases)):  # PV may be on one phase.
        rows += [parts[phases == phase].sum(axis=0) for phase in (1, 2, 3)]
    if (is_missing := np.isnan(rows[0])).any():
        if context.options.gaps is None or is_missing.all():
            raise _no_value(registers, int(np.argmax(is_missing)), timeline)
        rows = [_filled(row, ~is_missing, timeline.edges, context.options.gaps) for row in rows]
        count = int(is_missing.sum())
        share = np.average(is_missing, weights=np.diff(timeline.edges))
        sentence = f"Filled {counted(count, 'gap')} in {name} {FILLED_HOW[context.options.gaps]}."
        if name in PRICE_FIELDS and context.options.gaps != "hold":
            context.flaw = "a price that is made up would draw all the charging"
        if share > _MOST_FILLED:
            flaw = f"{name} has no value for {share:.0%} of the time; download it again"
            is_flawed = share > _TOO_MUCH_FILLED and count > _FEW_GAPS
            sentence += f" That is {share:.0%} of the time."
            context.warn("many_gaps", sentence, flaw=flaw if is_flawed else None)
        else:
            context.assume(sentence)
    if timeline.result_edges is not timeline.edges:
        rows = [averaged(row, timeline.edges, timeline.result_edges) for row in rows]
    return np.array(rows)


def _zero_while_idle(
    readings: Readings, values: Array, may_idle: bool, timeline: Timeline, context: Context
) -> None:
    """A channel may be fitted later or removed earlier, and some portals never write a 0."""
    is_idle, edges = np.isnan(values), timeline.edges
    omits_zeros = is_idle.sum() > max(_MOST_FILLED * len(values), 10) and (values != 0).all()
    if context.options.gaps or not (may_idle and omits_zeros):
        first, end = np.argmin(is_idle), len(values) - np.argmin(is_idle[::-1])
        is_idle[first:end] = False
        is_idle[:first] &= edges[first] - edges[0] >= DAY
        is_idle[end:] &= edges[-1] - edges[end] >= DAY
    if is_idle.any():
        values[is_idle] = 0
        count, name = counted(int(is_idle.sum()), "interval"), shown(readings.channel.name)
        context.warn("many_gaps", f"{name} has no value in {count}, and is taken as 0 there.")


def _placed(readings: Readings, timeline: Timeline, context: Context) -> Array:
    """A channel's value in each of the rows' own intervals, in the request's unit, or NaN."""
    hours: Array = np.diff(timeline.edges) / HOUR
    slots, is_amount = timeline.slots[readings.rows], readings.scaling.is_per_record
    if readings.is_counter:
        unread = slots[np.isnan(readings.values) & (slots >= 0)]
        if len(unread) and context.options.gaps is None:
            raise _no_value([readings], int(unread.min()), timeline)
        return readings.scaling.apply(energies(readings, timeline, context)) / hours
    is_inside = (slots >= 0) & (slots < len(hours))
    values = np.full(len(hours), np.nan)
    values[slots[is_inside]] = readings.values[is_inside]
    if (readings.channel.sheet.is_state_log or not timeline.is_even) and not is_amount:
        # A log of changes has a row only when the value changes, so it holds across other rows.
        latest = np.zeros(len(hours), dtype=np.int64)
        latest[slots[is_inside]] = slots[is_inside]
        values = values[np.maximum.accumulate(latest)]
    return readings.scaling.apply(values) / (hours if is_amount else 1)


def _no_value(registers: list[Readings], slot: int, timeline: Timeline) -> InvalidInput:
    channel = registers[0].channel
    line = channel.sheet.lines[int(np.argmax(timeline.slots >= slot))]
    place = f"line {line}: {shown(channel.name)} has no value at this time"
    for each in registers:
        is_blank = (timeline.slots[each.rows] == slot) & np.isnan(each.values)
        for index in np.flatnonzero(is_blank).tolist():
            cell = each.channel.column[each.rows[index]]
            content = f"holds {shown(cell)}" if cell else "is empty"
            place = f"line {each.line(index)}: {shown(each.channel.name)} {content}"
    return refusal("gaps", place, *GAP_CHOICES)


def _filled(values: Array, is_known: NDArray[np.bool_], edges: Integers, how: str) -> Array:
    if how == "zero":
        return np.where(is_known, values, 0.0)
    if how == "hold":
        latest = np.where(is_known, np.arange(len(values)), np.argmax(is_known))
        return values[np.maximum.accumulate(latest)]
    middles = (edges[:-1] + edges[1:]) / 2
    return np.where(is_known, values, np.interp(middles, middles[is_known], values[is_known]))
