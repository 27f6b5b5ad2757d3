"""An independent opinion on a schedule: the physics replayed, and a general solver's optimum."""

from itertools import product

import numpy as np
import pytest

import solver
from benchmarks.peers import with_clarabel, with_highs
from benchmarks.programs import (
    battery_program,
    energy_windows,
    may_curtail,
    phase_power_limit,
    series,
    taper_line,
    total_load,
    unbalance_weight,
)

SLACK = 1e-9


def assert_within(value, low, high):
    assert np.all(value >= low - SLACK)
    assert np.all(value <= high + SLACK)


def replay_battery(battery, dt, plan, wishes=True):
    count, power = len(dt), plan.power
    into = battery.get("charge_efficiency", 1) * series(battery, "cop", count, 1)
    out = battery.get("discharge_efficiency", 1)
    inflow = np.where(power > 0, power * into, power / out) - series(battery, "drain", count)
    for miss in getattr(plan, "shortfalls", []):
        inflow[miss.index] += miss.amount * (miss.constraint == "drain")
    soc = battery["soc_start"] + np.cumsum(dt * inflow)
    assert_within(power, series(battery, "power_min", count), series(battery, "power_max", count))
    assert_within(power[power > 0], battery.get("min_charge_power", 0), np.inf)
    assert_within(-power[power < 0], battery.get("min_discharge_power", 0), np.inf)
    if "taper_from" in battery:
        at_empty, slope = taper_line(battery)
        assert_within(power, -np.inf, at_empty - slope * soc)
    assert_within(plan.soc, soc, soc)
    assert_within(soc, *(energy_windows(battery, count) if wishes else (0, battery["capacity"])))


def replay_phases(request, dt, plan):
    """Check how a plan's power is split, and return what the unbalance costs."""
    phases, parts = request["phases"], plan.phases.power
    grid = np.array(phases["load"]) - series(request, "pv", len(dt)) / 3 + parts
    assert_within(plan.phases.grid, grid, grid)
    assert_within(parts.sum(axis=0), plan.power, plan.power)
    assert_within(np.abs(parts), 0, phase_power_limit(request))
    if phases["battery"] == "balanced":
        assert_within(parts, plan.power / 3, plan.power / 3)
    elif phases["battery"] != "free":
        assert not np.delete(parts, int(phases["battery"][1]) - 1, axis=0).any()
    for sign, name in ((1, "import_limit"), (-1, "export_limit")):
        listed = np.zeros_like(grid)
        for miss in plan.shortfalls:
            if miss.constraint == f"phases.{name}":
                listed[int(miss.phase[1]) - 1, miss.index] = miss.amount
        assert_within(np.maximum(sign * grid - phases.get(name, np.inf), 0), listed, listed)
    return unbalance_weight(request) * dt @ (1.5 * ((grid - grid.mean(axis=0)) ** 2).sum(axis=0))


def replay(request, plan):
    """Check a plan against the model, and return its objective."""
    request = request | {"load": total_load(request)}

    def get(name, default=0.0):
        return series(request, name, len(plan.power), default)

    dt, net, wishes = get("dt"), get("load") - get("pv"), plan.status != "relaxed"
    replay_battery(request, dt, plan, wishes)
    grid = net + plan.curtailed + plan.power
    assert_within(plan.grid, grid, grid)
    assert_within(plan.curtailed, 0, get("pv") * may_curtail(request))
    assert_within(np.abs(get("pv") - plan.curtailed - plan.power), 0, get("inverter_limit", np.inf))
    if wishes:
        assert_within(grid, -get("export_limit", np.inf), get("import_limit", np.inf))
    if not request.get("grid_charging", True):
        assert_within(plan.power, -np.inf, np.maximum(-net, 0))
    if not request.get("grid_discharging", True):
        assert_within(plan.power, np.minimum(-net, 0), np.inf)

    distance = dt @ (grid - get("target")) ** 2
    credit = request.get("soc_end_value", 0) * plan.soc[-1]
    credit -= replay_phases(request, dt, plan) if "phases" in request else 0
    if "buy_price" not in request:
        return distance / dt.mean() - credit
    price = np.where(grid > 0, get("buy_price"), get("sell_price"))
    energy = dt @ (price * grid + get("wear_cost") * np.maximum(-plan.power, 0))
    highest = np.max(grid * get("peak_window", 1))
    peak = request.get("peak_price", 0) * max(0, highest - request.get("peak_so_far", 0))
    return energy + peak + request.get("flatten_weight", 0) * distance - credit


def optimum(request):
    """By HiGHS if the cost is linear, else by Clarabel over all directions. None if infeasible."""
    program = battery_program(request, binaries=True)
    exact = with_highs(program, feasibility=1e-9).objective
    return by_enumeration(request) if exact is not None and program.squares.any() else exact


def by_enumeration(request):
    """The best of the convex programs for all directions of flow. None if infeasible."""
    count = len(total_load(request))

    def patterns(*options):
        return [np.array(chosen) for chosen in product(options, repeat=count)]

    directions, meters = [None], [None]
    if request.get("min_charge_power") or request.get("min_discharge_power"):
        directions = patterns(1, 0, -1) if np.min(request["power_min"]) < 0 else patterns(1, 0)
    elif request.get("charge_efficiency", 1) * request.get("discharge_efficiency", 1) < 1:
        directions = patterns(1, -1)
    if np.any(series(request, "sell_price", count) > series(request, "buy_price", count)):
        meters = patterns(True, False)
    values = []
    for direction, importing in product(directions, meters):
        program = battery_program(request, direction=direction, importing=importing)
        if np.any(program.low > program.high):
            continue
        # Clarabel is unsure of bare feasibility.
        if (linear := with_highs(program).objective) is not None:
            values.append(
                with_clarabel(program, 1e-10).objective if program.squares.any() else linear
            )
    return min(values, default=None)


def compare(request, peer=optimum):
    """Assert that `schedule` agrees with the peers. Return its status and the difference."""
    best = peer(request)
    if best is None:
        with pytest.raises(solver.Infeasible):
            solver.schedule(**request)
        return "infeasible", 0.0
    plan = solver.schedule(**request)
    scale = max(1.0, abs(best))
    assert replay(request, plan) == pytest.approx(plan.objective, abs=1e-9 * scale)
    assert plan.diagnostics.certificate.lower_bound <= best + 1e-7 * scale
    assert plan.status == "optimal" or request.get("peak_price")  # Its ranges are bounded.
    difference = abs(plan.objective - best) / scale
    assert difference <= 1e-6
    return plan.status, difference
