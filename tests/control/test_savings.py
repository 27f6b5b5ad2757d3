"""The replay behind `savings`."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import linprog

import solver
from benchmarks import living
from benchmarks.living import Home
from solver.controller.planning import Planner
from tests.control import homes
from tests.control.homes import LOSSY


def past(seed, days, dt=1.0):
    (load, pv), spot = homes.measured(seed, days, dt), homes.wholesale(seed, days, dt)
    return LOSSY | {"load": load, "pv": pv, "buy_price": spot + 0.15, "sell_price": spot, "dt": dt}


def test_the_figures_of_a_home_that_can_be_worked_out_by_hand():
    fields = {"load": [0, 2] * 24, "pv": [2, 0] * 24, "dt": 1, "buy_price": 0.3, "sell_price": 0.1}
    found = solver.savings(**fields, capacity=[1, 4], power_min=-5, power_max=5, battery_cost=438)
    assert (found.days, found.no_battery.bill, found.no_battery.export) == approx((2, 9.6, 48))
    small, large = (size.flatwatt for size in found.batteries)
    assert (small.bill, small.import_, small.cycles, small.peak_import) == approx((4.8, 24, 24, 1))
    assert (large.bill, large.saving_per_year, large.payback_years) == approx((0, 1752, 1))
    assert "At best, with 1 kWh, it would pay for itself in 0.5 years." in found.summary
    assert [warning.code for warning in found.warnings] == ["short_period"]
    assert "ignores the seasons" in found.assumptions[0]
    assert pickle.loads(pickle.dumps(found)).summary == found.summary


@pytest.mark.parametrize("seed", range(8))
def test_no_decision_sees_the_future(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    fields = past(seed, 9, rng.choice([0.5, 1.0])) | {"series": True, "start": "2026-01-27T00:00Z"}
    fields |= [{}, {"peak_price": 3}, {"import_limit": 2}, {"flatten_weight": 0.01}][seed % 4]
    # A plan is made at this very moment, so it is the one that a peek would change.
    moment = round(3 / fields["dt"]) * rng.integers(18, 56)
    changed = {name: fields[name].copy() for name in ("load", "pv")}
    for values in changed.values():
        values[moment:] += rng.uniform(1, 3, len(values) - moment)
    one, other = (commands_of_replay(f, monkeypatch) for f in (fields, fields | changed))
    made = sum(first <= moment for first, _ in one)
    assert one[:made] == other[:made]
    assert one[made:] != other[made:]


def commands_of_replay(fields, monkeypatch):
    """Each plan's first interval, with the days that it expected and the commands that it gave."""
    plans, policy_of = [], Planner.policy

    def noted(planner, cuts, expected, soc, *more, **named):
        policy = policy_of(planner, cuts, expected, soc, *more, **named)
        arrays = *expected.scenarios, *policy.commands(soc, 3).columns.values()
        plans.append((cuts[0], [array.tobytes() for array in arrays]))
        return policy

    with monkeypatch.context() as patch:
        patch.setattr(Planner, "policy", noted)
        solver.savings(**fields)
    return sorted(plans, key=lambda plan: plan[0])


def test_the_replay_is_what_control_and_follow_do():
    fields = past(1, 8)
    replayed = solver.savings(**fields, series=True).batteries[0].flatwatt.grid
    prices = {name: fields[name] for name in ("buy_price", "sell_price")}
    home = Home(fields["load"], fields["pv"], LOSSY, prices, warm_up=0)
    assert home.live(living.commands(home))[1] == approx(replayed[home.lived], abs=1e-9)


def test_perfect_foresight_is_the_schedule_and_nothing_beats_it():
    fields = past(2, 10)
    sizes = solver.savings(**fields | {"capacity": [0, 3, 10]}).batteries
    for size in sizes:
        best = solver.schedule(**fields | {"capacity": size.capacity}, soc_start=0, soc_end_value=0)
        assert size.perfect_foresight.bill == approx(best.objective)
        assert best.objective - 1e-9 <= size.flatwatt.bill <= size.self_consumption.bill + 1e-9


def least_bill_with_monthly_peaks(fields, months):
    """Variables: charging, discharging, import, export and energy per hour, then the peaks."""
    count, one = len(months), sparse.eye(len(months))
    member = sparse.csr_matrix(np.eye(months.max() + 1)[months])
    change = one - sparse.eye(count, k=-1)
    rows = [
        [one, -one, -one, one, None, 0 * member],
        [-0.95 * one, one / 0.95, None, None, change, None],
    ]
    costs = [np.zeros(2 * count), fields["buy_price"], -fields["sell_price"], np.zeros(count)]
    return linprog(
        np.concatenate([*costs, np.full(member.shape[1], fields["peak_price"])]),
        sparse.hstack([0 * one, 0 * one, one, 0 * one, 0 * one, -member]),
        np.zeros(count),
        sparse.bmat(rows),
        np.append(fields["pv"] - fields["load"], np.zeros(count)),
        [(0, 5)] * 2 * count
        + [(0, None)] * 2 * count
        + [(0, 10)] * count
        + [(0, None)] * member.shape[1],
    ).fun


