"""The YAML on the docs page works as printed."""

import re

import yaml
from homeassistant.helpers.template import Template
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.home_assistant.service import ROOT

PAGE = (ROOT / "docs/home-assistant.md").read_text("utf-8")
AUTOMATION, CARD = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL))


async def test_the_setpoint_automation(house):
    await house.install()
    writes = async_mock_service(house.hass, "number", "set_value")
    assert await async_setup_component(house.hass, "automation", {"automation": AUTOMATION})
    house.measure(load=1234)
    await house.settle()
    await house.hass.config_entries.async_unload(house.entry.entry_id)
    await house.settle()
    assert [write.data["value"] for write in writes] == [-1234, 0]


async def test_the_dashboard_card(house):
    await house.record_past()
    await house.install()
    entities, markdown = CARD["cards"]
    assert all(map(house.hass.states.get, entities["entities"]))
    reason, blank, *table = Template(markdown["content"], house.hass).async_render().splitlines()
    assert (reason, blank) == (house.state("reason"), "")
    assert all(row.count("|") == 4 for row in table)
    assert any(re.match(r"\| Wed 0[2-4]:\d\d \| charge \| \d+% \|", row) for row in table)
