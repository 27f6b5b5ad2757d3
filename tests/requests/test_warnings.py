"""Slips get a warning that names them, and sound requests get none."""

import pytest

from flatwatt.limits import Limits
from flatwatt.requests.fleet import read_fleet_request
from flatwatt.requests.schedule import read_schedule_request
from tests.service.asking import HOME

WATTS = {"load": [400, 2500], "capacity": 10_000, "power_max": 5000, "unit": "W"}
DAY = [0.3, 0.4, 2.5, 11.0] * 24


def warnings(changes):
    return read_schedule_request(HOME | changes, Limits()).warnings


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"power_min": 0.8}, "positive_power_min", "negative: -0.8"),
        ({"power_min": [2, 1]}, "positive_power_min", "negative: -1"),
        ({"load": [-1, 0, -5]}, "negative_load", "never positive"),
        ({"soc_start": 0.5, "soc_min": 0.1, "soc_max": 0.9}, "share_as_energy", '"90%"'),
        ({"soc_start": "0.55", "soc_end": 0.2}, "share_as_energy", '"55%"'),
        ({"soc_start": "50%", "soc_max": 1}, "share_as_energy", '"100%"'),
        (WATTS | {"soc_start": 50}, "share_as_energy", '"50%"'),
        (WATTS | {"soc_start": 0.5}, "share_as_energy", '"50%"'),
        ({"buy_price": 0.3, "sell_price": 8}, "price_in_cents", "If sell_price"),
        ({"buy_price": [7, 9], "sell_price": 0.05}, "price_in_cents", "If buy_price"),
        ({"buy_price": 0.3, "wear_cost": 4}, "price_in_cents", "If wear_cost"),
        ({"buy_price": 0.3, "sell_price": 15}, "price_per_mwh", "sell_price"),
        ({"load": [1, 2, 6553.5, 1]}, "glitch", "load[2] is 6553.5 kW"),
        ({"load": [-9999, *DAY, 9000, *DAY]}, "glitch", "load[0] is -9999"),
        ({"load": DAY, "pv": [*DAY[:-1], 4e6]}, "glitch", "pv[95]"),
    ],
)
def test_slips(changes, code, words):
    (warning,) = warnings(changes)
    assert warning.code == code
    assert words in warning.message


@pytest.mark.parametrize(
    "changes",
    [
        {"power_min": [0, 2]},
        {"load": [-1, 0.2, -5]},
        {"load": [0, 0]},
        {"load": [0, 0, 50, 0]},
        {"load": DAY},
        {"load": [0.2, 0.2, 11, 0.2]},
        {"soc_start": 0.5},
        {"soc_start": 1, "soc_min": 1},
        {"soc_start": 0.73218, "soc_min": 0.5},
        {"soc_start": "5%", "soc_min": "10%"},
        {"capacity": 1, "soc_start": 0.5, "soc_max": 0.9},
        WATTS | {"soc_start": 50, "soc_end": 5000},
        {"buy_price": [2.5, 3.5], "sell_price": [0.02, 0.9], "soc_end_value": 3},
        {"load": [1] * 4, "buy_price": 0.3, "sell_price": [0.1, 0.1, 0.1, 12]},
        {"buy_price": 0, "sell_price": 2},
    ],
)
def test_sound_requests(changes):
    assert warnings(changes) == []


def test_each_battery_of_a_fleet_is_looked_at():
    battery = {"capacity": 10, "power_min": -3, "power_max": 3, "soc_start": 0}
    batteries = [battery, battery | {"power_min": 1, "soc_end": 4}, battery | {"soc_max": 0.9}]
    request = read_fleet_request({"load": [1, 2], "dt": 1, "batteries": batteries}, Limits())
    shares, sign = request.warnings
    assert (shares.code, "batteries[1]" in sign.message) == ("share_as_energy", True)


@pytest.mark.parametrize(("held", "codes"), [(5, ["long_hold"]), (0, [])])
def test_missing_timestamps(held, codes):
    load = {f"2026-01-01T{hour:02}:00Z": 1 for hour in (*range(8), *range(16, 24))}
    found = warnings({"load": load | {"2026-01-01T07:00Z": held}})
    assert [warning.code for warning in found] == codes
