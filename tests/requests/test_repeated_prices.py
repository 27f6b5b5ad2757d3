"""Prices that end early on /v1/control, and the one-offs among them."""

from pytest import approx

from flatwatt.limits import Limits
from flatwatt.requests.choose_horizon import Defaults
from flatwatt.requests.numbers import Numbers
from tests.requests.reading import PLAN, hourly, local


def repeated(**prices):
    """Two days, from prices for one."""
    found = Numbers(PLAN | {"load": [0] * 48} | prices, Limits(), defaults=Defaults(True, 36, True))
    return found.fields, " ".join(warning.message for warning in found.warnings)


def day(usual, evening):
    return hourly([evening if hour == 18 else usual for hour in range(24)])


def test_a_one_off_holds_today_and_is_not_repeated():
    fields, warning = repeated(buy_price=day(0.25, 1.26))
    assert (fields["buy_price"][18], set(fields["buy_price"][24:])) == (1.26, {0.25})
    assert all(words in warning for words in ("one-off", "1.26", "0.25"))


def test_a_peak_of_five_times_the_median_is_repeated():
    fields, warning = repeated(buy_price=day(0.25, 1.25))
    assert (fields["buy_price"][42], "one-off" in warning) == (1.25, False)


def test_a_sell_price_is_judged_by_the_buy_price_and_gets_its_own_median():
    for buy_price in (0.25, [0.25] * 48, {"00:00": 0.25}, day(0.25, 0.3)):
        for evening, again in ((1.0, 1.0), (2.0, 0.05)):
            fields, _ = repeated(buy_price=buy_price, sell_price=day(0.05, evening))
            assert list(fields["sell_price"][[18, 42]]) == [evening, again]


def test_the_median_goes_by_time_and_includes_the_periods():
    spike = {local(18 + minutes / 60): 3 for minutes in range(0, 60, 5)}
    fields, _ = repeated(buy_price={local(0): 0.2, **spike, local(19): 0.2, local(21.5): 0.2})
    assert fields["buy_price"][42] == approx(0.2)
    fields, _ = repeated(buy_price={"series": day(0.01, 0.1), "periods": [{"add": 0.2}]})
    assert fields["buy_price"][42] == approx(0.3)


def test_a_one_off_does_not_lift_the_hours_that_a_short_feed_lacks():
    fields, _ = repeated(buy_price=hourly([0.2, 9, 0.2]))
    assert fields["buy_price"][2:] == approx(0.2)


def test_a_day_of_free_power_makes_no_price_a_one_off():
    assert repeated(buy_price=day(0, 0.1))[0]["buy_price"][42] == 0.1
