"""Which of the lists in a feed make its series."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from flatwatt.series.entries import Entries, read_entries
from flatwatt.series.options import Options
from flatwatt.series.records import as_records
from flatwatt.series.values import Wanted
from flatwatt.series.wrappers import NESTED, Found, find_lists, leaves, listed
from flatwatt.time.stamps import is_stamp
from solver.errors import InvalidInput, invalid, quoted


def choose_entries(wanted: Wanted, options: Options) -> Entries:
    name = wanted.name
    lists = find_lists(name, options.series) or [_as_meant(name, options.series)]
    chosen, failures = [], []
    for found in lists:
        try:
            if (entries := read_entries(wanted, found, options)) is not None:
                chosen.append(entries)
        except InvalidInput as error:
            failures.append(error)
    if not (chosen or failures):
        keys = listed(dict.fromkeys(key for found in lists[:20] for key in _keys(name, found)))
        raise invalid(name, f"has no key {quoted(options.key)}; its keys are {keys}")
    paths = list(dict.fromkeys(".".join(found.path[-2:]) for found in lists))
    if failures and (not chosen or len(paths) == 1 or options.key):
        raise failures[0]
    if failures or (joined := _joined(chosen)) is None:
        if len(paths) == 1:
            raise invalid(name, f"holds {len(lists)} different series; send one of them")
        form = f'{{"series": ..., "key": {quoted(paths[0])}}}'
        complaint = f"holds different series at {listed(paths)}"
        raise invalid(name, f"{complaint}; choose one with key, as in {form}")
    return joined


def _joined(parts: list[Entries]) -> Entries | None:
    """Lists that continue or repeat each other, such as today and tomorrow. Otherwise None."""
    parts = [part for part in parts if not np.isnan(part.values).all()] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    if len({(part.starts is None, part.ends is None, part.unit, part.key) for part in parts}) > 1:
        return None
    columns: list[Any] = list(zip(*parts, strict=True))
    starts, ends, offsets, values = (
        None if column[0] is None else np.concatenate(column) for column in columns[:4]
    )
    assert offsets is not None
    assert values is not None
    own_marks = columns[1] if starts is None else columns[0]
    marks, first = np.unique(np.concatenate(own_marks), return_index=True)
    for part, own in zip(parts, own_marks, strict=True):
        places = np.searchsorted(marks, own)
        is_interleaved = np.ptp(places) >= len(places)
        if is_interleaved or not np.array_equal(values[first[places]], part.values, equal_nan=True):
            return None
    return parts[0]._replace(starts=starts, ends=ends, offsets=offsets, values=values)


def _as_meant(field: str, given: Any) -> Found:
    """For what holds no series, the reading whose refusal will say the most."""
    if not given:
        raise invalid(field, "must hold at least one number, but is empty")
    if isinstance(given, dict):
        if is_stamp(next(iter(given))) or not any(isinstance(v, NESTED) for v in given.values()):
            return Found("object", given)
        if "periods" in given:
            form = '{"series": 0.22, "periods": [...]}'
            raise invalid(field, f'has "periods" but no "series" for the other times, as in {form}')
        complaint = "holds no list of timestamps with numbers"
        raise invalid(field, f"{complaint}; its keys are {listed(given)}")
    if isinstance(given[0], dict):
        keys = listed(".".join(map(str, path)) for path, _ in leaves(given[0]))
        complaint = "needs a number, and a timestamp in ISO 8601 or Unix time"
        raise invalid(field, f"{complaint}; its keys are {keys}", 0)
    raise invalid(field, "must be a number, or a pair that begins with a timestamp", 0)


def _keys(field: str, found: Found) -> Iterator[str]:
    yield from found.path[-1:]
    if found.shape in ("records", "columns"):
        samples = as_records(field, found).samples
        yield from (key for key, value in samples.items() if not is_stamp(value))
