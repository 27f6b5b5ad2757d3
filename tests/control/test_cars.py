"""A car and other appliances, beside a battery or alone."""

import json
import re

import numpy as np
import pandas
import pytest
from pytest import approx

import flatwatt
import solver
from app.cli.main import main
from benchmarks.garage import Garage, Stay
from tests.control import homes
from tests.control.homes import LOSSY, evenings, from_hour
from tests.serving import ROOT

CAR = {"id": "car", "energy": 20, "power_max": 7.4, "min_power": 1.4, "latest": 12}
NO_BATTERY = dict.fromkeys([*LOSSY.keys() - {"dt"}, "soc_start"])


def evening(car=CAR, **fields):
    """At 18:00, with the car due at 07:00."""
    request = from_hour(18, appliances=[CAR | car])
    request["history"]["appliances"] = [0]
    return solver.control(**request | fields)


def has(text, *facts):
    return [fact for fact in facts if fact not in text] == []


@pytest.mark.parametrize("battery", [{}, NO_BATTERY], ids=["battery", "no battery"])
def test_the_car_waits_for_the_night_and_charges_in_one_run(battery):
    plan = evening(**battery)
    (car,) = plan.appliances
    assert car.power == approx([0] * 6 + [7.4, 7.4, 5.2] + [0] * 27)
    assert has(car.now.reason, "Waiting", "00:00", "0.10", "20 kWh", "07:00")
    assert plan.grid == approx(plan.forecast.load + plan.power + car.power)
    assert plan.forecast.load == approx(evenings(3)[18:54])
    assert (plan.shortfalls, plan.warnings) == ([], [])


def test_the_battery_does_not_empty_itself_into_a_car_on_cheap_power():
    plan = evening(soc_start=10)
    assert plan.power[6:9].min() >= 0
    assert set(plan.commands.mode[6:9]) <= {"hold", "charge"}


def test_the_battery_feeds_the_car_where_that_pays():
    plan = evening({"energy": 4, "latest": 0}, soc_start=10)
    assert plan.power[0] == approx(-5, abs=0.3)


def test_a_car_that_cannot_be_ready_charges_flat_out():
    plan = evening({"latest": 1})
    (car,), (miss,) = plan.appliances, plan.shortfalls
    assert car.power[:3] == approx([7.4, 7.4, 0])
    assert (miss.constraint, miss.index, miss.amount, miss.appliance) == (
        "energy",
        1,
        approx(5.2),
        0,
    )
    assert has(car.now.reason, "7.4 kW", "5.2 kWh", "missing", "20:00")
    with pytest.raises(solver.Infeasible, match="car") as raised:
        evening({"latest": 1}, on_infeasible="error")
    assert (raised.value.constraint, raised.value.appliance) == ("energy", 0)


def test_the_battery_helps_a_car_that_the_fuse_holds_back():
    plan = evening({"energy": 12, "latest": 1}, import_limit=5.4, soc_start=10)
    assert (plan.shortfalls, plan.appliances[0].power.sum()) == ([], approx(12))
    assert plan.grid.max() <= 5.4 + 1e-9


def test_a_busier_night_than_forecast_stays_within_the_fuse():
    plan = evening(import_limit=7, **NO_BATTERY)
    assert plan.appliances[0].power.sum() == approx(20)
    assert plan.grid.max() == approx(7 - 0.7 - 0.1)


def test_the_battery_buys_no_dear_power_to_stand_by_for_the_car():
    assert evening(import_limit=7, soc_start=0).power[:6].max() == 0


@pytest.mark.parametrize(("paid", "highest"), [(0, 0.4 + 20 / 9), (5, 5), (9, 7.8)])
def test_the_car_stays_within_the_months_peak(paid, highest):
    plan = evening(peak_price=10, peak_so_far=paid, **NO_BATTERY)
    assert plan.appliances[0].power.sum() == approx(20)
    assert plan.grid.max() == approx(highest, abs=0.1)


def test_the_car_does_not_take_a_paid_peak_into_the_next_month():
    plan = evening(peak_price=10, peak_so_far=9, start="2026-01-31T18:00", **NO_BATTERY)
    assert plan.appliances[0].power[:6].sum() == approx(20, abs=7.1)
    assert plan.grid[6:].max() < 1.9


