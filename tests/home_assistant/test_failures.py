"""The last commands run on, then the battery consumes, a notice says why, and it all recovers."""

import asyncio
from datetime import timedelta
from unittest.mock import patch

import pytest
from aiohttp import web
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.home_assistant.service import KEY


def planned_modes(house):
    return [each["mode"] for each in house.attribute("plan", "intervals")]


def notice(house):
    return house.notice.translation_key, house.notice.translation_placeholders["problem"]


async def assert_runs_on_and_falls_back(house, words):
    planned, followed = planned_modes(house)[1:25], []
    for quarter in range(1, 25):
        await house.wait(minutes=15)
        followed.append(house.state("mode"))
        assert (house.notice is None) == (quarter < 4)
    assert followed == planned
    assert "charge" in followed
    assert house.state("reason").startswith("Following the plan of 00:00.")
    assert notice(house)[0] == "old_plan"

    await house.wait(hours=29, minutes=45)
    assert (len(planned_modes(house)), notice(house)[0]) == (1, "old_plan")
    await house.wait(minutes=15)
    assert (house.state("mode"), house.state("reserve")) == ("self_consume", "10")
    assert notice(house)[0] == "no_plan"
    assert words in notice(house)[1]
    assert words in house.state("reason")


def assert_recovered(house):
    assert (house.notice, house.attribute("reason", "problem")) == (None, None)
    assert len(planned_modes(house)) >= 144


async def test_an_outage_of_the_service(house, own_service):
    own_service.start()
    await house.record_past()
    await house.install(own_service)
    own_service.stop()
    await assert_runs_on_and_falls_back(house, f"{own_service.url} cannot be reached")
    house.measure(load=700, pv=0.2)
    await house.settle()
    assert house.state("setpoint") == "-500"
    own_service.start()
    await house.wait(minutes=2, seconds=1)
    assert_recovered(house)


@pytest.mark.parametrize("sensor", ["soc", "load"])
async def test_an_unavailable_sensor(house, sensor):
    await house.record_past()
    await house.install()
    house.measure(**{sensor: "unavailable"})
    await house.settle()
    assert house.attribute("setpoint", "estimated") == [sensor]
    assert float(house.state("setpoint")) == pytest.approx(-400, abs=20)
    await assert_runs_on_and_falls_back(house, f"sensor.{sensor} has no number")
    assert house.state("setpoint") == "0"
    house.measure(**{sensor: 60})
    await house.settle()
    assert_recovered(house)


async def test_pv_may_be_away_for_a_night_but_not_for_days(house):
    await house.install()
    house.measure(pv="unavailable")
    await house.wait(hours=20)
    assert_recovered(house)
    await house.wait(hours=5)
    assert "sensor.pv has no number" in notice(house)[1]


@pytest.mark.parametrize("start_time", ["2026-01-14T04:45:00+01:00"])
async def test_a_source_that_hangs_does_not_prolong_charging(house):
    await house.record_past()
    await house.install()
    assert house.state("mode") == "charge"
    is_asked = asyncio.Event()

    async def hang(*_):
        is_asked.set()
        await asyncio.Event().wait()

    with patch("custom_components.flatwatt.sources.tariff.EnteredTariff.read", hang):
        house.clock.tick(timedelta(minutes=15))
        async_fire_time_changed(house.hass)
        await is_asked.wait()
        house.clock.tick(timedelta(minutes=2, seconds=1))
        await house.settle()
    assert house.state("mode") == "self_consume"
    assert "TimeoutError" in house.state("reason")


async def test_a_changed_key_asks_for_the_new_one(house, own_service):
    own_service.start(key="new")
    await house.install(own_service)
    await house.wait(minutes=15)
    assert (house.state("mode"), notice(house)[0]) == ("self_consume", "no_plan")
    flows = house.hass.config_entries.flow
    (flow,) = flows.async_progress()
    assert flow["step_id"] == "reauth_confirm"
    answers = {"url": own_service.url, "api_key": KEY}
    assert (await flows.async_configure(flow["flow_id"], answers))["errors"]
    result = await flows.async_configure(flow["flow_id"], answers | {"api_key": "new"})
    await house.settle()
    assert (result["reason"], house.entry.data["api_key"]) == ("reauth_successful", "new")
    assert_recovered(house)


async def test_the_question_goes_away_when_the_old_key_works_again(house, own_service):
    own_service.start(key="new")
    await house.install(own_service)
    assert house.hass.config_entries.flow.async_progress()
    own_service.stop()
    own_service.start()
    await house.wait(minutes=15)
    assert house.hass.config_entries.flow.async_progress() == []
    assert_recovered(house)


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [
        (200, "<html>Log in</html>", "not with a plan"),
        (200, '{"time": []}', "not with a plan"),
        (302, "", "HTTP 302"),
        (502, "Bad gateway", "cannot be reached: HTTP 502"),
        (422, '{"detail": "%s"}' % ("capacity is wrong. " * 30), "refused the request: capacity"),
    ],
)
async def test_a_reply_that_is_no_plan(house, aiohttp_server, status, body, words):
    async def answer(request):
        return web.Response(status=status, text=body, headers={"Location": "/v1/control"})

    app = web.Application()
    app.router.add_post("/v1/control", answer)
    server = await aiohttp_server(app, host="127.0.0.1")
    server.url = f"http://127.0.0.1:{server.port}"
    await house.install(server)
    assert house.state("mode") == "self_consume"
    assert words in house.state("reason")
    assert await house.hass.config_entries.async_unload(house.entry.entry_id)
    assert (house.notice, house.state("mode")) == (None, "unavailable")


async def test_it_waits_for_home_assistant_to_start(house):
    house.hass.set_state(CoreState.starting)
    house.hass.states.async_remove("sensor.soc")
    await house.install()
    assert (house.state("mode"), house.notice) == ("self_consume", None)
    house.measure(soc=50)
    house.hass.set_state(CoreState.running)
    house.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await house.settle()
    assert_recovered(house)
