"""The prices in the diagnostics are the derivatives that they claim to be."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

from benchmarks.programs import series
from solver import Infeasible, InvalidInput, schedule
from solver.battery.hardware_prices import power_gains
from tests import drawing

STEP = 1e-6
PAPER = {"load": [1, 5, 1, 5], "dt": 1, "capacity": 1, "power_min": -3, "power_max": 3}
PAPER["soc_start"] = 0


def objective(request, **changes):
    try:
        return schedule(**request | changes).objective
    except (Infeasible, InvalidInput):
        return np.inf


def assert_is_derivative(claimed, base, moved):
    """At a kink, any slope between the one-sided ones is right."""
    slack = 2e-4 * max(1.0, abs(claimed))
    sides = (base - moved(-STEP)) / STEP, (moved(STEP) - base) / STEP
    assert min(sides) - slack <= claimed <= max(sides) + slack


def convex_request(seed, draw):
    """Feasible and convex, with the end spelt out so that it stays put when a bound moves."""
    rng = np.random.default_rng(seed)
    while True:
        request = draw(rng)
        request |= {"min_charge_power": 0, "min_discharge_power": 0}
        if "buy_price" in request:
            buy = request["buy_price"] = np.abs(request["buy_price"])
            request["sell_price"] = np.clip(request.get("sell_price", 0), 0, buy)
        is_curved = request.get("flatten_weight") or request.get("phases", {}).get(
            "unbalance_weight"
        )
        if "buy_price" not in request or is_curved:
            request |= {"charge_efficiency": 1, "discharge_efficiency": 1}
        if objective(request) < np.inf:
            if "soc_end_value" not in request:
                request["soc_end"] = schedule(**request).soc[-1]
            return request


@pytest.mark.parametrize("seed", range(150))
def test_prices_agree_with_finite_differences(seed):
    draw = partial(drawing.hardware, taper=0.7) if seed % 2 else drawing.request
    check_prices(convex_request(seed, draw))


@pytest.mark.parametrize("seed", range(150))
def test_prices_on_three_phases_agree_with_finite_differences(seed):
    check_prices(request := convex_request(seed, drawing.three_phases))
    if limit := request["phases"].get("power_limit"):
        plan = schedule(**request)
        gain = power_gains(plan._problem, plan._plan)[1].power_limit  # The summary quotes it.

        def moved(step):
            return objective(request, phases=request["phases"] | {"power_limit": limit + step})

        assert_is_derivative(-gain, plan.objective, moved)


def check_prices(request):
    plan = schedule(**request)
    count, base, found = len(plan.power), plan.objective, plan.diagnostics

    def moving(name, where=1.0, default=0.0):
        start = request.get(name, default)
        return lambda step: objective(request, **{name: start + step * where})

    for name in ("power_min", "power_max", "soc_end"):
        if name in request:
            assert_is_derivative(getattr(found.sensitivity, name), base, moving(name))
    if "soc_max" not in request:
        assert_is_derivative(found.sensitivity.capacity, base, moving("capacity"))
    for tight in found.tight:
        at = np.eye(count)[tight.index]
        full = moving("soc_max", at, request["capacity"])
        moved = full if tight.bound == "full" else moving("soc_min", -at)
        assert_is_derivative(-tight.shadow_price, base, moved)
    for block in found.blocks:
        gift = -np.eye(count)[block.first] / series(request, "dt", count)
        assert_is_derivative(-block.marginal_value, base, moving("drain", gift))
    assert [b.first for b in found.blocks] == [0] + [b.last + 1 for b in found.blocks[:-1]]


def test_the_papers_example_by_hand():
    found = schedule(**PAPER).diagnostics
    # The grid is 2, 4, 2, 4, so a unit stored is worth 4, 8, 4, 8.
    tight = [(t.index, t.bound, t.shadow_price) for t in found.tight]
    assert tight == [(0, "full", 4), (1, "empty", 4), (2, "full", 4)]
    assert (found.tight_count, found.tight_share) == (3, 0.75)
    assert [(b.marginal_value, b.level) for b in found.blocks] == [(4, 2), (8, 4)] * 2
    assert vars(found.sensitivity) == {"capacity": -8, "power_max": 0, "power_min": 0, "soc_end": 8}
    assert (found.before.peak_import, found.after.peak_import) == (5, 4)
    assert (found.before.rms, found.after.rms) == (approx(13**0.5), approx(10**0.5))
    assert vars(found.certificate) == {"lower_bound": 40, "gap": 0, "max_violation": 0}


def test_power_limits_by_hand():
    found = schedule(**PAPER | {"load": [1, 1, 9], "capacity": 9, "power_max": 1}).diagnostics
    assert [(r.first, r.last, r.bound) for r in found.power_limited] == [(0, 1, "power_max")]
    assert found.sensitivity.power_max == approx(2 * 2 * (2 - 7))
    assert "charging power limits it most" in found.summary


def test_the_summary_speaks_of_money():
    found = schedule(**PAPER | {"load": [1, 5], "buy_price": [0.2, 0.31]}).diagnostics
    assert (found.before.cost, found.after.cost) == (approx(1.75), approx(1.64))
    assert "a 1 kWh larger battery would save up to 0.11" in found.summary
    assert found.blocks[0].level is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"capacity": 9, "soc_max": 1}, ["1 kWh", "20% flatter"]),
        ({"capacity": 9, "soc_start": 8, "soc_min": [0, 8, 0, 0], "load": [3, 9, 1, 1]},
         ["soc_min"]),
        ({"capacity": 9}, ["Neither", "capacity", "power"]),
        ({"target": [1, 5, 1, 3]}, ["target", "from 1 to"]),
        ({"buy_price": 1, "soc_end_value": 2}, ["stored", "0 to 1 kWh"]),
        ({"buy_price": 1, "soc_start": 1},
         ["default soc_end of 1 kWh", "1 kWh less", "up to 1", "soc_end_value"]),
        ({"buy_price": 1, "soc_start": 1, "soc_end": 1}, ["Neither"]),
        ({"load": [1, 5], "soc_start": 1}, ["default soc_end of 1 kWh"]),
        ({"buy_price": -1}, ["1 kWh more", "up to 1"]),
        ({"buy_price": 0.3, "pv": [0, 9, 0, 0], "inverter_limit": 2},
         ["inverter", "1 kW larger", "up to 0.3."]),
        ({"buy_price": [0, 1, 1, 1], "capacity": 2, "taper_from": 0, "taper_power": 0},
         ["slow charging", "most"]),
        ({"drain": [4, 0, 0, 0], "on_infeasible": "closest"}, ["drain", "by 1 kW "]),
        ({"buy_price": -1, "charge_efficiency": 0.5}, ["same directions"]),
    ],
)  # fmt: skip
def test_the_summary_says_what_applies(changes, words):
    summary = schedule(**PAPER | changes).diagnostics.summary
    assert [fact for fact in words if fact not in summary] == []


def test_they_are_computed_once_from_the_request_as_it_was():
    load = np.array([1.0, 5, 1, 5])
    plan = schedule(**PAPER | {"load": load})
    load[:] = 0
    assert "diagnostics" not in vars(plan)
    assert plan.diagnostics is plan.diagnostics
    assert plan.diagnostics.before.peak_import == 5
