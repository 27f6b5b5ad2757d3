"""Three phases: by hand, against the model with three variables an interval, and by symmetry."""

import pickle
from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

import solver
from solver import Infeasible, InvalidInput, schedule
from tests import drawing, judge, soak

BATTERY = {"dt": 1, "capacity": 5, "power_min": -3, "power_max": 3, "soc_start": 2}
LOSSY = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}
NAMES = ["L1", "L2", "L3"]


def on_phases(load, battery, changes=None, **phases):
    return schedule(
        **BATTERY | (changes or {}), phases={"load": load, "battery": battery, **phases}
    )


@pytest.mark.parametrize("seed", range(150))
def test_it_agrees_with_the_model_that_has_three_variables(seed):
    """By HiGHS if the cost is linear, else by Clarabel for every direction of flow."""
    judge.compare(soak.draw(seed, drawing.three_phases))


@pytest.mark.parametrize("seed", range(30))
def test_a_convex_day_agrees_with_clarabel(seed):
    rng = np.random.default_rng(seed)
    request = drawing.three_phases(rng, most=96, priced=False)
    request = {name: request[name] for name in ("phases", *BATTERY, "pv") if name in request}
    request["phases"] |= {"import_limit": 3, "export_limit": 4}
    judge.compare(request, judge.by_enumeration)


def closest_or_none(request):
    try:
        return schedule(**request, on_infeasible="closest")
    except Infeasible:
        return None


@pytest.mark.parametrize("seed", range(100))
def test_relabelling_the_phases_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    request, order = drawing.three_phases(rng), rng.permutation(3)
    phases = request["phases"] | {"load": request["phases"]["load"][order]}
    if phases["battery"] in NAMES:
        phases["battery"] = NAMES[order.tolist().index(NAMES.index(phases["battery"]))]
    one, other = closest_or_none(request), closest_or_none(request | {"phases": phases})
    assert (one is None) == (other is None)
    if one is not None:
        assert (other.status, other.objective) == (one.status, approx(one.objective))
        if one._plan.is_convex:  # Else two different plans may be equally good.
            assert other.phases.power == approx(one.phases.power[order], abs=1e-6)


@pytest.mark.parametrize("seed", range(100))
def test_equal_phases_under_a_balanced_battery_give_the_plan_without_phases(seed):
    request = drawing.three_phases(np.random.default_rng(seed))
    third = request.pop("phases")["load"][0]
    plain = closest_or_none(request | {"load": 3 * third})
    split = closest_or_none(request | {"phases": {"load": [third] * 3, "battery": "balanced"}})
    assert (plain is None) == (split is None)
    if plain is not None:
        assert (split.status, split.objective) == (plain.status, approx(plain.objective))
        assert split.power == approx(plain.power, abs=1e-9)


@pytest.mark.parametrize("name", ["power_max", "power_min"])
def test_a_sensitivity_lies_between_the_two_finite_differences(name):
    checked, step = 0, 1e-5
    for seed in range(150):
        request = drawing.three_phases(np.random.default_rng(seed))
        try:
            less, plan, more = (
                schedule(**request | {name: request[name] + move}) for move in (-step, 0, step)
            )
        except (Infeasible, InvalidInput):
            continue
        if plan._plan.is_convex:
            rates = np.diff([less.objective, plan.objective, more.objective]) / step
            rate = getattr(plan.diagnostics.sensitivity, name)
            assert rate == approx(np.clip(rate, rates.min(), rates.max()), rel=2e-3, abs=2e-3), seed
            checked += 1
    assert checked >= 20


@pytest.mark.parametrize(
    ("battery", "limit", "grid", "objective"),
    [
        ("free", 3, [1, 1, 1], 9),  # 3 * sum(grid²)
        ("free", 0.5, [2.5, 0.25, 0.25], 19.125),
        ("free", 1e12, [1, 1, 1], 9),
        ("balanced", 3, [3, 0, 0], 27),
        ("L1", 3, [3, 0, 0], 27),
    ],
)
def test_an_idle_battery_moves_power_between_phases_only_if_free(battery, limit, grid, objective):
    plan = on_phases([[3], [0], [0]], battery, power_limit=limit)
    assert (plan.status, plan.objective, plan.power.tolist()) == ("optimal", approx(objective), [0])
    assert plan.phases.grid[:, 0] == approx(grid)
    before, after = plan.diagnostics.before, plan.diagnostics.after
    assert (before.peak_phase_import, before.peak_unbalance) == (3, 3)
    assert (after.peak_phase_import, after.peak_unbalance) == approx((grid[0], grid[0] - grid[1]))


