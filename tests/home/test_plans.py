import copy
import pickle
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from pytest import approx

import solver
from benchmarks import homes
from benchmarks.home_program import home_program
from benchmarks.peers import with_highs
from solver.home import planning, search
from tests.home import judge
from tests.home.drawing import random_home, whole_home
from tests.serving import ROOT

BATTERY = {"capacity": 4, "power_min": -2, "power_max": 2, "soc_start": 2}
CAR = {"id": "car", "capacity": 40, "power_min": 0, "power_max": 11, "soc_start": 10}


def plan_of(**request):
    plan = solver.schedule_fleet(**request)
    judge.assert_valid(request, plan)
    return plan


def two_days(kind, seed):
    """Made-up prices with a dip at noon, and a clear sky."""
    rng, hours = np.random.default_rng(seed), np.arange(96)
    prices = 0.1 + 0.05 * np.cos(np.arange(384) * np.pi / 24) + rng.normal(0, 0.01, 384)
    pv = np.maximum(-4 * np.cos(hours * np.pi / 12), 0)
    return homes.home(kind, prices, rng.uniform(0.3, 1.5, 96), pv, seed)


def test_the_battery_lifts_a_surplus_to_the_wallboxs_least_power():
    car = CAR | {"soc_end": 14, "min_charge_power": 4}
    site = {"load": [0, 0], "pv": [2, 2], "dt": 1, "buy_price": 0.3}
    plan = plan_of(**site, batteries=[BATTERY | {"soc_start": 0}, car])
    assert (plan.status, plan.objective, plan.grid.tolist()) == ("optimal", 0, [0, 0])
    assert [own.power.tolist() for own in plan.batteries] == [[2, -2], [0, 4]]


def test_an_appliance_runs_unbroken_where_that_is_cheapest():
    site = {"load": [0] * 5, "dt": 1, "buy_price": [0.1, 0.5, 0.2, 0.2, 0.4], "batteries": []}
    plan = plan_of(**site, appliances=[{"profile": [2, 2]}, {"profile": [2, 1], "latest": 2}])
    assert [own.first for own in plan.appliances] == [2, 0]
    assert (plan.diagnostics.before.cost, plan.diagnostics.after.cost) == approx((0, 1.5))


# The high seeds: a peak that the kernels leave unproved, an import that only rounding allows, two
# on which HiGHS takes a given plan for the optimum, an end that a taper barely reaches, and a tiny
# home that needs many steps of branching.
@pytest.mark.parametrize("seed", [*range(30), 5517, 6547, 8739, 12716, 12977, 18627])
def test_agrees_with_a_plain_milp(seed):
    judge.compare(random_home(seed))


def enumerate_whole_plans(request):
    """The misses, in their order of priority, and the cost of the best plan in whole numbers."""
    steps = np.array(list(product(range(-2, 3), repeat=6))).reshape(-1, 2, 3)
    profiles = [appliance["profile"] for appliance in request["appliances"]]
    runs = np.array([run for p in profiles for run in ([*p, 0], [0, *p])] or [[0, 0, 0]])
    x, run = np.repeat(steps, len(runs), axis=0), np.tile(runs, (len(steps), 1))
    grid = np.subtract(request["load"], request["pv"]) + x.sum(axis=1) + run
    cost = (np.where(grid > 0, request["buy_price"], request["sell_price"]) * grid).sum(axis=1)
    valid, windows, ends = np.ones(len(x), bool), [], []
    for own, power in zip(request["batteries"], x.swapaxes(0, 1), strict=True):
        soc = own["soc_start"] + power.cumsum(axis=1)
        broken = (power < own["power_min"]) | (soc < 0) | (soc > own["capacity"])
        broken |= (power > 0) & (power < own.get("min_charge_power", 0))
        broken |= (power < 0) & (-power < own.get("min_discharge_power", 0))
        broken |= (power > 0) & (grid > 0) & ("grid_charging" in own)
        broken |= (power < 0) & (grid < 0) & ("grid_discharging" in own)
        valid &= ~broken.any(axis=1)
        windows += [own.get("soc_min", 0) - soc, soc - own.get("soc_max", 4)]
        ends.append(np.abs(soc[:, -1:] - own.get("soc_end", soc[:, -1:])))
        cost += own.get("wear_cost", 0) * np.maximum(-power, 0).sum(axis=1)
        cost -= own.get("soc_end_value", 0) * soc[:, -1]
    limits = [grid - request.get("import_limit", 99), -grid - request.get("export_limit", 99)]
    by_time = [np.stack(kind, axis=2).reshape(len(x), -1) for kind in (limits, windows, ends)]
    misses = np.maximum(np.hstack(by_time), 0)[valid]
    best = np.lexsort([cost[valid], *misses.T[::-1]])[0]
    return misses[best][misses[best] > 0].tolist(), cost[valid][best]


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_enumeration_also_on_the_closest_plan(seed):
    request = whole_home(seed)
    plan = plan_of(**request, on_infeasible="closest", tolerance=1e-6)
    misses, cost = enumerate_whole_plans(request)
    assert [shortfall.amount for shortfall in plan.shortfalls] == approx(misses)
    assert plan.objective == approx(cost, abs=1e-9)


@pytest.mark.parametrize(
    "kind", ["the same behind a fuse, solar only", "battery and three appliances"]
)
def test_two_days_come_within_two_cents_without_a_tolerance(kind):
    request = two_days(kind, 0)
    best = with_highs(home_program(request), gap=0.001).objective
    plan = plan_of(**request)
    assert plan.diagnostics.certificate.lower_bound - 1e-7 <= best >= plan.objective - 0.02


