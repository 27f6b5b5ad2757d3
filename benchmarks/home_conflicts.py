"""The closest plan for examples/home.json behind a small fuse, beside the plan behind its own."""

import argparse
import json
from pathlib import Path
from statistics import median
from time import process_time

import numpy as np

import flatwatt
from benchmarks.timing import duration, print_table

EXAMPLE = Path(__file__).parent.parent / "examples/home.json"
LIMITS = (2, 1.5, 1, 0.5, 0.2)
ROUNDS = 5


def in_quarter_hours(request):
    def repeated(fields, *names):
        return fields | {name: np.repeat(fields[name], 4).tolist() for name in names}

    appliances = [repeated(own, "profile") for own in request["appliances"]]
    return repeated(request, "load", "pv", "buy_price") | {"dt": 0.25, "appliances": appliances}


def timed(request):
    started = process_time()
    return flatwatt.schedule_fleet(**request), process_time() - started


def row(request, limit, proves):
    conflicting = request | {"import_limit": limit, "on_infeasible": "closest"}
    rounds = [(timed(request)[1], *timed(conflicting)) for _ in range(ROUNDS)]
    plain, plans, closest = zip(*rounds, strict=True)
    ratio = median(b / a for a, b in zip(plain, closest, strict=True))
    first = plans[0].shortfalls[0]
    cells = [len(request["load"]), limit, duration(plain), duration(closest), f"{ratio:.0f}×"]
    cells.append(f"`{first.constraint}` by {first.amount:.2f}")
    if proves:
        plan, seconds = timed(conflicting | {"tolerance": 1e-3})
        cells.append(f"{plan.shortfalls[0].amount:.2f} in {duration(seconds)}")
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prove", action="store_true", help="also with a tolerance; takes minutes")
    proves, hourly = parser.parse_args().prove, json.loads(EXAMPLE.read_text("utf-8"))
    timed(hourly)  # Loads HiGHS.
    header = ["intervals", "`import_limit`", "no conflict", "closest", "ratio", "first shortfall"]
    rows = [row(home, n, proves) for home in (in_quarter_hours(hourly), hourly) for n in LIMITS]
    print_table(header + ["with `tolerance`"] * proves, rows)


if __name__ == "__main__":
    main()
