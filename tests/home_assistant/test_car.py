from datetime import timedelta

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest import approx

from custom_components.flatwatt.car.wallbox import Wallbox
from tests.home_assistant.garage import Garage
from tests.home_assistant.house import BATTERY, CAR, at, usual_load

FIXED = {k: v for k, v in CAR.items() if k not in ("soc", "capacity")} | {"energy": 11}


@pytest.fixture
def start_time():
    return "2026-01-13T22:00:00+01:00"


async def arrive(house, service=None, **options):
    await house.record_past()
    house.plug(True)
    await house.install(service, **{"battery": None, "car": CAR} | options)


def asked(house):
    assert house.attribute("reason", "problem") is None
    (car,) = house.request["appliances"]
    return car["energy"], car.get("latest")


async def leave_soon(house, time="23:00"):
    await house.call("time.set_value", entity_id="time.flatwatt_car_departure", time=time)
    await house.wait(seconds=11)


@pytest.mark.parametrize(
    ("wallbox", "power", "within", "enough"),
    [
        ((11, 3, 6, 230), 11, 16, 16),
        ((11, 3, 6, 230), 10.9, 15, 16),
        ((11, 3, 6, 230), 4.14, 6, 6),
        ((11, 3, 6, 230), 1, 0, 6),
        ((11, 3, 6, 230), 0, 0, 0),
        ((7.4, 1, 6, 230), 99, 32, 32),
        ((9.6, 1, 8, 240), 2, 8, 9),
    ],
)
def test_a_power_in_whole_amperes(wallbox, power, within, enough):
    wallbox = Wallbox(*wallbox)
    assert (wallbox.current_within(power), wallbox.current_for(power)) == (within, enough)


async def test_a_car_without_a_battery_waits_for_the_cheap_hours(house):
    await arrive(house)
    assert asked(house) == (30, "2026-01-14T07:00:00+01:00")
    charging = {time: watts for time, watts in house.planned("car").items() if watts}
    assert sum(charging.values()) / 4000 == approx(30, abs=0.01)
    assert {dt_util.as_local(time).hour for time in charging} <= {2, 3, 4}
    assert (house.state("car_current"), house.state("car_power")) == ("0", "0")
    assert "02:00" in house.state("car_reason")
    assert house.state("reason") == house.state("car_reason")


async def test_the_plug_the_target_and_the_departure_each_bring_a_plan(house):
    await house.install(car=CAR)
    assert (asked(house), "not plugged in" in house.state("car_reason")) == ((0, None), True)
    house.plug(True)
    await house.wait(seconds=11)
    await house.call("number.set_value", entity_id="number.flatwatt_car_target", value=50)
    await leave_soon(house)
    assert asked(house) == (12, "2026-01-13T23:00:00+01:00")
    assert (house.state("car_current"), house.state("car_power")) == ("16", "11000")
    await house.restart()
    assert asked(house)[1] == "2026-01-13T23:00:00+01:00"
    house.plug(False)
    await house.wait(seconds=11)
    assert house.state("car_current") == "0"


@pytest.mark.parametrize(
    ("state", "departure"),
    [
        ("06:30:00", "2026-01-14T06:30:00+01:00"),
        ("2026-01-16 08:00:00", "2026-01-16T08:00:00+01:00"),
        ("2026-01-14T04:00:00+00:00", "2026-01-14T05:00:00+01:00"),
        ("2026-01-10 08:15:00", "2026-01-14T08:15:00+01:00"),
        ("unavailable", "2026-01-14T07:00:00+01:00"),
    ],
)
async def test_the_users_own_entities(house, state, departure):
    house.hass.states.async_set("input_datetime.leaving", state)
    house.hass.states.async_set("number.limit", 90)
    await arrive(house, car=CAR | {"target": "number.limit", "departure": "input_datetime.leaving"})
    assert asked(house) == (36, departure)
    assert house.hass.states.async_entity_ids("time") == []


async def test_a_fixed_energy_is_counted_down_across_a_restart(house):
    await arrive(house, car=FIXED)
    await leave_soon(house)
    house.measure(wallbox=11_000, load=11_400)
    await house.wait(minutes=30)
    await house.restart()
    assert asked(house)[0] == approx(5.5)
    await house.wait(minutes=30)
    assert (house.state("car_current"), asked(house)[0]) == ("0", 0)
    house.measure(wallbox=0, load=400)
    for is_in in (False, True):
        house.plug(is_in)
        await house.wait(seconds=11)
    assert asked(house)[0] == 11


