"""Situations in which a controller is apt to go wrong, each with what it should do."""

import re

import numpy as np
import pytest
from pytest import approx

import solver
from benchmarks.living import MODES
from tests.control import homes
from tests.control.homes import BATTERY, LOSSY, evenings, from_hour


def control(hour, **fields):
    return solver.control(**from_hour(hour, **fields))


@pytest.mark.parametrize("reserve", [7.5, [7.5] * 12 + [1] * 24])
@pytest.mark.parametrize("soc", [7.5, 7.6, 8.5])
def test_the_mode_holds_a_reserve_that_self_consumption_would_break(reserve, soc):
    assert control(17, soc_min=reserve, soc_start=soc).now.mode == "hold"
    assert control(17, soc_min=reserve, soc_start=9.5).now.mode == "self_consume"


@pytest.mark.parametrize("readings", [1, 2])
@pytest.mark.parametrize("others", [None, [{"energy": 1, "power_max": 1, "earliest": 20}]])
def test_the_power_of_a_mode_fits_beside_a_car_that_is_charging(readings, others):
    load = np.append(np.full(14 * 24, 0.5), [7.5] * readings)
    plan = control(4, history={"load": load}, import_limit=9, soc_start=1, appliances=others)
    assert (plan.now.mode, plan.now.power, plan.now.mode_power) == ("charge", 1.5, 1.5)
    assert plan.power[0] > 3  # The command itself gives way by its grid_max.


def limits_kept(request, index, soc, power, net):
    """For a battery that knows only its power limits and its size."""
    power = np.clip(power, max(request["power_min"], -soc), min(request["power_max"], 10 - soc))
    kept = {
        "import_limit": net + power <= request["import_limit"] + 1e-7,
        "export_limit": net + power >= -request["export_limit"] - 1e-7,
        "soc_min": soc + power >= request["soc_min"][index] - 1e-7,
        "soc_max": soc + power <= request["soc_max"][index] + 1e-7,
    }
    return {name for name, is_kept in kept.items() if is_kept}


@pytest.mark.parametrize("seed", range(40))
def test_a_mode_breaks_no_limit_that_another_mode_would_keep(seed):
    rng, count = np.random.default_rng(seed), 12
    days = [{"load": rng.uniform(0, 4, count), "pv": rng.uniform(0, 5, count)} for _ in range(3)]
    request = BATTERY | {
        "buy_price": rng.choice([0.1, 0.3, 0.5], count),
        "sell_price": rng.choice([0.0, 0.08, 0.4], count),
        "soc_min": rng.choice([1.0, 1.0, 4.0], count),
        "soc_max": rng.choice([7.0, 9.0, 9.0], count),
        "import_limit": rng.choice([2.5, 5.0, 99.0]),
        "export_limit": rng.choice([2.5, 99.0]),
    }
    soc = rng.uniform(0, 10)
    plan = solver.control(**request, scenarios=days, soc_start=soc)
    days = [vars(plan.forecast), *days]
    for index, entering in enumerate([soc, *plan.soc[:-1]]):
        command = plan.commands.at(index)
        own = {name: value[index] if np.ndim(value) else value for name, value in request.items()}
        flows = [(day["load"][index], day["pv"][index]) for day in days]
        commanded = [solver.follow(command, soc=entering, load=a, pv=b, **own) for a, b in flows]

        def kept(powers, index=index, soc=entering, flows=flows):
            pairs = enumerate(zip(powers, flows, strict=True))
            return {
                (day, name)
                for day, (power, (load, pv)) in pairs
                for name in limits_kept(request, index, soc, power, load - pv)
            }

        by_command = kept(commanded)
        fixed = {"charge": max(commanded[0], 0), "export": min(commanded[0], 0)}
        fixed[command.mode] = command.mode_power
        lost = {
            mode: by_command - kept([rule(pv - load, fixed.get(mode)) for load, pv in flows])
            for mode, rule in MODES.items()
        }
        assert not lost[command.mode] or all(lost.values()), (index, command.mode, lost)


def test_charging_is_spread_over_equal_prices():
    plan = control(0, soc_start=0)
    assert plan.power[:6] == approx(np.full(6, 10 / 0.95 / 6))


def test_a_cold_battery_still_fills_in_a_cheap_night():
    soc, commands = 0.0, control(0, soc_start=0).commands
    for index in range(6):
        soc += 0.95 * solver.follow(
            commands.at(index), soc=soc, load=0.4, **LOSSY | {"power_max": 2.5}
        )
    assert soc == approx(10)


