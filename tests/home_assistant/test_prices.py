from datetime import timedelta
from unittest.mock import patch

import pytest
from homeassistant.util import dt as dt_util
from pytest import approx
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home_assistant.house import at
from tests.home_assistant.suppliers import (
    NordPoolCloud,
    add_tibber,
    publish_amber,
    publish_custom_nord_pool,
    publish_entso_e,
    publish_frank_energie,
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
    taken = {time: value for time, value in house.planned(field).items() if time < at(until)}
    assert max(taken) + timedelta(minutes=15) == at(until)
    assert taken == approx({time: price(time) for time in taken}, abs=1e-5)


def every(minutes, factor=1):
    return lambda time: factor * spot(time.replace(minute=time.minute // minutes * minutes))


def publish_list(house, prices, unit="EUR/kWh"):
    attributes = {"unit_of_measurement": unit, "prices": prices}
    house.hass.states.async_set("sensor.prices", 0.1, attributes)
    return {"entity": "sensor.prices"}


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
    """Its price includes tax and fees, which selling does not earn."""
    entity = await add_tibber(house.hass, nicknames)
    selling = {"entity": entity, "factor": 0.8, "fixed": -0.03}
    await house.install(buy_price={"entity": entity}, sell_price=selling)
    assert_sent(house, "2026-01-16T00:00+01:00")
    assert_sent(house, "2026-01-16T00:00+01:00", lambda t: spot(t) / 1.25 - 0.03, "sell_price")


async def test_frank_energie(house):
    await house.install(buy_price={"entity": publish_frank_energie(house.hass)})
    assert_sent(house, "2026-01-15T00:00+01:00", every(60))


@pytest.mark.parametrize("chosen", [0, 1], ids=["price", "forecast"])
async def test_amber(house, chosen):
    entities = publish_amber(house.hass)
    buying, selling = ({"entity": entities[name][chosen]} for name in ("general", "feed_in"))
    await house.install(buy_price=buying, sell_price=selling)
    assert_sent(house, "2026-01-15T00:00+01:00", every(30))
    assert_sent(house, "2026-01-15T00:00+01:00", every(30, 0.5), "sell_price")


async def test_entso_e_and_its_sensor_without_a_list(house):
    current, average = publish_entso_e(house.hass)
    await house.install(buy_price={"entity": current})
    assert f"but {average} has one" in house.state("reason")
    await house.hass.config_entries.async_remove(house.entry.entry_id)
    await house.install(buy_price={"entity": average})
    assert_sent(house, "2026-01-15T00:00+01:00", every(60))


@pytest.mark.parametrize("hours", [[0, 6, 12, 17, 21], [*range(13), *range(18, 24)]])
async def test_blocks_that_last_over_an_hour(house, hours):
    blocks = [{"start": f"2026-01-14T{hour:02}:00+01:00", "price": hour / 100} for hour in hours]
    await house.install(buy_price=publish_list(house, blocks))

    def price(time):
        return max(hour for hour in hours if hour <= dt_util.as_local(time).hour) / 100

    assert_sent(house, "2026-01-15T00:00+01:00", price)


@pytest.mark.parametrize(
    ("unit", "currency", "factor", "is_noticed"),
    [
        ("SEK/kWh", "EUR", None, True),
        ("€/MWh", "NOK", None, True),
        ("öre/kWh", "EUR", None, True),
        ("$/kWh", "EUR", None, True),
        ("EUR/kWh", "SEK", 11.2, False),
        ("öre/kWh", "SEK", None, False),
        ("$/kWh", "AUD", None, False),
        ("GBp/kWh", "GBP", None, False),
        ("ct/kWh", "USD", None, False),
    ],
)
async def test_another_currency_is_noticed(house, unit, currency, factor, is_noticed):
    house.hass.config.currency = currency
    entity = {"entity": publish_custom_nord_pool(house.hass, unit)}
    await house.install(buy_price=entity | ({"factor": factor} if factor else {}))
    warnings = " ".join(house.attribute("reason", "warnings"))
    assert house.attribute("reason", "problem") is None
    assert (f"{unit}, but Home Assistant's currency is {currency}" in warnings) == is_noticed


@pytest.mark.parametrize("has_entity", [False, True])
@pytest.mark.parametrize(
    ("start_time", "prices"),
    [
        # From Friday in the last days of May, Sunday into June, and a Wednesday in June.
        ("2026-05-29T12:00:00+02:00", {"29T15:45": 0.22, "29T16:00": 0.45, "30T17:00": 0.22}),
        ("2026-05-31T12:00:00+02:00", {"31T17:00": 0.22, "31T23:00": 0.1, "01T05:45": 0.1}),
        ("2026-05-31T12:00:00+02:00", {"01T06:00": 0.22, "01T16:30": 0.45, "01T17:00": 0.6}),
        ("2026-06-03T12:00:00+02:00", {"03T20:45": 0.6, "03T21:00": 0.22, "04T00:00": 0.1}),
    ],
)
async def test_a_tariff_by_weekday_and_season(house, prices, has_entity):
    weekdays = ["mon", "tue", "wed", "thu", "fri"]
    periods = [
        {"from": "16:00:00", "to": "21:00:00", "days": weekdays, "price": 0.45},
        {"from": "17:00:00", "to": "21:00:00", "days": weekdays, "months": ["6"], "price": 0.6},
        {"from": "23:00:00", "to": "06:00:00", "price": 0.1},
    ]
    market = [{"start": f"2026-{day}T00:00", "price": 1} for day in ("05-29", "06-06")]
    entity = publish_list(house, market) if has_entity else {}
    await house.install(buy_price=entity | {"fixed": 0.22, "periods": periods, "tax": 10})
    taken = {f"{dt_util.as_local(t):%dT%H:%M}": x for t, x in house.planned("buy_price").items()}
    assert {t: taken[t] for t in prices} == approx(
        {time: (price + has_entity) * 1.1 for time, price in prices.items()}
    )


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
    assert f'"{unit or ""}"' in house.notice.translation_placeholders["problem"]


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
    assert_sent(house, "2026-01-15T23:30+01:00", every(15))
    assert house.attribute("plan", "intervals")[1]["start"] == "2026-01-14T11:45:00+01:00"


async def test_octopus(house):
    await house.hass.config.async_set_time_zone("Europe/London")
    entry = MockConfigEntry(domain="octopus_energy")
    entry.add_to_hass(house.hass)
    await house.install(
        buy_price={"entity": publish_octopus(house.hass, entry, "1_100")},
        sell_price={"entity": publish_octopus(house.hass, entry, "1_200_export", factor=0.5)},
    )
    assert_sent(house, "2026-01-15T00:00Z", every(30))
    assert_sent(house, "2026-01-15T00:00Z", every(30, 0.5), "sell_price")
    await house.wait(minutes=1)
    publish_octopus(house.hass, entry, "1_100", tomorrow=True)
    await house.settle()
    assert_sent(house, "2026-01-15T22:00Z", every(30))


async def test_a_template_with_local_times_a_hole_and_a_night_fee(house):
    starts = [start for start, _ in slots(dt_util.now().date(), 60) if start.hour != 22]
    prices = [{"time": f"{start:%Y-%m-%d %H:%M}", "price": str(start.hour)} for start in starts]
    fees = {"fixed": 0.07, "periods": [{"from": "21:00:00", "to": "06:00:00", "price": 0.02}]}
    await house.install(buy_price=publish_list(house, prices[::-1], "ct/kWh") | fees)

    def price(time):
        hour = dt_util.as_local(time).hour
        return (21 if hour == 22 else hour) / 100 + (0.07 if 6 <= hour < 21 else 0.02)

    assert_sent(house, "2026-01-15T00:00+01:00", price)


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
