"""The local clock, by which a home keeps its habits and a supplier its months."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Array
from solver.errors import invalid, quoted

_HOUR = timedelta(hours=1)
_MOST_DAYS = 40_000


class LocalClock(NamedTuple):
    """It shows `start` at hour 0. From `changes[i]` hours on it has moved by `shifts[i + 1]`."""

    start: datetime | None = None
    changes: Array = np.zeros(0)
    shifts: Array = np.zeros(1)

    def shows(self, hours: Array) -> Array:
        """The hours past `start` on its face, at these true hours from the start."""
        if not len(self.changes):
            return hours
        return hours + self.shifts[np.searchsorted(self.changes, hours + 1e-6)]

    def moments(self, hours: Array) -> NDArray[np.datetime64]:
        """Its face at these rising hours, never turned back. Without a date, it starts a year."""
        seconds = np.rint(3600 * np.maximum.accumulate(self.shows(hours))).astype("m8[s]")
        return np.asarray(np.datetime64(self.start or datetime(2001, 1, 1)) + seconds)

    def moment(self, hours: float) -> datetime | None:
        if self.start is None or abs(hours) > 24 * _MOST_DAYS:
            return None
        return self.start + timedelta(seconds=round(3600 * self.shows(np.array([hours]))[0]))


def read_clock(start: object, since: float, until: float) -> LocalClock:
    """The clock of the field `start`, between these hours from it."""
    if start is None or isinstance(start, LocalClock):
        return start or LocalClock()
    try:
        moment = datetime.fromisoformat(start) if isinstance(start, str) else start
    except ValueError:
        moment = None
    if not isinstance(moment, datetime) or not 1900 <= moment.year < 3000:
        example = '"2026-06-01T12:00:00+02:00", from the years 1900 to 2999'
        raise invalid("start", f"must be a time such as {example}, but is {quoted(start)}")
    zone, face = moment.tzinfo, moment.replace(tzinfo=None)
    if zone is None:
        return LocalClock(face)
    instant = moment.astimezone(UTC)

    def shift(hours: float) -> float:
        later = instant + hours * _HOUR
        return (later.astimezone(zone).replace(tzinfo=None) - face) / _HOUR - hours

    past_quarter = (face.minute % 15 * 60 + face.second) / 3600
    days = np.arange(since // 24 - 1, min(until // 24, _MOST_DAYS) + 2) * 24 - past_quarter
    changes, shifts = [], [round(shift(days[0]), 3)]
    for day in days[1:].tolist():
        if (later := round(shift(day), 3)) != shifts[-1]:
            quarters = (day - quarter / 4 for quarter in range(95, -1, -1))
            changes.append(next(hour for hour in quarters if round(shift(hour), 3) == later))
            shifts.append(later)
    return LocalClock(face, np.array(changes), np.array(shifts))
