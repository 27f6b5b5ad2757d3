"""What control earns with real drivers, as a share of perfect foresight's gain."""

import argparse
import csv
import math
from datetime import datetime, timedelta

import numpy as np

from benchmarks.closed_loop import LOSSES, battery, read_year, tariffs
from benchmarks.garage import Garage, Stay
from benchmarks.living import Home
from benchmarks.timing import print_table


def read_drivers(file):
    drivers = {}
    with open(file, newline="") as rows:
        for row in csv.DictReader(rows):
            came, left = (datetime.fromisoformat(row[name]) for name in ("plug_in", "plug_out"))
            drivers.setdefault(row["user"], []).append((came, left, float(row["energy_kwh"])))
    return drivers


def stays_in(home, sessions, power):
    """On the same weekdays, in whole hours, and with no more energy than fits with ease."""
    room = np.clip(home.battery.get("import_limit", np.inf) - home.load, 0.0, power)
    day = sessions[0][0].replace(hour=0, minute=0)
    monday, stays = day - timedelta(days=day.weekday()), []
    for came, left, energy in sessions:
        first, end = (
            rounded((time - monday) / timedelta(hours=1))
            for rounded, time in ((math.ceil, came), (math.floor, left))
        )
        if (stays[-1].end if stays else home.lived.start) <= first < end < home.lived.stop:
            stays.append(Stay(first, end, min(energy, 0.8 * room[first:end].sum())))
    return stays


def garages(load, pv, spot):
    """Each home with its wallbox's highest and least power."""
    prices = tariffs(spot, 1.0)
    large, small, none = (battery(1.0, capacity) | LOSSES for capacity in (10.0, 5.0, 0.0))
    dynamic, one_phase, three_phases = prices["Dynamic"], (7.4, 1.4), (11.0, 4.2)
    return {
        "Dynamic": (Home(load, pv, large, dynamic), one_phase),
        "Cheap nights": (Home(load, pv, large, prices["Cheap nights"]), one_phase),
        "No PV, 5.75 kW fuse": (
            Home(load, 0 * pv, small | {"import_limit": 5.75}, dynamic),
            one_phase,
        ),
        "Monthly peak price": (Home(load, pv, large | {"peak_price": 4.5}, dynamic), three_phases),
        "No battery, dynamic": (Home(load, pv, none, dynamic), one_phase),
        "No battery, flat": (Home(load, pv, none, prices["Flat"]), one_phase),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", help="a CSV of hours with the columns load_w and pv_w")
    parser.add_argument("prices", help="a CSV of prices per kWh that has the home's timestamps")
    parser.add_argument("sessions", help="a CSV of user, plug_in, plug_out and energy_kwh")
    options = parser.parse_args()
    drivers, rows = read_drivers(options.sessions), []
    for name, (home, wallbox) in garages(*read_year(options.home, options.prices)).items():
        shares, runs = [], []
        for sessions in drivers.values():
            garage = Garage(home, stays_in(home, sessions, wallbox[0]), *wallbox)
            before, best = garage.on_arrival().bill, garage.with_foresight()
            both = [garage.controlled(follows) for follows in (False, True)]
            shares.append([(before - run.bill) / (before - best) for run in both])
            runs += [(run.missed, run.overloads, run.starts / len(garage.stays)) for run in both]
        spans = (f"{np.median(s):.1%} ({min(s):.0%} to {max(s):.0%})" for s in np.transpose(shares))
        missed, overloads, starts = np.max(runs, axis=0)
        rows.append([name, *spans, f"{missed:.2%}", f"{overloads:.0f}", f"{starts:.1f}"])
    worst = ["most energy missed", "most overloads", "most starts a stay"]
    print_table(["home", "`power`", "following the surplus", *worst], rows)


if __name__ == "__main__":
    main()
