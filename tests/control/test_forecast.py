"""Forecasts from a history that is as real meters leave it."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

import solver
from flatwatt.time.zones import zone_named
from tests.control import homes
from tests.control.homes import BATTERY

HOME = BATTERY | {"soc_start": 5, "buy_price": homes.cheap_nights(1.5)}
USUAL = {"load": homes.habits(1.5), "pv": homes.clear_sky(1.5)}


def regular(days=28):
    return {"load": homes.habits(days), "pv": homes.clear_sky(days)}


@pytest.mark.parametrize("days", [1, 2, 7, 28, 40])
def test_a_regular_home_is_forecast_exactly(days):
    plan = solver.control(**HOME, history=regular(days))
    expected = USUAL | {"buy_price": HOME["buy_price"], "sell_price": 0}
    assert vars(plan.forecast) == {name: approx(values) for name, values in expected.items()}
    assert plan.warnings == []


@pytest.mark.parametrize("days", [3, 28])
@pytest.mark.parametrize("name", ["load", "pv"])
@pytest.mark.parametrize(
    ("where", "value"),
    [
        (slice(-30, -20), None),
        (slice(-5, None), float("nan")),
        (slice(-48, -24), 0),
        (slice(-24, None), 0),
        (slice(-12, -11), 40),
        (slice(-1, None), 6553.5),
        (slice(-14, -11), 1e300),
        (slice(-38, -35), 500),
    ],
)
def test_a_gap_an_outage_or_a_glitch_leaves_no_trace(days, name, where, value):
    history = {key: values.tolist() for key, values in regular(days).items()}
    history[name][where] = [value] * len(history[name][where])
    forecast = solver.control(**HOME, history=history).forecast
    assert getattr(forecast, name) == approx(USUAL[name], abs=0.02)


def test_a_car_that_is_seldom_charged_is_no_glitch():
    history = {"load": np.full(28 * 24, 0.4)}
    history["load"][-7 * 24 :][:3] = 7.4
    assert solver.control(**HOME, history=history).forecast.load[1] > 0.6


@pytest.mark.parametrize("hours", [25, 27, 33, 51, 75])
def test_a_quiet_part_of_a_day_makes_no_glitch_of_the_rest(hours):
    load = np.resize(np.where(np.arange(24) == 19, 3.0, 0.2), hours)
    plan = solver.control(**HOME, history={"load": load})
    assert (plan.warnings, plan.forecast.load.max()) == ([], approx(3))


def test_a_glitch_in_the_only_day_leaves_no_trace():
    load = np.where(np.arange(24) == 19, 6553.5, 0.2)
    plan = solver.control(**HOME, history={"load": np.r_[0.2, 0.2, load]})
    assert plan.forecast.load == approx(0.2)


def test_pv_that_has_been_off_for_days_is_expected_to_stay_low():
    history = regular()
    history["pv"][-10 * 24 :] = 0
    assert solver.control(**HOME, history=history).forecast.pv.sum() < 0.5 * USUAL["pv"].sum()


def test_a_dull_morning_lowers_the_afternoon():
    load, pv = homes.measured(0, 28)
    noons = []
    for share in (0.1, 1.0):
        pv[-24:] = share * homes.clear_sky(1)
        history = {"load": load[:-12], "pv": pv[:-12]}
        noons.append(solver.control(**HOME, history=history).forecast.pv[0])
    assert noons[0] < 1.2 < 3 < noons[1] <= 4


@pytest.mark.parametrize("history", [{}, {"load": []}, {"load": [1] * 23}, {"load": [None] * 99}])
def test_under_a_day_of_history_it_self_consumes_within_the_limits(history):
    plan = solver.control(**HOME, history=history, soc_min=1, import_limit=6)
    assert [warning.code for warning in plan.warnings] == ["short_history"]
    assert "until there is a day of history" in plan.now.reason
    assert list(plan.commands.at(3).values())[:6] == [1, 1, 10, 10, -np.inf, 6]


@pytest.mark.parametrize("start", ["2026-03-29T12:00", "2026-04-03T00:00", "2026-10-24T12:00"])
def test_habits_follow_the_local_clock(start):
    zone = zone_named("Europe/Berlin")
    start = datetime.fromisoformat(start).replace(tzinfo=zone)
    utc = start.astimezone(zone_named("UTC"))
    hours = np.array([(utc + timedelta(hours=h)).astimezone(zone).hour for h in range(-500, 36)])
    load = np.where(hours == 19, 3.0, 1.0)
    plan = solver.control(**HOME, start=start, history={"load": load[:500]})
    assert plan.forecast.load == approx(load[500:])


def test_a_history_at_another_resolution_is_averaged():
    history = {"load": np.tile([0.0, 2.0, 2.0, 4.0], 72), "dt": 0.25}
    assert solver.control(**HOME, history=history).forecast.load == approx(2)


def test_a_given_forecast_stands_and_the_history_widens_it():
    given = HOME | {"load": 0.5 * USUAL["load"], "soc_start": 0, "charge_efficiency": 0.9}
    sure = solver.control(**given | {"import_limit": 1}, history={"load": homes.habits(28)})
    unsure = solver.control(
        **given | {"import_limit": 1}, history={"load": homes.measured(0, 28)[0]}
    )
    assert sure.forecast.load.tolist() == unsure.forecast.load.tolist() == given["load"].tolist()
    assert unsure.commands.charge_to[16] > sure.commands.charge_to[16] + 1


def test_scenarios_are_weighed():
    def night_charge(sunny):
        days = [{"pv": USUAL["pv"], "weight": sunny}, {"pv": 0, "weight": 1 - sunny}]
        plan = solver.control(**HOME, load=USUAL["load"], scenarios=days, sell_price=0.02)
        assert plan.forecast.pv == approx(sunny * USUAL["pv"])
        return plan.commands.charge_to[4]

    assert night_charge(1) < night_charge(0.95) < 4 < 9 < night_charge(0.3)


@pytest.mark.parametrize(
    ("more", "count"),
    [
        ({}, 36),
        ({"dt": 0.25, "horizon": 6}, 24),
        ({"pv": [0] * 9}, 9),
        ({"pv": [0] * 9, "horizon": 4}, 4),
    ],
)
def test_the_length_of_the_horizon(more, count):
    assert len(solver.control(**BATTERY | more, soc_start=0, history=regular(2)).power) == count


def test_a_history_of_the_wrong_sign_or_long_ago_gets_a_warning():
    def codes(**changes):
        return [w.code for w in solver.control(**HOME, history=regular() | changes).warnings]

    assert codes(pv=regular()["pv"] - 0.01) == []
    assert codes(pv=-regular()["pv"]) == ["negative_pv"]
    assert codes(load=[1.0] * 200 + [None] * 72) == ["old_history"]
