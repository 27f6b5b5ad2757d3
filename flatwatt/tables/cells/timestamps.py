"""Dates and times as text: one cell at a time, before the order of day and month is known."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.cells.headings import plain_words
from flatwatt.time.durations import to_the_millisecond
from flatwatt.time.stamps import DAY, HOUR, MINUTE, SECOND, as_datetime

Integers = NDArray[np.int64]

_LONGEST_STAMP = 80
_SPREADSHEET_DAYS_TO_1970 = 25_569
_NUMERIC = re.compile(r"(\d{5,19})(?:[.,](\d{1,20}))?", re.ASCII)
_MONTHS = [
    re.compile(names)
    for names in (
        *("jan|ene|gen", "fe[bv]", "ma?r|maa", "a[pvb]r", "ma[yig]|mei", "jun|juin|giu"),
        *("jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckt]t", "nov", "de[cz]|dic"),
    )
]
_ZONES_AHEAD = {
    0: "Z UTC GMT WET",
    1: "WEST BST CET MEZ",
    2: "CEST MESZ EET",
    3: "EEST",
    8: "AWST",
    10: "AEST",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
    -4: "EDT",
    -5: "EST CDT",
    -6: "CST MDT",
    -7: "MST PDT",
    -8: "PST",
}
_ZONE_HOURS = {name: hours for hours, names in _ZONES_AHEAD.items() for name in names.split()}
_COMPACT_DATE = re.compile(r"20[0-4]\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])", re.ASCII)
# Market data marks only the stamps of the repeated hour so, which their order tells as well.
_SEASON = re.compile(r" ?\((?:[CEW]ES?T)\)| DST$|(?<=\b0[23])[AB](?=:)|(?<=\b[23])[AB](?=:)")
_WHOLE_HOURS = re.compile(r"(?:^|(?<= ))(\d\d) ?[-–] ?(\d\d)$")
_TIME_FIRST = re.compile(r"^(\d\d?:\d\d(?::\d\d)?),? (\d{1,4}[-/.]\d\d?[-/.]\d{2,4})$")
_WORD = r"[^\W\d_]{3,10}\.?"
_STAMP = re.compile(
    r"(?:(?:[^\W\d_]{2,10}\.?,? )??"  # A weekday.
    rf"(?P<date>\d{{1,4}}[-/.] ?\d\d?[-/.] ?\d{{1,4}}\.?|\d{{8}}(?=[T ])"
    rf"|\d\d?\.?[- ]{_WORD}[- ]\d{{2,4}}|{_WORD} \d\d?,? \d{{4}})"
    r"(?:$|T|,? +|_))?(?P<time>\d.*)?"
)
_TIME = re.compile(
    r"(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?"
    r"(?: ?(?P<half>[AP])\.?M\.?| UHR)?"
    r" ?(?P<zone>[A-Z]{1,4})?(?:(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?",
    re.IGNORECASE,
)
_RANGE = re.compile(
    r"(?: - | ?– ?| (?:to|bis|tot) |(?<=:\d\d)-(?=\d\d[./]\d\d[./]))(?=\d[-\d./: ]*(?:[AP]M)?$)"
)
_TIGHT_RANGE = re.compile(r"(?<!:\d\d:\d\d)(?<=:\d\d)-(?=\d\d?:\d\d$)")


class Date(NamedTuple):
    """Three numbers as written, and the orders in which they might be meant."""

    numbers: tuple[int, int, int]
    orders: tuple[str, ...]


class Stamp(NamedTuple):
    date: Date | None
    time: int | None
    offset: int | None


def parse_stamp(cell: str) -> Stamp | None:
    """A date, a time of day, or both. Of a range such as "00:00 - 00:15", the start."""
    if not 0 < len(cell) <= _LONGEST_STAMP:
        return None
    if stamp := _parse_usual_stamp(cell):
        return stamp
    text = cell if cell.isascii() else " ".join(cell.split())
    text = _TIME_FIRST.sub(r"\2 \1", _WHOLE_HOURS.sub(_first_hour, _SEASON.sub("", text)))
    if "T" not in text:
        # After a date that starts with its year, "-05:00" is an offset and not a range's end.
        text = _RANGE.split(text)[0]
        text = text if text[:4].isdigit() else _TIGHT_RANGE.split(text)[0]
    match = _STAMP.fullmatch(text)
    if match is None or not text:
        return None
    date_text, time_text = match.group("date", "time")
    date = _parse_date(date_text) if date_text else None
    if date_text and date is None:
        return None
    if time_text is None:
        return Stamp(date, None, None)
    time = _parse_time(time_text, date is not None)
    return Stamp(date, *time) if time else None


def parse_numeric_stamp(cell: str) -> Stamp | None:
    """Unix time in seconds or finer, a spreadsheet's count of days, or 202401311230."""
    match = _NUMERIC.fullmatch(cell)
    if match is None:
        return None
    digits, value = len(match[1]), float(f"{match[1]}.{match[2] or 0}")
    if digits in (8, 12, 14):
        return parse_stamp(f"{cell[:8]}T{cell[8:]}") if match[2] is None else None
    if digits == 5 and 30_000 < value < 70_000:
        moment, offset = round((value - _SPREADSHEET_DAYS_TO_1970) * 86_400) * SECOND, None
    elif digits in (10, 13, 16, 19) and (seconds := value / 10 ** (digits - 10)) < 4e9:
        moment, offset = to_the_millisecond(seconds * SECOND), 0
    else:
        return None
    date = as_datetime(moment)
    return Stamp(Date((date.year, date.month, date.day), ("ymd",)), moment % DAY, offset)


