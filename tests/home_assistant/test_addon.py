"""Discovery. tests/service/test_addon.py shows that the add-on announces itself in this form."""

from homeassistant.helpers.service_info.hassio import HassioServiceInfo

from tests.home_assistant.house import OPTIONS
from tests.home_assistant.service import KEY

UUID = "0123456789abcdef0123456789abcdef"


async def announce(house, service, key=KEY):
    config = {"host": "127.0.0.1", "port": service.port, "api_key": key, "addon": "flatwatt"}
    info = HassioServiceInfo(config=config, name="flatwatt", slug="local_flatwatt", uuid=UUID)
    flows = house.hass.config_entries.flow
    result = await flows.async_init("flatwatt", context={"source": "hassio"}, data=info)
    await house.settle()
    return result


async def answer(house, result, *forms):
    for answers in forms:
        result = await house.hass.config_entries.flow.async_configure(result["flow_id"], answers)
    await house.settle()
    return result


async def test_nobody_types_an_address_or_a_key(house):
    form = await announce(house, house.service)
    assert (form["step_id"], form["data_schema"].schema) == ("hassio_confirm", {})
    entry = (await answer(house, form, {}, {"devices": "battery"}, *OPTIONS.values()))["result"]
    assert entry.data == {"url": house.service.url, "api_key": KEY}
    assert len(house.attribute("plan", "intervals")) == 144
    # Home Assistant deletes an entry with that id when the add-on is removed.
    assert entry.unique_id != UUID
    planner = entry.runtime_data
    assert (await announce(house, house.service))["reason"] == "already_configured"
    assert entry.runtime_data is planner


async def test_an_addon_that_has_stopped_can_be_tried_again(house, own_service):
    form = await answer(house, await announce(house, own_service), {})
    assert "cannot be reached" in form["description_placeholders"]["problem"]


async def test_a_new_key_is_taken_without_a_question(house):
    await house.install()
    house.hass.config_entries.async_update_entry(
        house.entry, data=house.entry.data | {"api_key": "of the earlier installation"}
    )
    await house.restart()
    assert house.notice
    await announce(house, house.service)
    assert (house.entry.data["api_key"], house.notice) == (KEY, None)
    assert house.hass.config_entries.flow.async_progress() == []


async def test_a_home_moves_to_the_addon_only_if_the_user_agrees(house, own_service):
    await house.install(own_service)
    form = await announce(house, house.service)
    assert house.entry.data["url"] == own_service.url
    await answer(house, form, {})
    assert (house.entry.data["url"], house.entry.options) == (house.service.url, OPTIONS)
    assert house.attribute("reason", "problem") is None


async def test_an_ignored_addon_stays_ignored_and_lets_the_user_type(house):
    flows, ignored = house.hass.config_entries.flow, {"unique_id": "local_flatwatt", "title": "x"}
    await announce(house, house.service)
    await flows.async_init("flatwatt", context={"source": "ignore"}, data=ignored)
    assert (await announce(house, house.service))["type"] == "abort"
    assert (await flows.async_init("flatwatt", context={"source": "user"}))["step_id"] == "user"