def test_beyond_the_horizon_only_cheap_power_is_taken():
    plan = evening({"latest": 130})
    assert plan.appliances[0].power[6:12].sum() == approx(20)
    assert has(plan.appliances[0].now.reason, "Monday")


def test_what_is_left_for_later_still_fits():
    plan = evening({"energy": 30, "latest": 5}, horizon=4)
    assert 30 - plan.appliances[0].power.sum() <= 2 * 7.4 + 1e-9
    assert evening({"energy": 50, "latest": 5}, horizon=4).shortfalls[0].amount == approx(5.6)


def test_a_surplus_is_offered_only_while_it_is_the_cheapest_energy():
    selling = np.where(np.arange(36) < 3, 0.25, 0.05)
    (car,) = evening(sell_price=selling).appliances
    assert car.surplus_power.tolist() == [0] * 3 + [7.4] * 10 + [0] * 23


def test_a_fraction_of_a_cent_is_no_reason_to_stop_and_start():
    prices = 0.1 + np.random.default_rng(0).uniform(0, 0.002, 144)
    home = {"dt": 0.25, "load": 0.4, "buy_price": prices, "appliances": [CAR | {"latest": 50}]}
    is_on = solver.control(**home).appliances[0].power > 0
    assert np.count_nonzero(np.diff(is_on, prepend=False) & is_on) == 1


def test_what_the_appliances_drew_is_not_forecast():
    drawn = np.where(homes.hours_of(15) == 19, 7.0, 0.0)[:-6]
    history = {"load": evenings(15)[:-6] + drawn}
    assert [warning.code for warning in evening(history=history).warnings] == [
        "appliances_in_history"
    ]
    plan = evening(history=history | {"appliances": drawn})
    assert (plan.forecast.load, plan.warnings) == (approx(evenings(3)[18:54]), [])
    apart = evening(history={"load": evenings(15)[:-6], "appliances": drawn})
    assert [warning.code for warning in apart.warnings] == ["appliances_above_load"]


def test_planned_load_is_forecast_and_not_covered_from_the_battery():
    planned = np.where(np.arange(36) == 7, 7.0, 0.0)
    plan = solver.control(**from_hour(18, planned_load=planned, soc_start=10))
    assert plan.forecast.load == approx(evenings(3)[18:54] + planned)
    assert plan.power[7] >= 0


@pytest.mark.parametrize(
    ("change", "field", "facts"),
    [
        ({"appliances": [CAR | {"energy": -1}]}, "appliances", ["appliances[0]", "energy"]),
        ({"appliances": [CAR, {"energy": 1}]}, "appliances", ["appliances[1]", "power_max"]),
        ({"appliances": [CAR | {"power_max": [1, 2]}]}, "appliances", ["power_max", "36"]),
        ({"appliances": CAR}, "appliances", ["list"]),
        ({"buy_price": None, "sell_price": None}, "appliances", ["buy_price"]),
        ({"capacity": None}, "capacity", ["required"]),
        ({"history": {"load": [1], "appliances": 3}}, "history.appliances", ["list"]),
    ],
)
def test_bad_input_is_named(change, field, facts):
    with pytest.raises(solver.InvalidInput) as raised:
        evening(**change)
    assert raised.value.errors[0].field == field
    assert has(str(raised.value), *facts)


