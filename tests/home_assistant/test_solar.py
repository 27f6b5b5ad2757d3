import threading
from datetime import timedelta
from types import SimpleNamespace
from unittest.mock import AsyncMock, patch

import pytest
from homeassistant.config_entries import ConfigEntryState
from pytest import approx
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    MockModule,
    mock_integration,
    mock_platform,
)

from tests.home_assistant.house import SENSORS, at, by_time

# Forecast.Solar counts each energy up to its time, from sunrise to sunset.
UNTIL = {"07:40": 0, "08:00": 100, "09:00": 1000, "10:00": 2000, "11:00": 1000, "11:30": 200}


@pytest.fixture
def start_time():
    return "2026-01-14T20:00:00+01:00"


async def add_forecast_solar(hass):
    """Home Assistant's own integration, with only the cloud replaced."""
    energies = {f"2026-01-{day}T{time}:00+00:00": UNTIL[time] for day in (14, 15) for time in UNTIL}
    days = {"2026-01-14": 4300, "2026-01-15": 4300}
    reply = {
        "result": {"watts": energies, "watt_hours_period": energies, "watt_hours_day": days},
        "message": {"ratelimit": {"limit": 12}, "info": {"timezone": "Europe/Amsterdam"}},
    }
    entry = MockConfigEntry(
        domain="forecast_solar",
        title="Roof",
        version=2,
        data={"latitude": 52, "longitude": 5},
        options={"declination": 30, "azimuth": 180, "modules_power": 4000},
    )
    entry.add_to_hass(hass)
    with patch("forecast_solar.ForecastSolar._request", return_value=reply):
        assert await hass.config_entries.async_setup(entry.entry_id)
    return entry.entry_id


def add_solcast(hass, day, past=None):
    """As in `make_energy_dict` of BJReplay/ha-solcast-solar: Wh in the half hour from each time."""
    start = at(f"{day}T09:00Z")
    energies = {
        (start + timedelta(minutes=30 * index)).isoformat(): wh
        for index, wh in enumerate([0, 250, 500, 0])
    }
    mock_integration(
        hass,
        MockModule("solcast_solar", async_unload_entry=AsyncMock(return_value=True)),
        built_in=False,
        top_level_files={"energy.py"},
    )
    forecast = AsyncMock(return_value={"wh_hours": (past or {}) | energies})
    mock_platform(hass, "solcast_solar.energy", SimpleNamespace(async_get_solar_forecast=forecast))
    entry = MockConfigEntry(domain="solcast_solar", title="Shed", state=ConfigEntryState.LOADED)
    entry.add_to_hass(hass)
    return entry.entry_id


def forecast_at(house, *times):
    sent = by_time(house.request["pv"])
    return [sent[at(f"2026-01-{time}Z")] for time in times]


async def test_forecast_solar_is_offered_and_planned_with(house):
    await house.record_past()
    await house.install()
    roof, flows = await add_forecast_solar(house.hass), house.hass.config_entries.options
    menu = await flows.async_init(house.entry.entry_id)
    form = await flows.async_configure(menu["flow_id"], {"next_step_id": "sensors"})
    offered = form["data_schema"].schema["solar_forecast"].config["options"]
    assert offered == [{"value": roof, "label": "Roof (forecast_solar)"}]
    chosen = SENSORS | {"solar_forecast": [roof]}
    form = await flows.async_configure(menu["flow_id"], chosen | {"pv": []})
    assert "also needs a sensor" in form["description_placeholders"]["problem"]
    await flows.async_configure(menu["flow_id"], chosen)
    await house.settle()

    times = ("15T02:00", "15T07:30", "15T07:45", "15T09:00", "15T11:15", "15T11:30")
    assert forecast_at(house, *times) == approx([0, 0.1, 0.3, 2, 0.4, 0])
    planned = house.attribute("plan", "intervals")
    assert sum(each["pv"] for each in planned) / 4 == approx(4300, rel=0.01)


@pytest.mark.parametrize("start_time", ["2026-01-15T00:00:00+01:00"])
async def test_two_forecasts_are_added_and_their_last_day_repeats(house):
    forecasts = [await add_forecast_solar(house.hass), add_solcast(house.hass, "2026-01-15")]
    await house.install(sensors=SENSORS | {"solar_forecast": forecasts})
    for day in (15, 16):
        times = [f"{day}T{time}" for time in ("09:15", "09:30", "10:15", "10:30")]
        assert forecast_at(house, *times) == approx([2, 2.5, 2, 1])


async def test_a_stale_forecast_gives_way_to_the_history(house):
    await house.record_past()
    await house.install(
        sensors=SENSORS | {"solar_forecast": [add_solcast(house.hass, "2026-01-13")]}
    )
    assert ("pv" in house.request, house.notice) == (False, None)
    assert "Shed has no solar forecast" in house.attribute("reason", "warnings")[0]
    assert max(each["pv"] for each in house.attribute("plan", "intervals")) == approx(800, abs=80)


@pytest.mark.parametrize("start_time", ["2026-01-15T00:00:00+01:00"])
async def test_the_past_of_a_forecast_is_not_read_on_the_event_loop(house):
    threads = set()

    class Energy:
        def __float__(self):
            threads.add(threading.get_ident())
            return 9000.0

    past = {str(at("2026-01-14T00:00Z") - timedelta(hours=ago)): Energy() for ago in range(2000)}
    forecasts = [add_solcast(house.hass, "2026-01-15", past)]
    await house.install(sensors=SENSORS | {"solar_forecast": forecasts})
    assert threads
    assert threading.get_ident() not in threads
    assert forecast_at(house, "15T09:30", "15T10:15") == approx([0.5, 1])
