"""Appliances that need an energy."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import flatwatt
import solver
from app.service.schemas.replies import FleetReply
from benchmarks import homes
from benchmarks.home_program import home_program
from benchmarks.peers import with_highs
from flatwatt.limits import Limits
from flatwatt.requests.appliances import with_intervals
from flatwatt.requests.fleet import FLEET_FIELDS
from flatwatt.requests.numbers import Numbers
from solver.fleet.devices import read_appliances
from solver.fleet.priced import solve_home
from solver.fleet.problem import read_fleet
from tests.home import judge
from tests.home.drawing import random_home_with_cars
from tests.home.test_plans import BATTERY, plan_of, two_days
from tests.serving import ROOT

SITE = {"load": [0] * 4, "dt": 1, "buy_price": [0.1, 0.5, 0.2, 0.4], "batteries": []}
CAR = {"id": "car", "energy": 8, "power_max": 7}
EVENING = {"load": [0] * 12, "dt": 1, "buy_price": 0.3, "start": "2026-02-10T18:00+01:00"}
# A battery that can do nothing, beside which the appliances go to HiGHS.
BYSTANDER = BATTERY | {"power_min": 0, "power_max": 0}
on_both_engines = pytest.mark.parametrize("batteries", [[], [BYSTANDER]], ids=["turns", "highs"])


def planned(site, max_work=0, **inner):
    """The one car's power, with the settings that no request has."""
    home = read_fleet(site)
    home = replace(home, appliances=[home.appliances[0]._replace(**inner)])
    return solve_home(home, max_work).appliances[0].power.tolist()


@on_both_engines
@pytest.mark.parametrize(
    ("car", "power"),
    [
        ({"min_power": 4}, [7, 0, 1, 0]),
        ({"min_power": 4, "energy": 0.5}, [0.5, 0, 0, 0]),
        ({"min_power": 7, "energy": 15}, [7, 0, 7, 1]),
        ({"min_power": 4, "earliest": 1}, [0, 0, 7, 1]),
        ({"min_power": 4, "earliest": 1, "latest": 2}, [0, 4, 4, 0]),
        ({"min_power": 4, "power_max": [3, 7, 7, 7]}, [0, 0, 7, 1]),
        ({"earliest": 1, "latest": 2}, [0, 1, 7, 0]),
        ({"energy": 0}, [0, 0, 0, 0]),
    ],
)
def test_only_the_last_interval_may_have_less_than_the_least_power(batteries, car, power):
    plan = plan_of(**SITE | {"batteries": batteries}, appliances=[CAR | car], tolerance=1e-6)
    assert (plan.status, plan.appliances[0].power.tolist()) == ("optimal", approx(power))


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_a_plain_milp(seed):
    judge.compare(random_home_with_cars(seed))


def test_the_first_plan_needs_no_highs_and_keeps_every_rule(monkeypatch):
    requests = [random_home_with_cars(seed) for seed in range(100, 260)]
    requests = [
        request | {"export_limit": 99, "on_infeasible": "closest"}
        for request in requests
        if not request["batteries"] and all("energy" in own for own in request["appliances"])
    ]
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "highspy", None)
        plans = [solver.schedule_fleet(**request, max_work=0) for request in requests]
    dearer = []
    for request, plan in zip(requests, plans, strict=True):
        judge.assert_valid(request, plan)
        best = with_highs(home_program(request), feasibility=1e-9).objective
        assert (best is None) == bool(plan.shortfalls)
        if best is not None:
            assert plan.diagnostics.certificate.lower_bound <= best + 1e-7
            dearer.append(plan.objective - best)
    assert len(dearer) > 40
    assert np.quantile(dearer, 0.9) < 0.01


@pytest.mark.parametrize("more", [{}, {"import_limit": 5}, {"peak_price": 4.5, "peak_so_far": 2}])
def test_two_days_of_a_car_come_within_two_cents_at_the_first_try(more):
    request = two_days("two batteries", 0) | {"batteries": []} | more
    request["appliances"] = [homes.wallbox(np.random.default_rng(1), min_power=1.38)]
    proved = plan_of(**request, tolerance=1e-3).diagnostics.certificate.lower_bound
    assert plan_of(**request, max_work=0).objective <= proved + 0.02


