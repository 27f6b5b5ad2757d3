"""One plan: its commands, modes and reasons, and how near it comes to the optimum."""

import pickle
import re

import numpy as np
import pytest
from pytest import approx

import solver
from solver.battery.profile import measure_with_cost
from solver.battery.rules import read_problem
from tests import drawing
from tests.control import homes
from tests.control.homes import BATTERY, LOSSY

EXACT = {"scenarios": [{}], "start": "2026-06-01T16:00+02:00"}


def objective(request, plan):
    problem, grid = read_problem(request), plan.grid
    left = problem.end_value * plan.soc[-1]
    if problem.buy_price is None:
        return grid @ grid - left
    flatness = problem.flatten_weight * np.sum(problem.dt * grid**2)
    return measure_with_cost(problem, grid, plan.power).cost + flatness - left


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"soc_end": 5, "soc_end_value": None},
        {"wear_cost": 0.03, "soc_min": 2, "drain": 0.02},
        {"import_limit": 1.6, "export_limit": 1.5, "curtail": True},
        {"grid_charging": False, "grid_discharging": False},
        {"peak_price": 0.3, "peak_so_far": 0.5},
        {"inverter_limit": 2.5},
        {"taper_from": 7, "taper_power": 1},
        {"flatten_weight": 0.02},
        {"buy_price": None, "sell_price": None, "charge_efficiency": 1, "discharge_efficiency": 1},
    ],
    ids=lambda more: " ".join(more),
)
def test_one_exact_scenario_earns_within_a_percent_of_the_optimum(more):
    for seed, dt in enumerate((1.0, 0.5, 0.25, 0.25)):
        (load, pv), spot = homes.measured(seed, 2, dt), homes.wholesale(seed, 2, dt)
        day = {"load": load, "pv": pv, "buy_price": spot + 0.15, "sell_price": spot, "dt": dt}
        request = LOSSY | day | {"soc_start": 5, "soc_end_value": 0.1} | more
        best, plan = solver.schedule(**request), solver.control(**request, **EXACT)
        idle = {"power_min": 0, "power_max": 0, "soc_end_value": 0, "on_infeasible": "closest"}
        none = solver.schedule(
            **request | idle | {"soc_end": None, "taper_from": None, "taper_power": None}
        )
        attainable = none.objective - 5 * (request["soc_end_value"] or 0) - best.objective
        assert plan.shortfalls == []
        assert -1e-6 <= objective(request, plan) - best.objective <= 0.01 * attainable


@pytest.mark.parametrize("seed", range(4))
def test_the_reply_is_what_following_the_commands_gives(seed):
    rng = np.random.default_rng(seed)
    for _ in range(25):
        request = drawing.request(rng, 8)
        try:
            plan = solver.control(**request)
        except solver.Infeasible:
            with pytest.raises(solver.Infeasible):
                solver.schedule(**request, on_infeasible="closest")
            continue
        for index, soc in enumerate([request["soc_start"], *plan.soc[:-1]]):
            own = {
                name: value[index] if np.ndim(value) else value for name, value in request.items()
            }
            power = solver.follow(plan.commands.at(index), soc=soc, **own)
            assert power == approx(plan.power[index], abs=1e-9)
        assert np.all((plan.soc >= 0) & (plan.soc <= request["capacity"]))
        assert plan.now.reason.endswith(".")


