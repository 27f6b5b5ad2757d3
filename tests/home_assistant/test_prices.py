from datetime import timedelta
from unittest.mock import patch

import pytest
from homeassistant.util import dt as dt_util
from pytest import approx
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home_assistant.house import at, by_time
from tests.home_assistant.suppliers import (
    NordPoolCloud,
    add_tibber,
    publish_custom_nord_pool,
    publish_octopus,
    slots,
    spot,
)


@pytest.fixture
def start_time():
    return "2026-01-14T11:30:00+01:00"


def assert_sent(house, until, price=spot, field="buy_price"):
    """The service took the right price for every quarter from now until then."""
    assert house.attribute("reason", "problem") is None
    sent = by_time(house.request[field])
    assert min(sent) <= dt_util.utcnow()
    assert max(sent) + timedelta(minutes=15) == at(until)
    assert sent == approx({time: price(time) for time in sent}, abs=1e-6)


async def test_nord_pool(house):
    """Finland's midnight is not the market's, and the entry has a second area."""
    await house.hass.config.async_set_time_zone("Europe/Helsinki")
    entry = MockConfigEntry(domain="nordpool", data={"areas": ["SE3", "FI"], "currency": "EUR"})
    entry.add_to_hass(house.hass)
    with patch("pynordpool.NordPoolClient._get", cloud := NordPoolCloud()):
        assert await house.hass.config_entries.async_setup(entry.entry_id)
        await house.settle()
        entity = "sensor.nord_pool_fi_current_price"
        buying = {"entity": entity, "fixed": 0.1, "tax": 25}
        await house.install(buy_price=buying, sell_price={"entity": entity, "fixed": -0.01})
        assert_sent(house, "2026-01-15T00:00+01:00", lambda time: (spot(time) + 0.1) * 1.25)
        assert_sent(house, "2026-01-15T00:00+01:00", lambda time: spot(time) - 0.01, "sell_price")

        cloud.is_down = True
        await house.wait(hours=1)
        assert_sent(house, "2026-01-15T00:00+01:00", lambda time: spot(time) - 0.01, "sell_price")
        cloud.is_down = False
        await house.wait(hours=1)
        assert_sent(house, "2026-01-16T00:00+01:00", lambda time: spot(time) - 0.01, "sell_price")

        await house.wait(hours=1)
        calls = cloud.calls
        await house.wait(minutes=15)
        assert cloud.calls == calls

        cloud.is_down = True
        await house.hass.config_entries.async_reload(house.entry.entry_id)
        assert "nordpool.get_prices_for_date gave no prices" in house.state("reason")


@pytest.mark.parametrize("start_time", ["2026-01-14T14:00:00+01:00"])
@pytest.mark.parametrize("nicknames", [[None], ["Cabin", "Flat"]])
async def test_tibber(house, nicknames):
    await house.install(buy_price={"entity": await add_tibber(house.hass, nicknames)})
    assert_sent(house, "2026-01-16T00:00+01:00")


@pytest.mark.parametrize(
    ("unit", "factor"),
    [("EUR/kWh", 1), ("c/kWh", 100), ("Øre/kWh", 100), ("SEK/MWh", 1000), ("Öre/Wh", 0.1)],
)
async def test_the_custom_nord_pool_and_its_units(house, unit, factor):
    await house.install(buy_price={"entity": publish_custom_nord_pool(house.hass, unit, factor)})
    assert_sent(house, "2026-01-15T00:00+01:00")


@pytest.mark.parametrize("unit", [None, "EUR", "EUR/m³", "mills/kWh"])
async def test_a_unit_is_never_guessed(house, unit):
    await house.install(buy_price={"entity": publish_custom_nord_pool(house.hass, unit)})
    assert "needs one such as EUR/kWh" in house.notice.translation_placeholders["problem"]


async def test_new_prices_are_planned_at_once_and_old_ones_are_not(house):
    await house.install(buy_price={"entity": publish_custom_nord_pool(house.hass)})
    await house.wait(minutes=4)
    house.hass.states.async_remove(publish_custom_nord_pool(house.hass))
    publish_custom_nord_pool(house.hass)
    await house.settle()
    assert at(house.request["start"]) == at("2026-01-14T11:30+01:00")
    publish_custom_nord_pool(house.hass, tomorrow=True)
    await house.settle()
    assert at(house.request["start"]) == at("2026-01-14T11:34+01:00")
    assert_sent(house, "2026-01-16T00:00+01:00")
    assert house.attribute("plan", "intervals")[1]["start"] == "2026-01-14T11:45:00+01:00"


async def test_octopus(house):
    await house.hass.config.async_set_time_zone("Europe/London")
    entry = MockConfigEntry(domain="octopus_energy")
    entry.add_to_hass(house.hass)
    await house.install(
        buy_price={"entity": publish_octopus(house.hass, entry, "1_100")},
        sell_price={"entity": publish_octopus(house.hass, entry, "1_200_export", factor=0.5)},
    )

    def half_hourly(time):
        return spot(time.replace(minute=time.minute // 30 * 30))

    assert_sent(house, "2026-01-15T00:00Z", half_hourly)
    assert_sent(house, "2026-01-15T00:00Z", lambda time: half_hourly(time) / 2, "sell_price")
    await house.wait(minutes=1)
    publish_octopus(house.hass, entry, "1_100", tomorrow=True)
    await house.settle()
    assert_sent(house, "2026-01-16T00:00Z", half_hourly)


async def test_a_template_with_local_times_a_hole_and_a_night_fee(house):
    starts = [start for start, _ in slots(dt_util.now().date(), 60) if start.hour != 22]
    prices = [{"time": f"{start:%Y-%m-%d %H:%M}", "price": str(start.hour)} for start in starts]
    attributes = {"unit_of_measurement": "ct/kWh", "prices": prices[::-1]}
    house.hass.states.async_set("sensor.prices", 11, attributes)
    fees = [{"from": "21:00:00", "price": 0.02}, {"from": "06:00:00", "price": 0.07}]
    await house.install(buy_price={"entity": "sensor.prices", "daily": fees})

    def price(time):
        hour = dt_util.as_local(time).hour
        return hour / 100 + (0.07 if 6 <= hour < 21 else 0.02)

    assert_sent(house, "2026-01-14T22:00+01:00", price)


async def test_prices_outlast_their_entity_until_they_end(house):
    entity = publish_custom_nord_pool(house.hass)
    await house.install(buy_price={"entity": entity})
    house.hass.states.async_set(entity, "unavailable")
    await house.wait(hours=12, minutes=15)
    assert_sent(house, "2026-01-15T00:00+01:00")
    await house.wait(minutes=15)
    assert f"{entity} has no list of prices" in house.state("reason")
    publish_custom_nord_pool(house.hass)
    await house.settle()
    assert_sent(house, "2026-01-16T00:00+01:00")


@pytest.mark.parametrize("start_time", ["2026-03-29T00:30:00+01:00", "2026-10-25T00:30:00+02:00"])
async def test_listed_prices_on_the_day_of_a_clock_change(house):
    await house.install(buy_price={"entity": publish_custom_nord_pool(house.hass)})
    is_spring = dt_util.now().month == 3
    assert_sent(house, "2026-03-30T00:00+02:00" if is_spring else "2026-10-26T00:00+01:00")
    assert len(house.request["buy_price"]) == (92 if is_spring else 100)
