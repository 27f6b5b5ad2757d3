"""Wishes that cannot all be met: the refusal, and the closest plan."""

import pickle
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from benchmarks.programs import series, total_load
from solver import Infeasible, schedule
from tests import drawing, judge

HOME = {"load": [1, 1], "dt": 1, "capacity": 10, "power_min": -2, "power_max": 2, "soc_start": 0}
WISHES = {"import_limit": 1, "export_limit": 1, "soc_min": -1, "soc_max": 1, "drain": -1}
RANK = {"drain": 0, "import_limit": 1, "export_limit": 1, "soc_min": 2, "soc_max": 2, "soc_end": 3}


@pytest.mark.parametrize(
    ("changes", "constraint", "index", "reachable", "words"),
    [
        ({"soc_end": 8}, "soc_end", 1, (0, 4),
         "soc_end is 8 kWh, but at most 4 kWh can be stored by the end of interval 1"),
        ({"soc_min": [1, 0], "power_min": 0}, "soc_end", 1, (1, 4), "follows soc_start"),
        ({"soc_min": 3}, "soc_min", 0, (0, 2), "at most 2 kWh"),
        ({"soc_start": 9, "soc_max": 5}, "soc_max", 0, (7, 10), "at least 7 kWh"),
        ({"load": [1, 8], "capacity": 1, "import_limit": 5}, "import_limit", 1, None, "below 7 kW"),
        ({"pv": [9, 0], "export_limit": 5}, "export_limit", 0, None, "below 6 kW"),
        ({"power_min": 1, "grid_charging": False}, "grid_charging", 0, None, "power_min"),
        ({"drain": 3}, "soc_min", 0, (-5, -1), "runs out"),
        ({"power_min": 2, "capacity": 1}, "soc_max", 0, (2, 2), "overflows in interval 0"),
    ],
)  # fmt: skip
def test_the_refusal_names_the_first_wish(changes, constraint, index, reachable, words):
    with pytest.raises(Infeasible) as caught:
        schedule(**HOME | changes)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.constraint, error.index, error.reachable) == (constraint, index, reachable)
    assert words in str(error)
    assert '"on_infeasible": "closest"' in str(error)


@pytest.mark.parametrize(
    ("changes", "power", "shortfalls"),
    [
        ({"soc_min": 3}, [2, 1], [("soc_min", 0, 1)]),
        ({"soc_end": 8}, [2, 2], [("soc_end", 1, 4)]),
        ({"load": [1, 8], "capacity": 1, "import_limit": 5}, [1, -1], [("import_limit", 1, 2)]),
        ({"load": [6, 6], "soc_start": 1.5, "import_limit": 5}, [-1, -0.5],
         [("import_limit", 1, 0.5), ("soc_end", 1, 1.5)]),
        ({"drain": [1, 4]}, [2, 2], [("drain", 1, 1)]),
        ({"drain": 3, "import_limit": 2, "soc_start": 1}, [2, 2],
         [("drain", 1, 1), ("import_limit", 0, 1), ("import_limit", 1, 1), ("soc_end", 1, 1)]),
        ({"import_limit": 2, "soc_min": [0, 3]}, [1, 1], [("soc_min", 1, 1), ("soc_end", 1, 1)]),
    ],
)  # fmt: skip
def test_the_closest_plan_by_hand(changes, power, shortfalls):
    plan = schedule(**HOME | changes, on_infeasible="closest")
    assert (plan.status, plan.power) == ("relaxed", approx(power))
    assert [astuple(miss) for miss in plan.shortfalls] == shortfalls


def loosened(request, shortfalls):
    """The request with each wish moved by its shortfall."""
    count = len(total_load(request))
    result = dict(request)
    if "soc_end_value" not in request:
        low, high = series(request, "soc_min", count), series(request, "soc_max", count, np.inf)
        result.setdefault("soc_end", np.clip(request["soc_start"], low[-1], high[-1]))
    for constraint, index, amount in shortfalls:
        if constraint == "soc_end":
            result["soc_end"] += amount
        else:
            result[constraint] = series(result, constraint, count).copy()
            result[constraint][index] += WISHES[constraint] * amount
    return result


def missing_phases(request, misses):
    """For the peers: the phases' limits may be missed by this much, summed in each interval."""
    return request | {"phases": request["phases"] | {"misses": misses}}


def check_phase_misses(request, plan):
    """Assert that no interval can miss less, and return the request with those misses allowed."""
    sums = np.zeros(len(plan.soc))
    for miss in plan.shortfalls:
        sums[miss.index] += miss.amount * miss.constraint.startswith("phases.")
    drains = [astuple(miss) for miss in plan.shortfalls if miss.constraint == "drain"]
    for j in np.flatnonzero(sums):
        smaller = np.r_[sums[:j], max(sums[j] - 1e-4, 0), np.full(len(sums) - j - 1, 1e6)]
        assert judge.optimum(missing_phases(alone(loosened(request, drains)), smaller)) is None
    return missing_phases(request, sums)


def alone(request):
    """The device without the limits that give way before the drain does."""
    dropped = RANK.keys() - {"drain"}
    if "phases" in request:
        request = missing_phases(request, 1e6)
    return {k: v for k, v in request.items() if k not in dropped} | {"soc_end_value": 0}


def check_closest(request):
    request.pop("peak_price", None)
    try:
        plan = schedule(**request, on_infeasible="closest")
    except Infeasible:
        assert judge.optimum(alone(request)) is None
        return
    assert judge.replay(request, plan) == approx(plan.objective)
    if judge.optimum(request) is not None:
        assert plan.power.tolist() == schedule(**request).power.tolist()
        assert (plan.status, plan.shortfalls) == ("optimal", [])
        return

    assert plan.status == "relaxed"
    if "phases" in request:
        request = check_phase_misses(request, plan)
    end_side = np.sign(plan.soc[-1] - loosened(request, []).get("soc_end", 0))
    misses = [
        (m.constraint, m.index, m.amount * (end_side if m.constraint == "soc_end" else 1))
        for m in plan.shortfalls
        if m.constraint in RANK
    ]
    assert judge.optimum(loosened(request, misses)) == approx(plan.objective, abs=1e-6)
    count = len(plan.soc)
    for position, (constraint, index, amount) in enumerate(misses):
        # No limit can be missed by less, even if all those that count for less are dropped.
        smaller = (constraint, index, amount - np.sign(amount) * min(1e-4, abs(amount)))
        trial = loosened(request, [*misses[:position], smaller, *misses[position + 1 :]])
        for name in trial.keys() & WISHES.keys() - {"drain"}:
            later = [(RANK[name], j) > (RANK[constraint], index) for j in range(count)]
            free = {"soc_min": 0, "soc_max": request["capacity"]}.get(name, np.inf)
            trial[name] = np.where(later, free, trial[name])
        if constraint == "drain" and "phases" in request:
            trial = missing_phases(trial, 1e6)
        if constraint != "soc_end":
            trial = {k: v for k, v in trial.items() if k != "soc_end"} | {"soc_end_value": 0}
        assert judge.optimum(trial) is None


@pytest.mark.parametrize("draw", [drawing.request, drawing.hardware])
@pytest.mark.parametrize("seed", range(150))
def test_the_closest_plan_misses_no_more_than_it_must(draw, seed):
    check_closest(draw(np.random.default_rng(seed), most=6, priced=True, quadratic=False))


@pytest.mark.parametrize("seed", range(120))
def test_the_closest_plan_on_three_phases_misses_no_more_than_it_must(seed):
    check_closest(drawing.three_phases(np.random.default_rng(seed), 5, True, quadratic=False))
