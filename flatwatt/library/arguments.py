"""From the arguments of a call to the fields of a request."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, time, tzinfo
from typing import Any, NamedTuple

import numpy as np

from flatwatt.library.files import Table
from flatwatt.library.frames import Times
from flatwatt.library.indexed import (
    as_series,
    first_stamp,
    is_frame,
    is_indexed,
    passes_clock_change,
)
from flatwatt.library.lengths import as_length
from flatwatt.library.phase_loads import name_phase_loads
from flatwatt.series.patterns import is_pattern
from flatwatt.series.wrappers import DEEPEST
from flatwatt.time.stamps import EPOCH, has_offset, is_stamp
from flatwatt.time.zones import read_zone, zone_named
from solver.errors import invalid, quoted
from solver.fields import by_field_name
from solver.warnings import InputWarning

_LENGTHS = ("dt", "horizon")
_STAMPS = ("start", "earliest", "latest")
_LISTS_OF_OBJECTS = ("batteries", "appliances", "scenarios", "tariffs")
_PLAIN = {float, int, str, bool, type(None)}


class Arguments(NamedTuple):
    fields: dict[str, Any]
    zone: tzinfo | None
    is_local: bool
    warnings: list[InputWarning]

    def times(self, stamps: list[str] | None) -> Times | None:
        return None if stamps is None else Times(stamps, self.zone, self.is_local)


def read_arguments(data: object, given: Mapping[str, Any]) -> Arguments:
    """Times without an offset are taken as they are, unless others have one."""
    fields = _with_columns(data, dict(by_field_name(given)))
    name_phase_loads(fields)
    uses = list(_tables_in(fields, 0))
    tables = list({id(table): table for table in uses}.values())
    for unit in (table.unit for table in tables if "load" in table.series):
        fields["unit"] = fields.get("unit") or unit
        if fields["unit"] != unit:
            raise invalid("unit", f"is {quoted(fields['unit'])}, but the table is in {unit}")
    zone, is_local = read_zone("timezone", fields.get("timezone")), False
    if zone is None and (stamps := list(_first_stamps(fields, "", 0))):
        bare = [stamp for stamp in stamps if not has_offset(stamp)]
        is_local = len(bare) == len(stamps) and not all(isinstance(stamp, str) for stamp in bare)
        zone = None if bare else _own_zone(fields)
        is_alone = len(tables) == 1 and len(stamps) == len(uses)
        if is_local and not is_alone and any(map(passes_clock_change, tables)):
            cause = "a table's local times pass a clock change, and must line up with other times"
            raise invalid("timezone", f"is required, as {cause}")
    elif zone is not None and hasattr(zone, "localize"):  # pytz's zones cannot simply be attached.
        zone = zone_named(str(zone)) or zone
    fields = _converted(fields, "", is_local, 0)
    # A table on a local clock brings the clock's changes with it.
    if zone or (is_local and not any(map(passes_clock_change, tables))):
        fields["timezone"] = zone or UTC
    return Arguments(fields, zone, is_local, [w for table in tables for w in table.warnings])


def _with_columns(data: Any, fields: dict[str, Any]) -> dict[str, Any]:
    if data is None:
        return fields
    if isinstance(data, Table):
        columns: dict[str, Any] = dict.fromkeys(data.series, data)
    elif is_frame(data):
        columns = dict(by_field_name(dict(data.items())))
    elif isinstance(data, Mapping):  # A request, as read from a JSON file.
        return dict(by_field_name(data)) | fields
    else:
        forms = "a Table, a DataFrame or a dict of fields"
        raise invalid("data", f"must be {forms}, but is {quoted(data)}; give the load as load=")
    return columns | fields


def _own_zone(fields: dict[str, Any]) -> tzinfo | None:
    """That of `start`, or else of the load."""
    source: Any = fields.get("load") if fields.get("start") is None else fields["start"]
    if source is None and isinstance(phases := fields.get("phases"), dict):
        source = phases["load"].get("L1") if isinstance(phases["load"], dict) else None
    if isinstance(source, dict):
        source = source.get("series")
    if isinstance(source, Table):
        return zone_named(source.timezone or "")
    stamp = first_stamp(source) if is_indexed(source) else source
    if not isinstance(stamp, datetime) or (is_indexed(source) and source.index.dtype == object):
        return None
    return stamp.tzinfo


def _tables_in(fields: Mapping[Any, Any], depth: int) -> Iterator[Table]:
    """Also those in `history` and in `{"series": ...}`."""
    for value in fields.values():
        if isinstance(value, Table):
            yield value
        elif type(value) is dict and depth < 2:
            yield from _tables_in(value, depth + 1)


def _first_stamps(node: Any, name: object, depth: int) -> Iterator[object]:
    """One timestamp of each series, and each that stands alone."""
    if name == "periods" and isinstance(node, list | tuple) and all(type(p) is dict for p in node):
        # Their local times suit any clock.
        yield from filter(has_offset, (p.get(key) for p in node for key in ("from", "to")))
        yield from (EPOCH for period in node if period.get("timezone"))
    elif is_indexed(node):
        yield from filter(is_stamp, [first_stamp(node)])
    elif isinstance(node, Mapping) and depth < DEEPEST:
        if is_stamp(first := next(iter(node), None)):
            yield first
        else:
            for key, child in node.items():
                yield from _first_stamps(child, key, depth + 1)
    elif isinstance(node, list | tuple) and depth < DEEPEST:
        for child in node if name in _LISTS_OF_OBJECTS else node[:1]:
            yield from _first_stamps(child, None, depth + 1)
    elif (depth > 1 or name in _STAMPS) and is_stamp(node):
        yield node


def _converted(node: Any, name: object, is_local: bool, depth: int, field: str = "") -> Any:
    """`field` is the series that an option such as "series" belongs to."""
    if type(node) in _PLAIN or depth > DEEPEST:
        return node
    if name in _LENGTHS:
        return as_length(node)
    field = field if name == "series" else str(name)
    if name == "history" and isinstance(node, Table):
        node = {measured: node for measured in ("load", "pv") if measured in node.series}
    elif name == "history" and is_indexed(node):
        node = dict(node.items()) if is_frame(node) else {"load": node}
    if name in _LISTS_OF_OBJECTS and is_frame(node):
        node = [row.dropna().to_dict() for _, row in node.astype(object).iterrows()]
    if is_indexed(node) and name != "profile":
        node = as_series(field, node, is_local, is_history=depth > 1)
        if not is_pattern(node):
            return node
    if isinstance(node, Mapping):
        # Where all other times are local, they are taken to be in the zone of a pattern.
        return {
            key.replace(tzinfo=None) if is_local and isinstance(key, time) else key: _converted(
                child, key, is_local, depth + 1, field
            )
            for key, child in node.items()
        }
    if isinstance(node, list | tuple):
        if not node or type(node[0]) in _PLAIN or isinstance(node[0], np.number):
            return list(node)
        return [_converted(child, None, is_local, depth + 1) for child in node]
    return node
