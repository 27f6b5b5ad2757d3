"""From one list of a feed, whatever its shape, to its timestamps and values."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np

from flatwatt.series import units
from flatwatt.series.keys import find_roles, find_value, zone_of_key
from flatwatt.series.options import Options
from flatwatt.series.records import Records, as_records, filtered, refuse_mixed_series
from flatwatt.series.values import Wanted, read_values
from flatwatt.series.wrappers import Found
from flatwatt.time.durations import hours_in
from flatwatt.time.stamps import HOUR, SECOND, Instants, is_stamp, read_stamps
from solver.arrays import Array
from solver.errors import invalid, quoted

NO_END = 32_503_680_000 * SECOND  # The year 3000, for a tariff that is valid until further notice.
_STAMPED_AT_THE_END = ("watt_hours_period", "wh_period")  # Forecast.Solar's names.


class Entries(NamedTuple):
    """In the feed's order. There are `starts`, `ends` or both. NaN is a missing value."""

    starts: Instants | None
    ends: Instants | None
    offsets: Instants
    values: Array
    unit: str | None = None
    key: str | None = None
    """Of the value, if these were records."""


def read_entries(wanted: Wanted, found: Found, options: Options) -> Entries | None:
    """None if the list is not the one that `key` asks for."""
    zone = options.timezone or found.stated_zone() or wanted.zone
    if found.shape == "object" and isinstance(next(iter(found.content.values())), dict):
        rows = [{"start": stamp, "at": row} for stamp, row in found.content.items()]
        found = found._replace(shape="records", content=rows)
    if found.shape in ("records", "columns"):
        return _from_records(wanted, found, options, zone)
    if options.key is not None and not found.lies_under(options.key):
        return None
    if options.where:
        raise invalid(wanted.name, "has no records, which where needs")
    if found.shape == "object":
        stamps, until, values = list(found.content), None, list(found.content.values())
    else:
        stamps, until, values = _split_pairs(wanted.name, found.content)
    instants, offsets = read_stamps(wanted.name, stamps, zone)
    numbers = read_values(wanted, values, stamps, found.shape == "pairs" or bool(found.path))
    name = found.path[-1] if found.path else ""
    unit = options.unit or units.implied(wanted.field.quantity, found, name, options.multiply)
    if until is None and name in _STAMPED_AT_THE_END and options.stamps is None:
        return Entries(None, instants, offsets, numbers, unit)
    ends = None if until is None else _read_ends(wanted.name, until, zone)
    return Entries(instants, ends, offsets, numbers, unit)


def _from_records(
    wanted: Wanted, found: Found, options: Options, zone: tzinfo | None
) -> Entries | None:
    name, records = wanted.name, as_records(wanted.name, found)
    if (key := _value_key(wanted, found, records, options.key)) is None:
        return None
    if options.where:
        records = filtered(name, records, options.where)
    roles = find_roles(name, records, zone)
    if (lead := roles.start or roles.end) is None:
        raise invalid(name, "has records without a timestamp")
    stamps, zone = records.column(lead), zone_of_key(lead, zone)
    instants, offsets = read_stamps(name, stamps, zone)
    starts, ends = (instants, None) if roles.start else (None, instants)
    if roles.start and roles.end:
        ends = _read_ends(name, records.column(roles.end), zone)
    elif roles.length and not options.instants:
        lengths = _read_lengths(name, records.column(roles.length))
        starts, ends = (instants, instants + lengths) if roles.start else (instants - lengths, ends)
    values = read_values(wanted, records.column(key), stamps, may_be_null=True)
    refuse_mixed_series(name, records, key, instants, stamps)
    unit = options.unit
    if unit is None and roles.unit:
        unit = units.unified(wanted, records.column(roles.unit), values, is_state=key == "state")
    unit = unit or units.implied(wanted.field.quantity, found, key, options.multiply)
    return Entries(starts, ends, offsets, values, unit, key)


def _value_key(wanted: Wanted, found: Found, records: Records, key: str | None) -> str | None:
    others = {name: value for name, value in records.samples.items() if not is_stamp(value)}
    if key is not None:
        if key in others:
            return key
        paths = {name: ".".join(["", *found.path, name]).casefold() for name in others}
        named = {n: others[n] for n, path in paths.items() if path.endswith(f".{key.casefold()}")}
        if len(named) == 1:
            return next(iter(named))
        if not (named or found.lies_under(key)):
            return None
        others = named or others
    return find_value(wanted.name, wanted.field.quantity, others)


def _split_pairs(field: str, rows: Sequence[Any]) -> tuple[list[Any], list[Any] | None, list[Any]]:
    size = 3 if len(rows[0]) == 3 and is_stamp(rows[0][1]) else 2
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple) or len(row) != size:
            form = "[timestamp, value]" if size == 2 else "[start, end, value]"
            raise invalid(field, f"must have the form {form}", index)
    ends = [row[1] for row in rows] if size == 3 else None
    return [row[0] for row in rows], ends, [row[-1] for row in rows]


def _read_ends(field: str, stamps: Sequence[object], zone: tzinfo | None) -> Instants:
    given = [index for index, stamp in enumerate(stamps) if stamp is not None]
    ends = np.full(len(stamps), NO_END)
    ends[given] = read_stamps(field, [stamps[index] for index in given], zone)[0]
    return ends


def _read_lengths(field: str, texts: Sequence[object]) -> Instants:
    hours = {text: hours_in(text) for text in {t for t in texts if isinstance(t, str)}}
    lengths = [(hours[text] or 0) if isinstance(text, str) else 0 for text in texts]
    for index, length in enumerate(lengths):
        if not 0 < length < 1e5:
            complaint = f'must have a length such as "PT30M", but has {quoted(texts[index])}'
            raise invalid(field, complaint, index)
    return np.array([round(length * HOUR) for length in lengths], np.int64)
