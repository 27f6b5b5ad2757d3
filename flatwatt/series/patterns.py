"""A daily pattern, such as `{"00:30": 0.09, "05:00": 0.29}`."""

import re
from typing import NamedTuple

import numpy as np

from flatwatt.series.values import Wanted, read_values
from flatwatt.time.stamps import DAY, Instants, time_of_day
from solver.arrays import Array
from solver.errors import invalid, quoted

_LIKE_A_TIME = re.compile(r"\s*\d\d?:\d", re.ASCII)


class DailyPattern(NamedTuple):
    """Each value holds from its time of day until the next, and the last one past midnight."""

    times: Instants
    values: Array
    are_samples: bool = False

    def at(self, clock_times: Instants) -> Array:
        if self.are_samples:
            return np.interp(clock_times % DAY, self.times, self.values, period=DAY)
        return self.values[np.searchsorted(self.times, clock_times % DAY, side="right") - 1]


def is_pattern(given: object) -> bool:
    first = next(iter(given), None) if isinstance(given, dict) else None
    return isinstance(first, str) and _LIKE_A_TIME.match(first) is not None


def read_pattern(wanted: Wanted, given: dict[object, object], are_samples: bool) -> DailyPattern:
    keys: dict[int, object] = {}
    for key in given:
        if (time := time_of_day(key)) is None:
            complaint = f'has {quoted(key)}, which is not a time of day such as "05:30"'
            raise invalid(wanted.name, f"{complaint}; each value holds until the next time")
        if time in keys:
            both = f"{quoted(keys[time])} and {quoted(key)}"
            raise invalid(wanted.name, f"has {both}, which are the same time of day")
        keys[time] = key
    times = np.array(list(keys), np.int64)
    values = read_values(wanted._replace(allows_gaps=False), list(given.values()), list(given))
    return DailyPattern(np.sort(times), values[np.argsort(times)], are_samples)