def test_what_the_sun_may_bring_is_not_bought_early():
    days = [{"pv": [0, 0, 4, 0]}, {"pv": 0}]
    home = {"load": [0, 0, 0, 4], "buy_price": [0.1, 0.1, 0.1, 0.5], "soc_end_value": 0}
    assert solver.control(**BATTERY, **home, scenarios=days, soc_start=0).power[:2].max() < 0.01


@pytest.mark.parametrize(("day", "highest"), [(31, 2.5), (2, 5.8)])
def test_a_higher_peak_must_pay_within_its_month(day, highest):
    prices = np.where(homes.hours_of(1.5) < 2, 0.05, 0.3)
    month = {"start": f"2026-01-{day:02}T00:00", "peak_price": 4, "peak_so_far": 2.5}
    plan = control(0, history={"load": [0.8] * 336}, buy_price=prices, soc_start=0, **month)
    assert plan.grid[:2] == approx(highest, abs=0.4 if day == 2 else 1e-9)


def test_a_paid_peak_ends_with_its_month():
    prices = np.where(homes.hours_of(1.5) < 3, 0.15, 0.3)
    month = {"start": "2026-01-31T22:00", "peak_price": 20, "peak_so_far": 7}
    plan = control(0, history={"load": [0.8] * 336}, buy_price=prices, soc_start=0, **month)
    assert plan.commands.grid_max[:2].tolist() == [7, 7]
    assert plan.commands.grid_max[2:].max() < 0.8


def test_just_below_its_reserve_a_battery_waits_for_cheap_power():
    plan = control(17, soc_min=2, soc_start=1.9)
    assert (plan.now.mode, plan.now.reserve >= 2, "reserve" in plan.now.reason) == (
        "hold",
        True,
        True,
    )
    assert plan.power[:7] == approx(0)
    assert [(miss.constraint, miss.index) for miss in plan.shortfalls] == [
        ("soc_min", index) for index in range(7)
    ]


@pytest.mark.parametrize(
    "more",
    [
        {"soc_start": 1.4, "soc_min": 2},
        {"soc_start": 1.9, "soc_min": [2] + [1] * 35},
        {"soc_start": 1.9, "soc_min": 2, "power_min": 0},
    ],
    ids=["far below", "a deadline", "a car"],
)
def test_other_reserves_are_met_at_once(more):
    assert control(17, **more).soc[0] == approx(2)


def test_above_its_ceiling_a_battery_gives_nothing_away():
    plan = control(7, soc_start=10, soc_max=8, sell_price=0)
    assert plan.grid[:5] == approx(0)
    assert (plan.now.mode, plan.now.store_to) == ("self_consume", 8)
    assert [miss.index for miss in plan.shortfalls] == [0, 1, 2, 3]


def test_above_its_ceiling_a_lower_one_ahead_is_still_met():
    assert control(7, soc_start=10, soc_max=[8, 2] + [8] * 34, sell_price=0).soc[1] == approx(2)


def forecast_after(load, **more):
    return control(len(load) % 24, history={"load": load}, **more).forecast.load


def test_one_evening_of_car_charging_does_not_lift_the_next_day():
    load = evenings(28)[: 27 * 24 + 5]
    load[-10:-6] += 7
    assert forecast_after(load)[:12].max() < 0.5
    assert forecast_after(load)[3:12].sum() == approx(9 * 0.4, rel=0.1)


@pytest.mark.parametrize("days_away", [3, 7, 14, 21])
def test_after_a_holiday_the_house_is_expected_to_be_lived_in(days_away):
    load = evenings(28)[: 27 * 24 + 5]
    load[-14 - 24 * days_away : -14] = 0.1
    assert forecast_after(load)[:24].sum() > 0.75 * evenings(1).sum()


def test_on_a_holiday_the_house_is_expected_to_stay_empty():
    load = evenings(28)
    load[-72:] = 0.1
    assert forecast_after(load)[:24].sum() < 0.3 * evenings(1).sum()


@pytest.mark.parametrize("kilo", [1, 1000])
def test_coming_home_after_a_month_is_no_faulty_reading(kilo):
    load = np.append(np.full(27 * 24, 0.04), np.tile(2 * evenings(1), 2))
    unit = {"unit": "W", "capacity": 1e4} if kilo > 1 else {}
    assert forecast_after(kilo * load, **unit)[:24].sum() > kilo * 1.2 * evenings(1).sum()


def test_yesterday_goes_on_as_it_began():
    load = np.append(np.full(24, 0.9), np.full(26 * 24, 0.3))
    _, second_day = forecast_after(
        np.append(load, np.full(24, 0.3)), buy_price=0.3, horizon=48
    ).reshape(2, 24)
    assert second_day == approx(0.3, abs=1e-4)


