"""A battery on three phases with a free split, beside Clarabel, and over ever longer horizons."""

import argparse
from time import process_time

import numpy as np

import solver
from benchmarks import instances, peers
from benchmarks.programs import Builder, battery_program, energy_windows, phase_power_limit
from benchmarks.timing import duration, print_table, require_agreement, timed

DAY = 144
BATTERY = {"dt": 1 / 6, "capacity": 5.0, "power_min": -3.0, "power_max": 3.0, "soc_start": 2.0}
LOSSES = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}


def line_losses(loads, **phases):
    return BATTERY | {"phases": {"load": loads, "battery": "free", **phases}}


def narrow(loads):
    """The power limit binds far more often, so that more pieces of the cost are in use."""
    return line_losses(loads, power_limit=0.25)


def priced(loads):
    price = np.resize(np.repeat([0.12, 0.3, 0.2, 0.4], DAY // 4), loads.shape[1])
    request = line_losses(loads, import_limit=5.75, unbalance_weight=0.005)
    return request | LOSSES | {"buy_price": price, "sell_price": 0.08}


def lossy(loads):
    """Not convex, so Clarabel cannot solve it."""
    return line_losses(loads) | LOSSES


def compact_program(request):
    """Three powers and the stored energy as the only variables, which Clarabel solves quickest."""
    loads, build, most = request["phases"]["load"], Builder(), phase_power_limit(request)
    parts = [build.variables(len(load), -most, most, 6 * load, 6.0) for load in loads]
    steps = [(request["dt"], part) for part in parts]
    build.running_sum(steps, request["soc_start"], *energy_windows(request, loads.shape[1]))
    build.constant = 3 * np.sum(loads**2)
    return build.program()


def plan(request):
    """The split is computed when it is first read, so it is read here."""
    found = solver.schedule(**request)
    return found.status, found.objective, found.phases


def mean_processor_time(requests):
    started = process_time()
    for request in requests:
        plan(request)
    return (process_time() - started) / len(requests)


def beside_clarabel(requests, program_of):
    """Each day counts with its best of five rounds, as a busy machine delays long calls most."""
    programs, rounds = list(map(program_of, requests)), []
    for _ in range(5):
        ours = [timed(plan, request) for request in requests]
        theirs = list(map(peers.with_clarabel, programs))
        for ((_, objective, _), _), answer in zip(ours, theirs, strict=True):
            require_agreement(objective, answer.objective)
        rounds.append([[seconds for _, seconds in ours], [answer.seconds for answer in theirs]])
    mine, peer = np.median(np.min(rounds, axis=0), axis=1).tolist()
    return duration(mine), duration(peer), f"{peer / mine:.0f}×"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("load", help="a CSV of ten-minute intervals with three columns in W")
    loads = np.array([*instances.read_columns(parser.parse_args().load).values()]) / 1000
    days = [day.T.copy() for day in instances.windows(loads.T, DAY, DAY)]
    cases = {
        "least line losses": (line_losses, compact_program),
        "the same, at most 0.25 kW a phase": (narrow, compact_program),
        "prices, losses, 25 A fuses and a price on unbalance": (priced, battery_program),
    }
    rows = [
        [name, *beside_clarabel(list(map(case, days)), program_of)]
        for name, (case, program_of) in cases.items()
    ]
    print_table([f"median of {len(days)} days", "`schedule`", "Clarabel", "ratio"], rows)

    lengths, rows = [loads.shape[1] // part for part in (100, 10, 1)], []
    for name, (case, _) in (cases | {"least line losses, lossy battery": (lossy, None)}).items():
        # Each length covers the whole file, so all see the same loads.
        groups = [[case(p.T.copy()) for p in instances.windows(loads.T, n, n)] for n in lengths]
        statuses = {plan(request)[0] for group in groups for request in group}
        times = np.min([list(map(mean_processor_time, groups)) for _ in range(7)], axis=0).tolist()
        growth = max(times[1] / times[0], times[2] / times[1])
        rows.append([name, *map(duration, times), f"{growth:.1f}×", ", ".join(sorted(statuses))])
    print_table(["intervals", *(f"{n:,}" for n in lengths), "worst growth", "status"], rows)


if __name__ == "__main__":
    main()
