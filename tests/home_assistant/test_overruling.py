"""The pause switch, and forcing a mode or a reserve."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.home_assistant.house import BATTERY, at

EXPORTING = BATTERY | {"grid_discharging": True}
PAUSE = {"entity_id": "switch.flatwatt_pause"}


@pytest.fixture
def start_time():
    return "2026-01-14T18:00:00+01:00"


def shown(house):
    return house.state("mode"), int(house.state("setpoint"))


@pytest.mark.parametrize("start_time", ["2026-01-14T04:30:00+01:00"])
async def test_a_pause_is_self_consumption_and_outlasts_a_restart(house):
    await house.record_past()
    await house.install()
    assert shown(house) == ("charge", 4000)
    await house.call("switch.turn_on", **PAUSE)
    assert shown(house) == ("self_consume", -400)
    await house.restart()
    await house.wait(minutes=15)
    assert (shown(house), "Paused" in house.state("reason")) == (("self_consume", -400), True)
    with pytest.raises(ServiceValidationError, match="paused"):
        await house.call("flatwatt.force", mode="hold", duration="1:00")
    await house.call("switch.turn_off", **PAUSE)
    assert shown(house) == ("charge", 4000)


@pytest.mark.parametrize("has_service", [True, False])
async def test_each_forced_mode_with_and_without_a_surplus(house, own_service, has_service):
    await house.install(None if has_service else own_service, battery=EXPORTING)
    wanted = {
        "self_consume": (-400, 600),
        "hold": (0, 600),
        "feed_in": (-400, 0),
        "idle": (0, 0),
        "charge": (4000, 4000),
        "export": (-5000, -5000),
    }
    for mode, setpoints in wanted.items():
        await house.call("flatwatt.force", mode=mode, until="19:00")
        await house.wait(seconds=11)
        for pv, setpoint in zip((0, 1), setpoints, strict=True):
            house.measure(pv=pv)
            await house.settle()
            assert shown(house) == (mode, setpoint)
        assert (house.attribute("reason", "problem") is None) == has_service
    assert (house.attribute("mode", "power"), house.attribute("mode", "target")) == (-5000, 10)


async def test_forced_charging_keeps_the_fuse_stops_at_its_target_and_ends_in_time(house):
    await house.record_past()
    await house.install(grid={"import_limit": 4})
    await house.call("flatwatt.force", mode="charge", target=70, until="2026-01-14 19:20:00")
    # The load is 0.4 kW now, but 1.5 kW are usual at this hour.
    assert (shown(house), house.attribute("mode", "power")) == (("charge", 3600), 2500)
    assert "19:20" in house.state("reason")
    assert house.planned("soc")[at("2026-01-14T19:00+01:00")] >= 70
    house.measure(soc=70)
    await house.restart()
    assert shown(house) == ("hold", 0)
    await house.wait(minutes=79)
    assert house.attribute("reason", "forced_until") == "2026-01-14T19:20:00+01:00"
    await house.wait(minutes=1)
    assert shown(house) == ("self_consume", -400)


async def test_a_forced_reserve_is_reached_kept_and_given_up(house):
    await house.record_past()
    await house.install()
    await house.call("flatwatt.force", reserve=80, duration={"hours": 6})
    assert (shown(house), house.attribute("mode", "target")) == (("charge", 4000), 80)
    for soc, wanted in ((80, ("hold", 0)), (100, ("self_consume", -400))):
        house.measure(soc=soc)
        await house.wait(minutes=15)
        assert shown(house) == wanted
        charges = house.planned("soc")
        assert min(charges[t] for t in charges if t < at("2026-01-15T00:00+01:00")) == 80
        assert min(charges.values()) < 75
    await house.call("flatwatt.stop_forcing")
    await house.wait(seconds=11)
    assert float(house.state("reserve")) < 80


async def test_forcing_can_be_stopped_without_the_service(house, own_service):
    own_service.start()
    await house.record_past()
    await house.install(own_service)
    await house.call("flatwatt.force", mode="charge", duration="3:00")
    own_service.stop()
    await house.wait(minutes=15)
    assert (house.state("mode"), len(house.planned("soc"))) == ("charge", 143)
    await house.call("flatwatt.stop_forcing")
    assert shown(house) == ("self_consume", -400)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"until": "19:00"}, "either a mode or a reserve"),
        ({"mode": "hold", "reserve": 50, "until": "19:00"}, "either a mode or a reserve"),
        ({"mode": "hold"}, "until"),
        ({"mode": "hold", "until": "2026-01-14 17:00"}, "in the future"),
        ({"mode": "hold", "until": "19:00", "duration": "1:00"}, "either"),
        ({"mode": "hold", "target": 50, "until": "19:00"}, "only to the modes"),
        ({"mode": "export", "until": "19:00"}, "do not allow"),
        ({"reserve": 5, "until": "19:00"}, "below the reserve of 10%"),
    ],
)
async def test_a_call_that_cannot_work_changes_nothing(house, data, words):
    await house.install()
    with pytest.raises(ServiceValidationError, match=words):
        await house.call("flatwatt.force", **data)
    assert house.attribute("reason", "forced_until") is None
