"""What users of release 0.2 have stored or built on. The expected values here never change."""

import json
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import load_yaml_dict
from pytest import approx
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home_assistant.house import COUNTER, WATTS, at
from tests.home_assistant.inverter import MODES, Inverter
from tests.home_assistant.service import ROOT
from tests.home_assistant.suppliers import (
    NordPoolCloud,
    add_entry,
    add_tibber,
    publish_custom_nord_pool,
    publish_octopus,
    slots,
    spot,
)
from tests.home_assistant.test_solar import add_forecast_solar

# An entry of .storage/core.config_entries, at version 1.1.
STORED = json.loads(Path(__file__).with_name("release_0_2.json").read_text("utf-8"))
ENTITIES = {
    "mode": {"device_class": "enum", "options": list(MODES), "power": 4000},
    "setpoint": {"device_class": "power", "unit_of_measurement": "W", "estimated": []},
    "reserve": {"unit_of_measurement": "%"},
    "charge_target": {"unit_of_measurement": "%"},
    "reason": {"problem": None, "warnings": []},
    "plan": {"device_class": "timestamp"},
}
NIGHT_FEE = [{"from": "22:00:00", "price": 0.02}, {"from": "06:15:00", "price": 0.07}]


@pytest.fixture
def start_time():
    return "2026-01-14T04:45:00+01:00"


async def open_stored(house, **forms):
    kept = ("domain", "entry_id", "version", "minor_version", "source", "title", "unique_id")
    house.entry = MockConfigEntry(
        **{name: STORED[name] for name in kept},
        data=STORED["data"] | {"url": house.service.url},
        options=STORED["options"] | forms,
    )
    house.entry.add_to_hass(house.hass)
    await house.hass.config_entries.async_setup(house.entry.entry_id)
    await house.wait(seconds=0)
    assert house.entry.state is ConfigEntryState.LOADED
    assert house.attribute("reason", "problem") is None


def assert_prices(house, field, price):
    """For each quarter up to midnight."""
    now, sent = dt_util.utcnow(), house.planned(field)
    times = [now + timedelta(minutes=15 * quarter) for quarter in range(77)]
    assert [sent[time] for time in times] == approx([price(time) for time in times], abs=1e-5)


def night_fee(time):
    return 0.07 if "06:15" <= f"{dt_util.as_local(time):%H:%M}" < "22:00" else 0.02


async def test_the_battery_opens_whole(house):
    await open_stored(house)
    wanted = {"capacity": 10, "power_max": 4, "power_min": -5, "soc_min": "20%"}
    wanted |= {"charge_efficiency": 0.9, "discharge_efficiency": 0.9, "wear_cost": 0.02}
    wanted |= {"grid_charging": True, "grid_discharging": False}
    wanted |= {"import_limit": 9, "export_limit": 3}
    assert {name: house.request[name] for name in wanted} == approx(wanted)
    assert (house.request["soc_start"], house.entry.version) == ("50%", 2)
    assert house.entry.data == {"url": house.service.url, "api_key": "key-of-the-tests"}


async def test_the_forms_take_what_was_migrated(house):
    await open_stored(house)
    migrated, flows = dict(house.entry.options), house.hass.config_entries.options
    period = {"from": "02:00:00", "to": "05:00:00", "price": 0.1}
    assert migrated["buy_price"] == {"fixed": 0.4, "periods": [period]}
    for step, answers in migrated.items():
        menu = await flows.async_init(house.entry.entry_id)
        await flows.async_configure(menu["flow_id"], {"next_step_id": step})
        await flows.async_configure(menu["flow_id"], answers)
        await house.settle()
        assert answers.items() <= house.entry.options[step].items()
    assert flows.async_progress() == []


async def test_the_sensors_open_whole(house):
    await house.record_past()
    await house.import_means("sensor.shed", "W", {at(f"2026-01-14T0{h}:00Z"): 100 for h in (1, 2)})
    house.hass.states.async_set("sensor.shed", 100, WATTS)
    house.hass.states.async_set("sensor.yield", 5000, COUNTER)
    house.hass.states.async_set("number.level", 70, {"unit_of_measurement": "%"})
    sensors = {"soc": "number.level", "load": ["sensor.load", "sensor.shed"]}
    sensors |= {"pv": ["sensor.yield"], "solar_forecast": [await add_forecast_solar(house.hass)]}
    await open_stored(house, sensors=sensors)
    assert house.request["soc_start"] == "70%"
    assert set(house.request["history"]["load"].values()) == {0.5}
    assert house.attribute("setpoint", "estimated") == ["pv"]
    assert max(each["pv"] for each in house.attribute("plan", "intervals")) == 2000


