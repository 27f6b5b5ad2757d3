"""Timestamps, as text in ISO 8601, as Unix time, or as Python's and numpy's own."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.errors import invalid, quoted

# Time is counted in whole microseconds since 1970, so that equal steps compare equal.
Instants: TypeAlias = NDArray[np.int64]
MICROSECOND = timedelta(microseconds=1)
MILLISECOND, SECOND, MINUTE, HOUR, DAY = 10**3, 10**6, 60 * 10**6, 3_600 * 10**6, 86_400 * 10**6
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
YEARS = range(1900, 3000)

_UNIX_TEXT = re.compile(r"\d{10}(?:\d{3})?(?:\.\d{1,9})?", re.ASCII)
_ZONE_NAME = re.compile(r"(?<=[-+]\d\d:\d\d)\[[\w/+-]{1,40}\]$")  # As Java adds it.
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]|24(?=[:0]*$)):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_LONGEST_DATE = len("2026-06-01")


def is_stamp(value: object) -> bool:
    """Whether this shows a time of day. A date alone only labels a record."""
    if isinstance(value, str) and len(value) <= _LONGEST_DATE and not value.isdigit():
        return False
    return _moment(value) is not None


def has_offset(stamp: object) -> bool:
    return (moment := _moment(stamp)) is not None and moment.tzinfo is not None


def time_of_day(text: object) -> int | None:
    if not (match := isinstance(text, str) and _TIME_OF_DAY.fullmatch(text.strip())):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return (hours * HOUR + minutes * MINUTE + seconds * SECOND) % DAY


def read_stamps(
    field: str, stamps: Sequence[object], zone: tzinfo | None
) -> tuple[Instants, Instants]:
    """The instants, and the offsets from UTC that they were written in.

    `zone` is for stamps without an offset. A time that its clock shows twice is told by the order.
    """
    moments = _in_iso_with_offsets(stamps) or _in_any_form(field, stamps, zone)
    instants = np.array([(moment - EPOCH) // MICROSECOND for moment in moments], np.int64)
    written = [moment.utcoffset() for moment in moments]
    sizes = {o: _whole_offset(field, stamps[written.index(o)], o) for o in dict.fromkeys(written)}
    return instants, np.array([sizes[offset] for offset in written], np.int64)


def read_stamp(field: str, stamp: object, zone: tzinfo | None = None) -> tuple[int, int]:
    """One instant, and its offset from UTC."""
    moment = _required_moment(field, stamp)
    if moment.tzinfo is None:
        moment = _localised(field, stamp, moment, zone, None)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise invalid(field, f"is {shown(stamp)}, which {zone} has twice; add its offset")
    return (moment - EPOCH) // MICROSECOND, _whole_offset(field, stamp, moment.utcoffset())


def read_bare_stamp(stamp: object) -> tuple[int, bool] | None:
    """The instant and False or, without an offset, what the clock shows and True."""
    if (moment := _moment(stamp)) is None:
        return None
    is_local = moment.tzinfo is None
    return ((moment.replace(tzinfo=UTC) if is_local else moment) - EPOCH) // MICROSECOND, is_local


def on_the_minute(instants: Instants) -> Instants:
    """Feeds write 12:00:01 for a start and 12:59:59 for an end, to keep their intervals apart."""
    minutes = (instants + MINUTE // 2) // MINUTE * MINUTE
    return np.where(np.abs(instants - minutes) <= SECOND, minutes, instants)


def write_stamps(instants: Instants, offsets: Instants | int) -> list[str]:
    days, times = np.divmod(instants + offsets, DAY)
    digits = "microseconds" if np.any(instants % SECOND) else "seconds"
    dates = _each_once(lambda day: f"{np.datetime64(day, 'D')}T", days)
    ends = _each_once(lambda key: _written_time(key, digits), offsets // MINUTE * DAY + times)
    return list(dates + ends)


def as_datetime(wall: int | np.integer[Any]) -> datetime:
    """What a clock shows, from an instant plus its offset."""
    return EPOCH.replace(tzinfo=None) + int(wall) * MICROSECOND


def write_minute(moment: datetime) -> str:
    """For a message. A time of day without a date lies on the first day of 1970."""
    return f"{moment:%Y-%m-%d %H:%M}".removeprefix("1970-01-01 ")


def write_span(since: int, until: int, offset: int) -> str:
    return " to ".join(write_stamps(np.array([since, until], np.int64), offset))


def shown(stamp: object) -> str:
    if isinstance(stamp, date | np.datetime64):
        return quoted(str(stamp))
    return f"{stamp:.15g}" if isinstance(stamp, Real) and is_stamp(stamp) else quoted(stamp)


def _each_once(write: Callable[[int], str], values: Instants) -> NDArray[np.object_]:
    """Days and times of day recur, so this writes a year five times as fast as numpy does."""
    distinct, which = np.unique(values, return_inverse=True)
    return np.array(list(map(write, distinct.tolist())), object)[which]


@lru_cache(4096)
def _written_time(key: int, digits: str) -> str:
    minutes, time = divmod(key, DAY)
    offset = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    return as_datetime(time).time().isoformat(digits) + offset


def _whole_offset(field: str, stamp: object, offset: timedelta | None) -> int:
    if (size := (offset or timedelta()) // MICROSECOND) % MINUTE:
        complaint = f"has the timestamp {shown(stamp)}"
        raise invalid(field, f"{complaint}, whose offset is not in whole minutes")
    return size


def _in_iso_with_offsets(stamps: Sequence[Any]) -> list[datetime] | None:
    """The usual case, at a third of the cost."""
    try:
        moments = list(map(datetime.fromisoformat, stamps))
    except (TypeError, ValueError):
        return None
    return moments if all(moment.tzinfo and moment.year in YEARS for moment in moments) else None


def _in_any_form(field: str, stamps: Sequence[object], zone: tzinfo | None) -> list[datetime]:
    moments = [_required_moment(field, stamp) for stamp in stamps]
    local = [index for index, moment in enumerate(moments) if moment.tzinfo is None]
    if local and moments[local[0]] > moments[local[-1]]:
        local.reverse()
    before = None
    for index in local:
        before = moments[index] = _localised(field, stamps[index], moments[index], zone, before)
    return moments


def _moment(stamp: object) -> datetime | None:
    if isinstance(stamp, str):
        if _UNIX_TEXT.fullmatch(text := stamp.strip()):
            return _moment(float(text))
        try:
            stamp = datetime.fromisoformat(_ZONE_NAME.sub("", text).upper().replace(" UTC", "Z"))
        except ValueError:
            return None
    elif type(stamp) is date:
        stamp = datetime(stamp.year, stamp.month, stamp.day)
    elif isinstance(stamp, np.datetime64):
        stamp = stamp.astype("datetime64[us]").item()
    elif isinstance(stamp, int | float | np.integer | np.floating):
        # Seconds or milliseconds, from 2001 to 2286: no price or power is that large.
        for per_second in (1, 1000):
            if 10**9 * per_second <= stamp < 10**10 * per_second:
                return EPOCH + round(float(stamp) * (SECOND // per_second)) * MICROSECOND
    return stamp if isinstance(stamp, datetime) and stamp.year in YEARS else None


def _required_moment(field: str, stamp: object) -> datetime:
    if (moment := _moment(stamp)) is None:
        forms = '"2026-06-01T12:00:00+02:00" (years 1900 to 2999) or Unix time'
        raise invalid(field, f"has {shown(stamp)}, which is not a timestamp such as {forms}")
    return moment


def _localised(
    field: str, stamp: object, wall: datetime, zone: tzinfo | None, before: datetime | None
) -> datetime:
    if zone is None:
        advice = 'add "Z" or one such as "+02:00", or give timezone'
        complaint = f"has the timestamp {shown(stamp)} without an offset"
        raise invalid(field, f"{complaint}; {advice}, as a clock change makes local time ambiguous")
    early, late = (wall.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if (change := (early - EPOCH) - (late - EPOCH)) > timedelta():
        raise invalid(field, f"has the timestamp {shown(stamp)}, which the clock of {zone} skips")
    return late if change and before is not None and early - EPOCH <= before - EPOCH else early
