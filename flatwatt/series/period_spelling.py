"""The valid spelling that is nearest to a wrong key, time, day or month of a period.

It is only ever suggested. None means that nothing is near.
"""

import difflib
import re
from calendar import monthrange
from collections.abc import Collection

from flatwatt.time.calendar import WEEKDAYS, cycle
from solver import checks

_KEYS = {
    "from": "start begin since",
    "to": "end until till stop",
    "days": "weekday weekdays date dates",
    "months": "season",
    "timezone": "tz zone",
    "value": "price rate",
    "add": "fee surcharge",
}
_GROUPS = {"mon-fri": "weekdays workdays", "sat-sun": "weekends", "mon-sun": "daily everyday all"}
_DAYS = {day: day[:3] for day in WEEKDAYS} | {day[:3]: day[:3] for day in WEEKDAYS}
_DAYS |= {word: days for days, words in _GROUPS.items() for word in words.split()}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_RANGE = re.compile(r"\s*(?:[-–—]|\.\.|\b(?:to|till|until|through|thru)\b)\s*")
_TIME = re.compile(r"(\d\d?)(?:[:.,h ]?(\d\d?))??(?::\d+)? ?(?:h|uhr|([ap])\.?m?\.?)?", re.ASCII)
_DATE = re.compile(r"(\d{1,4})[-/. ](\d\d?)[-/. ](\d{1,4})(?:[t, ]+(.+))?", re.ASCII)


def nearest_key(key: str, known: Collection[str]) -> str:
    synonyms = (meant for meant, words in _KEYS.items() if _plain(key) in words.split())
    return next(synonyms, None) or checks.nearest(_plain(key), known)


def nearest_moment(given: object) -> str | None:
    text = {"noon": "12", "midnight": "0"}.get(_plain(given), _plain(given))
    if date := _DATE.fullmatch(text):
        return f"{_nearest_date(date)}T{nearest_moment(date[4] or '0') or '00:00'}"
    if not (match := _TIME.fullmatch(text) or _TIME.fullmatch(_RANGE.split(text)[0])):
        return None
    hour, minute = int(match[1]), min(int((match[2] or "").ljust(2, "0")), 59)
    if match[3]:
        hour = hour % 12 + 12 * (match[3] == "p")
    return "24:00" if hour >= 24 else f"{hour:02}:{minute:02}"


def nearest_days(given: object) -> str | None:
    if date := _DATE.fullmatch(text := _plain(given)):
        return _nearest_date(date)
    ends = [_closest(end, _DAYS) for end in _RANGE.split(text)]
    return "-".join(_DAYS[end] for end in ends if end) if all(ends) and len(ends) < 3 else None


def nearest_months(given: object) -> int | list[int] | None:
    months = []
    for end in _RANGE.split(_plain(given).lstrip("-"))[:2]:
        if number := re.match(r"\d+", end, re.ASCII):
            months.append(min(max(int(number[0]), 1), 12) - 1)
        elif name := _closest(end[:3], _MONTHS):
            months.append(_MONTHS.index(name))
        else:
            return None
    return [month + 1 for month in cycle(months[0], months[1], 12)] if months[1:] else months[0] + 1


def _nearest_date(match: re.Match[str]) -> str:
    """With the year last, the day is taken to come first unless it cannot."""
    year, month, day = map(int, match.group(*((1, 2, 3) if len(match[1]) > 2 else (3, 2, 1))))
    if month > 12 >= day:
        month, day = day, month
    year, month = min(max(year + 2000 * (year < 100), 1900), 2999), min(max(month, 1), 12)
    return f"{year}-{month:02}-{min(max(day, 1), monthrange(year, month)[1]):02}"


def _closest(word: str, known: Collection[str]) -> str | None:
    return next(iter(difflib.get_close_matches(word, known, 1, 0.5)), None)


def _plain(given: object) -> str:
    is_simple = isinstance(given, str | float) or (isinstance(given, int) and abs(given) < 10**9)
    return str(given)[:60].strip().lower() if is_simple else ""
