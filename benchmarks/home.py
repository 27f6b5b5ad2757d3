"""Whole homes at the default settings, beside a plain MILP that HiGHS solves to a gap of 0.01."""

import argparse
from statistics import median
from time import process_time

import numpy as np

import solver
from benchmarks import homes, instances, peers
from benchmarks.home_program import home_program
from benchmarks.memory import in_fresh_process, resident_bytes
from benchmarks.timing import duration, print_table
from flatwatt.limits import Limits

CAR_SITES = {
    "no limit": {},
    "a 5.75 kW fuse": {"import_limit": 5.75},
    "2 kW, often too little": {"import_limit": 2},
    "a peak price": {"peak_price": 4.5, "peak_so_far": 2.5},
}


def cpu_timed(function, *args, **kwargs):
    started = process_time()
    return function(*args, **kwargs), process_time() - started


def race(request, patience):
    """Our time, the MILP's, and by how much our plan is dearer."""
    plan, ours = cpu_timed(solver.schedule_fleet, **request)
    answer, theirs = cpu_timed(peers.with_highs, home_program(request), patience, gap=0.01)
    if plan.diagnostics.certificate.lower_bound > answer.objective + 1e-6:
        raise SystemExit("the bound is above the MILP's plan")
    return ours, theirs, plan.objective - answer.objective


def row(name, races):
    ours, theirs, dearer = zip(*races, strict=True)
    ratio = median(b / a for a, b in zip(ours, theirs, strict=True))
    times = duration(ours), duration(max(ours)), duration(theirs)
    return [name, *times, f"{ratio:.0f}×", f"{round(max(dearer), 3) + 0.0:.3f}"]


def largest(data, devices, tolerance):
    """As many intervals as the limits allow, with devices that run in bursts, and a peak price."""
    rng, count = np.random.default_rng(0), Limits().max_home_size // devices
    request = homes.site(*data, rng) | {"peak_price": 0.5, "peak_so_far": devices}
    kinds = [homes.battery, homes.car, homes.heat_pump, homes.appliance]
    harder = [{}, {"min_charge_power": 4.14}, {"min_charge_power": 2}, {}]
    made = [kinds[k % 4](rng) | harder[k % 4] for k in range(devices)]
    for fields in (request, *made):
        fields |= {k: np.resize(v, count) for k, v in fields.items() if isinstance(v, np.ndarray)}
    request["batteries"] = [own for own in made if "capacity" in own]
    request["appliances"] = [own for own in made if "profile" in own]
    plan, seconds = cpu_timed(solver.schedule_fleet, **request, tolerance=tolerance)
    memory = f"{resident_bytes('VmHWM') / 1e6:.0f} MB"
    gap = f"{plan.diagnostics.certificate.gap:.3f} of {plan.objective:.1f}"
    return [f"{devices} × {count:,}", tolerance or "none", duration(seconds), gap, memory]


def cars(data, count, site, options):
    """The first plan for cars alone over 36 hours, which is the one that control takes."""
    times, dearer = [], []
    for seed in range(options.each):
        rng = np.random.default_rng(seed)
        request = homes.site(*data, rng) | CAR_SITES[site]
        request = {k: v[:144] if isinstance(v, np.ndarray) else v for k, v in request.items()}
        request["appliances"] = [homes.wallbox(rng) for _ in range(count)]
        runs = [
            cpu_timed(solver.schedule_fleet, **request, on_infeasible="closest", max_work=0)
            for _ in range(3)
        ]
        plan = runs[0][0]
        times.append(median(seconds for _, seconds in runs))
        if not plan.shortfalls:
            best = solver.schedule_fleet(**request, tolerance=1e-3, max_work=1_000_000)
            dearer.append(plan.objective - best.objective)
    return [count, site, duration(times), duration(max(times)), f"{max([0, *dearer]):.3f}"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prices", help="a CSV of quarter-hours with price_eur_per_kwh")
    parser.add_argument("home", help="a CSV of hours with load_w and pv_w")
    parser.add_argument("--each", type=int, default=5, help="homes of each kind")
    parser.add_argument("--patience", type=float, default=4, help="seconds for the MILP")
    parser.add_argument("--largest", action="store_true", help="time the largest requests instead")
    parser.add_argument("--cars", action="store_true", help="time homes of only cars instead")
    options = parser.parse_args()
    home = instances.read_columns(options.home)
    prices = instances.read_columns(options.prices)["price_eur_per_kwh"]
    data = prices, home["load_w"] / 1000, home["pv_w"] / 1000
    if options.cars:
        rows = [cars(data, count, site, options) for count in (1, 2) for site in CAR_SITES]
        print_table(["cars", "connection", "median", "slowest", "dearer by at most"], rows)
        return
    if options.largest:
        sizes = [
            (devices, gap) for gap in (None, 1e-6) for devices in (4, Limits().max_home_devices)
        ]
        rows = [in_fresh_process(largest, data, *size) for size in sizes]
        print_table(["devices × intervals", "`tolerance`", "time", "gap", "peak memory"], rows)
        return

    solver.schedule_fleet(**homes.home("two batteries", *data, 0))  # Loads HiGHS.
    races = {
        kind: [
            race(homes.home(kind, *data, [number, seed]), options.patience)
            for seed in range(options.each)
        ]
        for number, kind in enumerate(homes.KINDS)
    }
    races["all"] = [one for some in races.values() for one in some]
    header = ["home", "median", "slowest", "MILP", "median ratio", "dearer by at most"]
    print_table(header, [row(*entry) for entry in races.items()])


if __name__ == "__main__":
    main()
