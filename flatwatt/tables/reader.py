"""The path from a file's bytes to a table of series."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from flatwatt.limits import Limits
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel, find_channels
from flatwatt.tables.columns.column_units import chosen_units, with_units
from flatwatt.tables.columns.plausibility import check_directions
from flatwatt.tables.columns.selection import Selection, select, select_prices
from flatwatt.tables.context import Context, counted, refusal, too_large
from flatwatt.tables.formats.parts import TableFile, read_parts
from flatwatt.tables.layout.sheet import read_sheet
from flatwatt.tables.options import Spell, TableOptions, spell_as_query
from flatwatt.tables.series.intervals import resampling_length
from flatwatt.tables.series.net_load import set_off
from flatwatt.tables.series.rows import read_chosen_rows
from flatwatt.tables.series.timeline import stamped_timeline, unstamped_timeline
from flatwatt.tables.series.values import build_series
from flatwatt.tables.time.date_columns import read_row_times
from flatwatt.tables.time.daylight_saving import mention_changes
from flatwatt.tables.time.zones import find_zone, stated_zone
from flatwatt.time.durations import describe_length, to_the_millisecond
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, HOUR, MILLISECOND
from flatwatt.units import REQUEST_UNITS
from solver.arrays import Array
from solver.errors import invalid, quoted
from solver.warnings import InputWarning


@dataclass(frozen=True)
class ParsedTable:
    """Series in the request's unit, by their names in a request.

    `dt` is in hours. There is a `horizon` if the rows have dates.
    """

    series: dict[str, Array]
    dt: float | Array
    horizon: Horizon | None
    assumptions: tuple[str, ...]
    warnings: tuple[InputWarning, ...]

    @cached_property
    def times(self) -> list[datetime] | None:
        """Each interval's start, with an offset only if the file or `timezone` gives one."""
        return self.horizon and list(map(datetime.fromisoformat, self.horizon.times()))

    @property
    def start(self) -> datetime | None:
        return self.horizon and datetime.fromisoformat(self.horizon.cut(0, 1).times()[0])


def read_table(
    data: bytes,
    options: TableOptions,
    *,
    max_intervals: int,
    dt: float | None = None,
    unit: str = "kW",
    spell: Spell = spell_as_query,
    charset: str | None = None,
    max_bytes: int = Limits.max_body_bytes,
) -> ParsedTable:
    """Read "load" and the series beside it, or raise `Malformed`, `InvalidInput` or `TooLarge`.

    `dt` is needed without stamps, must agree with even ones, and resamples uneven ones.
    `charset` is the encoding that a client declared. `max_bytes` bounds what a file unpacks to.
    """
    context = Context(options, spell, max_intervals)
    return _read(TableFile(data, charset, max_bytes), select, dt, unit, context)


def read_prices(
    data: bytes,
    options: TableOptions,
    *,
    max_intervals: int,
    spell: Spell = spell_as_query,
    charset: str | None = None,
    max_bytes: int = Limits.max_body_bytes,
) -> ParsedTable:
    """Read a file of prices: "buy_price" per kWh, and "sell_price" if a column has that name.

    The result always has a `horizon`. It may be uneven, as markets change their resolution.
    """
    context = Context(options, spell, max_intervals)
    return _read(TableFile(data, charset, max_bytes), select_prices, None, "kW", context)


def _read(
    file: TableFile,
    choose: Callable[[list[Channel], Context], Selection],
    dt: float | None,
    unit: str,
    context: Context,
) -> ParsedTable:
    if unit not in REQUEST_UNITS:
        raise invalid("unit", f'must be "kW" or "W", not {quoted(unit)}')
    length, limit = _row_length(dt), context.max_intervals
    # A bad option is refused even if this table would not have needed it.
    for check in (find_zone, chosen_units, resampling_length):
        check(context)

    sheet = read_sheet(read_parts(file, context), context)
    row_times = read_row_times(sheet, context)
    if choose is select_prices and not (row_times and row_times.has_dates):
        raise refusal(
            "stamps", "the prices have no dates, so they cannot be lined up with the load"
        )
    if choose is select_prices and not context.options.timezone:
        # A market's clock need not be the home's.
        context.options = replace(context.options, timezone=stated_zone(sheet.columns))
    if row_times is None and len(sheet.lines) > limit + 1:
        raise too_large(limit)
    channels = find_channels(sheet, row_times, context)
    selection = choose(channels, context)
    readings, clock = read_chosen_rows(selection, row_times, sheet, context)

    rows = np.arange(len(sheet.lines), dtype=np.int64)
    instants = clock.instants if clock else rows * (length or HOUR)
    readings = with_units(readings, channels, instants, unit, sheet, context)
    has_counter = any(each.is_counter for each in readings)
    if row_times and clock:
        timeline = stamped_timeline(readings, row_times, clock, sheet, length, has_counter, context)
        mention_changes(clock, context)
    else:
        timeline = unstamped_timeline(readings[0], sheet, length, has_counter, context)
    series = {
        name: build_series(
            name, [r for r in readings if r.series == name], timeline, sheet, context
        )
        for name in selection.sources
    }
    edges, horizon = timeline.result_edges, None
    if clock and row_times and row_times.has_dates:
        step = None if np.ptp(np.diff(edges)) else int(edges[1] - edges[0]) / HOUR
        horizon = clock.horizon(edges, step)
        check_directions(series, selection.sources, horizon.walls[:-1], context)
    set_off(series, selection, context)
    hours = _describe(series, edges, unit, context)
    if dt is not None and row_times is None and edges[1] == length:
        hours = dt  # Exactly as given, not rounded to milliseconds.
    return ParsedTable(series, hours, horizon, tuple(context.assumptions), tuple(context.warnings))


def _describe(
    series: dict[str, Array], edges: Integers, unit: str, context: Context
) -> float | Array:
    """Say what was read, for the user to hold against a bill. Return `dt`."""
    lengths = np.diff(edges)
    hours: Array = lengths / HOUR
    is_even = bool(np.ptp(lengths) == 0)
    each = describe_length(lengths[0]) if is_even else "differing length"
    context.assume(
        f"There {'is' if len(hours) == 1 else 'are'} {counted(len(hours), 'interval')} of {each}."
    )
    for name in ("load", "pv"):
        if name in series:
            context.assume(f"The {name} adds up to {series[name] @ hours:,.3f} {unit}h.")
    return float(hours[0]) if is_even else hours


def _row_length(dt: float | None) -> int | None:
    if dt is not None and not MILLISECOND <= dt * HOUR <= 366 * DAY:
        raise invalid("dt", f"must be between a millisecond and a year, not {quoted(dt)} hours")
    return None if dt is None else to_the_millisecond(dt * HOUR)
