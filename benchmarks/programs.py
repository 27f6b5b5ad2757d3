"""Our problems as general solvers want them. Written from the model, and not from `solver`."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass
class Program:
    """Minimise z @ (squares * z) / 2 + linear @ z + constant, for low <= z <= high,
    equalities @ z == right and inequalities @ z <= limits."""

    squares: np.ndarray
    linear: np.ndarray
    constant: float
    low: np.ndarray
    high: np.ndarray
    equalities: sparse.csc_matrix
    right: np.ndarray
    inequalities: sparse.csc_matrix
    limits: np.ndarray
    binary: np.ndarray


class Builder:
    def __init__(self):
        self.columns, self.size, self.constant = [], 0, 0.0
        self.rows = {"==": [], "<=": []}

    def variables(self, count, low, high, linear=0.0, square=0.0, binary=False):
        fields = (square, linear, low, high, binary)
        self.columns.append([np.broadcast_to(np.asarray(f, float), count) for f in fields])
        self.size += count
        return np.arange(self.size - count, self.size)

    def require(self, terms, relation, right):
        """One row per element. A term is (coefficients, variables); the variable -1 is absent."""
        self.rows[relation].append((terms, np.broadcast_to(right, len(terms[0][1]))))

    def running_sum(self, steps, start, low, high, inflow=0.0, linear=0.0):
        sums = self.variables(len(low), low, high, linear)
        right = np.zeros(len(low)) + inflow
        right[0] += start
        before = np.r_[-1, sums[:-1]]
        self.require([(1, sums), (-1, before), *((-c, v) for c, v in steps)], "==", right)
        return sums

    def program(self):
        squares, linear, low, high, binary = map(np.concatenate, zip(*self.columns, strict=True))
        equal, below = self._matrix("=="), self._matrix("<=")
        return Program(squares, linear, self.constant, low, high, *equal, *below, binary > 0)

    def _matrix(self, relation):
        rows, columns, values, rights = [[]], [[]], [[]], np.empty(0)
        for terms, right in self.rows[relation]:
            for coefficients, variables in terms:
                present = np.flatnonzero(variables >= 0)
                rows.append(len(rights) + present)
                columns.append(variables[present])
                values.append(np.broadcast_to(coefficients, len(variables))[present])
            rights = np.r_[rights, right]
        places = np.concatenate(rows).astype(int), np.concatenate(columns).astype(int)
        return sparse.csc_matrix((np.concatenate(values), places), (len(rights), self.size)), rights


def allocation_program(weights, lower, upper, nested_lower, nested_upper, total):
    build = Builder()
    x = build.variables(len(weights), lower, upper, square=1 / np.asarray(weights))
    build.running_sum([(1, x)], 0.0, np.r_[nested_lower, total], np.r_[nested_upper, total])
    return build.program()


def series(request, name, count, default=0.0):
    return np.broadcast_to(np.asarray(request.get(name, default), float), count)


def energy_windows(battery, count):
    low = series(battery, "soc_min", count).copy()
    high = series(battery, "soc_max", count, battery["capacity"]).copy()
    if "soc_end_value" not in battery:
        end = battery.get("soc_end", np.clip(battery["soc_start"], low[-1], high[-1]))
        low[-1], high[-1] = max(low[-1], end), min(high[-1], end)
    return low, high


def fleet_program(load, dt, batteries, target=0.0):
    """Lossless batteries that flatten one connection. With one battery, the paper's problem."""
    build, count = Builder(), len(load)
    dt = np.broadcast_to(dt, count)
    distance = build.variables(count, -np.inf, np.inf, square=2 * dt / dt.mean())
    terms = [(1, distance)]
    for battery in batteries:
        limits = series(battery, "power_min", count), series(battery, "power_max", count)
        power = build.variables(count, *limits)
        inflow = -dt * series(battery, "drain", count)
        windows = energy_windows(battery, count)
        build.running_sum([(dt, power)], battery["soc_start"], *windows, inflow)
        terms.append((-1, power))
    build.require(terms, "==", np.asarray(load) - target)
    return build.program()


def may_curtail(request):
    return request.get("curtail", "inverter_limit" in request)


def taper_line(request):
    """The charging limit at no energy, and its fall per kWh."""
    top, last = np.max(request["power_max"]), request["taper_power"]
    slope = max(top - last, 0) / (request["capacity"] - request["taper_from"])
    return last + slope * request["capacity"], slope


def total_load(request):
    return np.sum(request["phases"]["load"], axis=0) if "phases" in request else request["load"]


def phase_power_limit(request):
    widest = max(np.abs(request[name]).max() for name in ("power_min", "power_max"))
    wires = 3 if request["phases"]["battery"] in ("balanced", "free") else 1
    return request["phases"].get("power_limit", widest / wires)


def unbalance_weight(request):
    priced, given = "buy_price" in request, request["phases"].get
    return given("unbalance_weight", 0 if priced else 2) / (1 if priced else np.mean(request["dt"]))


