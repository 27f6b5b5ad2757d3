"""A picture of one battery's plan."""

import numpy as np

from app.cli.plots.panels import BLUE, GREEN, GREY, ORANGE, Panels
from flatwatt.answers.layout import Reply
from solver.battery.problem import BatteryProblem


def draw_plan(problem: BatteryProblem, reply: Reply, path: str) -> None:
    unit, found = problem.unit, reply["diagnostics"]
    labels = [f"grid ({unit})", f"charging ({unit})", f"stored ({unit}h)"]
    labels += [] if problem.buy_price is None else ["price per kWh"]
    panels = Panels(found["summary"], labels, problem.dt, len(problem.load), reply.get("time"))
    panels.steps(0, problem.net_load, GREY, "without battery")
    panels.steps(0, reply["grid"], BLUE, "with battery")
    panels.steps(1, reply["power"], GREEN)
    stored, edges = panels.axes[2], panels.edges
    stored.plot(edges, [problem.soc_start, *reply["soc"]], GREEN, lw=1.2)
    for bound, color in (("full", ORANGE), ("empty", BLUE)):
        where = np.array([t.index for t in found["tight"] if t.bound == bound], int)
        stored.plot(edges[where + 1], reply["soc"][where], ".", color=color, ms=4, label=bound)
    if problem.buy_price is not None:
        panels.prices(problem.buy_price, problem.sell_price)
    panels.save(path)
