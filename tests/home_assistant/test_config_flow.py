import json

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.data_entry_flow import InvalidData
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home_assistant.house import BATTERY, CAR, CHEAP_NIGHTS, OPTIONS, SENSORS, WATTS
from tests.home_assistant.service import KEY, ROOT

TEXTS = json.loads((ROOT / "custom_components/flatwatt/translations/en.json").read_text("utf-8"))


async def fill_in(house, *forms):
    flows = house.hass.config_entries.flow
    result = await flows.async_init("flatwatt", context={"source": "user"})
    for answers in forms:
        assert not result["errors"]
        result = await flows.async_configure(result["flow_id"], answers)
    await house.settle()
    return result


def login(house):
    return {"url": house.service.url, "api_key": KEY}


def up_to(house, step):
    """The answers before that step."""
    forms = {"devices": {"devices": "battery_and_car"}, "battery": BATTERY, "car": CAR} | OPTIONS
    return [login(house), *list(forms.values())[: list(forms).index(step)]]


def problem_in(result):
    assert result["errors"] == {"base": "problem"}
    return result["description_placeholders"]["problem"]


async def test_from_the_first_form_to_a_plan(house, hass_client):
    """Through the web API, as the browser does it."""
    await house.record_past()
    assert await async_setup_component(house.hass, "config", {})
    browser, flows = await hass_client(), "/api/config/config_entries/flow"
    result = await (await browser.post(flows, json={"handler": "flatwatt"})).json()
    sloppy = {"url": f" 127.0.0.1:{house.service.port}/ ", "api_key": f"{KEY}\n"}
    sizes = {"soc": "sensor.soc", "capacity": 10, "charge_power": 4, "discharge_power": 5}
    for answers in (
        sloppy,
        {"devices": "battery_and_car"},
        sizes,
        CAR,
        SENSORS,
        {},
        CHEAP_NIGHTS,
        {},
    ):
        labels = TEXTS["config"]["step"][result["step_id"]]["data"]
        assert {field["name"] for field in result["data_schema"]} <= set(labels)
        result = await (await browser.post(f"{flows}/{result['flow_id']}", json=answers)).json()
    await house.settle()

    (entry,) = house.hass.config_entries.async_entries("flatwatt")
    assert (entry.version, entry.minor_version, entry.data) == (2, 1, login(house))
    defaults = {"battery": BATTERY | {"round_trip_efficiency": 90}, "sell_price": {}}
    assert entry.options == OPTIONS | defaults | {"car": CAR}
    assert house.state("plan") == "2026-01-15T11:00:00+00:00"
    assert "charge" in {each["mode"] for each in house.attribute("plan", "intervals")}
    assert (await fill_in(house))["reason"] == "single_instance_allowed"


async def test_a_car_alone_is_not_asked_for_a_battery(house):
    await fill_in(house, login(house), {"devices": "car"}, CAR, SENSORS, {}, CHEAP_NIGHTS, {})
    assert house.attribute("reason", "problem") is None
    assert house.hass.states.get("sensor.flatwatt_mode") is None


async def test_a_template_helper_without_a_device_class_can_be_picked(house):
    form = await fill_in(house, *up_to(house, "sensors"))
    assert "device_class" not in form["data_schema"].schema["load"].config
    house.hass.states.async_set("sensor.own", 300, WATTS | {"device_class": None})
    form = await house.hass.config_entries.flow.async_configure(
        form["flow_id"], {"load": ["sensor.own"]}
    )
    assert form["step_id"] == "grid"


