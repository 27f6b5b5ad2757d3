"""A pandas Series or a `Table` as a series with timestamps.

pandas is never imported here: an argument can only be one of its objects if the caller has.
"""

import sys
from datetime import time
from typing import Any

import numpy as np

from flatwatt.library.files import Table
from flatwatt.series.entries import Entries
from flatwatt.time.stamps import YEARS, Instants, is_stamp
from solver.errors import invalid, quoted


def is_frame(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_indexed(value: object) -> bool:
    series = getattr(sys.modules.get("pandas"), "Series", ())
    return isinstance(value, (Table, series)) or is_frame(value)


def first_stamp(value: Any) -> object:
    """None unless its rows are labelled by time."""
    if isinstance(value, Table):
        return value.start
    return next(iter(_stamps(value.index[:1])), None)


def passes_clock_change(table: Table) -> bool:
    return bool(table.horizon and np.ptp(table.horizon.offsets))


def as_series(field: str, value: Any, is_local: bool, is_history: bool) -> object:
    """`is_local` lets times without an offset stand as they are, and not wait for a time zone."""
    if isinstance(value, Table):
        return _from_table(field, value, is_local)
    if is_frame(value):
        if len(value.columns) != 1:  # Records, of which `key` can choose.
            stamps = {} if first_stamp(value) is None else {"start": _stamps(value.index)}
            return stamps | {str(name): _listed(column) for name, column in value.items()}
        value = value.iloc[:, 0]
    index = value.index
    if len(index) and isinstance(index[0], time):
        return dict(zip(index, _listed(value), strict=True))
    if first_stamp(value) is None:
        return (
            _listed(value) if value.dtype.kind not in "fiu" or value.hasnans else value.to_numpy()
        )
    if field == "load" and not is_history and value.hasnans:
        first = quoted(str(index[value.isna().argmax()]))
        raise invalid(field, f"at {first} must be a number, but is missing")
    is_quick = index.dtype.kind == "M" and value.dtype.kind in "fiu" and not index.hasnans
    if is_quick and (is_local or index.tz) and {index.min().year, index.max().year} <= {*YEARS}:
        clock = _microseconds(index.tz_localize(None))
        instants = _microseconds(index.tz_convert(None)) if index.tz else clock
        values = value.to_numpy(float, na_value=np.nan)
        if not np.isinf(values).any():
            return Entries(instants, None, clock - instants, values)
    columns = [_stamps(index), *_ends(index), _listed(value)]
    return [list(row) for row in zip(*columns, strict=True)]


def _from_table(field: str, table: Table, is_local: bool) -> object:
    name = "buy_price" if field == "sell_price" and field not in table.series else field
    if name not in table.series:
        raise invalid(field, f"is not in the table, which has {' and '.join(table.series)}")
    values = table.series[name]
    if (horizon := table.horizon) is None:
        return values
    if not (horizon.has_offset or is_local):
        return [list(pair) for pair in zip(table.times or (), values.tolist(), strict=True)]
    return Entries(horizon.edges[:-1], horizon.edges[1:], horizon.offsets, values)


def _stamps(index: Any) -> list[object]:
    """Empty for an index of anything else. Numbers are positions, however large."""
    if hasattr(index, "start_time"):
        index = index.start_time
    elif hasattr(index, "left"):
        index = index.left
    if not len(index) or index.dtype.kind in "fium":
        return []
    return list(index) if index.dtype.kind == "M" or is_stamp(index[0]) else []


def _ends(index: Any) -> list[list[object]]:
    if hasattr(index, "start_time"):
        return [list((index + 1).start_time)]
    return [list(index.right)] if hasattr(index, "left") else []


def _listed(series: Any) -> list[object]:
    return [None if gap else v for v, gap in zip(series.tolist(), series.isna(), strict=True)]


def _microseconds(index: Any) -> Instants:
    return np.asarray(index, "datetime64[us]").astype(np.int64)