@pytest.mark.parametrize(("hour", "unproved"), [(1, 5e-3), (2, 5e-3), (90, 1e-7)])
def test_a_peak_price_is_charged_per_calendar_month(hour, unproved):
    """The months' peaks are found in turn, which costs a little if one falls on their border."""
    fields = past(hour, 12) | {"peak_price": 4, "pv": homes.measured(hour, 12)[1] / 4}
    fields["load"][6 * 24 + hour] = 9 if hour > 24 else 6
    found = solver.savings(**fields, start="2026-01-26T00:00+01:00")
    net, months = fields["load"] - fields["pv"], np.arange(12 * 24) // (6 * 24)
    energy = net @ np.where(net > 0, fields["buy_price"], fields["sell_price"])
    assert found.months == ["2026-01", "2026-02"]
    peaks = net[: 6 * 24].max() + net[6 * 24 :].max()
    assert found.no_battery.bill == approx(energy + 4 * peaks)
    least = least_bill_with_monthly_peaks(fields, months)
    assert least - 1e-7 <= found.batteries[0].perfect_foresight.bill <= least * (1 + unproved)
    assert any("not proved" in sentence for sentence in found.assumptions)


def test_the_hardware_holds_in_every_outcome():
    hardware = {"inverter_limit": 2.5, "min_charge_power": 1, "min_discharge_power": 0.5}
    fields = past(3, 4) | hardware
    (size,) = solver.savings(**fields, series=True).batteries
    for outcome in (size.self_consumption, size.flatwatt, size.perfect_foresight):
        assert np.abs(outcome.grid - fields["load"]).max() <= 2.5 + 1e-9
        assert not np.any((outcome.power > 0) & (outcome.power < 1 - 1e-6))
        assert not np.any((outcome.power < 0) & (outcome.power > -0.5 + 1e-6))
        assert outcome.cycles > 0.5


def test_progress_ends_at_its_total_and_an_error_in_it_stops_the_run():
    told = []
    solver.savings(
        **past(0, 2) | {"capacity": [2, 4, 6]}, progress=lambda *state: told.append(state)
    )
    assert told == sorted(told)
    assert told[-1] == (144, 144)
    with pytest.raises(ZeroDivisionError):
        solver.savings(**past(0, 2), progress=lambda done, total: 1 / 0)


def test_too_much_work_is_refused_before_any_is_done():
    with pytest.raises(solver.WorkLimitExceeded, match="96 intervals over all sizes"):
        solver.savings(**past(0, 2) | {"capacity": [2, 4]}, max_work=95, progress=pytest.fail)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"buy_price": None}, "buy_price"),
        ({"capacity": list(range(21))}, "capacity"),
        ({"capacity": [5, -1]}, "capacity"),
        ({"capacity": [5, 1], "soc_start": 2}, "soc_start"),
        ({"soc_end": 2}, "soc_end"),
        ({"dt": 900}, "dt"),
        ({"start": "yesterday"}, "start"),
    ],
)
def test_bad_input_is_named(change, field):
    with pytest.raises(solver.InvalidInput) as refused:
        solver.savings(**past(0, 1) | change)
    assert refused.value.errors[0].field == field


@pytest.mark.parametrize(("days", "is_warned"), [(14, True), (31, False), (40, True), (59, False)])
def test_parts_of_months_count_too_many_peaks(days, is_warned):
    found = solver.savings(load=[1] * days, dt=24, buy_price=0.3, peak_price=10, capacity=0)
    assert ("partial_months" in [warning.code for warning in found.warnings]) == is_warned


def test_a_free_battery_is_not_said_never_to_pay():
    assert (
        "never" not in solver.savings(**past(0, 3) | {"capacity": [0, 5]}, battery_cost=0).summary
    )


def test_a_heat_pump_is_compared_with_itself():
    pump = {"capacity": 10, "power_min": 0, "power_max": 2, "cop": 3, "drain": 3}
    found = solver.savings(**pump, load=[0] * 48, dt=1, buy_price=0.2)
    assert "would cost 1752 a year, against 1752 on surplus and need alone" in found.summary
