"""Which key of a record is its start, its end, its value and its unit."""

import re
from collections.abc import Iterable
from datetime import UTC, tzinfo
from numbers import Real
from typing import NamedTuple

from flatwatt.series.literals import is_number
from flatwatt.series.records import Records
from flatwatt.series.wrappers import is_no_value, listed
from flatwatt.time.durations import hours_in
from flatwatt.time.stamps import has_offset, is_stamp, read_stamps
from solver.errors import invalid, quoted

# In order of preference, without case or underscores. What a home pays goes before its parts.
_ANY_VALUE = "value val y"
_STATISTICS = "mean state sum change"
_WELL_KNOWN = {
    "price": (
        "valueincvat total totalprice pricetotal pricewithtax priceincvat priceinclvat "
        "priceincltax pricetaxincluded allinprice",
        f"price perkwh priceperkwh marketprice electricityprice rate unitrate {_ANY_VALUE}",
        f"spotprice spotperkwh dayaheadprice {_STATISTICS}",
    ),
    "power": (
        f"pvestimate pvpowerrooftop power powerw powerkw watts w kw {_ANY_VALUE}",
        f"consumption production energy wh kwh {_STATISTICS}",
    ),
}
_NEVER_THE_VALUE = {"id", "index", "position", "rank", "duration", "hour", "utcoffset"}
_START = re.compile(r"start.*|begin.*|.*start|(?:valid|date|time)?from|since")
_END = re.compile(r"end.*|.*end|(?:valid|date|time)?(?:to|till|until)|stop.*")
_LENGTH = re.compile(r"period|duration|resolution|interval")
_IN_UTC = re.compile(r"utc|gmt")
_UNIT_KEYS = {"unit", "units", "uom", "unitofmeasurement", "unitofmeasure"}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


class Roles(NamedTuple):
    start: str | None
    end: str | None
    length: str | None
    unit: str | None


def find_roles(field: str, records: Records, zone: tzinfo | None) -> Roles:
    samples = records.samples
    stamps = [name for name, value in samples.items() if is_stamp(value)]
    # Of "HourUTC" and "HourDK", only the first says what it means.
    stamps = [n for n in stamps if has_offset(samples[n]) or _says(_IN_UTC, n)] or stamps
    if len(stamps) > 1:  # When a forecast was made is the same in each of its records.
        stamps = [name for name in stamps if _varies(records, name)] or stamps
    start, end = _first_saying(_START, stamps), _first_saying(_END, stamps)
    if start is None and (unnamed := [name for name in stamps if not _says(_END, name)]):
        start, later = _in_order(field, records, unnamed, zone)
        end = end or later
    elif end is None or end == start:  # A tariff that holds until further notice ends at null.
        end = _first_saying(_END, (name for name, value in samples.items() if value is None))
    texts = {name: value for name, value in samples.items() if isinstance(value, str)}
    lengths = (name for name, text in texts.items() if ":" not in text and hours_in(text))
    unit = next((name for name in texts if _plain(name) in _UNIT_KEYS), None)
    return Roles(start, end, _first_saying(_LENGTH, lengths), unit)


def find_value(field: str, quantity: str | None, candidates: dict[str, object]) -> str:
    """The key of the value, among those that hold no timestamp."""
    numbers = [name for name, value in candidates.items() if is_number(value)]
    numbers = [name for name in numbers if _plain(name) not in _NEVER_THE_VALUE] or numbers
    missing = [name for name, value in candidates.items() if is_no_value(value)]
    tiers = (_plain(field), *_WELL_KNOWN.get(quantity or "", (_ANY_VALUE,)))
    groups = (
        *(
            [n for n in names if _plain(n) in tier.split()]
            for names in (numbers, missing)
            for tier in tiers
        ),
        [name for name in numbers if isinstance(candidates[name], Real)],  # Text may be an id.
        numbers,
        missing[:1],
    )
    best = next((group for group in groups if group), [])
    if not best:
        raise invalid(field, f"has records without a number; their keys are {listed(candidates)}")
    if len(best) > 1:
        form = f'{{"series": ..., "key": {quoted(best[0])}}}'
        complaint = f"has the numbers {listed(numbers or best)}"
        raise invalid(field, f"{complaint}; choose one with key, as in {form}")
    return best[0]


def zone_of_key(key: str, zone: tzinfo | None) -> tzinfo | None:
    return UTC if _says(_IN_UTC, key) else zone


def _in_order(
    field: str, records: Records, names: list[str], zone: tzinfo | None
) -> tuple[str, str | None]:
    """The earliest of a record's stamps, and the other of two if it is later in every record."""
    if len(names) > 1:
        names = [name for name in names[:4] if None not in records.column(name)] or names[:1]
    if len(names) == 1:
        return names[0], None
    stamps = {n: read_stamps(field, records.column(n), zone_of_key(n, zone))[0] for n in names}
    first, *later = sorted(stamps, key=lambda name: stamps[name][0])
    is_end = len(later) == 1 and (stamps[later[0]] > stamps[first]).all()
    return first, later[0] if is_end else None


def _varies(records: Records, name: str) -> bool:
    column = records.column(name)
    return column.count(column[0]) < len(column)


def _says(meaning: re.Pattern[str], key: str) -> bool:
    return any(meaning.fullmatch(word.lower()) for word in _WORD.findall(key[-100:]))


def _first_saying(meaning: re.Pattern[str], keys: Iterable[str]) -> str | None:
    return next((key for key in keys if _says(meaning, key)), None)


def _plain(key: str) -> str:
    return re.sub(r"[^a-z0-9]", "", key.rpartition(".")[2][:100].lower())