@pytest.mark.parametrize("kind", ["battery and on/off heat pump", "battery and car, cheap nights"])
def test_the_beam_search_beats_plain_rounding(kind, monkeypatch):
    """With no work to spend there is one proposal, and no branching."""
    request = two_days(kind, 1)
    plan = plan_of(**request, max_work=1)
    assert plan.status == "feasible"
    assert plan.diagnostics.certificate.gap < 0.35

    def round_plainly(model, search, relaxation, *_):
        search.improve(model.to_guide(model.to_flows(relaxation.x)))

    monkeypatch.setattr(planning, "search_briefly", round_plainly)
    assert plan.objective < plan_of(**request).objective - 0.02


def test_the_work_limit_ends_a_proof_with_the_same_valid_plan_each_time():
    request = two_days("battery and on/off heat pump", 2) | {"tolerance": 0, "max_work": 100_000}
    first, second = plan_of(**request), plan_of(**request)
    assert first.status == "feasible"
    assert pickle.dumps(first) == pickle.dumps(second)


@pytest.mark.parametrize("least", [{}, {"min_charge_power": 1, "min_discharge_power": 1}])
@pytest.mark.parametrize("price", [0.3, 0.0])
def test_equal_costs_cycle_and_curtail_nothing(least, price):
    site = {"load": [1, 3, 0, 2] * 3, "pv": [0, 1, 4, 0] * 3, "dt": 1, "curtail": True}
    plan = plan_of(**site, buy_price=price, sell_price=price, batteries=[BATTERY | least] * 2)
    assert plan.status == "optimal"
    assert not np.any([plan.curtailed, *(own.power for own in plan.batteries)])


def test_an_appliance_runs_in_the_sun_if_the_battery_would_only_be_as_cheap():
    site = {"load": [0] * 6, "pv": [0, 0, 0, 1, 2, 0], "dt": 1, "buy_price": 0.3}
    plan = plan_of(**site, batteries=[BATTERY], appliances=[{"profile": [1, 2]}])
    assert (plan.appliances[0].first, plan.batteries[0].power.tolist()) == (3, [0] * 6)


@pytest.mark.parametrize("seed", range(4))
def test_watts_give_the_plan_of_kilowatts(seed):
    def in_watts(fields):
        names = ("load", "pv", "capacity", "soc_", "power_m", "min_", "profile", "import_limit")
        scaled = [n for n in fields if n.startswith(names) and n != "soc_end_value"]
        return fields | {name: np.multiply(fields[name], 1000) for name in scaled}

    request = whole_home(seed) | {"export_limit": 0, "on_infeasible": "closest", "peak_price": 0.1}
    parts = {name: list(map(in_watts, request[name])) for name in ("batteries", "appliances")}
    watts, plan = solver.schedule_fleet(**in_watts(request) | parts, unit="W"), plan_of(**request)
    assert watts.objective == approx(plan.objective)
    assert [s.amount for s in watts.shortfalls] == approx([1e3 * s.amount for s in plan.shortfalls])


def test_a_plan_that_breaks_the_physics_is_not_handed_out(monkeypatch):
    monkeypatch.setattr(search.Search, "laziest", lambda self, best: 0.5 * best.x)
    with pytest.raises(solver.InvalidInput, match="orders of magnitude"):
        solver.schedule_fleet(
            load=[1], dt=1, buy_price=1, batteries=[CAR | {"soc_end": 14}, BATTERY]
        )


@pytest.mark.parametrize("more", [{}, {"buy_price": [1, 2], "appliances": [{"profile": [1]}]}])
def test_a_plan_pickles_and_copies(more):
    plan = solver.schedule_fleet(load=[1, 7], dt=1, batteries=[BATTERY], **more)
    for twin in (pickle.loads(pickle.dumps(plan)), copy.deepcopy(plan)):
        assert repr(twin) == repr(plan)


def test_without_highs_only_a_home_of_several_devices_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    site = {"load": [1, 3], "dt": 1, "buy_price": [0.1, 0.3]}
    assert plan_of(**site, batteries=[BATTERY]).objective == approx(0.6)
    with pytest.raises(solver.InvalidInput, match="buy_price in a fleet needs the package highspy"):
        solver.schedule_fleet(**site, batteries=[BATTERY, BATTERY])


CALLER_OF_HIGHS = f"""
import highspy, solver
from concurrent.futures import ThreadPoolExecutor

def theirs():
    own = highspy.Highs()
    own.silent()
    own.setOptionValue("threads", 3)
    own.minimize(own.addIntegral(0.5, 2))
    return own.getModelStatus().name

def ours():
    return solver.schedule_fleet(load=[3], dt=1, buy_price=1, batteries=[{BATTERY}] * 2).status

print(ours(), theirs(), ours(), theirs())
with ThreadPoolExecutor(1) as thread:
    print(*thread.map(lambda run: run(), [theirs, ours, theirs]))
"""


def test_a_caller_may_run_highs_on_more_threads_before_and_after():
    printed = subprocess.check_output([sys.executable, "-c", CALLER_OF_HIGHS], cwd=ROOT, text=True)
    assert printed.split() == ["optimal", "kOptimal"] * 2 + ["kOptimal", "optimal", "kOptimal"]
