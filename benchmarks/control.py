"""The time of `control` beside HiGHS and with a car, and that of `savings` beside `schedule`."""

from statistics import median

import solver
from benchmarks import peers
from benchmarks.living import Home
from benchmarks.memory import in_fresh_process, resident_bytes
from benchmarks.programs import battery_program
from benchmarks.tariffs import BATTERY, year_from_arguments
from benchmarks.timing import best_of, duration, print_table, timed


def control_beside_highs(year):
    prices = {name: year[name] for name in ("buy_price", "sell_price")}
    home = Home(year["load"], year["pv"], BATTERY, prices)
    ours, theirs = [], []
    for now in range(home.lived.start, home.lived.stop, home.steps(75)):
        request = home.ahead(now, 5.0)
        plan, seconds = timed(solver.control, **request, **home.history(now))
        ours.append(seconds)
        program = battery_program(request | vars(plan.forecast), binaries=False)
        theirs.append(peers.with_highs(program).seconds)
    row = [
        "`control`, 144 quarter-hours from 28 days",
        duration(ours),
        "HiGHS's LP for one forecast",
    ]
    return [*row, duration(theirs), f"{median(ours) / median(theirs):.2f}"]


def control_with_a_car(year):
    """The same requests with and without a car that is due in 13 hours, in turns."""
    prices = {name: year[name] for name in ("buy_price", "sell_price")}
    home, rows = Home(year["load"], year["pv"], BATTERY, prices), []
    car = {"energy": 24, "power_max": 11, "min_power": 4.2, "latest": 52}
    for name, more in (
        ("", {}),
        (" and a fuse", {"import_limit": 9}),
        (" and a peak price", {"peak_price": 4.5}),
    ):
        alone, both = [], []
        for now in range(home.lived.start, home.lived.stop, home.steps(75)):
            request = home.ahead(now, 5.0) | home.history(now) | more
            request["history"]["appliances"] = 0 * request["history"]["load"]
            alone.append(timed(solver.control, **request)[1])
            both.append(timed(solver.control, **request, appliances=[car])[1])
        ratio = f"{median(both) / median(alone):.1f}"
        rows.append(
            [f"`control` with a car{name}", duration(both), "no car", duration(alone), ratio]
        )
    return rows


def twenty_sizes(year):
    _, seconds = timed(solver.savings, **BATTERY | {"capacity": range(5, 25)}, **year)
    return seconds, resident_bytes("VmHWM")


def main():
    year = year_from_arguments(__doc__)
    count = len(year["load"])
    whole, schedule = (
        best_of(3, call, **BATTERY, **year) for call in (solver.savings, solver.schedule)
    )
    tenths = [
        best_of(
            2, solver.savings, **BATTERY, **{n: v[i : i + count // 10] for n, v in year.items()}
        )
        for i in range(0, count - count // 10 + 1, count // 10)
    ]
    ten = best_of(3, solver.savings, **BATTERY | {"capacity": range(5, 15)}, **year)
    tenth, what = median(tenths), f"`savings`, one size over {count // 96} days"
    rows = [
        control_beside_highs(year),
        *control_with_a_car(year),
        [
            what,
            duration(whole),
            "one `schedule` of them",
            duration(schedule),
            f"{whole / schedule:.1f}",
        ],
        [what, duration(whole), "a tenth of the days", duration(tenth), f"{whole / tenth:.1f}"],
        [
            "`savings`, ten sizes",
            duration(ten),
            "one `schedule`",
            duration(schedule),
            f"{ten / schedule:.0f}",
        ],
    ]
    print_table(["call", "time", "against", "its time", "ratio"], rows)
    seconds, peak = in_fresh_process(twenty_sizes, year)
    print(f"Twenty sizes take {duration(seconds)}, with the process at {peak / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
