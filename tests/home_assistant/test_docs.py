"""The YAML on the docs pages works as printed."""

import re
from datetime import datetime
from itertools import groupby
from operator import itemgetter

import yaml
from homeassistant.helpers.template import Template
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.home_assistant.house import CAR
from tests.home_assistant.service import ROOT


def printed_in(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return [yaml.safe_load(block) for block in re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)]


AUTOMATION, FORCING, PICTURE, CARD = printed_in("home-assistant.md")
(EXPORT_AUTOMATION,) = printed_in("home-assistant-prices.md")
(CAR_CARD,) = printed_in("home-assistant-car.md")


async def test_the_setpoint_automation(house):
    await house.install()
    writes = async_mock_service(house.hass, "number", "set_value")
    assert await async_setup_component(house.hass, "automation", {"automation": AUTOMATION})
    house.measure(load=1234)
    await house.settle()
    await house.hass.config_entries.async_unload(house.entry.entry_id)
    await house.settle()
    assert [write.data["value"] for write in writes] == [-1234, 0]


async def test_the_export_automation(house):
    negative = {"fixed": 0.05, "periods": [{"from": "00:15:00", "to": "00:30:00", "price": -0.1}]}
    await house.install(grid={"curtail": True}, sell_price=negative)
    writes = async_mock_service(house.hass, "number", "set_value")
    assert await async_setup_component(house.hass, "automation", {"automation": EXPORT_AUTOMATION})
    for _ in range(2):
        await house.wait(minutes=15)
    assert [write.data["value"] for write in writes] == [0, 10_000]


async def test_the_forcing_call(house):
    await house.install()
    await house.call(FORCING["action"], **FORCING["data"])
    assert house.attribute("reason", "forced_until") == "2026-01-14T07:00:00+01:00"


async def test_the_dashboard_cards(house):
    await house.record_past()
    house.measure(soc=10)
    await house.install(car=CAR)
    (entities, markdown), (of_the_car, _) = CARD["cards"], CAR_CARD["cards"]
    named = [each["entity"] for each in (PICTURE, *of_the_car["entities"])] + entities["entities"]
    assert all(map(house.hass.states.get, named))
    reason, blank, *table = Template(markdown["content"], house.hass).async_render().splitlines()
    assert (reason, blank) == (house.state("reason"), "")
    runs = [[*run] for _, run in groupby(house.attribute("plan", "intervals"), itemgetter("mode"))]
    assert table[2:] == [
        f"| {datetime.fromisoformat(run[0]['start']):%a %H:%M} | {run[0]['mode']} "
        f"| {round(run[-1]['soc'])}% |"
        for run in runs
    ]
    assert any(run[0]["mode"] == "charge" and run[-1]["soc"] > run[0]["soc"] + 50 for run in runs)