@pytest.mark.parametrize("max_work", [0, None])
def test_a_fast_car_leaves_a_slow_one_its_share_of_the_fuse(max_work):
    cars = [CAR | {"energy": 12, "latest": 2}, {"energy": 12, "power_max": 3}]
    plan = plan_of(**SITE, appliances=cars, import_limit=7, max_work=max_work)
    assert [own.power.tolist() for own in plan.appliances] == [[4, 4, 4, 0], [3, 3, 3, 3]]


@on_both_engines
@pytest.mark.parametrize("least", [0, 3])
@pytest.mark.parametrize(
    ("prices", "power"),
    [([3, 1, 1, 1, 1, 1], [0, 4, 4, 2, 0, 0]), ([1, 3, 1, 1, 1, 1], [0, 0, 4, 4, 2, 0])],
)
def test_equal_prices_give_one_early_run(batteries, least, prices, power):
    site = {"load": [1, 2] * 3, "dt": 1, "buy_price": np.divide(prices, 10), "batteries": batteries}
    plan = plan_of(**site, appliances=[{"energy": 10, "power_max": 4, "min_power": least}])
    assert plan.appliances[0].power.tolist() == approx(power)


@pytest.mark.parametrize(
    ("inner", "power"),
    [
        ({}, [0, 7, 0, 7]),
        ({"start_cost": 0.05}, [0, 7, 7, 0]),
        ({"start_cost": 0.05, "is_running": True}, [7, 7, 0, 0]),
    ],
)
def test_a_start_must_save_its_cost(inner, power):
    site = SITE | {"buy_price": [0.203, 0.2, 0.202, 0.201], "appliances": [CAR | {"energy": 14}]}
    assert planned(site, **inner) == approx(power)


@on_both_engines
@pytest.mark.parametrize(
    ("value", "extra", "power"),
    [
        (0.0, 10, [4, 0, 0, 0]),
        (0.15, 10, [7, 0, 0, 0]),
        (0.3, 20, [7, 0, 7, 0]),
        (0.3, 6, [7, 0, 1, 0]),
    ],
)
def test_extra_energy_is_taken_where_it_is_worth_its_price(batteries, value, extra, power):
    site = SITE | {"batteries": batteries, "appliances": [CAR | {"energy": 2, "min_power": 4}]}
    assert planned(site, 10**6, extra_energy=extra, extra_value=value) == approx(power)


@pytest.mark.parametrize(
    ("site", "car", "cause", "room"),
    [
        ({}, {"latest": 1}, "power_max", 14),
        ({"import_limit": 4.5}, {}, "import_limit", 18),
        ({}, {"power_max": [5, 5, 5, 7], "min_power": 6}, "min_power", 7),
    ],
)
def test_an_energy_that_does_not_fit(site, car, cause, room):
    request = SITE | site | {"appliances": [{"profile": [0]}, CAR | {"energy": 20} | car]}
    with pytest.raises(solver.Infeasible, match=f'"car" .* 20 kWh .*{cause} .* {room}') as caught:
        solver.schedule_fleet(**request)
    error = caught.value
    assert (error.constraint, error.appliance, error.battery) == ("energy", 1, None)
    assert error.reachable == approx((0, room))
    (missed,) = plan_of(**request, on_infeasible="closest").shortfalls
    assert (missed.appliance, missed.index, missed.amount) == (1, error.index, approx(20 - room))


def test_a_car_comes_after_the_fuse_and_before_a_battery_s_end():
    request = SITE | {"batteries": [BATTERY], "appliances": [CAR | {"energy": 9}]}
    plan = plan_of(**request, import_limit=1, on_infeasible="closest")
    assert [(s.constraint, s.amount) for s in plan.shortfalls] == [("energy", 3), ("soc_end", 2)]


