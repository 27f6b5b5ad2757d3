"""Records by column, whether they came as a list of objects or as an object of lists."""

from collections.abc import Callable, Mapping, Sequence
from itertools import compress, islice
from typing import Any, NamedTuple

import numpy as np

from flatwatt.series.literals import is_number
from flatwatt.series.wrappers import MOST_KEYS, Found, leaves, listed
from flatwatt.time.stamps import Instants, is_stamp, shown
from solver.errors import invalid, quoted


class Records(NamedTuple):
    """`samples` has one value for each key, which shows its kind. Inner keys are joined by dots."""

    samples: dict[str, object]
    column: Callable[[str], Sequence[object]]


def as_records(field: str, found: Found) -> Records:
    if found.shape == "columns":
        return _from_columns(found.content)
    rows = found.content
    for index, row in enumerate(rows):
        if not isinstance(row, dict):
            raise invalid(field, f"must be a record like the first, but is {quoted(row)}", index)
    paths, samples = {}, dict[str, object]()
    for row in (rows[0], rows[len(rows) // 2], rows[-1]):
        for path, value in islice(leaves(row), MOST_KEYS):
            paths[name := ".".join(map(str, path))] = path
            known = samples.get(name)
            if known is None or (is_number(value) and not (is_number(known) or is_stamp(known))):
                samples[name] = value
    return Records(samples, lambda name: _column(rows, paths[name]))


def filtered(field: str, records: Records, where: Mapping[str, object]) -> Records:
    is_kept = [True] * len(records.column(next(iter(records.samples))))
    for key, wanted in where.items():
        if key not in records.samples:
            keys = listed(records.samples)
            raise invalid(field, f"has no key {quoted(key)} for where; its keys are {keys}")
        column = records.column(key)
        is_kept = [kept and value == wanted for kept, value in zip(is_kept, column, strict=True)]
        if not any(is_kept):
            seen = listed(dict.fromkeys(v for v in column if isinstance(v, str | int)))
            complaint = f"has no record where {quoted(key)} is {quoted(wanted)}"
            raise invalid(field, f"{complaint}; the values there are {seen}")
    return Records(records.samples, lambda name: list(compress(records.column(name), is_kept)))


def refuse_mixed_series(
    field: str, records: Records, key: str, instants: Instants, stamps: Sequence[object]
) -> None:
    """Some feeds list several areas, channels or payment methods side by side."""
    order = np.argsort(instants, kind="stable")
    repeats = np.flatnonzero(np.diff(instants[order]) == 0)
    values = records.column(key) if len(repeats) else []
    pairs = zip(order[repeats], order[repeats + 1], strict=True)
    one, other = next(((a, b) for a, b in pairs if values[a] != values[b]), (None, None))
    if one is None or other is None:
        return
    labels = [
        (name, column[one], column[other])
        for name, sample in records.samples.items()
        if isinstance(sample, str) and not (is_number(sample) or is_stamp(sample))
        if (column := records.column(name))[one] != column[other] and name != key
    ]
    if labels:
        # The kind splits the records most evenly. Another label, such as a price level, does not.
        name, kind, other_kind = min(labels, key=lambda label: _unevenness(records, *label))
        form = f'{{"series": ..., "where": {{{quoted(name)}: {quoted(kind)}}}}}'
        kinds = f"{quoted(kind)} and {quoted(other_kind)} at {shown(stamps[one])}"
        raise invalid(field, f"has records for {kinds}; choose one kind, as in {form}")


def _unevenness(records: Records, name: str, kind: object, other_kind: object) -> int:
    column = records.column(name)
    return abs(column.count(kind) - column.count(other_kind))


def _from_columns(given: dict[Any, Any]) -> Records:
    lists = {str(k): v for k, v in given.items() if isinstance(v, list | tuple) and v}
    count = next(len(column) for column in lists.values() if is_stamp(column[0]))
    columns = dict(islice(((k, v) for k, v in lists.items() if len(v) == count), MOST_KEYS))
    samples = {k: next((x for x in v if x is not None), None) for k, v in columns.items()}
    return Records(samples, columns.__getitem__)


def _column(rows: list[Any], path: tuple[Any, ...]) -> list[object]:
    for key in path:
        rows = [row.get(key) if isinstance(row, dict) else None for row in rows]
    return rows
