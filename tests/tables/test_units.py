"""A unit means the same in a feed, in a heading and in an option."""

import pytest

import flatwatt
from tests.tables.reading import read, stamped

CENTS = (
    "ct c ¢ c€ €c ct€ €ct ct. cts Cent cents eurocent Euro-Cent centimes céntimos centesimi p GBp "
    "GBX pence Rp Rp. Rappen öre øre ORE snt gr grosz hal fillér bani USc ZAc"
)
WHOLE = "EUR € euro GBP £ $ US$ A$ R$ CHF Fr. SEK kr kr. HUF Ft RON lei Kč zł ¥ JPY"
PRICES = {
    **{f"{money}/kWh": 0.01 for money in (*CENTS.split(), "US cents", "centimes d'euro")},
    **{f"{money}/kWh": 1 for money in WHOLE.split()},
    **{f"{money} / MWh": 1e-3 for money in WHOLE.split()},
    "ct/MWh": 1e-5,
    "EUR/Wh": 1e3,
    "MWh": 1e-3,
    "per MWh": 1e-3,
    "EUR/MWhe": 1e-3,
    "cents per kilowatt hour": 0.01,
    "Cent pro kWh": 0.01,
    "ct": 0.01,
    "EUR": 1,
}
POWERS = {"W": 1e-3, "kW": 1, "MW": 1e3, "watts": 1e-3, "Wh": 4e-3, "kWh": 4, "kWh/h": 1}
BATTERY = {"capacity": 1, "power_min": -1, "power_max": 1, "soc_start": 0, "dt": 0.25}


@pytest.mark.parametrize("unit", PRICES)
def test_a_price(unit):
    in_heading = read(stamped(f"load,Price ({unit})", "1,8", "1,8"), price_column="Price")
    in_option = read(stamped("load,buy_price", "1,8", "1,8"), price_unit=unit)
    feed = {"series": [8], "unit": unit}
    plan = flatwatt.schedule(load=[4], buy_price=feed, **BATTERY | {"power_max": 0})
    found = in_heading.series["buy_price"][0], in_option.series["buy_price"][0], plan.objective
    assert found == pytest.approx([8 * PRICES[unit]] * 3)


@pytest.mark.parametrize("unit", POWERS)
def test_a_power(unit):
    in_heading = read(stamped(f"Usage ({unit})", 8, 8, minutes=15))
    in_option = read(stamped("Usage", 8, 8, minutes=15), column_unit=unit)
    plan = flatwatt.schedule(load={"series": [8], "unit": unit}, **BATTERY)
    found = in_heading.series["load"][0], in_option.series["load"][0], plan.grid[0]
    assert found == pytest.approx([8 * POWERS[unit]] * 3)


@pytest.mark.parametrize("heading", ["NET kWh", "Usage ABC kWh", "Verbruik hal", "Usage (kWh) etc"])
def test_a_word_before_an_energy_is_no_currency(heading):
    assert read(stamped(heading, 2, 3)).series["load"].tolist() == [2, 3]
