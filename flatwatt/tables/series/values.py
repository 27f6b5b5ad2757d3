"""From readings on rows to one value for each interval of the result."""

import numpy as np

from flatwatt.tables.cells.headings import PRICE_FIELDS
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.columns.registers import MOST_OVERLAP
from flatwatt.tables.context import Context, counted, refusal, shown
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.tables.series.counter_steps import energies
from flatwatt.tables.series.timeline import Timeline
from flatwatt.time.averaging import averaged
from flatwatt.time.stamps import HOUR
from solver.arrays import Array
from solver.errors import InvalidInput

_MOST_FILLED = 0.1
_FILLED_HOW = {"zero": "with 0", "hold": "with the value before", "interpolate": "along a line"}


def build_series(
    name: str, registers: list[Readings], timeline: Timeline, sheet: Sheet, context: Context
) -> Array:
    parts = np.array([_placed(register, timeline, sheet, context) for register in registers])
    values: Array = parts.sum(axis=0)
    known = np.sum(~np.isnan(parts), axis=0)
    # Tariff registers that take turns have nothing to say in between.
    if np.mean(known > 1) <= MOST_OVERLAP:
        values = np.where(known > 0, np.nansum(parts, axis=0), np.nan)
    is_missing = np.isnan(values)
    if is_missing.any():
        if context.options.gaps is None or is_missing.all():
            slot = int(np.argmax(is_missing))
            raise _no_value(registers, slot, timeline, sheet, context)
        values = _filled(values, timeline.edges, context.options.gaps)
        how = _FILLED_HOW[context.options.gaps]
        sentence = f"Filled {counted(int(is_missing.sum()), 'gap')} in {name} {how}."
        share = np.average(is_missing, weights=np.diff(timeline.edges))
        if share > _MOST_FILLED and context.options.gaps != "zero":
            context.warn("many_gaps", f"{sentence} That is {share:.0%} of the time.")
        else:
            context.assume(sentence)
    if timeline.result_edges is timeline.edges:
        return values
    return averaged(values, timeline.edges, timeline.result_edges)


def _placed(readings: Readings, timeline: Timeline, sheet: Sheet, context: Context) -> Array:
    """A channel's value in each of the rows' own intervals, in the request's unit, or NaN."""
    hours: Array = np.diff(timeline.edges) / HOUR
    slots, is_amount = timeline.slots[readings.rows], readings.scaling.is_per_record
    if readings.is_counter:
        unread = slots[np.isnan(readings.values) & (slots >= 0)]
        if len(unread) and context.options.gaps is None:
            raise _no_value([readings], int(unread.min()), timeline, sheet, context)
        return readings.scaling.apply(energies(readings, timeline, sheet, context)) / hours
    is_inside = (slots >= 0) & (slots < len(hours))
    values = np.full(len(hours), np.nan)
    values[slots[is_inside]] = readings.values[is_inside]
    if (sheet.is_state_log or not timeline.is_even) and not is_amount:
        # A log of changes has a row only when the value changes, so it holds across other rows.
        latest = np.zeros(len(hours), dtype=np.int64)
        latest[slots[is_inside]] = slots[is_inside]
        values = values[np.maximum.accumulate(latest)]
    return readings.scaling.apply(values) / (hours if is_amount else 1)


def _no_value(
    registers: list[Readings], slot: int, timeline: Timeline, sheet: Sheet, context: Context
) -> InvalidInput:
    place = None
    for readings in registers:
        is_blank = (timeline.slots[readings.rows] == slot) & np.isnan(readings.values)
        if is_blank.any():
            row, channel = int(readings.rows[np.argmax(is_blank)]), readings.channel
            cell = channel.column[row]
            content = f"holds {shown(cell)}" if cell else "is empty"
            place = f"line {sheet.lines[row]}: {shown(channel.name)} {content}"
    if place is None:
        line = sheet.lines[int(np.argmax(timeline.slots >= slot))]
        place = f"line {line}: {shown(registers[0].channel.name)} has no value at this time"
    is_price = registers[0].series in PRICE_FIELDS  # A price of 0 would draw all the charging.
    advice = context.option("gaps", *(["hold"] if is_price else ["interpolate", "hold", "zero"]))
    return refusal("gaps", f"{place}; fill missing values with {advice}")


def _filled(values: Array, edges: Integers, how: str) -> Array:
    is_known = ~np.isnan(values)
    if how == "zero":
        return np.where(is_known, values, 0.0)
    if how == "hold":
        latest = np.where(is_known, np.arange(len(values)), np.argmax(is_known))
        return values[np.maximum.accumulate(latest)]
    middles = (edges[:-1] + edges[1:]) / 2
    return np.where(is_known, values, np.interp(middles, middles[is_known], values[is_known]))
