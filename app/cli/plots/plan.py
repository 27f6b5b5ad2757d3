"""A picture of one battery's plan."""

import math

import numpy as np

from app.cli.plots.panels import BLUE, GREEN, GREY, ORANGE, Panels
from flatwatt.answers.layout import Reply
from solver.arrays import Array
from solver.battery.phases import PHASE_NAMES, Phases
from solver.battery.problem import BatteryProblem


def draw_plan(problem: BatteryProblem, reply: Reply, path: str) -> None:
    unit, found = problem.unit, reply["diagnostics"]
    labels = [f"grid ({unit})", f"charging ({unit})", f"stored ({unit}h)"]
    if problem.phases is not None:
        labels[1:1] = [f"{name} (A)" for name in PHASE_NAMES]
    charging = labels.index(f"charging ({unit})")
    labels += [] if problem.buy_price is None else ["price per kWh"]
    panels = Panels(found["summary"], labels, problem.dt, len(problem.load), reply.get("time"))
    panels.steps(0, problem.net_load, GREY, "without battery")
    panels.steps(0, reply["grid"], BLUE, "with battery")
    if problem.phases is not None:
        _draw_phases(panels, problem.phases, reply["phases"]["grid"])
    panels.steps(charging, reply["power"], GREEN)
    stored, edges = panels.axes[charging + 1], panels.edges
    stored.plot(edges, [problem.soc_start, *reply["soc"]], GREEN, lw=1.2)
    for bound, color in (("full", ORANGE), ("empty", BLUE)):
        where = np.array([t.index for t in found["tight"] if t.bound == bound], int)
        stored.plot(edges[where + 1], reply["soc"][where], ".", color=color, ms=4, label=bound)
    if problem.buy_price is not None:
        panels.prices(problem.buy_price, problem.sell_price)
    panels.save(path)


def _draw_phases(panels: Panels, phases: Phases, grids: list[Array]) -> None:
    """On one scale, so that the phases can be compared."""
    for row, (before, after) in enumerate(zip(phases.net_load, grids, strict=True), 1):
        panels.steps(row, before / phases.power_per_ampere, GREY)
        panels.steps(row, after / phases.power_per_ampere, BLUE)
        for limit in filter(math.isfinite, (phases.import_limit, -phases.export_limit)):
            panels.axes[row].axhline(limit / phases.power_per_ampere, c=ORANGE, ls="--", lw=1)
    for first_limit in panels.axes[1].lines[2:3]:
        first_limit.set_label("limit")
    for panel in panels.axes[2:4]:
        panel.sharey(panels.axes[1])
    panels.axes[1].autoscale(axis="y")
