"""A plan as a person would read it."""

import textwrap
from dataclasses import asdict

import numpy as np

from app.cli.devices import devices_of, whose_shortfall
from flatwatt.answers.layout import Reply
from solver.arrays import Series
from solver.battery.phases import PHASE_NAMES
from solver.battery.problem import BatteryProblem

MOST_SHORTFALLS, MOST_DEVICES = 5, 12


def plan_report(problem: BatteryProblem, reply: Reply) -> list[str]:
    found, unit = reply["diagnostics"], problem.unit
    bounds = [entry.bound for entry in found["tight"]]
    start = f" ({reply['time'][0]})" if "time" in reply else ""
    return [
        *_comparison(reply, unit, "without battery", "with battery"),
        f"Of {len(reply['power']):,} intervals, {bounds.count('full'):,} end full and "
        f"{bounds.count('empty'):,} empty before the last.",
        f"First interval{start}: {_action(reply['power'][0], unit)}{_split(problem, reply)}.",
        "",
        *remarks(reply),
    ]


def fleet_report(dt: Series, unit: str, reply: Reply) -> list[str]:
    lines = [*_comparison(reply, unit, "without devices", "with devices"), ""]
    devices = devices_of(reply)
    for name, power, soc, first in devices[:MOST_DEVICES]:
        drawn, given = (float(np.sum(dt * np.maximum(way * power, 0))) for way in (1, -1))
        energy = f"draws {drawn:.4g}{f' and supplies {given:.4g}' if given else ''} {unit}h"
        if soc is None and first is None:
            lines.append(f"{name}: {energy}. First interval: {_action(power[0], unit)}.")
        elif soc is None:
            start = f"at {reply['time'][first]}" if "time" in reply else f"in interval {first}"
            lines.append(f"{name}: starts {start}, and {energy}.")
        else:
            end = f"ends at {soc[-1]:.4g} {unit}h"
            lines.append(f"{name}: {energy}, and {end}. First interval: {_action(power[0], unit)}.")
    if len(devices) > MOST_DEVICES:
        lines.append(f"And {len(devices) - MOST_DEVICES:,} more, which --csv and --json list.")
    return [*lines, "", *remarks(reply)]


def remarks(reply: Reply) -> list[str]:
    """What must be seen beside the numbers."""
    return assumed(reply) + warned(reply) + _missed(reply)


def assumed(reply: Reply) -> list[str]:
    """What is also a warning is said only as that."""
    warnings = {each.message for each in reply["warnings"]}
    return [f"Assumed: {line}" for line in reply.get("assumptions", ()) if line not in warnings]


def warned(reply: Reply) -> list[str]:
    return [f"Warning: {each.message}" for each in reply["warnings"]]


def _missed(reply: Reply) -> list[str]:
    shortfalls, lines = reply.get("shortfalls", ()), []
    for each in shortfalls[:MOST_SHORTFALLS]:
        miss = each if isinstance(each, dict) else asdict(each)
        whose = whose_shortfall(reply, miss)
        whose += f" on {miss['phase']}" if "phase" in miss else ""
        where = f"by {miss['amount']:.4g} in interval {miss['index']}"
        lines.append(f"Missed: {miss['constraint']}{whose} {where}.")
    if len(shortfalls) > MOST_SHORTFALLS:
        lines.append(f"Missed: {len(shortfalls) - MOST_SHORTFALLS:,} more, which --json lists.")
    return lines


def _comparison(reply: Reply, unit: str, before: str, after: str) -> list[str]:
    found = reply["diagnostics"]
    figures = [
        (f"peak import ({unit})", "peak_import"),
        (f"peak export ({unit})", "peak_export"),
        (f"rms ({unit})", "rms"),
        (f"peak on a phase ({unit})", "peak_phase_import"),
        (f"peak unbalance ({unit})", "peak_unbalance"),
        ("cost", "cost"),
    ]
    return [
        *([textwrap.fill(found["summary"], 80), ""] if "summary" in found else []),
        f"{'':20}{before:>17}{after:>17}",
        *(
            f"{label:20}{found['before'][name]:17,.2f}{found['after'][name]:17,.2f}"
            for label, name in figures
            if name in found["before"]
        ),
        "",
        f"Status: {reply['status']}; objective {reply['objective']:.8g}, "
        f"at most {max(found['certificate'].gap, 0.0):.1g} above the best possible.",
    ]


def _split(problem: BatteryProblem, reply: Reply) -> str:
    """Only a free split does not follow from the total."""
    if problem.phases is None or problem.phases.battery != "free":
        return ""
    parts = zip(PHASE_NAMES, reply["phases"]["power"], strict=True)
    return f" ({', '.join(f'{power[0]:+.3g} on {name}' for name, power in parts)})"


def _action(power: float, unit: str) -> str:
    return f"{'' if power > 0 else 'dis'}charge at {abs(power):.4g} {unit}" if power else "idle"
