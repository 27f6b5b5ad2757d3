"""A night in steps of 30 seconds. The devices know only what the two blueprints tell them."""

from datetime import timedelta
from random import Random

import pytest
from homeassistant.util import dt as dt_util

from tests.home_assistant.garage import Garage
from tests.home_assistant.house import BATTERY, CAR, usual_load
from tests.home_assistant.inverter import Inverter

STEP = timedelta(seconds=30)
HOURS = STEP / timedelta(hours=1)
FUSE = 9.0


@pytest.fixture
def start_time():
    return "2026-01-13T22:00:00+01:00"


@pytest.mark.parametrize("battery", [BATTERY, None], ids=["with a battery", "without"])
async def test_the_car_is_full_in_time_and_the_fuse_holds(house, battery):
    """The cheap hours fit 25 kWh under the fuse, and the car needs 43. It reports every half hour.

    A water heater of 3 kW, which the history does not have, runs in the cheap hours.
    """
    await house.record_past(days=7)
    garage, inverter = Garage(house.hass, percent=30), Inverter(energy=2)
    house.measure(soc=20)
    await inverter.automate(house.hass, [garage.automation])
    await house.install(battery=battery, car=CAR, grid={"import_limit": FUSE})
    await house.call("number.set_value", entity_id="number.flatwatt_car_target", value=100)
    house.plug(True)

    random, grids, cheap, noise = Random(1), [], 0, 1
    while (now := dt_util.now()).hour != 7:
        if now.minute % 5 == now.second == 0:
            noise = random.uniform(0.5, 2)
        load = usual_load(now) * noise + 3 * ("03:05" <= f"{now:%H:%M}" < "03:40") + garage.power
        grids.append(inverter.run(-load, HOURS) if battery else load)
        cheap += HOURS * grids[-1] * (2 <= now.hour < 5)
        house.measure(load=1000 * load, wallbox=1000 * garage.power)
        house.measure(soc=round(10 * inverter.energy))
        if now.minute % 30 == now.second == 0:
            house.measure(car=int(garage.percent))
        garage.run(HOURS)
        await house.wait(seconds=STEP.seconds)

    over = [step for step, grid in enumerate(grids) if grid > FUSE + 0.01]
    assert garage.percent == 100
    # Nothing can act on a rise in the load before it has been measured.
    assert [step for step in over if step - 1 in over] == []
    assert max(sum(grids[step : step + 30]) / 30 for step in range(len(grids))) <= FUSE
    assert cheap >= 0.88 * 3 * FUSE
    assert len(garage.writes) <= 60
    assert house.notice is None
    await house.call("automation.turn_off", entity_id="all")
