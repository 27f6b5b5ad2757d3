"""Home Assistant's two downloads: history.csv from History, and energy.csv from Energy."""

from collections.abc import Iterable, Iterator

import numpy as np

from flatwatt.errors import Malformed
from flatwatt.tables.cells.numbers import is_missing, parse_number
from flatwatt.tables.context import Context, shown, too_large
from flatwatt.tables.formats.rows import Row
from solver.arrays import Array

_HISTORY_HEADER = ["entity_id", "state", "last_changed"]
# What each type of row adds to the home's own consumption.
_SIGNS = {
    "grid_consumption": 1,
    "grid_return": -1,
    "solar_production": 1,
    "battery_out": 1,
    "battery_in": -1,
}
_MOST_SOURCES = 50


def history_columns(header: list[str]) -> list[int] | None:
    """The positions of the entity, the state and the time, if this is the header of a history."""
    names = [name.lower().replace(" ", "_") for name in header]
    return list(map(names.index, _HISTORY_HEADER)) if {*_HISTORY_HEADER} <= {*names} else None


def read_history(rows: Iterable[Row], positions: list[int], context: Context) -> Iterator[Row]:
    """Without the states that are words, such as "on", and without any attributes."""
    context.assume("This is a history from Home Assistant: each state holds until the next.")
    context.default(gaps="hold")
    yield Row(1, _HISTORY_HEADER.copy())
    for row in rows:
        entity, state, stamp = map(row.cell, positions)
        if is_missing(state) or any(map(str.isdigit, state[:2])):
            yield Row(row.line, [entity, state, stamp])


def read_energy(lines: Iterator[tuple[int, str]], context: Context) -> Iterator[Row]:
    """The file has a column for each period, and a row for each source or device."""
    first, header = next(lines)
    if (count := header.count(",") - 2) > context.max_intervals:
        raise too_large(context.max_intervals)
    sources: list[tuple[str, Array]] = []
    for line, text in lines:
        _, kind, unit, cells = [*text.rstrip().split(",", 3), "", "", ""][:4]
        if kind in _SIGNS:
            if unit != "kWh" or cells.count(",") >= count or len(sources) == _MOST_SOURCES:
                raise Malformed(f"line {line}: a source needs a value in kWh for each period")
            sources.append((kind, _energies(line, cells.split(","), count)))
    imports = [values for kind, values in sources if kind == "grid_consumption"]
    if not imports:
        raise Malformed("the energy file of Home Assistant has no row of grid_consumption")
    context.assume(
        "This is an energy file from Home Assistant. The load is what the grid, the PV and any "
        "battery supplied, less what went to the grid and the battery."
    )
    # A source that was asleep has no statistic. Without the grid's, nothing was recorded.
    load = np.nansum([_SIGNS[kind] * values for kind, values in sources], axis=0)
    load[np.isnan(imports).all(axis=0)] = np.nan
    columns = {"load (kWh)": load}
    if solar := [values for kind, values in sources if kind == "solar_production"]:
        columns["pv (kWh)"] = np.nansum(solar, axis=0)
    yield Row(first, ["start", *columns])
    for stamp, *values in zip(header.rstrip().split(",")[3:], *columns.values(), strict=False):
        yield Row(first, [stamp, *(f"{value:.9f}" for value in values)])


def _energies(line: int, cells: list[str], count: int) -> Array:
    values = np.full(count, np.nan)
    for position, cell in enumerate(cells):
        if number := parse_number(cell, "point"):
            values[position] = number[0]
        elif not is_missing(cell):
            raise Malformed(f"line {line}: {shown(cell)} is not a number")
    return values
