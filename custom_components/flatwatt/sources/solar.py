"""Solar forecasts, from any integration that offers one to the Energy dashboard."""

from bisect import bisect
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.loader import async_get_loaded_integration
from homeassistant.util import dt as dt_util

from ..const import HORIZON, LOGGER
from ..problems import ShownProblem
from ..quarters import DAY, HOUR, QUARTER, Quarters, TimedValue, added, averaged, quarters_between

# The others give each energy the time at which its period starts.
STAMPED_AT_THE_END = {"forecast_solar"}


def forecast_providers(hass: HomeAssistant) -> dict[str, ConfigEntry]:
    return {
        entry.entry_id: entry
        for entry in hass.config_entries.async_entries()
        if entry.state is ConfigEntryState.LOADED
        and async_get_loaded_integration(hass, entry.domain).platforms_exists(["energy"])
    }


async def read_forecast(hass: HomeAssistant, entry_ids: list[str], now: datetime) -> Quarters:
    """The sum over the horizon, as for two roofs."""
    providers, parts = forecast_providers(hass), []
    for entry_id in entry_ids:
        try:
            entry = providers[entry_id]
            integration = async_get_loaded_integration(hass, entry.domain)
            platform = await integration.async_get_platform("energy")
            forecast = await platform.async_get_solar_forecast(hass, entry_id)
            # Solcast adds years of its past, which take too long for the event loop.
            given = dict(forecast["wh_hours"]), entry.domain in STAMPED_AT_THE_END, now
            periods = await hass.async_add_executor_job(_periods, *given)
            parts.append(_over_the_horizon(periods, now))
        except Exception as error:  # Another integration's fault must not stop the battery.
            LOGGER.debug("No solar forecast from %s", entry_id, exc_info=True)
            known = hass.config_entries.async_get_entry(entry_id)
            raise ShownProblem("no_forecast", name=known.title if known else entry_id) from error
    return added(parts)


def _periods(
    energies: dict[str, float], stamped_at_the_end: bool, now: datetime
) -> list[TimedValue]:
    """Nights are left out, and the steps at sunrise and sunset may be shorter."""
    points = sorted(
        (dt_util.as_utc(datetime.fromisoformat(str(stamp))).timestamp(), max(float(wh), 0.0))
        for stamp, wh in energies.items()
    )
    points = points[bisect(points, (now.timestamp() - 2 * DAY,)) :]
    steps = [after - before for (before, _), (after, _) in pairwise(points)]
    usual = min(median(steps), HOUR)
    steps = [usual, *steps] if stamped_at_the_end else [*steps, usual]
    periods = []
    for (time, wh), step in zip(points, steps, strict=True):
        seconds = step if step <= HOUR else usual
        start = time - seconds if stamped_at_the_end else time
        periods.append(TimedValue(start, start + seconds, wh / 1000 * HOUR / seconds))
    return periods


def _over_the_horizon(periods: list[TimedValue], now: datetime) -> Quarters:
    """A forecast is for whole days. After its last one, that day is repeated."""
    last_day = dt_util.as_local(dt_util.utc_from_timestamp(periods[-1].start)).date()
    end = dt_util.start_of_local_day(last_day + timedelta(days=1)).timestamp()
    if end <= now.timestamp():
        raise ValueError(f"the forecast ended on {last_day}")
    nights = [TimedValue(a.end, b.start, 0.0) for a, b in pairwise(periods)]
    margins = [
        TimedValue(periods[0].start - QUARTER, periods[0].start, 0.0),
        TimedValue(periods[-1].end, periods[-1].end + QUARTER, 0.0),
    ]
    known = averaged(periods + nights + margins)
    wanted = quarters_between(now.timestamp(), (now + HORIZON).timestamp() + QUARTER)
    return {
        quarter: known.get(quarter if quarter < end else int(end - DAY + (quarter - end) % DAY), 0)
        for quarter in wanted
    }
