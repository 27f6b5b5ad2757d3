"""The path from a file's bytes to a table of series."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby

import numpy as np

from flatwatt.limits import Limits
from flatwatt.tables.advice import Adviser, TrialResult
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel, find_channels
from flatwatt.tables.columns.column_units import chosen_units, with_units
from flatwatt.tables.columns.selection import Selection, select, select_phases, select_prices
from flatwatt.tables.columns.sources import time_in_use
from flatwatt.tables.context import Context, counted, refusal, too_large
from flatwatt.tables.formats.parts import TableFile, read_parts
from flatwatt.tables.layout.sheet import read_sheet
from flatwatt.tables.options import Spell, TableOptions, spell_as_query
from flatwatt.tables.series.intervals import resampling_length
from flatwatt.tables.series.net_load import add_up, check_direction, check_title
from flatwatt.tables.series.rows import read_chosen_rows
from flatwatt.tables.series.timeline import find_timeline
from flatwatt.tables.series.values import build_series
from flatwatt.tables.time.date_columns import RowTimes, read_row_times
from flatwatt.tables.time.zones import find_zone, stated_zone
from flatwatt.time.durations import describe_length, to_the_millisecond
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, HOUR, MILLISECOND
from flatwatt.units import REQUEST_UNITS
from solver.arrays import Array
from solver.errors import InvalidInput, invalid, quoted
from solver.warnings import InputWarning

_SHAPING_OPTIONS = {"encoding", "sheet", "decimal", "date_order", "stamps", "timezone"}
_USUAL_WATTS = (30.0, 50e3)
_USUAL_PRICES = (0.01, 5.0)


@dataclass(frozen=True)
class ParsedTable:
    """Series in the request's unit, by their names in a request.

    `dt` is in hours. There is a `horizon` if the rows have dates.
    `phases` has three rows that add up to "load", if that was read from columns for each phase.
    """

    series: dict[str, Array]
    dt: float | Array
    horizon: Horizon | None
    assumptions: tuple[str, ...]
    warnings: tuple[InputWarning, ...]
    phases: Array | None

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
    by_phase: bool = False,
) -> ParsedTable:
    """Read "load" and the series beside it, or raise `Malformed`, `InvalidInput` or `TooLarge`.

    `dt` is needed without stamps, must agree with even ones, and resamples uneven ones.
    `charset` is the encoding that a client declared. `max_bytes` bounds what a file unpacks to.
    With `by_phase`, the columns for each phase are preferred to one with their total.
    """
    if unit not in REQUEST_UNITS:
        raise invalid("unit", f'must be "kW" or "W", not {quoted(unit)}')
    file, choose = TableFile(data, charset, max_bytes), select_phases if by_phase else select
    return _Reader(file, choose, dt, unit).read(Context(options, spell, max_intervals))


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
    reader = _Reader(TableFile(data, charset, max_bytes), select_prices, None, "kW")
    return reader.read(Context(options, spell, max_intervals))


@dataclass
class _Reader:
    """One file, which is read once for the result and again for each piece of advice."""

    file: TableFile
    choose: Callable[[list[Channel], Context], Selection]
    dt: float | None
    unit: str
    opened: tuple[RowTimes | None, list[Channel]] | None = None

    def read(self, context: Context) -> ParsedTable:
        # A bad option is refused even if this table would not have needed it.
        _row_length(self.dt)
        for check in (find_zone, chosen_units, resampling_length):
            check(context)
        adviser = Adviser(lambda options: self._try(options, context), context)
        try:
            self.opened = self._open(context)
            table = self._series(*self.opened, context)
        except InvalidInput as error:
            raise adviser.on_refusal(error) from None
        adviser.on_warnings()
        return replace(table, assumptions=(*context.assumptions,), warnings=(*context.warnings,))

    def _try(self, options: dict[str, str], context: Context) -> TrialResult:
        context = context.for_trial(options)
        opened = self.opened if _SHAPING_OPTIONS.isdisjoint(options) else None
        table = self._series(*opened or self._open(context), context)
        load = table.series.get("load", np.zeros(0)) - table.series.get("pv", 0)
        sizes = [(load * REQUEST_UNITS[self.unit].scale, _USUAL_WATTS)]
        sizes.append((table.series.get("buy_price", np.zeros(0)), _USUAL_PRICES))
        is_usual = all(low <= np.abs(v).mean() <= high for v, (low, high) in sizes if len(v))
        starts = np.cumsum(np.resize(table.dt, len(load)) * HOUR, dtype=np.int64)
        return TrialResult(time_in_use(starts, load) / HOUR, is_usual, context.flaw)

    def _open(self, context: Context) -> tuple[RowTimes | None, list[Channel]]:
        sheet = read_sheet(read_parts(self.file, context), context)
        row_times = read_row_times(sheet, context)
        if self.choose is select_prices:
            if not (row_times and row_times.has_dates):
                message = "the prices have no dates, so they cannot be lined up with the load"
                raise refusal("stamps", message)
            context.default(timezone=stated_zone(sheet.columns))  # It need not be the home's.
        if row_times is None and len(sheet.lines) > context.max_intervals + 1:
            raise too_large(context.max_intervals)
        return row_times, find_channels(sheet, row_times, context)

    def _series(
        self, times: RowTimes | None, channels: list[Channel], context: Context
    ) -> ParsedTable:
        selection, length = self.choose(channels, context), _row_length(self.dt)
        readings, clock = read_chosen_rows(selection, times, context)
        instants = clock.instants if clock else channels[0].wall * (length or HOUR)
        readings = with_units(readings, channels, instants, self.unit, context)
        timeline = find_timeline(readings, clock, length, context)
        rows = {
            name: build_series(list(registers), selection, timeline, context)
            for name, registers in groupby(readings, lambda each: each.series)
        }
        edges, horizon = timeline.result_edges, None
        if clock and clock.times.has_dates:
            step = None if np.ptp(np.diff(edges)) else int(edges[1] - edges[0]) / HOUR
            horizon = clock.horizon(edges, step)
            if "load" in rows:
                check_direction(rows["load"][0], horizon.walls[:-1], selection, context)
        if list(selection.weights) == ["load"] and not context.options.column:
            check_title(readings[0].channel, context)
        series, phases = add_up(rows, selection, context)
        if phases is None and self.choose is select_phases:
            advice = f"if it has, name them, as in {context.option('column', 'NAME,NAME,NAME')}"
            whole = (name for name in selection.weights if name != "pv" and len(rows[name]) == 1)
            if (flow := next(whole, "load")) == "export":
                advice = f"to leave it out, give {context.option('export_column', 'none')}"
            lack = f"the {flow.replace('_', ' ')} has no columns for L1, L2 and L3"
            raise refusal("column", f"{lack}; {advice}")
        hours = _describe(series, edges, self.unit, context)
        if self.dt is not None and times is None and edges[1] == length:
            hours = self.dt  # Exactly as given, not rounded to milliseconds.
        return ParsedTable(series, hours, horizon, (), (), phases)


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
