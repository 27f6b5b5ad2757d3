"""From `periods` as a user writes them to a `Period` each."""

import json
import math
import re
from collections.abc import Mapping
from datetime import time
from numbers import Real
from typing import Any

import numpy as np

from flatwatt.series import period_spelling as spelling
from flatwatt.series.periods import Bound, Period
from flatwatt.series.values import Wanted
from flatwatt.series.wrappers import listed
from flatwatt.time.calendar import Days, day_of_date, weekdays_in
from flatwatt.time.stamps import HOUR, read_bare_stamp, shown, time_of_day
from flatwatt.time.zones import read_zone
from solver import checks
from solver.errors import Fault, InvalidInput, invalid, quoted
from solver.fields import Field

MOST_PERIODS = 1000  # A rate for each hour of working days and weekends in each month needs 576.
MOST_DAYS = 1000
_WITH_ZONE = re.compile(r"\d\d?:\d\d(?::\d\d)? ?(?:Z|\+\d.*|UTC.*|GMT.*|[A-Za-z]+/.+)")

PERIOD_FIELDS = {
    "from": Field(
        "other",
        'A time of day such as "16:00", or a timestamp. Without an offset it is local time.',
        None,
        unset="the start of the day, or of time",
    ),
    "to": Field(
        "other",
        "The same for the end, which is not included. Times of day may span midnight.",
        None,
        unset="the end of the day, or of time",
    ),
    "days": Field(
        "other",
        'A weekday such as "sat", a range such as "mon-fri", a date, or a list of these.',
        None,
        unset="every day",
    ),
    "months": Field("other", "A number from 1 to 12, or a list.", None, unset="every month"),
    "timezone": Field("other", "The clock of this period.", None, unset="the request's"),
    "value": Field("number", "Replaces the series, in its final unit. Give this or add.", None),
    "add": Field("number", "Is added to the series, in its final unit.", None),
}


def read_periods(wanted: Wanted, given: object) -> tuple[Period, ...]:
    if given is None:
        return ()
    place = f"{wanted.name}.periods"
    try:
        periods = _at_most(MOST_PERIODS, place, given)
        return tuple(_period(wanted, f"{place}[{i}]", each) for i, each in enumerate(periods))
    except InvalidInput as error:
        raise InvalidInput(*(Fault(wanted.name, fault.message) for fault in error.errors)) from None


def _period(wanted: Wanted, place: str, given: object) -> Period:
    if not isinstance(given, Mapping):
        form = '{"from": "16:00", "to": "21:00", "value": 0.45}'
        raise invalid(place, f"must be an object such as {form}, but is {quoted(given)}")
    for key in (key for key in given if key not in PERIOD_FIELDS):
        meant = spelling.nearest_key(str(key), PERIOD_FIELDS)
        advice = f"did you mean {quoted(meant)}?" if meant else f"it takes {listed(PERIOD_FIELDS)}"
        raise invalid(place, f"has the unknown key {quoted(key)}; {advice}")
    fields = {key: value for key, value in given.items() if value is not None}
    if ("value" in fields) == ("add" in fields):
        raise invalid(place, 'needs either "value", to replace the series, or "add", to add to it')

    since, until = (_moment(f"{place}.{key}", fields.get(key)) for key in ("from", "to"))
    if {type(since), type(until)} == {int, Bound}:
        raise invalid(place, "needs two times of day or two timestamps, but has one of each")
    first, stop = (moment if isinstance(moment, int) else 0 for moment in (since, until))
    bounds = [moment if isinstance(moment, Bound) else None for moment in (since, until)]
    if _is_backwards(*bounds):
        span = f"from {shown(fields['from'])} to {shown(fields['to'])}"
        raise invalid(place, f'runs {span}, but "to" must be later, as it is not included')
    daily = dict(sorted(({stop: math.nan} | {first: _amount(wanted, place, fields)}).items()))
    return Period(
        np.array(list(daily), np.int64),
        np.array(list(daily.values())),
        is_added="add" in fields,
        days=_days(place, fields) if fields.keys() & {"days", "months"} else None,
        since=bounds[0],
        until=bounds[1],
        zone=read_zone(f"{place}.timezone", fields.get("timezone")),
    )


