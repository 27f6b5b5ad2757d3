import json
import re
from xml.etree import ElementTree

import pytest
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.history import get_significant_states
from pytest import approx
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.flatwatt.picture import RED
from tests.home_assistant.house import BATTERY, at
from tests.home_assistant.service import KEY, ROOT


@pytest.mark.parametrize("start_time", ["2026-01-14T18:00:00+01:00"])
async def test_the_setpoint_follows_the_live_load_without_a_new_plan(house):
    await house.record_past()
    await house.install()
    request, setpoints = house.request, []
    for load, pv in ((300, 0), (2500, 0.5), (200, 1.2), (9000, 0)):
        house.measure(load=load, pv=pv)
        await house.settle()
        setpoints.append(int(house.state("setpoint")))
    assert setpoints == [-300, -2000, 1000, -5000]
    assert house.request is request


@pytest.mark.parametrize("start_time", ["2026-01-14T04:45:00+01:00"])
async def test_the_last_cheap_quarter(house):
    await house.record_past()
    house.measure(soc=20)
    await house.install()
    assert (house.state("mode"), house.attribute("mode", "power")) == ("charge", 4000)
    assert (house.state("setpoint"), house.attribute("setpoint", "estimated")) == ("4000", [])
    assert float(house.state("reserve")) >= float(house.state("charge_target")) >= 29.5
    assert "Charging" in house.state("reason")
    first = {"start": "2026-01-14T04:45:00+01:00", "mode": "charge", "power": 4000, "soc": 29.5}
    assert house.attribute("plan", "intervals")[0] == first | {
        "load": 400,
        "pv": 0,
        "grid": 4400,
        "buy_price": 0.1,
        "sell_price": 0.05,
        "cost": 0.11,
    }


@pytest.mark.parametrize("start_time", ["2026-01-14T18:00:00+01:00"])
async def test_exporting_is_negative(house):
    await house.record_past()
    house.measure(soc=100)
    spike = {"periods": [{"from": "18:00:00", "to": "18:15:00", "price": 2}]}
    await house.install(battery=BATTERY | {"grid_discharging": True}, sell_price=spike)
    assert (house.state("mode"), house.attribute("mode", "power")) == ("export", -5000)
    assert house.state("setpoint") == "-5000"
    assert house.attribute("plan", "intervals")[0]["cost"] == approx(-3.5 * 0.25 * 2)


async def test_a_low_battery_gets_no_warning_about_shares(house):
    await house.record_past()
    house.measure(soc=9)
    await house.install()
    assert house.attribute("reason", "warnings") == []


@pytest.mark.parametrize("start_time", ["2026-01-14T02:00:00+01:00"])
async def test_the_reason_names_the_target(house):
    await house.record_past()
    house.measure(soc=20)
    await house.install()
    (energy,) = re.findall(r"to ([\d.]+) kWh", house.state("reason"))
    assert 10 * float(energy) == approx(house.attribute("mode", "target"), abs=0.6)


async def test_the_picture_shows_the_plan_to_scale(house, hass_client):
    await house.record_past()
    await house.install()
    address = house.hass.states.get("image.flatwatt_picture").attributes["entity_picture"]
    reply = await (await hass_client()).get(address)
    picture = ElementTree.fromstring(await reply.read())
    assert reply.content_type == "image/svg+xml"
    assert {"Price in EUR/kWh", "Power in kW", "Charge in %", "06:00", "Thu"} <= {
        *picture.itertext()
    }
    buying = next(each.get("d") for each in picture if each.get("stroke") == RED)
    heights = [float(y) for y in re.findall(r"V([\d.]+)", buying)]
    marks = {each.text: float(each.get("y")) - 4 for each in picture[::-1] if each.get("y")}
    zero = max(heights) + (max(heights) - min(heights)) / 3
    prices = [0.4 * (zero - y) / (zero - marks["0.4"]) for y in heights]
    assert prices == approx(list(house.planned("buy_price").values()), abs=0.002)


async def test_the_plan_stays_out_of_the_database(house, caplog):
    await house.install()
    await async_wait_recording_done(house.hass)
    found = await get_instance(house.hass).async_add_executor_job(
        get_significant_states, house.hass, at("2026-01-13T00:00Z"), None, ["sensor.flatwatt_plan"]
    )
    (stored,) = found["sensor.flatwatt_plan"]
    assert set(stored.attributes) == {"device_class", "friendly_name"}
    assert len(house.attribute("plan", "intervals")) == 144


async def test_diagnostics_have_no_key_and_no_history(house, hass_client):
    await house.record_past()
    await house.install()
    found = await get_diagnostics_for_config_entry(house.hass, hass_client, house.entry)
    assert KEY not in json.dumps(found)
    assert found["request"]["history"] == {"load": 288, "pv": 288}
    assert len(found["plan"]["intervals"]) == 144


def test_every_problem_has_its_message():
    folder = ROOT / "custom_components/flatwatt"
    code = "".join(file.read_text("utf-8") for file in folder.rglob("*.py"))
    texts = json.loads((folder / "translations/en.json").read_text("utf-8"))
    assert set(re.findall(r'(?:Problem|Mistake)\(\s*"(\w+)"', code)) == set(texts["exceptions"])
    for step in texts["options"]["step"].keys() - {"init", "remove_battery", "remove_car"}:
        assert texts["options"]["step"][step] == texts["config"]["step"][step]
