"""Times of day, on Home Assistant's clock."""

from datetime import datetime, time, timedelta

from homeassistant.util import dt as dt_util


def next_time_of_day(clock: time, now: datetime) -> datetime:
    local = dt_util.as_local(now)
    days = (local.date() + timedelta(days=ahead) for ahead in (0, 1))
    moments = (datetime.combine(day, clock, local.tzinfo) for day in days)
    return next(moment for moment in moments if moment.timestamp() > now.timestamp())
