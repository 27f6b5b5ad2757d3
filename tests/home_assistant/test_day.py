"""Time moves, the recorder compiles, the service plans, and an inverter follows."""

from datetime import timedelta
from random import Random

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest import approx
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)

from tests.home_assistant.house import at, by_time, usual_load, usual_pv
from tests.home_assistant.inverter import Inverter

HOURS = 5 / 60


def bill(grid, time):
    price = 0.1 if 2 <= dt_util.as_local(time).hour < 5 else 0.4
    return HOURS * grid * (price if grid > 0 else 0.05)


async def test_a_day_with_a_wrong_forecast(house):
    """The home needs 11 kWh outside the cheap hours, so the best is to fill up in them."""
    assert await async_setup_component(house.hass, "sensor", {})
    await house.record_past(days=7)
    inverter, untouched = Inverter(energy=1), Inverter(energy=1)
    house.measure(soc=10)
    await inverter.automate(house.hass)
    await house.install()

    random, plans, energies, paid, paid_without = Random(1), set(), {}, 0, 0
    for _ in range(288):
        now = dt_util.utcnow()
        load, pv = (
            usual_load(now) * random.uniform(0.5, 1.6),
            usual_pv(now) * random.uniform(0, 1.5),
        )
        house.measure(load=1000 * load, pv=pv)
        grid = inverter.run(pv - load, HOURS)
        assert inverter.mode != "charge" or 2 <= dt_util.as_local(now).hour < 5
        assert inverter.mode != "hold" or inverter.energy < 1.5  # It only guards the reserve.
        paid += bill(grid, now)
        paid_without += bill(untouched.run(pv - load, HOURS), now)
        house.measure(soc=round(10 * inverter.energy))
        await house.wait(minutes=5)
        do_adhoc_statistics(house.hass, start=now)
        await async_wait_recording_done(house.hass)
        plans.add(at(house.request["start"]))
        energies[f"{dt_util.now():%H:%M}"] = inverter.energy

    midnight = at("2026-01-14T00:00+01:00")
    assert plans == {midnight + timedelta(minutes=15 * quarter) for quarter in range(97)}
    assert max(by_time(house.request["history"]["load"])) == at("2026-01-14T23:45+01:00")
    assert (energies["05:00"], energies["00:00"]) == approx((10, 1), abs=0.15)
    # 9 kWh stored: 8.55 kWh less at 0.40, for 9.47 kWh more at 0.10.
    assert paid_without - paid >= 0.98 * (9 * 0.95 * 0.4 - 9 / 0.95 * 0.1)
    modes = [write["mode"] for write in inverter.writes]
    # One write for each cheap quarter, and two for each time that the reserve is guarded.
    assert modes.count("charge") <= 12
    assert len(modes) - modes.count("charge") <= 2 * modes.count("hold") <= 6
    assert house.notice is None


@pytest.mark.parametrize(
    ("start_time", "cheap_quarters"),
    [("2026-03-29T01:00:00+01:00", 8), ("2026-10-25T01:00:00+02:00", 16)],
)
async def test_a_clock_change(house, cheap_quarters):
    """The cheap hours from 02:00 to 05:00 are two in spring and four in autumn."""
    await house.record_past()
    house.measure(soc=10)
    await house.install()
    first = dt_util.utcnow()
    prices = house.planned("buy_price")
    cheap = [time for time in prices if prices[time] == 0.1 and time < first + timedelta(hours=12)]
    assert (cheap[0], len(cheap)) == (first + timedelta(hours=1), cheap_quarters)
    evening = [each for each in house.attribute("plan", "intervals") if each["load"] > 1000]
    assert (evening[0]["start"][11:16], len(evening)) == ("17:00", 16)

    inverter, charged = Inverter(energy=1), []
    for _ in range(24):
        now = dt_util.utcnow()
        assert at(house.request["start"]) == now
        if inverter.run(-0.4, 0.25, setpoint=int(house.state("setpoint")) / 1000) > 0.41:
            charged.append(now)
        house.measure(soc=10 * inverter.energy)
        await house.wait(minutes=15)
    assert len(charged) >= 8
    assert set(charged) <= set(cheap)
