"""Cars and washing machines that are late, squeezed by a fuse, or planned again and again."""

import datetime

import numpy as np
import pytest
from pytest import approx

import flatwatt
from tests.control.test_cars import has

CAR = {"id": "car", "energy": 24, "power_max": 11, "min_power": 4.2, "latest": "07:00"}
WASHER = {"id": "washer", "profile": [2, 2, 0.3, 0.3, 1]}
BATTERY = {"capacity": 10, "power_min": -5, "power_max": 5, "soc_start": 7}


def control(*appliances, at="12T18:00", **fields):
    """From 18:00, the cheap night is intervals 28 to 47."""
    home = {"dt": "15min", "load": 0.5, "buy_price": {"01:00": 0.09, "06:00": 0.29}}
    return flatwatt.control(
        home | {"start": f"2026-01-{at}+01:00", "appliances": list(appliances)} | fields
    )


def codes(plan):
    return [warning.code for warning in plan.warnings]


@pytest.mark.parametrize("limit", [4.8, 5, 5.3])
def test_a_margin_below_the_least_power_does_not_cost_the_cheap_night(limit):
    plan = control(CAR, import_limit=limit)
    assert plan.appliances[0].power[28:43] == approx(4.2, abs=0.01)
    assert (plan.grid.max() <= limit, plan.shortfalls) == (True, [])


def test_the_battery_adds_only_what_the_least_power_lacks():
    plan = control(CAR, import_limit=4.5, **BATTERY)
    assert (plan.appliances[0].power.sum() / 4, plan.shortfalls) == (approx(24), [])
    assert plan.appliances[0].power.max() == approx(4.2)


def test_a_wallbox_that_does_not_fit_under_the_fuse_stays_off():
    plan = control(CAR, import_limit=4.5)
    assert (plan.appliances[0].power.any(), plan.shortfalls[0].amount) == (False, 24)


def test_the_order_of_two_cars_does_not_matter():
    other = CAR | {"id": "van", "energy": 30, "latest": "05:00"}
    one, two = control(CAR, other, import_limit=11), control(other, CAR, import_limit=11)
    assert one.grid == approx(two.grid)
    assert one.appliances[1].power[28:36].min() > 8


@pytest.mark.parametrize("latest", ["2026-01-12T18:10+01:00", "2026-01-12T17:00+01:00"])
def test_a_car_that_is_about_to_leave_or_overdue_charges_flat_out(latest):
    plan = control(CAR | {"energy": 1, "latest": latest})
    assert (plan.appliances[0].now.power, plan.shortfalls[0].amount) == (11, 1)
    assert has(plan.appliances[0].now.reason, "due now", "1 kWh")


def test_a_car_that_is_running_does_not_stop_for_a_cent():
    prices = {"01:00": 0.09, "01:15": 0.12, "03:00": 0.1, "05:00": 0.29}
    for running, power in ((False, 0), (True, 11)):
        plan = control(CAR | {"energy": 10, "running": running}, at="13T01:05", buy_price=prices)
        assert plan.appliances[0].now.power == power


def test_a_departure_that_the_clock_skips_is_when_it_jumps():
    plan = control(CAR | {"latest": "02:30"}, start="2026-03-28T22:00", timezone="Europe/Vienna")
    assert has(plan.appliances[0].now.reason, "by 03:00.")


def test_a_stay_after_the_horizon_is_told_by_its_own_times():
    stay = {"earliest": "2026-01-15T18:00+01:00", "latest": "2026-01-16T07:00+01:00"}
    reason = control(CAR | stay).appliances[0].now.reason
    assert has(reason, "18:00 on Thursday", "07:00 on Friday")


def test_a_negative_price_is_not_told_as_a_surplus():
    reason = control(CAR, buy_price=-0.1, sell_price=0, pv=7, curtail=True).appliances[0].now.reason
    assert ("-0.10" in reason, "solar" in reason) == (True, False)


def test_without_a_day_of_history_the_battery_is_not_emptied_into_the_car():
    history = {"load": [0.5] * 8, "appliances": [0] * 8}
    plan = control(CAR, at="13T01:00", load=None, history=history, **BATTERY)
    assert (plan.appliances[0].now.power, plan.now.mode, plan.soc[8]) == (11, "hold", 7)


@pytest.mark.parametrize("others", [[], [CAR]])
def test_a_washer_takes_the_first_of_equally_cheap_starts(others):
    assert control(WASHER, *others).appliances[0].first == 28
    assert control(WASHER, *others, at="13T01:00").appliances[0].first == 0
    assert control(WASHER, *others, buy_price=0.3).appliances[0].first == 0


def test_a_short_first_interval_makes_a_washer_neither_cheaper_nor_quicker():
    assert control(WASHER | {"profile": [2]}, at="12T18:14").appliances[0].first == 28
    assert has(control(WASHER, at="13T01:14").appliances[0].now.reason, "02:29")


def test_a_washer_that_is_late_starts_now_and_the_rest_is_still_planned():
    plan = control(WASHER | {"latest": "07:00"}, at="13T06:00", **BATTERY)
    (miss,) = plan.shortfalls
    assert (plan.appliances[0].first, miss.index, miss.amount) == (0, 3, approx(1 / 4))
    assert has(plan.appliances[0].now.reason, "late", "07:15")


def test_a_planned_load_with_timestamps_is_nothing_outside_them():
    slots = [
        {"start": f"2026-01-13T0{hour}:00+01:00", "end": f"2026-01-13T0{hour}:30+01:00", "value": 7}
        for hour in (1, 4)
    ]
    load = control(planned_load=slots, **BATTERY).forecast.load
    assert (len(load), np.flatnonzero(load > 1).tolist()) == (144, [28, 29, 40, 41])


def test_a_short_planned_load_that_ends_the_plan_is_pointed_out():
    assert codes(control(CAR, planned_load=[2, 2])) == ["short_horizon"]
    assert codes(control(CAR, planned_load=[2, 2], load=[1, 1])) == []


def test_appliances_with_the_wrong_sign_or_unit_are_pointed_out():
    drawn = np.tile([-7.0, 0, 0, 0], 48)
    plan = control(CAR, load=None, history={"load": 0.5 - drawn, "appliances": drawn})
    assert (codes(plan), plan.forecast.load.max()) == (["negative_appliances"], approx(7.5))
    assert codes(control(CAR | {"power_max": 11000})) == ["mixed_units"]


@pytest.mark.parametrize(
    ("change", "facts"),
    [
        ({"latest": "7am"}, ["latest", '"07:00"']),
        ({"earliest": "2026-01-13T08:00+01:00"}, ["earliest", "after latest"]),
        ({"latest": datetime.time(7, tzinfo=datetime.UTC)}, ["latest", "timezone"]),
        ({"running": "maybe"}, ["running"]),
    ],
)
def test_an_error_names_the_appliance_by_its_id(change, facts):
    with pytest.raises(flatwatt.InvalidInput) as raised:
        control(CAR | change)
    assert has(str(raised.value), '"car"', *facts)


def test_a_departure_may_be_a_python_time():
    assert has(control(CAR | {"latest": datetime.time(7)}).appliances[0].now.reason, "by 07:00")