def parse_any_stamp(cell: str) -> Stamp | None:
    return parse_numeric_stamp(cell) or parse_stamp(cell)


def is_long_numeric_stamp(cell: str) -> bool:
    """Whether a number is a stamp by its look alone, having too many digits for a reading."""
    is_long = len(cell) >= 10 and cell[:10].isdigit()
    return bool(is_long or _COMPACT_DATE.fullmatch(cell)) and parse_numeric_stamp(cell) is not None


def _parse_usual_stamp(cell: str) -> Stamp | None:
    """A short cut for a date of ten characters and a time: both halves are mostly cached."""
    day, gap, rest = cell[:10], cell[10:11], cell[11:]
    is_usual = gap == "T" or (gap == " " and "-" not in rest and len(rest) <= 12)
    if is_usual and (date := _parse_usual_date(day)):
        time = _parse_time(rest, True)
        return Stamp(date, *time) if time else None
    return None


@lru_cache(maxsize=64)
def _parse_usual_date(text: str) -> Date | None:
    match = _STAMP.fullmatch(text)
    return _parse_date(text) if match and match["date"] == text else None


@lru_cache(maxsize=64)
def _parse_date(text: str) -> Date | None:
    parts = plain_words(text).split()
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) != 3:
        return None
    orders: tuple[str, ...]
    if names := [part for part in parts if not part.isdecimal()]:
        month = next((n for n, name in enumerate(_MONTHS, 1) if name.match(names[0])), None)
        if month is None or len(names) > 1:
            return None
        day, year = (part for part in parts if part.isdecimal())
        parts, orders = [day, str(month), year], ("dmy",)
    elif len(parts[0]) == 4:
        orders = ("ymd",)
    elif len(parts[0]) > 2 or len(parts[2]) not in (2, 4):
        return None
    elif "." in text:
        orders = ("dmy",)
    else:
        orders = ("dmy", "mdy", "ymd") if "-" in text and len(parts[2]) == 2 else ("dmy", "mdy")
    first, second, third = map(int, parts)
    return Date((first, second, third), orders)


@lru_cache(maxsize=4096)
def _parse_time(text: str, follows_date: bool) -> tuple[int, int | None] | None:
    """The time of day and the offset from UTC."""
    if follows_date:  # Only here can "1230" and "12.30" be told from numbers.
        text = re.sub(r"^(\d\d?)\.?(\d\d)\.?(\d\d)?(?![\d:.])", _with_colons, text)
    match = _TIME.fullmatch(text)
    if match is None:
        return None
    hour, minute = int(match["hour"]), int(match["minute"])
    second = float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"] in "Pp" else 0)
    time = hour * HOUR + minute * MINUTE + to_the_millisecond(second * SECOND)
    zone = (match["zone"] or "").upper()
    if minute > 59 or second >= 60 or time > DAY or (zone and zone not in _ZONE_HOURS):
        return None
    if match["sign"] is None:
        return time, _ZONE_HOURS[zone] * HOUR if zone else None
    offset = int(match["hours"]) * HOUR + int(match["minutes"] or 0) * MINUTE
    if offset > (DAY if match["sign"] == "-" else 14 * HOUR):  # Perhaps the end of a range.
        return None
    return time, -offset if match["sign"] == "-" else offset


def _first_hour(match: re.Match[str]) -> str:
    """Nord Pool writes the hour from one o'clock as "01 - 02"."""
    return f"{match[1]}:00" if (int(match[2]) - int(match[1])) % 24 == 1 else match[0]


def _with_colons(match: re.Match[str]) -> str:
    return ":".join(filter(None, match.groups()))
