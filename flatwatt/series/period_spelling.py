"""The valid spelling of a wrong key, time, day or month of a period.

It is only ever suggested. A user who follows a wrong guess gets a wrong tariff, so whatever could
mean two things gives None.
"""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import datetime, timedelta
from typing import TypeVar

from flatwatt.time.calendar import WEEKDAYS, cycle, weekdays_in
from solver.spelling import one_slip_from

_Meaning = TypeVar("_Meaning")

_KEYS = {
    "from": "start starttime begin since",
    "to": "end endtime until till stop",
    "days": "weekday weekdays date dates",
    "months": "season",
    "timezone": "tz zone",
    "value": "price rate",
    "add": "fee surcharge",
}
_GROUPS = {
    "mon-fri": "weekdays workdays workingdays",
    "sat-sun": "weekends",
    "mon-sun": "daily everyday all",
}
_DAYS = {day: day[:3] for day in WEEKDAYS} | {day[:3]: day[:3] for day in WEEKDAYS}
_DAYS |= {word: days for days, words in _GROUPS.items() for word in words.split()}
_YEAR = "january february march april may june july august september october november december"
_MONTHS = {name: number for number, name in enumerate(_YEAR.split(), 1)}
_MONTHS |= {name[:3]: number for name, number in _MONTHS.items()}
_AND = re.compile(r"\s*(?:[+&/;,]|\band\b)\s*")
_RANGE = re.compile(r"\s*(?:[-–—]|\.\.|\b(?:to|till|until|through|thru)\b)\s*")
_TIME = re.compile(r"(\d\d?)(?:[:.,h ]?([0-5]\d)(?::00)?)? ?(?:h|uhr|([ap])\.?m?\.?)?", re.ASCII)
_DATE = re.compile(r"(\d{1,4})([-/. ])(\d\d?)\2(\d{1,4})(?:[t, ]+(.+))?", re.ASCII)


def nearest_key(key: str, known: Collection[str]) -> str | None:
    word = re.sub(r"[ _-]", "", _plain(key))
    synonyms = (meant for meant, words in _KEYS.items() if word in words.split())
    return next(synonyms, None) or _only(one_slip_from(word, known))


def nearest_moment(given: object) -> str | None:
    if not (match := _DATE.fullmatch(text := _plain(given))):
        minutes = _minutes(text)
        return None if minutes is None else f"{minutes // 60:02}:{minutes % 60:02}"
    # On a date, "midnight" may be its start or its end.
    day, minutes = _date(match), None if match[5] == "midnight" else _minutes(match[5] or "0")
    if day is None or minutes is None:
        return None
    return f"{day + timedelta(minutes=minutes):%Y-%m-%dT%H:%M}"


def nearest_days(given: object) -> str | list[str] | None:
    if match := _DATE.fullmatch(text := _plain(given)):
        return f"{day:%Y-%m-%d}" if (day := _date(match)) and not match[5] else None
    days = ["-".join(ends) for ends in _ranges(text, lambda word: _named(word, _DAYS))]
    return (_only(days) or days) if days and all(map(weekdays_in, days)) else None


def nearest_months(given: object) -> int | list[int] | None:
    ranges = _ranges(_plain(given), _month)
    months = [month + 1 for ends in ranges for month in cycle(ends[0] - 1, ends[-1] - 1, 12)]
    return _only(months) or months or None


def _minutes(text: str) -> int | None:
    if not (match := _TIME.fullmatch({"noon": "12", "midnight": "0"}.get(text, text))):
        return None
    hour, half = int(match[1]), match[3]
    if half and hour > 12:
        return None
    minutes = 60 * (hour % 12 + 12 * (half == "p") if half else hour) + int(match[2] or 0)
    return minutes if minutes <= 24 * 60 else None


def _date(match: re.Match[str]) -> datetime | None:
    """Dots put the day first. With other marks, 01/02 may be in January or in February."""
    first, second, third = map(int, match.group(1, 3, 4))
    if len(match[1]) == 4:
        year, month, day = first, second, third
    elif match[2] == "-" and len(match[4]) < 4:  # The year may be at either end.
        return None
    elif match[2] == "." or first == second or max(first, second) > 12:
        year, month, day = third + 2000 * (third < 100), second, first
    else:
        return None
    if month > 12 >= day:
        month, day = day, month
    try:
        return datetime(year, month, day) if year in range(1900, 2999) else None
    except ValueError:
        return None


def _ranges(text: str, read: Callable[[str], _Meaning | None]) -> list[list[_Meaning]]:
    """The one or two ends of each part of "mon-wed + fri". Empty unless all of it is understood."""
    parts = [[read(end) for end in _RANGE.split(part)] for part in _AND.split(text)]
    known = [[end for end in ends if end is not None] for ends in parts]
    return known if known == parts and max(map(len, parts)) <= 2 else []


def _month(word: str) -> int | None:
    if re.fullmatch(r"\d+", word, re.ASCII):
        return int(word) if 1 <= int(word) <= 12 else None
    return _named(word, _MONTHS)


def _named(word: str, names: Mapping[str, _Meaning]) -> _Meaning | None:
    word = word.replace(" ", "").rstrip(".")
    begun = [name for name in names if len(word) > 1 and name.startswith(word)]
    return _only({names[name] for name in begun or one_slip_from(word, names)})


def _only(found: Collection[_Meaning]) -> _Meaning | None:
    return next(iter(found)) if len(found) == 1 else None


def _plain(given: object) -> str:
    """Empty for a number such as 16.25, which may be 16:15 or 16:25."""
    if isinstance(given, int | float) and abs(given) < 10**9 and given == int(given):
        return "" if isinstance(given, bool) else str(int(given))
    return given.strip().lower() if isinstance(given, str) and len(given) <= 60 else ""