@pytest.mark.parametrize(
    ("tariff", "price"),
    [
        ({"fixed": 0.3}, lambda time: 0.3),
        ({"fixed": 0.2, "tax": 21.0, "daily": []}, lambda time: 0.242),
        ({"daily": NIGHT_FEE}, night_fee),
        ({"daily": NIGHT_FEE[:1], "fixed": 0.1}, lambda time: 0.12),
        ({"daily": NIGHT_FEE, "fixed": 0.1, "tax": 25.0}, lambda t: (night_fee(t) + 0.1) * 1.25),
        (
            {"daily": [*NIGHT_FEE, {"from": "00:00:00", "price": 0.0}]},
            lambda time: night_fee(time) if time >= at("2026-01-14T06:15+01:00") else 0,
        ),
    ],
)
async def test_a_tariff_without_an_entity_opens_whole(house, tariff, price):
    await open_stored(house, buy_price=tariff, sell_price={})
    assert_prices(house, "buy_price", price)
    assert_prices(house, "sell_price", lambda time: 0)


async def add_nord_pool(hass):
    entry = MockConfigEntry(domain="nordpool", data={"areas": ["FI"], "currency": "EUR"})
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    return "sensor.nord_pool_fi_current_price"


async def add_source(hass, source):
    """Its entity, and the minutes for which each of its prices holds."""
    if source == "nordpool":
        return await add_nord_pool(hass), 15
    if source == "tibber":
        return await add_tibber(hass, ["Flat"]), 15
    if source == "custom nordpool":
        return publish_custom_nord_pool(hass, "Øre/kWh", 100), 15
    if source == "octopus":
        return publish_octopus(hass, add_entry(hass, "octopus_energy"), "1_100"), 30
    name, start, value = source.split()
    hours = slots(dt_util.now().date(), 60)
    attributes = {name: [{start: time, value: spot(time)} for time, _ in hours]}
    attributes["cheapest_hours"] = [{"start": time, "rank": 1} for time, _ in hours[:3]]
    hass.states.async_set("sensor.prices", 0.1, attributes | {"unit_of_measurement": "€/kWh"})
    return "sensor.prices", 60


@pytest.mark.parametrize(
    "source",
    [
        *("nordpool", "tibber", "custom nordpool", "octopus", "prices_today time price"),
        *("prices start value", "raw_today hour price", "data start_time price_per_kwh"),
    ],
)
async def test_a_tariff_with_an_entity_opens_whole(house, source):
    with patch("pynordpool.NordPoolClient._get", NordPoolCloud()):
        entity, minutes = await add_source(house.hass, source)
        buying = {"entity": entity, "daily": NIGHT_FEE, "fixed": 0.1, "tax": 25.0}
        await open_stored(house, buy_price=buying, sell_price={"entity": entity, "fixed": -0.01})

    def market(time):
        return spot(time.replace(minute=time.minute // minutes * minutes))

    assert_prices(house, "buy_price", lambda time: (market(time) + night_fee(time) + 0.1) * 1.25)
    assert_prices(house, "sell_price", lambda time: market(time) - 0.01)


async def test_the_entities_keep_their_ids_and_attributes(house):
    await house.record_past()
    house.measure(soc=30)
    await open_stored(house)
    for key, attributes in ENTITIES.items():
        registered = er.async_get(house.hass).async_get(f"sensor.flatwatt_{key}")
        assert registered.unique_id == f"{STORED['entry_id']}_{key}"
        assert {name: house.attribute(key, name) for name in attributes} == attributes
    assert (house.state("mode"), house.state("setpoint")) == ("charge", "4000")
    assert house.attribute("mode", "target") == round(float(house.state("charge_target"))) >= 39
    assert 39 <= float(house.state("reserve")) <= 100
    assert house.state("plan") == "2026-01-15T15:45:00+00:00"
    assert "cost" in house.attribute("plan", "summary")
    first = {"start": "2026-01-14T04:45:00+01:00", "mode": "charge", "power": 4000, "soc": 39}
    first |= {"load": 400, "pv": 0}
    assert first.items() <= house.attribute("plan", "intervals")[0].items()


async def test_the_blueprint_takes_every_released_input(house):
    inputs = {"mode_sensor": "sensor.other", "resend": False}
    inputs["further_modes"] = ["idle", "feed_in", "export"]
    await (inverter := Inverter()).automate(house.hass, **inputs)
    for mode in MODES:
        house.hass.states.async_set("sensor.other", mode, {"power": -900, "target": 40})
        await house.settle()
    assert inverter.writes == [{"mode": mode, "power": 900, "target": 40} for mode in MODES]


def test_the_blueprint_requires_no_new_input():
    path = ROOT / "blueprints/automation/flatwatt/follow_mode.yaml"
    inputs = dict(load_yaml_dict(path)["blueprint"]["input"])
    for name in [name for name, section in inputs.items() if "input" in section]:
        inputs |= inputs.pop(name)["input"]
    required = {name for name, declared in inputs.items() if "default" not in declared}
    assert required == {"self_consume", "hold", "charge"}
    assert {*MODES, "mode_sensor", "further_modes", "resend"} <= set(inputs)
