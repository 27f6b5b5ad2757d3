"""NEM12, the interval data of Australia's National Electricity Market.

A record 200 opens a meter's data stream. Each record 300 holds one day of it, and the records 400
after that give the quality of ranges of its intervals. Times are UTC+10 all year.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from flatwatt.errors import Malformed
from flatwatt.tables.context import Context, listed, shown
from flatwatt.tables.formats.rows import Row
from flatwatt.units import parse_unit

_DIRECTIONS = {"E": "Import", "B": "Export"}
_MINUTES_IN_DAY = 1440
_MOST_DAYS = 50_000
_NULL_QUALITY = "N"


class _Stream(NamedTuple):
    meter: str
    suffix: str
    unit: str
    minutes: int


class _Day(NamedTuple):
    line: int
    stream: _Stream
    values: str
    """Joined by NUL, since a string for each would take 30 times the memory."""


def is_nem12(first: list[str]) -> bool:
    """Some retailers leave out the record 100."""
    if first[0] == "200" and len(first) > 8:
        return first[4][:1].isalpha() and parse_unit(first[7]) is not None
    return first[0] == "100" and "".join(first[1:2]).upper() == "NEM12"


def read_nem12(records: Iterable[Row], context: Context) -> Iterator[Row]:
    days = _read_days(records)
    streams = {day.stream for day in days.values()}
    used = {stream for stream in streams if _is_used(stream)}
    if not used:
        raise Malformed("the NEM12 file has no day of import or export (a stream E or B)")
    if ignored := sorted({stream.suffix for stream in streams - used}):
        context.assume(f"Ignored the streams {listed(ignored)}, which are not import or export.")
    context.assume("This is a NEM12 file, whose times are UTC+10 all year.")
    has_several_meters = len({stream.meter for stream in used}) > 1
    yield Row(1, ["start", "end", "register", "value", "unit"])
    for (meter, suffix, midnight), (line, stream, values) in days.items():
        if stream in used:
            label = f"{_DIRECTIONS[suffix[0]]} register {suffix}" + f" {meter}" * has_several_meters
            step = timedelta(minutes=stream.minutes)
            for n, value in enumerate(values.split("\0")):
                start, end = (f"{(midnight + k * step).isoformat()}+10:00" for k in (n, n + 1))
                yield Row(line, [start, end, label, value, stream.unit])


def _read_days(records: Iterable[Row]) -> dict[tuple[str, str, datetime], _Day]:
    """A day that is sent again, as a revision, replaces the first."""
    days: dict[tuple[str, str, datetime], _Day] = {}
    stream = key = None
    for line, cells in records:
        if cells[0] == "200":
            stream, key = _read_stream(line, cells), None
        elif cells[0] == "300" and stream:
            key = stream.meter, stream.suffix, _read_date(line, cells)
            days[key] = _Day(line, stream, "\0".join(_read_values(line, cells, stream)))
            if len(days) > _MOST_DAYS:
                raise Malformed(f"line {line}: the streams have over {_MOST_DAYS:,} days in all")
        elif cells[0] == "400" and key:
            if "".join(cells[3:4]).startswith(_NULL_QUALITY):
                days[key] = _with_nulls(days[key], line, cells)
        elif cells[0] not in ("100", "500", "900"):
            raise Malformed(f"line {line}: NEM12 has no record {shown(cells[0])} in this place")
    return days


def _read_stream(line: int, cells: list[str]) -> _Stream:
    minutes = _count("".join(cells[8:9]))
    if minutes < 5 or _MINUTES_IN_DAY % minutes:
        raise Malformed(f"line {line}: field 9 of a record 200 must be minutes, such as 30")
    stream = _Stream(cells[1][:20], cells[4][:2].upper(), cells[7][:20], minutes)
    unit = parse_unit(stream.unit)
    if _is_used(stream) and not (unit and unit.is_electric):
        raise Malformed(f"line {line}: {shown(stream.unit)} is not a unit such as kWh")
    return stream


def _read_date(line: int, cells: list[str]) -> datetime:
    text = "".join(cells[1:2])
    with suppress(ValueError):
        if len(text) == 8 and "1970" < text < "2200":
            return datetime.strptime(text, "%Y%m%d")
    raise Malformed(f"line {line}: {shown(text)} is not a date such as 20260131")


def _read_values(line: int, cells: list[str], stream: _Stream) -> list[str]:
    count = _MINUTES_IN_DAY // stream.minutes
    values, quality = cells[2 : 2 + count], "".join(cells[2 + count : 3 + count])
    if len(values) < count or not quality[:1].isalpha():
        raise Malformed(
            f"line {line}: a day of {stream.minutes} min needs {count} values, then their quality"
        )
    return [""] * count if quality.startswith(_NULL_QUALITY) else values


def _with_nulls(day: _Day, line: int, cells: list[str]) -> _Day:
    """A null is written as 0, but was not measured."""
    values, first, last = day.values.split("\0"), _count(cells[1]), _count(cells[2])
    if not 1 <= first <= last <= len(values):
        raise Malformed(f"line {line}: a record 400 needs intervals from 1 to {len(values)}")
    values[first - 1 : last] = [""] * (last - first + 1)
    return day._replace(values="\0".join(values))


def _is_used(stream: _Stream) -> bool:
    return stream.suffix[:1] in _DIRECTIONS


def _count(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 5 else 0