@pytest.mark.parametrize(
    ("url", "key", "words"),
    [
        ("{url}", "wrong", "needs another API key"),
        ("{url}", "", "needs another API key"),
        ("{url}", "two\nlines", "needs another API key"),
        ("{url}", "clé€", "needs another API key"),
        ("{url}/elsewhere", KEY, "HTTP 404, but not with a plan"),
        ("{stopped}", KEY, "cannot be reached"),
        ("ftp://127.0.0.1", KEY, "Give an address such as"),
        ("http://me:secret@127.0.0.1", KEY, "without a user name"),
        ("http://127.0.0.1:port", KEY, "Give an address such as"),
        ("", KEY, "Give an address such as"),
    ],
)
async def test_the_address_and_key_are_checked_at_once(house, own_service, url, key, words):
    url = url.format(url=house.service.url, stopped=own_service.url)
    result = await fill_in(house, {"url": url, "api_key": key})
    assert words in problem_in(result)
    result = await house.hass.config_entries.flow.async_configure(result["flow_id"], login(house))
    assert result["step_id"] == "devices"


@pytest.mark.parametrize("slip", [{"capacity": 10_000}, {"charge_power": 5000}])
async def test_a_battery_in_watts_is_refused(house, slip):
    with pytest.raises(InvalidData) as refusal:
        await fill_in(house, *up_to(house, "battery"), BATTERY | slip)
    assert list(refusal.value.schema_errors) == list(slip)


async def test_a_battery_left_at_zero_is_refused(house):
    result = await fill_in(house, *up_to(house, "battery"), BATTERY | {"discharge_power": 0})
    assert "must be above 0" in problem_in(result)


@pytest.mark.parametrize("recorder_config", [{"exclude": {"entities": ["sensor.hidden"]}}])
@pytest.mark.parametrize(
    ("change", "state", "attributes", "words"),
    [
        ({"soc": "sensor.odd"}, 5, {"unit_of_measurement": "kWh"}, "reads 5 kWh"),
        ({"soc": "sensor.odd"}, 255, {"unit_of_measurement": "%"}, "from 0 to 100 %"),
        ({"load": ["sensor.odd"]}, 2, WATTS | {"unit_of_measurement": "A"}, 'the unit "A"'),
        ({"load": ["sensor.odd"]}, 2, {"unit_of_measurement": "W"}, "state class measurement"),
        ({"pv": ["sensor.odd"]}, 2, {"unit_of_measurement": "kWh"}, "class total_increasing"),
        ({"load": ["sensor.odd"]}, "unavailable", WATTS, "its state is unavailable"),
        ({"load": ["sensor.hidden"]}, 2, WATTS, "excluded from the recorder"),
        ({"load": ["sensor.gone"]}, 2, WATTS, "sensor.gone does not exist"),
        ({"pv": ["sensor.odd"]}, -900, WATTS, "reads -900 W, but solar production must be"),
        ({"load": []}, 2, WATTS, "at least one"),
        ({"pv": ["sensor.load"]}, 2, WATTS, "both as load and"),
    ],
)
async def test_a_sensor_that_cannot_work_is_named(house, change, state, attributes, words):
    for entity_id in ("sensor.odd", "sensor.hidden"):
        house.hass.states.async_set(entity_id, state, attributes)
    step = "battery" if "soc" in change else "sensors"
    assert words in problem_in(await fill_in(house, *up_to(house, step), OPTIONS[step] | change))


