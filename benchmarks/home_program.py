"""A whole home as a mixed-integer program. Written from the model, and not from `solver`."""

import numpy as np

from benchmarks.programs import Builder, energy_windows, series


def may_curtail(request):
    shared = any("inverter_limit" in battery for battery in request.get("batteries", []))
    return request.get("curtail", shared)


def starts_of(appliance, count):
    last = appliance.get("latest", count - 1) + 1 - len(appliance["profile"])
    return range(appliance.get("earliest", 0), last + 1)


def plugged_power(car, count):
    at = np.arange(count)
    is_plugged = (car.get("earliest", 0) <= at) & (at <= car.get("latest", count))
    return series(car, "power_max", count) * is_plugged


def home_program(request):
    """A request in kW. It has a binary only where a direction or a least power calls for one."""
    return home_program_and_flows(request)[0]


def home_program_and_flows(request):
    """Also the columns of the curtailment, and of each battery's two directions."""
    count = len(request["load"])

    def get(name, default=0.0):
        return series(request, name, count, default)

    batteries, appliances = request.get("batteries", []), request.get("appliances", [])
    cars = [appliance for appliance in appliances if "energy" in appliance]
    appliances = [appliance for appliance in appliances if "profile" in appliance]
    dt, pv, net = get("dt"), get("pv"), get("load") - get("pv")
    spare = pv * may_curtail(request)
    drawn = sum(series(battery, "power_max", count) for battery in batteries)
    drawn += sum(max(*appliance["profile"], 0) for appliance in appliances)
    drawn += sum(plugged_power(car, count) for car in cars)
    fed = sum(series(battery, "power_min", count) for battery in batteries)
    fed += sum(min(*appliance["profile"], 0) for appliance in appliances)
    most_bought = np.clip(net + spare + drawn, 0, get("import_limit", np.inf))
    most_sold = np.clip(-net - fed, 0, get("export_limit", np.inf))

    build = Builder()
    bought = build.variables(count, 0, most_bought, dt * get("buy_price"))
    sold = build.variables(count, 0, most_sold, -dt * get("sell_price"))
    curtailed = build.variables(count, 0, spare)
    balance, flows = [(1, bought), (-1, sold), (-1, curtailed)], [curtailed]

    def either(one, one_most, other, other_most):
        choice = build.variables(count, 0, 1, binary=True)
        build.require([(1, one), (-one_most, choice)], "<=", 0.0)
        build.require([(1, other), (other_most, choice)], "<=", other_most)

    if np.any(get("sell_price") > get("buy_price")):
        either(bought, most_bought, sold, most_sold)
    for battery in batteries:
        charge, most_in, discharge, most_out = _add_battery(build, battery, dt)
        balance += [(-1, charge), (1, discharge)]
        flows += [charge, discharge]
        if most_in.any() and most_out.any():
            either(charge, most_in, discharge, most_out)
        if not battery.get("grid_charging", True):
            either(charge, most_in, bought, most_bought)
        if not battery.get("grid_discharging", True) and most_out.any():
            either(discharge, most_out, sold, most_sold)
        if "inverter_limit" in battery:
            for sign in (1, -1):
                through = [(-sign, curtailed), (-sign, charge), (sign, discharge)]
                build.require(through, "<=", battery["inverter_limit"] - sign * pv)
    for appliance in appliances:
        starts = starts_of(appliance, count)
        begins = build.variables(len(starts), 0, 1, binary=True)
        build.require([(1, begins[k : k + 1]) for k in range(len(starts))], "==", 1.0)
        for lag, power in enumerate(appliance["profile"]):
            running = np.full(count, -1)
            running[starts.start + lag : starts.stop + lag] = begins
            balance.append((-power, running))
    balance += [(-1, _add_car(build, car, dt)) for car in cars]
    build.require(balance, "==", net)
    if request.get("peak_price"):
        excess = build.variables(1, 0, np.inf, request["peak_price"]).repeat(count)
        counted = get("peak_window", 1)
        terms = [(counted, bought), (-counted, sold), (-1, excess)]
        build.require(terms, "<=", get("peak_so_far"))
    return build.program(), flows


def _add_car(build, car, dt):
    """`goes_on` is 1 where it may still draw later. Only there does the least power hold."""
    count, most = len(dt), plugged_power(car, len(dt))
    power = build.variables(count, 0, most)
    build.require([(dt[j], power[j : j + 1]) for j in range(count)], "==", car["energy"])
    if least := car.get("min_power", 0):
        running, goes_on = (build.variables(count, 0, 1, binary=True) for _ in range(2))
        build.require([(1, power), (-most, running)], "<=", 0.0)
        build.require([(-1, power), (least, running), (least, goes_on)], "<=", least)
        if count > 1:
            build.require([(1, running[1:]), (-1, goes_on[:-1])], "<=", 0.0)
            build.require([(1, goes_on[1:]), (-1, goes_on[:-1])], "<=", 0.0)
    return power


def _add_battery(build, battery, dt):
    count = len(dt)

    def get(name, default=0.0):
        return series(battery, name, count, default)

    low, high = get("power_min"), get("power_max")
    most_in, most_out = np.maximum(high, 0), np.maximum(-low, 0)
    charge = build.variables(count, np.maximum(low, 0), most_in)
    discharge = build.variables(count, np.maximum(-high, 0), most_out, dt * get("wear_cost"))
    for flow, most, name in (
        (charge, most_in, "min_charge_power"),
        (discharge, most_out, "min_discharge_power"),
    ):
        if battery.get(name):
            running = build.variables(count, 0, 1, binary=True)
            build.require([(1, flow), (-most, running)], "<=", 0.0)
            build.require([(-1, flow), (battery[name], running)], "<=", 0.0)

    credit = np.zeros(count)
    credit[-1] = -battery.get("soc_end_value", 0)
    into = dt * get("charge_efficiency", 1) * get("cop", 1)
    steps = [(into, charge), (-dt / get("discharge_efficiency", 1), discharge)]
    windows = energy_windows(battery, count)
    build.running_sum(steps, battery["soc_start"], *windows, -dt * get("drain"), credit)
    if "taper_from" in battery:
        soc = np.arange(build.size - count, build.size)
        fall = high.max() - battery["taper_power"]
        slope = fall / (battery["capacity"] - battery["taper_from"])
        terms = [(1, charge), (-1, discharge), (slope, soc)]
        build.require(terms, "<=", battery["taper_power"] + slope * battery["capacity"])
    return charge, most_in, discharge, most_out