@pytest.mark.parametrize(
    ("request_", "mode", "facts"),
    [
        (
            {"load": [1, 5], "buy_price": [0.2, 0.41], "soc_start": 4, "grid_charging": False},
            "hold",
            ["Holding", "4 kWh", "17:00", "0.41"],
        ),
        (
            {"load": [0, 1, 3], "buy_price": [0.1, 0.3, 0.35]},
            "charge",
            ["Charging", "4 kWh", "0.10", "18:00", "0.35"],
        ),
        (
            {"load": [0, 0, 4], "buy_price": [0.1, 0.1, 0.35], "capacity": 4},
            "charge",
            ["Charging", "2 kWh", "4 kWh", "18:00", "0.10", "0.35"],
        ),
        (
            {
                "load": [1, 0, 5],
                "buy_price": [0.6, 0.1, 0.3],
                "sell_price": [0.5, 0, 0],
                "soc_start": 4,
            },
            "export",
            ["Selling", "0 kWh", "0.50", "17:00", "0.10"],
        ),
        (
            {"load": [0, 0, 4], "pv": [3, 4, 0], "buy_price": 0.3, "sell_price": [0.2, 0.01, 0]},
            "feed_in",
            ["Selling", "0.20", "17:00", "0.01"],
        ),
        ({"load": [1, 1], "buy_price": 0.3, "soc_start": 4}, "self_consume", ["surplus", "load"]),
        (
            {"load": [1, 1], "buy_price": 0.3, "power_min": 0, "soc_min": [0, 10]},
            "charge",
            ["Charging", "10 kWh", "18:00"],
        ),
        (
            {"load": [1, 7], "buy_price": [0.4, 0.3], "import_limit": 4},
            "charge",
            ["Charging", "3 kWh", "import", "4 kW", "17:00"],
        ),
        (
            {"load": [4, 3, 3], "buy_price": [0.2, 0.5, 0.5], "import_limit": 3, "soc_start": 6},
            "self_consume",
            ["surplus", "load"],
        ),
        (
            {"load": [0.5, 5], "buy_price": 0.4, "soc_start": 10, "soc_max": [9, 10]},
            "export",
            ["Discharging", "soc_max", "9 kWh"],
        ),
        (
            {"load": [1, 1], "buy_price": [0.4, 0.1], "power_min": 0, "cop": 3, "drain": 3},
            "charge",
            ["1 kW", "demand"],
        ),
        (
            {"load": [1, 1], "buy_price": 0.3, "power_min": 0, "power_max": [0, 5]},
            "self_consume",
            ["neither charge nor discharge"],
        ),
        ({"load": [1, 5]}, "charge", ["Charging", "level", "3 kW"]),
    ],
)
def test_the_mode_and_its_reason(request_, mode, facts):
    now = solver.control(**BATTERY | {"soc_start": 0, "soc_end_value": 0} | request_, **EXACT).now
    assert (now.mode, [fact for fact in facts if fact not in now.reason]) == (mode, [])


def test_a_flat_tariff_is_self_consumption_throughout():
    load, pv = homes.measured(0, 28)
    flat = {"buy_price": 0.3, "sell_price": 0.08, "history": {"load": load, "pv": pv}}
    for battery in (BATTERY, LOSSY):
        plan = solver.control(**battery, **flat, soc_start=3)
        assert set(plan.commands.mode) == {"self_consume"}
        levels = [
            set(plan.commands[name]) for name in ("charge_to", "reserve", "store_to", "export_to")
        ]
        assert levels == [{0}, {0}, {10}, {10}]


def test_flattening_sets_both_bounds_to_its_level():
    now = solver.control(load=[1, 5], **BATTERY, soc_start=0, soc_end=0, **EXACT).now
    assert now.grid_min == now.grid_max == approx(3, abs=0.02)


def test_pv_is_turned_down_only_where_that_pays():
    prices = {"buy_price": [0.2, 0.1, -0.1], "sell_price": [0.05, -0.05, -0.2]}
    plan = solver.control(load=1, pv=9, **prices, **BATTERY, soc_start=10, curtail=True, **EXACT)
    assert plan.commands.curtail_below.tolist() == [-np.inf, 0, 6]


