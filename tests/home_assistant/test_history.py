"""What the recorder compiles from the sensors' states is what the service gets."""

from datetime import timedelta

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest import approx
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)

from tests.home_assistant.house import COUNTER, SENSORS, WATTS, at, by_time


async def record(house, attributes, **sensors):
    """Each sensor takes its next state every five minutes."""
    assert await async_setup_component(house.hass, "sensor", {})
    for states in zip(*sensors.values(), strict=True):
        start = dt_util.utcnow()
        for name, state in zip(sensors, states, strict=True):
            house.hass.states.async_set(f"sensor.{name}", state, attributes)
        await async_wait_recording_done(house.hass)
        house.clock.tick(timedelta(minutes=5))
        do_adhoc_statistics(house.hass, start=start)
        await async_wait_recording_done(house.hass)


def sent(house, name):
    assert house.attribute("reason", "problem") is None
    return list(house.request["history"][name].values())


async def test_power_sensors_are_averaged_and_added(house):
    await record(house, WATTS, one=[300, 600, 900, 0, 0, 3000], two=[100] * 6)
    await house.install(sensors=SENSORS | {"load": ["sensor.one", "sensor.two"]})
    assert sent(house, "load") == approx([0.7, 1.1])
    assert min(by_time(house.request["history"]["load"])) == at("2026-01-14T00:00+01:00")


async def test_a_counter_with_a_reset_and_a_gap(house):
    rising, reset, away = [5000, 5100, 5200], [5250, 50, "unavailable"], ["unavailable"] * 3
    await record(house, COUNTER, meter=[*rising, *reset, *away, "unavailable", 900, 925])
    await house.install(sensors=SENSORS | {"load": ["sensor.meter"]})
    # 100 Wh in five minutes is 1.2 kW. The 850 Wh of the gap belong to no quarter.
    assert sent(house, "load") == [approx(1.2), approx(0.4), None, approx(0.3)]
    assert house.attribute("setpoint", "estimated") == ["load"]


@pytest.mark.parametrize("start_time", ["2026-01-14T12:00:00+01:00"])
async def test_four_weeks_with_an_inverter_that_sleeps(house):
    hours = [dt_util.utcnow() - timedelta(hours=ago) for ago in range(30 * 24, 0, -1)]
    switched_off = hours[-30]
    await house.import_means("sensor.load", "W", {t: 500 for t in hours if t != switched_off})
    by_day = {t: 2 if t.hour > 8 else -0.01 for t in hours[-72:] if 8 <= t.hour < 15}
    await house.import_means("sensor.pv", "kW", by_day)
    house.measure(pv="unavailable")
    await house.install()

    assert (len(sent(house, "load")), set(sent(house, "load"))) == (28 * 96, {0.5, None})
    pv = by_time(house.request["history"]["pv"])
    assert min(pv) == hours[-72]
    assert [time for time in pv if pv[time] is None][0::4] == [switched_off]
    assert [pv[at(f"2026-01-13T{hour}:00Z")] for hour in ("01", "08", "12")] == [0, 0, 2]
    planned = house.attribute("plan", "intervals")
    assert [planned[4]["load"], planned[4]["pv"], planned[48]["pv"]] == approx(
        [500, 2000, 0], abs=50
    )


async def test_without_a_past_it_consumes_and_says_so(house):
    await house.install()
    assert (house.state("mode"), house.notice) == ("self_consume", None)
    assert "history" in " ".join(house.attribute("reason", "warnings"))
