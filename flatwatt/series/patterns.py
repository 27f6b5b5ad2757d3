"""A daily pattern, such as `{"00:30": 0.09, "05:00": 0.29}`: a period that always applies."""

import datetime
import re

import numpy as np

from flatwatt.series.periods import Period
from flatwatt.series.values import Wanted, read_values
from flatwatt.time.stamps import time_of_day
from solver.errors import invalid, quoted

_LIKE_A_TIME = re.compile(r"\s*\d\d?:\d", re.ASCII)


def is_pattern(given: object) -> bool:
    first = next(iter(given), None) if isinstance(given, dict) else None
    return isinstance(first, str | datetime.time) and _LIKE_A_TIME.match(str(first)) is not None


def read_pattern(wanted: Wanted, given: dict[object, object], are_samples: bool) -> Period:
    """It is on the local clock, unless its keys are Python's times with a zone."""
    zone, *others = (key.tzinfo if isinstance(key, datetime.time) else None for key in given)
    if any(other != zone for other in others):
        raise invalid(
            wanted.name, "has times of day in different zones; give them all one, or none"
        )
    labels = [str(k.replace(tzinfo=None)) if isinstance(k, datetime.time) else k for k in given]
    keys: dict[int, object] = {}
    for key in labels:
        if (time := time_of_day(key)) is None:
            complaint = f'has {quoted(key)}, which is not a time of day such as "05:30"'
            raise invalid(wanted.name, f"{complaint}; each value holds until the next time")
        if time in keys:
            both = f"{quoted(keys[time])} and {quoted(key)}"
            raise invalid(wanted.name, f"has {both}, which are the same time of day")
        keys[time] = key
    times = np.array(list(keys), np.int64)
    values = read_values(wanted._replace(allows_gaps=False), list(given.values()), labels)
    return Period(np.sort(times), values[np.argsort(times)], are_samples, zone=zone)