def _amount(wanted: Wanted, place: str, fields: dict[str, Any]) -> float:
    key, allowed = ("add", checks.ANY) if "add" in fields else ("value", wanted.field.allowed)
    place, amount, sign = f"{place}.{key}", fields[key], 1
    if isinstance(amount, str):
        if key == "add" and re.fullmatch(r"\s*[-−][\d. ]+%\s*", amount):  # No share is negative.
            amount, sign = amount.strip()[1:], -1
        amount = wanted.read_text(place, amount, None)
    return sign * checks.number(place, amount, allowed)


def _moment(place: str, given: object) -> int | Bound | None:
    """A time of day is a plain number."""
    if given is None:
        return None
    if isinstance(given, time):  # A named zone does not show in a time's text.
        given = f"{given:%H:%M:%S} {given.tzinfo or ''}".strip()
    if (found := time_of_day(given)) is not None:
        return found
    if stamp := read_bare_stamp(given):
        return Bound(*stamp)
    if isinstance(given, str) and _WITH_ZONE.fullmatch(given):
        advice = 'write the time alone, and give its zone as the period\'s "timezone"'
        raise invalid(place, f"has {quoted(given)}, but a time of day takes no zone; {advice}")
    forms = 'a time of day such as "16:00" or a timestamp such as "2026-12-27T13:00"'
    raise _misspelt(place, given, forms, spelling.nearest_moment(given))


def _is_backwards(since: Bound | None, until: Bound | None) -> bool:
    if not (since and until):
        return False
    # If only one has an offset, their order is known to within the largest offset of a zone.
    return until.time + (since.is_local != until.is_local) * 14 * HOUR <= since.time


def _days(place: str, fields: dict[str, Any]) -> Days:
    weekdays, dates = set[int](), []
    for day in _items(f"{place}.days", fields.get("days", "mon-sun")):
        if isinstance(day, str) and (named := weekdays_in(day)):
            weekdays.update(named)
        elif (number := day_of_date(day)) is not None:
            dates.append(number)
        else:
            forms = 'a weekday, a range such as "mon-fri" or a date such as "2026-12-25"'
            raise _misspelt(f"{place}.days", day, forms, spelling.nearest_days(day))
    months = _items(f"{place}.months", fields.get("months", range(1, 13)))
    months = [int(m) if isinstance(m, str) and re.fullmatch(r"\d\d?", m) else m for m in months]
    for month in months:
        if isinstance(month, bool) or not (isinstance(month, Real) and month in range(1, 13)):
            meant = spelling.nearest_months(month)
            raise _misspelt(f"{place}.months", month, "a number from 1 to 12", meant)
    return Days.of(weekdays, dates, map(int, months))


def _items(place: str, given: Any) -> list[Any]:
    """One or a list. Text such as "sat, sun" is a list too."""
    if isinstance(given, str):
        given = [part.strip() for part in given.split(",", MOST_DAYS)]
    is_list = isinstance(given, set | range) or checks.is_list(given)
    if not (items := _at_most(MOST_DAYS, place, list(given) if is_list else [given])):
        raise invalid(place, "is empty, so the period would never apply; leave it out to mean all")
    return items


def _at_most(most: int, place: str, given: object) -> list[Any]:
    if not isinstance(given, list | tuple):
        raise invalid(place, f"must be a list, but is {quoted(given)}")
    if len(given) > most:
        advice = "give values that change so often as a series with timestamps"
        raise invalid(place, f"has {len(given):,} items, but the limit is {most:,}; {advice}")
    return list(given)


def _misspelt(place: str, given: object, forms: str, meant: object) -> InvalidInput:
    advice = "" if meant is None else f"; did you mean {json.dumps(meant)}?"
    return invalid(place, f"has {shown(given)}, which is not {forms}{advice}")
