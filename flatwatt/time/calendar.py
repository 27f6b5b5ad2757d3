"""The calendar of days that are counted from 1 January 1970."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flatwatt.time.stamps import DAY, Instants, read_bare_stamp

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_WEEKDAY_NAMED = {name[:size]: day for day, name in enumerate(WEEKDAYS) for size in (3, None)}
_FIRST_WEEKDAY = WEEKDAYS.index("thursday")


class Days(NamedTuple):
    """The days that are one of some weekdays or dates, and lie in one of some months."""

    weekdays: NDArray[np.bool_]
    dates: Instants
    months: NDArray[np.bool_]

    @classmethod
    def of(cls, weekdays: Iterable[int], dates: list[int], months: Iterable[int]) -> "Days":
        """Monday is 0, and January is 1."""
        chosen = cls(np.zeros(7, bool), np.array(dates, np.int64), np.zeros(12, bool))
        chosen.weekdays[list(weekdays)] = True
        chosen.months[[month - 1 for month in months]] = True
        return chosen

    def include(self, days: Instants) -> NDArray[np.bool_]:
        months = days.astype("M8[D]").astype("M8[M]").astype(np.int64) % 12
        is_named = self.weekdays[(days + _FIRST_WEEKDAY) % 7] | np.isin(days, self.dates)
        return np.asarray(is_named & self.months[months])


def weekdays_in(text: str) -> list[int]:
    """Those of "Sunday" or "mon-fri", and none for any other text."""
    ends = [
        _WEEKDAY_NAMED.get(end.strip(), -1) for end in re.split("[-–]", text.lower(), maxsplit=1)
    ]
    return [] if -1 in ends else cycle(ends[0], ends[-1], 7)


def cycle(first: int, last: int, size: int) -> list[int]:
    """From `first` to `last`, around the end of the week or the year if need be."""
    return [(first + step) % size for step in range((last - first) % size + 1)]


def day_of_date(given: object) -> int | None:
    """None unless this is a date. Python, numpy and pandas may give one as its midnight."""
    time, is_local = read_bare_stamp(given) or (0, False)
    return time // DAY if is_local and time % DAY == 0 else None


def moves_to_same_date(days: Instants, last: int) -> Instants:
    """Rows of days to add: none, and then those to the years around `last`, the likeliest first."""
    months = days.astype("M8[D]").astype("M8[M]")
    ahead = np.datetime64(last, "D").astype("M8[Y]") - months.astype("M8[Y]")
    years = np.array([0 * ahead, *(ahead - back for back in (0, 1, 2, -1))])
    return np.asarray((months + years).astype("M8[D]") - months, np.int64)