@pytest.mark.parametrize("tariff", [0.3, homes.cheap_nights(2, 0.25)], ids=["flat", "cheap nights"])
@pytest.mark.parametrize("seed", range(5))
def test_noise_on_the_prices_does_not_flip_the_mode(tariff, seed):
    rng, soc, seen = np.random.default_rng(seed), 3.0, []
    load = homes.measured(seed, 29, 0.25)[0]
    for now in range(28):
        prices = np.broadcast_to(tariff, 192)[now : now + 144] + rng.normal(0, 0.002, 144)
        past = {"history": {"load": load[: 28 * 96 + now]}, "buy_price": prices}
        plan = solver.control(**LOSSY | {"dt": 0.25}, **past, soc_start=soc)
        soc = plan.soc[0]
        seen.append(plan.now.mode)
    # A night needs two changes: from holding to charging, and from that to covering the load.
    assert sum(map(str.__ne__, seen, seen[1:])) <= (2 if np.ndim(tariff) else 0)


def test_a_car_is_never_left_a_rest_below_its_least_power():
    car = {"capacity": 60, "power_min": 0, "power_max": 11, "min_charge_power": 4.1, "dt": 1}
    trip = {"soc_start": 47, "soc_min": [0, 0, 60], "buy_price": [0.1, 0.2, 0.3], "load": 0}
    plan = solver.control(**car, **trip, **EXACT)
    assert plan.power == approx([8.9, 4.1, 0])


def test_a_conflict_gets_the_closest_plan_unless_an_error_is_asked_for():
    request = BATTERY | {"load": [1, 1], "soc_start": 0, "soc_min": [7, 0], "buy_price": 0.3}
    plan = solver.control(**request, **EXACT)
    assert [(s.constraint, s.index, s.amount) for s in plan.shortfalls] == [("soc_min", 0, 2)]
    assert re.search("soc_min.* 2 kWh.* 17:00", plan.summary)
    with pytest.raises(solver.Infeasible, match="soc_min is 7"):
        solver.control(**request, on_infeasible="error")


def test_watts_give_the_same_commands():
    load, pv = homes.measured(1, 10)
    tariff = {"buy_price": homes.cheap_nights(1.5), "sell_price": 0.05, "peak_price": 2}
    kilo = solver.control(**LOSSY, **tariff, soc_start=2, history={"load": load, "pv": pv})
    watts = LOSSY | {"capacity": 1e4, "power_min": -5e3, "power_max": 5e3, "soc_start": 2e3}
    plan = solver.control(**watts, **tariff, unit="W", history={"load": 1e3 * load, "pv": 1e3 * pv})
    assert plan.soc == approx(1e3 * kilo.soc, abs=1e-3)
    assert pickle.loads(pickle.dumps(plan)).now == plan.now


@pytest.mark.parametrize("needed", [42, 45, 46, 47, 47.5, 50])
def test_a_car_that_slows_waits_for_cheap_power_and_leaves_room_for_its_last_steps(needed):
    car = {"capacity": 50, "soc_start": 20, "power_min": 0, "power_max": 11, "dt": 1}
    car |= {"min_charge_power": 4.14, "taper_from": 40, "taper_power": 2}
    prices = [0.41] * 6 + [0.09] * 6
    plan = solver.control(**car, load=[0.5] * 12, buy_price=prices, soc_min=[0] * 11 + [needed])
    assert plan.power[:6] == approx(0)
    where_the_taper_ends_charging = 50 - (4.14 - 2) / 0.9
    assert plan.soc[-1] >= min(needed, where_the_taper_ends_charging) - 1e-6


@pytest.mark.parametrize("limit", [{"export_limit": 0, "curtail": True}, {"inverter_limit": 0.5}])
def test_the_summary_turns_pv_down_without_the_battery_too(limit):
    sunny = {"load": [0.5] * 3, "pv": 8, "buy_price": 0.3, "sell_price": 0.05}
    plan = solver.control(**BATTERY, **sunny, **limit, **EXACT, soc_start=10)
    assert re.findall(r"-?\d\.\d\d", plan.summary) == ["0.00", "0.00"]