@pytest.mark.parametrize(
    ("step", "change", "words"),
    [
        ("car", {"capacity": None}, "state of charge and its capacity"),
        ("car", {"soc": None, "capacity": None}, "fixed energy"),
        ("car", {"energy": 20}, "only a fixed energy"),
        ("car", {"power": 3.2}, "less than 6 A"),
        ("car", {"meter": "sensor.soc"}, 'sensor.soc has the unit "%"'),
        ("car", {"soc": "sensor.load"}, "sensor.load reads 400 W"),
        ("car", {"target": "sensor.load"}, "from 0 to 100"),
        ("car", {"departure": "sensor.soc"}, "must be a time"),
        ("grid", {"peak_price": 4}, "needs the grid meter"),
        ("grid", {"peak_price": 4, "peak_meter": "sensor.soc"}, "sensor.soc has the unit"),
    ],
)
async def test_a_car_or_a_peak_price_that_cannot_work_is_refused(house, step, change, words):
    answers = {k: v for k, v in ((CAR if step == "car" else {}) | change).items() if v}
    assert words in problem_in(await fill_in(house, *up_to(house, step), answers))


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ({}, "Give a price entity"),
        ({"periods": CHEAP_NIGHTS["periods"]}, "outside the periods"),
        ({"tax": 21}, "Give a price entity"),
        ({"entity": "sensor.price_now"}, "may show only the current price"),
        ({"fixed": 0.3, "factor": 0.8}, "only to a price entity"),
        ({"entity": "sensor.crowns"}, "SEK/kWh, but Home Assistant's currency is EUR"),
    ],
)
async def test_a_tariff_that_cannot_work_is_refused(house, answers, words):
    house.hass.states.async_set("sensor.price_now", 0.3, {"unit_of_measurement": "EUR/kWh"})
    listed = [{"start": f"2026-01-14T0{hour}:00", "price": 1} for hour in range(3)]
    attributes = {"unit_of_measurement": "SEK/kWh", "prices": listed}
    house.hass.states.async_set("sensor.crowns", 1, attributes)
    assert words in problem_in(await fill_in(house, *up_to(house, "buy_price"), answers))


@pytest.mark.parametrize(
    ("step", "answers", "field", "wanted"),
    [
        ("battery", BATTERY | {"reserve": 30}, "soc_min", "30%"),
        ("battery", BATTERY | {"inverter_limit": 3}, "inverter_limit", 3),
        ("grid", OPTIONS["grid"] | {"import_limit": 3.5}, "import_limit", 3.5),
        ("sensors", {"load": ["sensor.load"]}, "history", {"load": []}),
    ],
)
async def test_an_option_takes_effect_at_once(house, step, answers, field, wanted):
    await house.install()
    flows = house.hass.config_entries.options
    menu = await flows.async_init(house.entry.entry_id)
    form = await flows.async_configure(menu["flow_id"], {"next_step_id": step})
    shown = {
        str(k): k.description["suggested_value"]
        for k in form["data_schema"].schema
        if k.description
    }
    assert shown == OPTIONS[step]
    await flows.async_configure(menu["flow_id"], answers)
    await house.settle()
    assert house.entry.options == OPTIONS | {step: answers}
    assert (house.request[field], house.attribute("reason", "problem")) == (wanted, None)


async def test_a_car_is_added_and_the_battery_removed(house):
    await house.install()
    flows = house.hass.config_entries.options
    for step, answers in (("car", CAR), ("remove_battery", {})):
        menu = await flows.async_init(house.entry.entry_id)
        assert ("remove_battery" in menu["menu_options"]) == (step != "car")
        await flows.async_configure(menu["flow_id"], {"next_step_id": step})
        await flows.async_configure(menu["flow_id"], answers)
        await house.settle()
    assert (house.state("car_current"), house.attribute("reason", "problem")) == ("0", None)
    assert house.hass.states.get("sensor.flatwatt_mode") is None


async def test_moving_to_a_service_without_a_key(house, own_service):
    await house.install()
    own_service.start(key=None)
    form = await house.entry.start_reconfigure_flow(house.hass)
    flows = house.hass.config_entries.flow
    result = await flows.async_configure(form["flow_id"], {"url": own_service.url})
    await house.settle()
    assert (result["reason"], house.entry.data) == (
        "reconfigure_successful",
        {"url": own_service.url},
    )
    assert house.attribute("reason", "problem") is None


async def test_an_entry_of_a_later_version_is_left_alone(house):
    entry = MockConfigEntry(domain="flatwatt", version=3, data=login(house), options=OPTIONS)
    entry.add_to_hass(house.hass)
    await house.hass.config_entries.async_setup(entry.entry_id)
    assert (entry.state, entry.options) == (ConfigEntryState.MIGRATION_ERROR, OPTIONS)
