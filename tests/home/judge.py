"""An independent opinion on a home's plan: the physics replayed, and a plain MILP's optimum."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import solver
from benchmarks.home_program import (
    home_program,
    home_program_and_flows,
    may_curtail,
    plugged_power,
    starts_of,
)
from benchmarks.peers import with_highs
from benchmarks.programs import series

SLACK = 1e-8


def replay(request, plan):
    """Check the rules that never give way. Return the objective, and each wish that is missed."""
    count, missed = len(plan.grid), {}

    def get(name, default=0.0):
        return series(request, name, count, default)

    def note(name, battery, amounts):
        missed.update({(name, battery, j): a for j, a in enumerate(amounts) if a > SLACK})

    dt, pv = get("dt"), get("pv")
    grid = get("load") - pv + plan.curtailed + sum(own.power for own in plan.batteries)
    for k, (given, own) in enumerate(
        zip(request.get("appliances", []), plan.appliances, strict=True)
    ):
        if "energy" in given:
            assert own.first is None
            assert np.all((own.power >= 0) & (own.power <= plugged_power(given, count)))
            assert np.all(own.power[own.power > 0][:-1] >= given.get("min_power", 0) - SLACK)
            lacking = given["energy"] - dt @ own.power
            assert lacking >= -SLACK
            note("energy", k, np.r_[np.zeros(given.get("latest", count - 1)), lacking])
        else:
            assert own.first in starts_of(given, count)
            drawn = np.r_[np.zeros(own.first), given["profile"], np.zeros(count)][:count]
            assert own.power.tolist() == drawn.tolist()
        grid = grid + own.power
    assert plan.grid == pytest.approx(grid, abs=SLACK)
    assert np.all((plan.curtailed >= 0) & (plan.curtailed <= pv * may_curtail(request) + SLACK))
    note("import_limit", None, grid - get("import_limit", np.inf))
    note("export_limit", None, -grid - get("export_limit", np.inf))
    peak = max((grid * get("peak_window", 1)).max() - request.get("peak_so_far", 0), 0)
    objective = dt @ (np.where(grid > 0, get("buy_price"), get("sell_price")) * grid)
    objective += request.get("peak_price", 0) * peak

    for k, (battery, own) in enumerate(zip(request["batteries"], plan.batteries, strict=True)):
        x, soc, capacity = own.power, own.soc, battery["capacity"]
        _assert_hardware(battery, x, soc, grid, pv - plan.curtailed)
        gain = battery.get("charge_efficiency", 1) * series(battery, "cop", count, 1)
        inflow = np.where(x > 0, x * gain, x / battery.get("discharge_efficiency", 1))
        drained = inflow - np.diff(soc, prepend=battery["soc_start"]) / dt
        assert np.all(drained <= series(battery, "drain", count) + 4 * SLACK)
        note("drain", k, series(battery, "drain", count) - drained)
        low, high = series(battery, "soc_min", count), series(battery, "soc_max", count, capacity)
        note("soc_min", k, low - soc)
        note("soc_max", k, soc - high)
        if "soc_end_value" not in battery:
            end = battery.get("soc_end", np.clip(battery["soc_start"], low[-1], high[-1]))
            note("soc_end", k, np.r_[np.zeros(count - 1), abs(soc[-1] - end)])
        objective += battery.get("wear_cost", 0) * dt @ np.maximum(-x, 0)
        objective -= battery.get("soc_end_value", 0) * soc[-1]
    return objective, missed


def _assert_hardware(battery, x, soc, grid, solar):
    capacity = battery["capacity"]
    excesses = [-soc, soc - capacity, battery["power_min"] - x, x - battery["power_max"]]
    excesses.append(np.minimum(x, battery.get("min_charge_power", 0) - x))
    excesses.append(np.minimum(-x, battery.get("min_discharge_power", 0) + x))
    excesses.append(np.abs(solar - x) - battery.get("inverter_limit", np.inf))
    if "taper_from" in battery:
        limits = [np.max(battery["power_max"]), battery["taper_power"]]
        excesses.append(x - np.interp(soc, [battery["taper_from"], capacity], limits))
    if not battery.get("grid_charging", True):
        excesses.append(np.minimum(x, grid))
    if not battery.get("grid_discharging", True):
        excesses.append(np.minimum(-x, -grid))
    assert np.max(excesses) <= SLACK


def assert_valid(request, plan):
    objective, missed = replay(request, plan)
    assert plan.objective == pytest.approx(objective, abs=1e-8)
    told = {
        (s.constraint, s.appliance if s.constraint == "energy" else s.battery, s.index): s.amount
        for s in plan.shortfalls
    }
    assert told == pytest.approx(missed, abs=1e-7)
    assert (plan.status == "relaxed") == bool(missed)


def effort(request, plan):
    """The energy that the plan cycles and curtails."""
    moved = plan.curtailed + sum(np.abs(own.power) for own in plan.batteries)
    return series(request, "dt", len(moved)) @ moved


def least_effort(request, objective):
    program, flows = home_program_and_flows(request)
    moved = np.zeros(len(program.linear))
    moved[np.array(flows)] = series(request, "dt", len(request["load"]))
    as_cheap = sparse.vstack([program.inequalities, program.linear[None]], format="csc")
    limits = np.r_[program.limits, objective + 1e-10]
    lazy = replace(program, linear=moved, inequalities=as_cheap, limits=limits)
    return with_highs(lazy, feasibility=1e-9).objective


def compare(request):
    """Assert that `schedule_fleet` agrees with the MILP. Return the outcome, the proved plan's
    relative difference, and by how much money the brief search was worse."""
    best = with_highs(home_program(request), feasibility=1e-9).objective
    if best is None:
        with pytest.raises(solver.Infeasible):
            solver.schedule_fleet(**request)
        try:
            plan = solver.schedule_fleet(**request, on_infeasible="closest")
        except solver.Infeasible:
            return "impossible", 0.0, 0.0
        assert plan.status == "relaxed"
        assert_valid(request, plan)
        return "relaxed", 0.0, 0.0
    proved, brief = (solver.schedule_fleet(**request, tolerance=gap) for gap in (1e-6, None))
    scale = max(1.0, abs(best))
    for plan in (proved, brief):
        assert_valid(request, plan)
        assert plan.diagnostics.certificate.lower_bound <= best + 1e-7 * scale
        assert plan.status == "feasible" or plan.objective <= best + 1e-6 * scale
    assert proved.status == "optimal"
    assert brief.objective <= best + 0.02
    return "optimal", abs(proved.objective - best) / scale, brief.objective - best