def add_phases(build, request, power):
    """Three variables per interval, which sum to the terms in `power`.

    `phases["misses"]` lets the limits be missed by that much in each interval, summed over phases.
    """
    phases, count = request["phases"], len(power[0][1])
    get, most = phases.get, phase_power_limit(request)
    loads = np.asarray(phases["load"], float) - series(request, "pv", count) / 3
    is_on = [get("battery") in (name, "balanced", "free") for name in ("L1", "L2", "L3")]
    parts = [build.variables(count, -most * on, most * on) for on in is_on]
    build.require([*power, *((-1, part) for part in parts)], "==", 0.0)
    if get("battery") == "balanced":
        for part in parts[1:]:
            build.require([(1, part), (-1, parts[0])], "==", 0.0)
    if "import_limit" in phases or "export_limit" in phases:
        misses = [build.variables(count, 0, np.inf) for _ in parts]
        build.require([(1, miss) for miss in misses], "<=", get("misses", 0.0))
        for sign, name in ((1, "import_limit"), (-1, "export_limit")):
            for load, part, miss in (
                zip(loads, parts, misses, strict=True) if name in phases else ()
            ):
                build.require([(sign, part), (-1, miss)], "<=", phases[name] - sign * load)
    if weight := unbalance_weight(request):
        square = 3 * weight * series(request, "dt", count)
        for load, part in zip(loads, parts, strict=True):
            above_mean = build.variables(count, -np.inf, np.inf, square=square)
            terms = [(1, above_mean), (-1, part), *((1 / 3, each) for each in parts)]
            build.require(terms, "==", load - loads.mean(axis=0))


def battery_program(request, *, binaries=False, direction=None, importing=None):
    """A request in kW. As it stands the battery and the meter may flow both ways at once.

    `binaries` forbids that, and heeds the least powers. So do `direction` (1, 0 or -1) and
    `importing`, which fix the flows of each interval.
    """
    request = request | {"load": total_load(request)}
    count = len(request["load"])

    def get(name, default=0.0):
        return series(request, name, count, default)

    dt, net, spare = get("dt"), get("load") - get("pv"), get("pv") * may_curtail(request)
    low, high = get("power_min"), get("power_max")
    if not request.get("grid_charging", True):
        high = np.minimum(high, np.maximum(-net, 0))
    if not request.get("grid_discharging", True):
        low = np.maximum(low, -np.maximum(net, 0))
    most_in, most_out = np.maximum(high, 0), np.maximum(-low, 0)
    most_bought = np.minimum(get("import_limit", np.inf), np.maximum(net + spare + high, 0))
    most_sold = np.minimum(get("export_limit", np.inf), np.maximum(-net - low, 0))
    least_in, least_out = np.maximum(low, 0), np.maximum(-high, 0)
    if direction is not None:
        most_in, most_out = most_in * (direction > 0), most_out * (direction < 0)
        least_in = np.maximum(least_in, get("min_charge_power") * (direction > 0))
        least_out = np.maximum(least_out, get("min_discharge_power") * (direction < 0))
    if importing is not None:
        most_bought, most_sold = most_bought * importing, most_sold * ~importing

    build = Builder()
    charge = build.variables(count, least_in, most_in)
    discharge = build.variables(count, least_out, most_out, dt * get("wear_cost"))
    bought = build.variables(count, 0, most_bought, dt * get("buy_price"))
    sold = build.variables(count, 0, most_sold, -dt * get("sell_price"))
    balance = [(1, bought), (-1, sold), (-1, charge), (1, discharge)]
    if spare.any():
        balance.append((-1, build.variables(count, 0, spare)))
    build.require(balance, "==", net)
    if "phases" in request:
        add_phases(build, request, [(1, charge), (-1, discharge)])
    if "inverter_limit" in request:
        for sign in (1, -1):
            limit = request["inverter_limit"] + sign * get("load")
            build.require([(sign, bought), (-sign, sold)], "<=", limit)

    into, out = (
        dt * get("charge_efficiency", 1) * get("cop", 1),
        dt / get("discharge_efficiency", 1),
    )
    credit = np.zeros(count)
    credit[-1] = -request.get("soc_end_value", 0)
    steps, windows = [(into, charge), (-out, discharge)], energy_windows(request, count)
    soc = build.running_sum(steps, request["soc_start"], *windows, -dt * get("drain"), credit)
    if "taper_from" in request:
        at_empty, slope = taper_line(request)
        build.require([(1, charge), (slope, soc)], "<=", at_empty)

    weight = request.get("flatten_weight", 0) if "buy_price" in request else 1 / dt.mean()
    if weight:
        distance = build.variables(count, -np.inf, np.inf, square=2 * weight * dt)
        build.require([(1, bought), (-1, sold), (-1, distance)], "==", get("target"))
    if request.get("peak_price"):
        excess = build.variables(1, 0, np.inf, request["peak_price"]).repeat(count)
        counts = get("peak_window", 1)
        build.require([(counts, bought), (-counts, sold), (-1, excess)], "<=", get("peak_so_far"))
    if binaries:
        pairs = [(charge, most_in, discharge, most_out)]
        if request.get("min_charge_power") or request.get("min_discharge_power"):
            pairs, switches = [], []
            for flow, least, most in (
                (charge, get("min_charge_power"), most_in),
                (discharge, get("min_discharge_power"), most_out),
            ):
                on = build.variables(count, 0, most > 0, binary=True)
                build.require([(1, flow), (-most, on)], "<=", 0.0)
                build.require([(-1, flow), (least, on)], "<=", 0.0)
                switches.append((1, on))
            build.require(switches, "<=", 1.0)
        if np.any(get("sell_price") > get("buy_price")):
            pairs.append((bought, most_bought, sold, most_sold))
        for one, one_most, other, other_most in pairs:
            choice = build.variables(count, 0, 1, binary=True)
            build.require([(1, one), (-one_most, choice)], "<=", 0.0)
            build.require([(1, other), (other_most, choice)], "<=", other_most)
    return build.program()
