"""A shared inverter, turning PV down, and the month's peak."""

from datetime import timedelta

import pytest
from homeassistant.components.recorder import get_instance
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.home_assistant.house import BATTERY, COUNTER, WATTS, at
from tests.home_assistant.test_history import record

PEAK = {"peak_price": 4, "peak_meter": "sensor.grid"}


@pytest.fixture
def start_time():
    return "2026-01-31T12:00:00+01:00"


async def test_the_battery_leaves_room_for_pv_in_a_shared_inverter(house):
    await house.install(battery=BATTERY | {"inverter_limit": 3})
    house.measure(load=6000, pv=2)
    await house.settle()
    assert house.state("setpoint") == "-1000"


async def test_pv_is_limited_only_while_selling_costs_money(house):
    await house.record_past()
    house.measure(soc=100, pv=3)
    negative = {"fixed": 0.05, "periods": [{"from": "12:00:00", "to": "12:30:00", "price": -0.1}]}
    await house.install(grid={"curtail": True}, sell_price=negative)
    assert (house.state("export_limit"), house.state("solar_limit")) == ("0", "400")
    house.measure(soc=50, pv=0.4)  # The turned-down PV hides what the battery could now take.
    await house.settle()
    assert house.state("solar_limit") == "4400"
    await house.wait(minutes=30)
    assert (house.state("export_limit"), house.state("solar_limit")) == ("unknown", "unknown")


@pytest.mark.parametrize(
    ("attributes", "states", "minutes", "peak"),
    [
        (WATTS, [0, 9000, 0, 3000, 6000, 3000, -2000], "15", 4),
        (WATTS, [0, 9000, 0, 3000, 6000, 3000, -2000], "30", 3.5),
        (COUNTER, [0, 750, 750, 1000, 1500, 1750, 1750], "15", 4),
    ],
)
async def test_the_peak_is_the_highest_mean_by_the_clock(house, attributes, states, minutes, peak):
    await record(house, attributes, meter=states)
    await house.install(grid=PEAK | {"peak_meter": "sensor.meter", "peak_minutes": minutes})
    assert (house.request["peak_price"], house.request["peak_so_far"]) == (4, peak)
    assert float(house.state("peak")) == 1000 * peak


async def test_the_peak_outlasts_the_recorder_and_a_restart_but_not_the_month(house):
    first = at("2026-01-01T00:00+01:00")
    await house.import_means("sensor.grid", "W", {first - timedelta(hours=1): 9000, first: 5000})
    await house.install(grid=PEAK)
    assert house.request["peak_so_far"] == 5
    get_instance(house.hass).async_clear_statistics(["sensor.grid"])
    await async_wait_recording_done(house.hass)
    await house.restart()
    await house.wait(hours=11, minutes=45)
    assert house.request["peak_so_far"] == 5
    await house.wait(minutes=15)
    assert (house.request["peak_so_far"], house.attribute("reason", "problem")) == (0, None)
