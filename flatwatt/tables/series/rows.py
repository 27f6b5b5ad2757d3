"""The numbers of the chosen channels, on those rows that are intervals."""

import numpy as np

from flatwatt.tables.columns.readings import Readings, field_at_fault, read_channel
from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.tables.series.stray_rows import without_placeholders, without_repeats, without_totals
from flatwatt.tables.time.date_columns import RowTimes
from flatwatt.tables.time.daylight_saving import RowClock, read_clock
from flatwatt.tables.time.zones import find_zone


def read_chosen_rows(
    selection: Selection, row_times: RowTimes | None, sheet: Sheet, context: Context
) -> tuple[list[Readings], RowClock | None]:
    readings = []
    for name, source in selection.sources.items():
        registers = [read_channel(name, channel, sheet, context) for channel in source]
        readings += _with_numbers(registers)
    readings = without_totals(readings, row_times, sheet, context)
    for each in readings:
        _with_numbers([each])
    if row_times is None:
        return readings, None
    zone = find_zone(context)
    readings = without_placeholders(readings, row_times.wall, zone, sheet, context)
    used = np.unique(np.concatenate([each.rows for each in readings])).astype(np.int64)
    clock = read_clock(row_times, readings[0].channel.groups, used, zone, sheet, context)
    return [without_repeats(each, clock, sheet, context) for each in readings], clock


def _with_numbers(registers: list[Readings]) -> list[Readings]:
    if filled := [each for each in registers if not np.isnan(each.values).all()]:
        return filled
    field = field_at_fault(registers[0].series)
    raise refusal(field, f"the column {shown(registers[0].channel.name)} holds no numbers")