@on_both_engines
def test_watts_give_the_plan_of_kilowatts(batteries):
    car = {"energy": 8000, "power_max": 7000, "min_power": 4000}
    site = SITE | {"batteries": batteries, "unit": "W", "peak_price": 0.15}
    plan = solver.schedule_fleet(**site, appliances=[car])
    assert plan.appliances[0].power.tolist() == approx([4000, 0, 4000, 0])
    assert plan.objective == approx(0.4 + 0.8 + 0.6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"profile": [1]}, "energy cannot go with profile"),
        ({"profile": [1], "energy": None}, "power_max cannot go with profile"),
        ({"energy": None}, "profile is required, or else energy"),
        ({"power_max": None}, "power_max is required"),
        ({"energy": -1}, "energy must be at least 0"),
        ({"energy": "80%"}, "energy must be a number"),
        ({"power_max": [7, 7]}, "power_max"),
        ({"power_max": [7, -7, 7, 7]}, r"power_max\[1\] must be at least 0"),
        ({"min_power": 8}, "min_power .*power_max"),
        ({"earliest": 3, "latest": 1}, r"earliest \(3\) is after latest \(1\)"),
        ({"latest": 4}, "latest .* from 0 to 3"),
        ({"min_powr": 1}, '.*did you mean "min_power"'),
    ],
)
def test_bad_input_names_the_appliance_and_the_field(change, words):
    with pytest.raises(flatwatt.InvalidInput, match=rf"appliances\[1\] \(.car.\): {words}"):
        flatwatt.schedule_fleet(**SITE, appliances=[{"profile": [1]}, CAR | change])


def test_the_route_takes_times_and_patterns(client):
    car = CAR | {"energy": "9", "power_max": {"00:00": 7, "20:00": 2}, "earliest": "19:00"}
    request = EVENING | {"appliances": [car | {"latest": "22:00"}, {"profile": [1]}]}
    reply = client.post("/v1/fleet", json=request).json()
    FleetReply.model_validate(reply)
    assert reply["appliances"][0] == {"id": "car", "power": [0, 7, 2] + [0] * 9}
    assert '"car" at 19:00' in reply["summary"]
    request["appliances"][0]["latest"] = "20:00"
    error = client.post("/v1/fleet", json=request).json()
    assert (error["code"], error["constraint"], error["appliance"]) == ("infeasible", "energy", 0)
    reply = client.post("/v1/fleet", json=request | {"on_infeasible": "closest"}).json()
    FleetReply.model_validate(reply)
    missed = {"appliance": 0, "constraint": "energy", "index": 1, "amount": 2}
    assert reply["shortfalls"] == [missed]


@pytest.mark.parametrize(
    ("window", "within", "hours"),
    [
        ({"latest": "06:00"}, range(12), 0),
        ({"latest": "09:30"}, range(12), 3),
        ({"latest": 13}, range(12), 2),
        ({"earliest": "05:30", "latest": "09:00"}, range(0), 3),
        ({"earliest": "06:30", "latest": "2026-02-12T07:00+01:00"}, range(0), 24),
        ({"earliest": "2026-02-11T06:30+01:00", "latest": "09:00"}, range(0), 2),
        ({"latest": "18:20"}, range(0), 0),
    ],
)
def test_a_window_may_be_read_beyond_the_horizon(window, within, hours):
    given = with_intervals([CAR | window], Numbers(EVENING, Limits(), FLEET_FIELDS), True)
    (car,) = read_appliances(given, np.ones(12), may_overrun=True)
    assert (car.window, car.hours_beyond) == (within, hours)


@pytest.mark.parametrize("change", [{"energy": 8000}, {"power_max": 7000}])
def test_watts_among_kilowatts_get_a_warning(change):
    plan = flatwatt.schedule_fleet(**SITE, appliances=[CAR | change], on_infeasible="closest")
    assert [warning.code for warning in plan.warnings] == ["mixed_units"]


def test_the_command_names_the_car_and_what_it_misses(tmp_path):
    file = tmp_path / "car.json"
    file.write_text(json.dumps(SITE | {"appliances": [CAR | {"energy": 30}]}))
    command = [sys.executable, "-m", "app", "schedule", file, "--on-infeasible", "closest"]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert "car: draws 28 kWh" in printed
    assert "energy of car by 2" in printed


@pytest.mark.parametrize("seed", range(3))
def test_a_brief_closest_plan_lists_just_what_it_misses(seed):
    request = two_days("battery and car", seed)
    request["appliances"] = [homes.wallbox(np.random.default_rng(seed), energy=35)]
    plan = plan_of(**request | {"pv": 0}, import_limit=2.2, on_infeasible="closest")
    assert {missed.constraint for missed in plan.shortfalls} <= {"energy", "soc_min"}
    assert plan.status == "relaxed"