@pytest.mark.parametrize("seed", range(60))
def test_energy_windows_least_powers_and_limits_hold(seed):
    rng, count = np.random.default_rng(seed), 30
    load, pv = homes.measured(seed, 8)
    cars = []
    for _ in range(rng.integers(1, 4)):
        first, most = int(rng.integers(0, 20)), float(rng.choice([3.7, 11]))
        window = {"earliest": first, "latest": first + int(rng.integers(0, 25))}
        power = {"power_max": most, "min_power": most * rng.choice([0, 0.38, 1])}
        cars.append(window | power | {"energy": rng.uniform(0, 35) * rng.choice([0, 1, 1, 1])})
    limit, kilo = float(rng.choice([6, 9, 25])), rng.choice([0, 3])
    request = LOSSY | {"soc_start": rng.uniform(0, 10)} if seed % 3 else {"dt": 1.0}
    request |= {"buy_price": rng.uniform(-0.05, 0.4, count), "sell_price": 0.05, "peak_price": kilo}
    plan = solver.control(
        **request,
        history={"load": load, "pv": pv, "appliances": [0]},
        start=f"2026-01-{rng.choice([12, 31])}T00:00",
        appliances=cars,
        import_limit=limit,
    )
    assert plan.grid.max() <= limit + 1e-7
    missed = {miss.appliance: miss.amount for miss in plan.shortfalls}
    for position, (car, own) in enumerate(zip(cars, plan.appliances, strict=True)):
        on = np.flatnonzero(own.power)
        assert set(on) <= set(range(car["earliest"], car["latest"] + 1))
        assert 0 <= own.power.min() <= own.power.max() <= car["power_max"] + 1e-9
        assert (own.power[on[:-1]] >= car["min_power"] - 1e-9).all()
        left = car["energy"] - own.power.sum() - missed.get(position, 0)
        assert -1e-6 <= left <= max(car["latest"] + 1 - count, 0) * car["power_max"] + 1e-6
        if limit == 25 and len(cars) == 1:
            hours = car["latest"] + 1 - car["earliest"]
            assert missed.get(0, 0) == approx(max(car["energy"] - hours * car["power_max"], 0))


def test_three_weeks_with_a_car_behind_a_fuse():
    spot = homes.wholesale(0, 35)
    home = homes.home(7, LOSSY | {"import_limit": 7}, 35, buy_price=spot + 0.15, sell_price=spot)
    stays = [Stay(24 * day + 18, 24 * day + 31, 10 + day % 3 * 12) for day in range(14, 32)]
    garage = Garage(home, stays)
    before, best, lived = garage.on_arrival().bill, garage.with_foresight(), garage.controlled(True)
    assert (lived.missed, lived.overloads) == (approx(0, abs=1e-9), 0)
    assert 0.85 < (before - lived.bill) / (before - best) <= 1


def test_the_service_the_library_and_the_command_agree(client, capsysbinary, tmp_path):
    file = ROOT / "examples/evening.json"
    request = json.loads(file.read_text())
    reply = client.post("/v1/control", json=request).json()
    car, dishwasher = reply["appliances"]
    assert ("first" in car, 28 <= dishwasher["first"] <= 43) == (False, True)
    assert sum(car["power"][28:48]) / 4 == approx(24)
    assert flatwatt.control(request).to_frame()["car_power"].tolist() == car["power"]
    assert main(["control", str(file), "--json", "--plot", str(tmp_path / "plan.png")]) == 0
    assert json.loads(capsysbinary.readouterr().out) == reply
    assert (tmp_path / "plan.png").stat().st_size > 10_000
    assert main(["control", str(file), "--soc-start", "20%"]) == 0
    assert has(capsysbinary.readouterr().out.decode(), car["now"]["reason"], "from 2 kWh")


def test_a_history_with_timestamps_and_a_departure_by_the_clock():
    index = pandas.date_range("2026-01-27", periods=354, freq="h", tz="Europe/Berlin")
    drawn = 7.0 * (index.hour == 19)
    history = pandas.DataFrame({"load": evenings(15)[:-6] + drawn, "appliances": drawn}, index)
    plan = flatwatt.control(
        start=index[-1] + pandas.Timedelta("1h"),
        dt="1h",
        history=history,
        buy_price={"00:00": 0.1, "06:00": 0.3},
        appliances=[CAR | {"latest": "07:00"}],
    )
    assert plan.forecast.load.max() == approx(1.4)
    assert plan.appliances[0].power[6:12].sum() == approx(20)


def test_without_a_battery_the_car_waits_for_sun_that_is_likely_but_not_forecast():
    days = [{"pv": [0, 5, 0]}, {"pv": 0}, {"pv": 0}]
    home = {"dt": 1, "load": 2, "buy_price": 0.3, "sell_price": 0.05, "scenarios": days}
    plan = solver.control(**home, appliances=[CAR | {"energy": 3, "latest": 2}])
    assert plan.forecast.pv[1] < 2
    assert plan.appliances[0].power == approx([0, 3, 0])


def test_the_docs_show_a_real_reply():
    blocks = re.findall(r"```json\n(.*?)```", (ROOT / "docs/car.md").read_text(), re.DOTALL)
    request, shown = map(json.loads, blocks)
    assert dict(flatwatt.control(request).appliances[0].now) == shown