@pytest.mark.parametrize(("times", "is_doubted"), [(1.3, False), (3, True)])
def test_more_sun_than_was_ever_measured_is_doubted(times, is_doubted):
    history = {"load": evenings(14), "pv": 0.15 * homes.clear_sky(14)}
    pv = times * 0.15 * homes.clear_sky(1.5)
    plan = control(0, history=history, pv=pv, soc_start=0)
    assert [warning.code for warning in plan.warnings] == ["pv_above_history"] * is_doubted
    assert plan.forecast.pv == approx(pv)
    if is_doubted:
        believed = control(0, history=history | {"pv": times * history["pv"]}, pv=pv, soc_start=0)
        assert plan.soc[5] > believed.soc[5] + 3


@pytest.mark.parametrize("limit", [{"export_limit": 0}, {"export_limit": 1}, {"curtail": True}])
def test_sun_that_was_turned_down_is_still_expected(limit):
    load, sun = evenings(14), homes.clear_sky(14)
    is_full = homes.hours_of(14) >= 10
    measured = np.where(is_full, np.minimum(sun, load + limit.get("export_limit", 0)), sun)
    plan = control(0, history={"load": load, "pv": measured}, **limit)
    assert plan.forecast.pv[:24].sum() == approx(homes.clear_sky(1).sum(), rel=0.15)
    assert control(0, history={"load": load, "pv": measured}).forecast.pv == approx(measured[:36])


def test_the_reason_says_when_pv_is_turned_down():
    prices = np.array([-0.05, -0.1, -0.08] + [0.3] * 9)
    sunny = {"load": 0.5, "pv": [4] * 4 + [0] * 8, "curtail": True, "soc_start": 1}
    plan = solver.control(**LOSSY, **sunny, buy_price=prices, sell_price=prices - 0.12)
    assert plan.grid[0] == 0.5
    assert re.search("turned down by 4 kW.*importing earns", plan.now.reason)
    assert "Selling" not in plan.now.reason


@pytest.mark.parametrize("seed", range(40))
def test_a_reason_never_contradicts_the_flows(seed):
    rng = np.random.default_rng(seed)
    prices = rng.uniform(-0.2, 0.5, 6)
    day = {"load": rng.uniform(0, 3, 6), "pv": rng.choice([0, 5], 6), "curtail": seed % 2 == 0}
    day |= {"buy_price": prices, "sell_price": prices - 0.1, "soc_start": rng.choice([0, 5, 10])}
    plan = solver.control(**LOSSY, **day)
    reason, power, grid = plan.now.reason, plan.power[0], plan.grid[0]
    turned_down = grid - power - day["load"][0] + day["pv"][0]
    assert ("turned down" in reason) == (turned_down > 1e-6)
    assert grid < 0 or not reason.startswith("Selling")
    assert power > 0 or not reason.startswith("Charging")
    assert power == 0 or not reason.startswith("Holding")


@pytest.mark.parametrize("seed", range(3))
def test_five_minute_prices_change_the_mode_only_where_that_earns(seed):
    """A cheap night needs a few changes, and a spike two more. The noise needs none."""
    prices = homes.cheap_nights(1, 1 / 12) + np.random.default_rng(seed).normal(0, 0.01, 288)
    prices[228] = 2.0
    home = {"dt": 1 / 12, "buy_price": prices, "sell_price": prices - 0.08, "soc_start": 1}
    history = {"load": homes.measured(seed, 14, 1 / 12)[0]}
    modes = solver.control(**LOSSY | home, history=history).commands.mode
    assert modes[228] == "export"
    assert sum(map(str.__ne__, modes, modes[1:])) <= 12


def test_one_day_of_pv_history_does_not_make_the_load_certain():
    home = {"load": [3, 3, 3, 7], "buy_price": [0.4, 0.4, 0.4, 0.2], "import_limit": 6}
    request = BATTERY | home | {"soc_start": 0, "soc_end_value": 0}
    plain, measured = solver.control(**request), solver.control(**request, history={"pv": [0] * 24})
    assert measured.soc == approx(plain.soc)
    assert "6 kW" in measured.now.reason


def test_a_command_that_charges_is_not_told_as_self_consumption():
    home = {"load": [1, 7, 7], "buy_price": [0.4, 0.3, 0.2], "import_limit": 6, "soc_start": 0}
    now = solver.control(**BATTERY | home).now
    assert (now.power, now.reason.split()[0], "6 kW" in now.reason) == (5, "Charging", True)


def test_charging_for_a_raised_minimum_names_it_and_when_it_is_reached():
    raised = control(18, buy_price=0.3, soc_min=[1] * 4 + [9] * 12 + [1] * 20, soc_start=3)
    assert "to have 9 kWh by 23:00" in raised.now.reason
    assert "to have 9 kWh by 20:00" in control(18, soc_min=9, soc_start=0).now.reason
