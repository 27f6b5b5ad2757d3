"""Reading and solving a year of quarter-hours under 20 periods: `python -m benchmarks.periods`."""

from time import process_time

import numpy as np

from benchmarks.timing import duration, print_table
from flatwatt.limits import Limits
from flatwatt.requests.schedule import read_schedule_request
from solver.battery.schedule import solve_problem

LIMITS, QUARTERS, REPEATS = Limits(), 365 * 96, 15
SEASONS = ([12, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11])
RATES = (
    ("22:30", "06:00", "mon-sun", 0.11),
    ("07:00", "09:15", "mon-fri", 0.36),
    ("16:00", "21:00", "mon-fri", 0.45),
    ("11:00", "15:00", "sat-sun", 0.08),
)
PERIODS = [
    *(
        {"from": since, "to": until, "days": days, "months": months, "value": price + season / 50}
        for season, months in enumerate(SEASONS)
        for since, until, days, price in RATES
    ),
    {"days": ["2026-01-01", "2026-04-06", "2026-05-01", "2026-12-25"], "value": 0.2},
    {"from": "00:00", "to": "07:00", "timezone": "UTC", "add": -0.02},
    {"from": "2026-07-12T13:00", "to": "2026-07-12T15:00", "value": 0},
    {"from": "2026-10-01T00:00+02:00", "add": 0.03},
]
BATTERIES = {
    "95% each way": {"charge_efficiency": 0.95, "discharge_efficiency": 0.95},
    "lossless": {},
}


def request(battery):
    hours = np.arange(QUARTERS) / 4
    noise = np.random.default_rng(0).gamma(2, 0.25, QUARTERS)
    return battery | {
        "start": "2026-01-01T00:00+01:00",
        "timezone": "Europe/Berlin",
        "dt": "15min",
        "load": (noise + 0.8 * np.cos(hours * np.pi / 12)).round(3).tolist(),
        "buy_price": {"series": 0.25, "periods": PERIODS},
        "capacity": 10,
        "power_min": -5,
        "power_max": 5,
        "soc_start": 2,
    }


def measure(fields):
    """The least CPU time of each, taken in turns."""
    reading, solving = [], []
    for _ in range(REPEATS):
        started = process_time()
        problem = read_schedule_request(fields, LIMITS).problem
        read = process_time()
        plan = solve_problem(problem, LIMITS.max_nonconvex_work, LIMITS.max_home_work)
        solving.append(process_time() - read)
        reading.append(read - started)
        assert plan.status == "optimal"
    return min(reading), min(solving)


def main():
    times = {name: measure(request(battery)) for name, battery in BATTERIES.items()}
    rows = [[n, duration(r), duration(s), f"{r / s:.2f}"] for n, (r, s) in times.items()]
    print_table(["battery", "reading", "solving", "ratio"], rows)


if __name__ == "__main__":
    main()
