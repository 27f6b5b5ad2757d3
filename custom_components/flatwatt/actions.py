"""The actions flatwatt.force and flatwatt.stop_forcing."""

from datetime import datetime, time, timedelta
from typing import TYPE_CHECKING

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from .battery import Battery
from .const import DOMAIN, MODES
from .coordinator import PlanCoordinator
from .problems import Mistake
from .time_of_day import next_time_of_day

if TYPE_CHECKING:
    import probatio as vol
else:
    import voluptuous as vol

_PERCENT = vol.All(vol.Coerce(float), vol.Range(min=0, max=100))
_FORCE = vol.Schema(
    {
        vol.Optional("mode"): vol.In(MODES),
        vol.Optional("target"): _PERCENT,
        vol.Optional("reserve"): _PERCENT,
        vol.Optional("until"): vol.Any(cv.datetime, cv.time),
        vol.Optional("duration"): cv.positive_time_period,
    }
)


def register_actions(hass: HomeAssistant) -> None:
    hass.services.async_register(DOMAIN, "force", _force, _FORCE)
    hass.services.async_register(DOMAIN, "stop_forcing", _stop_forcing, vol.Schema({}))


async def _force(call: ServiceCall) -> None:
    planner, battery = _planner_of_a_battery(call.hass)
    mode, memory = call.data.get("mode", ""), planner.file.memory
    if ("mode" in call.data) == ("reserve" in call.data):
        raise Mistake("mode_or_reserve")
    if "target" in call.data and mode not in ("charge", "export"):
        raise Mistake("target_without_use")
    if not {"charge": battery.grid_charging, "export": battery.grid_discharging}.get(mode, True):
        raise Mistake("mode_not_allowed", mode=mode)
    if memory.is_paused:
        raise Mistake("paused")
    usual_target = {"charge": 100.0, "export": battery.reserve}.get(mode)
    level = call.data.get("reserve", call.data.get("target", usual_target))
    if level is not None and level < battery.reserve:
        raise Mistake("below_reserve", level=f"{level:g}", reserve=f"{battery.reserve:g}")
    memory.forced_until = _end(call).timestamp()
    memory.forced_mode, memory.forced_level = mode or None, level
    await planner.follow_the_user()


async def _stop_forcing(call: ServiceCall) -> None:
    planner, _ = _planner_of_a_battery(call.hass)
    planner.file.memory.forced_until = 0.0
    await planner.follow_the_user()


def _planner_of_a_battery(hass: HomeAssistant) -> tuple[PlanCoordinator, Battery]:
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        if battery := entry.runtime_data.home.battery:
            return entry.runtime_data, battery
    raise Mistake("nothing_to_force")


def _end(call: ServiceCall) -> datetime:
    now = dt_util.utcnow()
    match [call.data[name] for name in ("until", "duration") if name in call.data]:
        case [time() as clock]:
            return next_time_of_day(clock, now)
        case [timedelta() as duration] if duration:
            return now + duration
        case [datetime() as moment] if dt_util.as_utc(moment) > now:
            return dt_util.as_utc(moment)
    raise Mistake("no_end")