def test_a_battery_on_one_phase_flattens_that_phase():
    """The total is flat already, and a plan without phases would idle."""
    plan = on_phases([[4, 0], [0, 4], 1], "L1")
    assert plan.phases.power.tolist() == [[-2, 2], [0, 0], [0, 0]]
    assert plan.diagnostics.blocks[0].level is None


def test_unbalance_makes_wasting_pay_while_the_home_imports():
    """L1 exports, so a full battery on it makes room in one hour to take more in the other."""
    full = LOSSY | {"soc_start": 5, "charge_efficiency": 0.5}
    request = BATTERY | full | {"phases": {"load": [[-2, -2], [4, 4], [4, 4]], "battery": "L1"}}
    assert judge.compare(request)[0] == "optimal"
    assert schedule(**request).power[0] < 0


def test_without_a_price_on_unbalance_the_split_is_still_the_most_balanced():
    plan = on_phases([[3], [0], [0]], "free", {"buy_price": 0.3}, power_limit=3)
    assert plan.phases.power.tolist() == [[-2], [1], [1]]


@pytest.mark.parametrize(
    ("phases", "most"),
    [
        ({"import_limit": "25A"}, 1.75),
        ({"import_limit": " 50 a", "voltage": 120}, 2),
        ({"power_limit": "10A"}, 2.3),
    ],
)
def test_a_limit_may_be_a_current(phases, most):
    cheap_first = {"buy_price": [0.1, 0.4], "soc_start": 0}
    assert on_phases([[4, 4], 1, 1], "L1", cheap_first, **phases).power[0] == approx(most)


@pytest.mark.parametrize("prices", [{}, {"buy_price": [0.1, 0.4]}])
def test_watts_give_the_same_plan(prices):
    load, phases = np.array([[4, 1], [1, 2], [0, 6]]), {"import_limit": "22A"}
    phases["unbalance_weight"] = 0.1
    in_watts = {name: 1000 * value for name, value in BATTERY.items()} | {"dt": 1, "unit": "W"}
    kilowatts = on_phases(load, "free", prices, **phases)
    watts = on_phases(1000 * load, "free", in_watts | prices, **phases)
    assert watts.phases.power == approx(1000 * kilowatts.phases.power)
    assert watts.objective == approx(kilowatts.objective * (1 if prices else 1e6))
    assert watts.diagnostics.summary.split(". ")[0] == kilowatts.diagnostics.summary.split(". ")[0]


@pytest.mark.parametrize(
    ("load", "battery", "words"),
    [
        ([1, [6.21, 3.45], 1], "L2", ["L2 peaks at 21 A instead of 27 A."]),
        ([1, [6.21, 3.45], 5.29], "L2", ["L2 peaks at 21 A", "L3 still peaks at 23 A"]),
        ([[-4.6, 0], 1, 1], "L1", ["export on L1 peaks at 10 A instead of 20 A"]),
    ],
)
def test_the_summary_speaks_of_amperes(load, battery, words):
    summary = on_phases(load, battery).diagnostics.summary
    assert [each for each in words if each not in summary] == []


def test_the_summary_prices_the_power_per_phase():
    # The objective is 3 * ((3 - p)² + 2 * (p / 2)²), which at p = 0.5 falls by 13.5 a kW.
    found = on_phases([[3], [0], [0]], "free", power_limit=0.5).diagnostics
    assert "power per phase" in found.summary
    assert f"{100 * 13.5 / 19.125:.3g}%" in found.summary
    assert found.sensitivity.power_max == 0


@pytest.mark.parametrize(
    ("load", "battery", "phases", "fault", "words"),
    [
        ([[1, 1], [1, 7], 1], "L1", {"import_limit": 5.75}, ("import", 1, "L2"), "on L1"),
        ([[9], 1, 1], "L1", {"import_limit": "25A"}, ("import", 0, "L1"), "7 kW (30.43 A)"),
        ([[1], 1, -4], "free", {"export_limit": 2}, ("export", 0, "L3"), "3 kW"),
    ],
)
def test_a_conflict_names_the_phase(load, battery, phases, fault, words):
    with pytest.raises(Infeasible) as caught:
        on_phases(load, battery, **phases)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.constraint, error.index, error.phase) == (f"phases.{fault[0]}_limit", *fault[1:])
    assert error.phase in str(error)
    assert words in str(error)


