import pytest

from tests.home_assistant.inverter import MODES, Inverter


async def show(house, mode, **attributes):
    house.hass.states.async_set("sensor.flatwatt_mode", mode, attributes)
    await house.settle()


@pytest.mark.parametrize(
    "stand_ins",
    [
        {},
        {"idle": "hold", "export": "feed_in"},
        {"feed_in": "self_consume"},
        {"idle": "hold", "export": "self_consume", "feed_in": "self_consume"},
    ],
)
async def test_each_mode_runs_its_actions_or_the_nearest(house, stand_ins):
    await (inverter := Inverter()).automate(house.hass, **{mode: [] for mode in stand_ins})
    for mode in [*MODES, "unavailable"]:
        await show(house, mode)
    wanted = [stand_ins.get(mode, mode) for mode in MODES]
    assert [write["mode"] for write in inverter.writes] == [*wanted, "self_consume"]


async def test_a_ticked_mode_without_actions_runs_nothing(house):
    await (inverter := Inverter()).automate(house.hass, idle=[], further_modes=["idle"])
    await show(house, "idle")
    assert inverter.writes == []


async def test_actions_with_variables_of_their_own_run(house):
    steps = [
        {"variables": {"half": "{{ power / 2 }}"}},
        {"action": "inverter.set", "data": {"mode": "export", "power": "{{ half + 1 }}"}},
    ]
    await (inverter := Inverter()).automate(house.hass, export=steps)
    await show(house, "export", power=-3000, target=20)
    assert inverter.writes == [{"mode": "export", "power": 1501}]


async def test_the_actions_get_the_power_and_the_target(house):
    await (inverter := Inverter()).automate(house.hass)
    await show(house, "charge", power=3000, target=80)
    await show(house, "charge", power=1200, target=80)
    await show(house, "export", power=-2500, target=20)
    given = [(write["power"], write["target"]) for write in inverter.writes]
    assert given == [(3000, 80), (1200, 80), (2500, 20)]


@pytest.mark.parametrize(("resend", "writes"), [(False, 1), (True, 3)])
async def test_it_repeats_only_if_asked(house, resend, writes):
    await (inverter := Inverter()).automate(house.hass, resend=resend)
    await show(house, "hold")
    await house.wait(minutes=1)
    await house.wait(minutes=5)
    assert [write["mode"] for write in inverter.writes] == ["hold"] * writes
    await house.hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)


async def test_stopping_home_assistant_leaves_self_consumption(house):
    await (inverter := Inverter()).automate(house.hass)
    await show(house, "charge", power=3000, target=80)
    await house.hass.async_stop()
    assert [write["mode"] for write in inverter.writes] == ["charge", "self_consume"]
