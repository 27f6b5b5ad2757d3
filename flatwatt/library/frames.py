"""The times of a result, and its columns as a pandas DataFrame. Only that needs pandas."""

from collections.abc import Mapping
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Any, NamedTuple
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    import pandas


class Times(NamedTuple):
    """The start of each interval in ISO 8601, and how the caller's own times were written."""

    stamps: list[str]
    zone: tzinfo | None = None
    is_local: bool = False
    """The caller's had no offset. Any in `stamps` is dropped."""

    def datetimes(self) -> list[datetime]:
        moments = map(datetime.fromisoformat, self.stamps)
        if self.is_local:
            return [moment.replace(tzinfo=None) for moment in moments]
        return [moment.astimezone(self.zone) if self.zone else moment for moment in moments]

    def as_index(self) -> "pandas.DatetimeIndex":
        pandas = _import_pandas()
        if self.is_local:
            return pandas.DatetimeIndex(self.datetimes(), name="time")
        index = pandas.to_datetime(self.stamps, utc=True, format="ISO8601").rename("time")
        # An index has one zone, so offsets that change without a named zone become UTC.
        offset, *others = {stamp[-len("+01:00") :] for stamp in self.stamps}
        zone = self.zone.key if isinstance(self.zone, ZoneInfo) else None
        return index.tz_convert(zone or self.zone or ("UTC" if others else offset))


def frame(columns: Mapping[str, Any], times: Times | None) -> "pandas.DataFrame":
    return _import_pandas().DataFrame(
        dict(columns), index=None if times is None else times.as_index()
    )


def _import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pandas