def test_a_forced_power_above_the_power_limit_is_a_conflict():
    with pytest.raises(Infeasible) as caught:
        on_phases([[1], 1, 1], "L1", {"power_min": 2, "soc_end_value": 0}, power_limit=1)
    assert caught.value.constraint == "phases.power_limit"


@pytest.mark.parametrize(
    ("load", "battery", "changes", "power", "missed"),
    [
        # The phases come before the meter: L1 is relieved, although that exports.
        ([[6], -3, -3], "L1", {"export_limit": 0}, -2, [("export_limit", 0, 2)]),
        # Helping L1 harms L3 as much, so the objective decides.
        ([[5], 2, -4], "balanced", {}, -2,
         [("phases.import_limit", 0, approx(1 / 3), "L1"),
          ("phases.export_limit", 0, approx(5 / 3), "L3")]),
        # Idling misses by 0.4 kW on two phases. The least charge is further off, but misses less.
        ([[3.7], -3.4, -3.4], "balanced", {"min_charge_power": 2.7}, 2.7,
         [("phases.import_limit", 0, approx(0.6), "L1")]),
    ],
)  # fmt: skip
def test_the_closest_plan_by_hand(load, battery, changes, power, missed):
    changes |= {"on_infeasible": "closest", "soc_end_value": 0}
    plan = on_phases(load, battery, changes, import_limit=4, export_limit=3)
    assert (plan.status, plan.power[0]) == ("relaxed", approx(power))
    assert [astuple(miss) for miss in plan.shortfalls] == missed


FREE = {"load": [[1, 2], [1, 2], [1, 2]], "battery": "free"}


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"load": [1, 2]}, "phases", "load"),
        ({"p": [1, 2]}, "phases", "load"),
        ({"curtail": True}, "phases", "curtail"),
        ({"inverter_limit": 5}, "phases", "inverter_limit"),
        ({"taper_from": 4, "taper_power": 1, "buy_price": 1}, "phases", "taper"),
        ({"phases": 3}, "phases", "object"),
        ({"phases": {"battery": "L1"}}, "phases.load", "required"),
        ({"phases": FREE | {"load": [[1], [1]]}}, "phases.load", "three"),
        ({"phases": FREE | {"load": [1, 2, 3]}}, "phases.load", "single numbers"),
        ({"phases": FREE | {"load": [[1, 2], [1], [1, 2]]}}, "phases.load[1]", "2 numbers"),
        ({"phases": FREE | {"load": [[1], [1], [np.nan]]}}, "phases.load[2]", "finite"),
        ({"phases": FREE | {"battery": None}}, "phases.battery", "required"),
        ({"phases": FREE | {"battery": "L4"}}, "phases.battery", "balanced"),
        ({"phases": FREE | {"import_limit": "25V"}}, "phases.import_limit", "25A"),
        ({"phases": FREE | {"import_limit": "-25A"}}, "phases.import_limit", "at least 0"),
        ({"phases": FREE | {"export_limit": [1, 2, 3]}}, "phases.export_limit", "a number"),
        ({"phases": FREE | {"voltage": 0}}, "phases.voltage", "above 0"),
        ({"phases": FREE | {"fuse": 25}}, "phases.fuse", "phases.import_limit"),
        ({"phases": FREE | {"power_limit": 0.5}, "min_charge_power": 2}, "min_charge_power", "1.5"),
    ],
)
def test_bad_input_is_named(changes, field, words):
    with pytest.raises(InvalidInput) as caught:
        schedule(**BATTERY | {"phases": FREE} | changes)
    assert caught.value.errors[0].field == field
    assert words in caught.value.errors[0].message


@pytest.mark.parametrize("call", [solver.control, solver.savings, solver.schedule_fleet])
def test_other_calls_refuse_phases_with_the_reason(call):
    with pytest.raises(InvalidInput, match="/v1/schedule"):
        call(dt=1, phases=FREE)


def test_a_plan_survives_pickling():
    plan = schedule(**BATTERY, phases=FREE | {"load": [[4, 0], [0, 1], 1]})
    copy = pickle.loads(pickle.dumps(plan))
    assert copy.phases.grid.tolist() == plan.phases.grid.tolist()
    assert copy.diagnostics == plan.diagnostics
