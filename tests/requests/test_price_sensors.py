"""The attributes of Home Assistant's price sensors, in their layouts and with invented values."""

import pytest
from pytest import approx

from tests.requests.reading import bare, local, read, refused, utc

PRICES = [0.25, 0.5, -0.05, 0.3]
HOURS = list(enumerate(PRICES))
ABOUT = {"friendly_name": "Price", "icon": "mdi:flash", "state_class": "measurement"}
SENSORS = {
    "Nord Pool": {
        "average": 25,
        "off_peak_1": 20,
        "peak": 30,
        "min": -5,
        "max": 50,
        "mean": 25,
        "unit": "kWh",
        "currency": "SEK",
        "region": "SE3",
        "low_price": False,
        "today": [100 * price for price in PRICES],
        "tomorrow": [],
        "tomorrow_valid": False,
        "raw_today": [{"start": local(h), "end": local(h + 1), "value": 100 * p} for h, p in HOURS],
        "raw_tomorrow": [],
        "current_price": 25,
        "price_in_cents": True,
        "unit_of_measurement": "Öre/kWh",
    },
    "ENTSO-e": {
        "prices_today": [{"time": local(h).replace("T", " "), "price": p} for h, p in HOURS[:2]],
        "prices_tomorrow": [{"time": local(h).replace("T", " "), "price": p} for h, p in HOURS[2:]],
        "prices": [{"time": local(h).replace("T", " "), "price": p} for h, p in HOURS],
        "unit_of_measurement": "€/kWh",
        "attribution": "Data provided by ENTSO-e",
    },
    "Frank Energie": {
        "prices": [{"from": utc(h), "till": utc(h + 1), "price": p} for h, p in HOURS],
        "unit_of_measurement": "€/kWh",
    },
    "Amber": {
        "forecasts": [
            {"duration": 60, "date": "2026-02-10", "nem_date": local(h + 1), "per_kwh": p}
            | {"spot_per_kwh": 0.07, "start_time": utc(h + 1 / 3600), "end_time": utc(h + 1)}
            | {"renewables": 41, "spike_status": "none", "descriptor": "low", "range_min": 0.1}
            for h, p in HOURS
        ],
        "channel_type": "general",
        "unit_of_measurement": "$/kWh",
    },
    "Tibber's action": {
        "prices": {"Flat": [{"start_time": local(h), "price": p, "level": "LOW"} for h, p in HOURS]}
    },
    "Tibber as a REST sensor": {
        "today": [
            {"total": p, "energy": 0.1, "tax": p - 0.1, "startsAt": local(h)} for h, p in HOURS
        ],
        "tomorrow": [],
        "unit_of_measurement": "NOK/kWh",
    },
}


@pytest.mark.parametrize("name", SENSORS)
def test_a_sensors_attributes(name):
    assert read("buy_price", ABOUT | SENSORS[name]) == approx(PRICES)


def blocks(*hours):
    return [{"start": bare(hour), "price": hour} for hour in hours]


def test_blocks_of_several_hours():
    day = {"load": [0] * 24, "timezone": "Europe/Vienna"}
    expected = [0] * 7 + [7] * 10 + [17] * 4 + [21] * 3
    assert read("buy_price", blocks(0, 7, 17, 21), **day) == expected
    # Among hours, a long block cannot be told from missing records.
    night = blocks(0, *range(6, 24))
    assert '"gaps": "hold"' in refused("buy_price", night, **day)
    held = read("buy_price", {"series": night, "gaps": "hold"}, **day)
    assert held == [0] * 6 + list(range(6, 24))


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1, 1), (2, 4, 3)],
        [(0, 3, 1), (2, 4, 3)],
        [(0, 1, 1), (1, 2, None), (2, 4, 3)],
        [(0, 1, 1), (1, 2, "unknown"), (2, 4, 3), (4, 5, None)],
    ],
)
def test_a_held_value_lasts_until_the_next_and_not_beyond_the_last(rows):
    records = [{"start": local(a), "end": local(b), "value": value} for a, b, value in rows]
    series = {"series": records, "gaps": "hold"}
    assert read("buy_price", series) == [1, 1, 3, 3]
    assert "must cover" in refused("buy_price", series, load=[0] * 5)


def test_a_held_energy_keeps_its_power():
    rows = [[local(0), local(0.5), 1], [local(2), local(4), 1]]
    assert read("pv", {"series": rows, "unit": "kWh", "gaps": "hold"}) == [2, 2, 0.5, 0.5]