async def test_a_car_that_sleeps_keeps_its_charge_and_one_that_never_told_is_empty(house):
    house.measure(car="unavailable")
    await arrive(house)
    assert asked(house)[0] == 48
    assert "taken to be empty" in house.attribute("reason", "warnings")[0]
    house.measure(car=70)
    await house.wait(seconds=11)
    assert asked(house)[0] == 6
    house.measure(car="unavailable")
    house.hass.states.async_set("binary_sensor.plug", "unavailable")
    await house.wait(minutes=15)
    assert asked(house)[0] == 6


@pytest.mark.parametrize("is_in_load", [True, False])
async def test_its_charging_is_kept_out_of_the_forecast(house, is_in_load):
    hours = [dt_util.utcnow() - timedelta(hours=ago) for ago in range(1, 73)]
    drawn = {time: 11_000 for time in hours if dt_util.as_local(time).hour in (2, 3)}
    load = {t: 1000 * usual_load(t) + is_in_load * drawn.get(t, 0) for t in hours}
    await house.import_means("sensor.load", "W", load)
    await house.import_means("sensor.wallbox", "W", drawn)
    await house.install(car=CAR | {"is_in_load": is_in_load})
    assert house.planned("load")[at("2026-01-14T02:30+01:00")] == approx(400, abs=10)
    house.measure(wallbox=4000, load=400 + 4000 * is_in_load)
    await house.call("switch.turn_on", entity_id="switch.flatwatt_pause")
    assert house.state("setpoint") == "-4400"


async def test_it_gives_way_to_an_oven_and_waits_before_it_starts_again(house):
    await arrive(house, grid={"import_limit": 12})
    await leave_soon(house)
    assert asked(house)
    steps = [
        (40, 11_000, 400, 16),
        (10, 11_000, 4000, 11),  # 8 kW are left.
        (10, 7590, 7500, 11),  # The meters may still disagree.
        (30, 7590, 8500, 0),
        (60, 0, 400, 0),
        (125, 0, 400, 16),
    ]
    for seconds, wallbox, rest, current in steps:
        house.measure(wallbox=wallbox, load=wallbox + rest)
        await house.wait(seconds=seconds)
        assert int(house.state("car_current")) == current
        assert ("import limit" in house.state("car_reason")) == (current < 16)


@pytest.mark.parametrize("start_time", ["2026-01-14T12:00:00+01:00"])
async def test_it_follows_a_sun_that_was_not_expected(house):
    await arrive(house)
    for pv, current in ((3, 0), (6, 8), (20, 16), (4.6, 6), (4.4, 0)):
        house.measure(pv=pv)
        await house.wait(seconds=31)
        assert int(house.state("car_current")) == current


async def test_without_a_plan_or_in_a_pause_it_charges_within_the_fuse(house, own_service):
    await arrive(house, own_service, grid={"import_limit": 8})
    assert (house.state("car_current"), house.notice.translation_key) == ("11", "no_plan")
    own_service.start()
    await house.wait(minutes=2, seconds=1)
    await leave_soon(house, "21:00")
    assert house.state("car_current") == "0"
    await house.call("switch.turn_on", entity_id="switch.flatwatt_pause")
    assert house.state("car_current") == "11"


@pytest.mark.parametrize("battery", [None, BATTERY | {"inverter_limit": 5}])
async def test_under_a_peak_price_it_stays_within_the_planned_power(house, battery):
    grid = {"peak_price": 5, "peak_meter": "sensor.grid", "curtail": True, "export_limit": 2}
    await arrive(house, battery=battery, grid=grid, buy_price={"fixed": 0.3})
    await leave_soon(house, "02:00")
    await house.wait(seconds=30)
    assert asked(house)[0] == 30
    planned = house.attribute("plan", "intervals")[0]["car"]
    assert max(house.planned("grid").values()) < 9500
    assert 0 <= planned - int(house.state("car_power")) < 690 < planned


async def test_the_blueprint(house):
    await house.record_past()
    await house.install(car=CAR)
    garage = Garage(house.hass)
    assert await async_setup_component(house.hass, "automation", {"automation": garage.automation})
    house.plug(True)
    await house.wait(seconds=11)
    await leave_soon(house)
    await house.hass.config_entries.async_unload(house.entry.entry_id)
    await house.wait(seconds=50)
    assert garage.writes == [{"current": 0}, {"current": 16, "power": 11_000}]
    await house.wait(seconds=11)
    assert garage.current == 6
    await house.call("automation.turn_off", entity_id="all")
