"""A picture of the yearly saving against size, and of the advised size's months."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from app.cli.plots.panels import BLUE, GREEN, ORANGE, titled_figure
from flatwatt.answers.layout import Reply

STYLES = {
    "self_consumption": ("self-consumption", BLUE),
    "flatwatt": ("flatwatt", GREEN),
    "perfect_foresight": ("perfect foresight", ORANGE),
}
MOST_MONTH_LABELS = 13


def draw_savings(reply: Reply, unit: str, path: str) -> None:
    """Several tariffs get a panel of their bills, above the savings on the best one."""
    if best := reply.get("best"):
        figure = titled_figure(best.message, 7.6)
        rows = figure.add_gridspec(2, height_ratios=[3, 4])
        above, below = (figure.add_subfigure(rows[row]) for row in (0, 1))
        _draw_bills(above.subplots(), reply["tariffs"], unit)
        below.suptitle(f"On {best.tariff}", fontsize=10, parse_math=False)
        reply = reply | next(each for each in reply["tariffs"] if each["name"] == best.tariff)
        _draw_savings(below, reply, unit)
    else:
        figure = titled_figure(reply["advice"].message, 4.4)
        _draw_savings(figure, reply, unit)
    figure.savefig(path, dpi=120)


def _draw_bills(panel: Axes, tariffs: list[Reply], unit: str) -> None:
    for tariff in tariffs:
        bills = {
            size["capacity"]: size["flatwatt"]["bill_per_year"] for size in tariff["batteries"]
        }
        points = sorted(({0.0: tariff["no_battery"]["bill_per_year"]} | bills).items())
        panel.plot(*zip(*points, strict=True), "o-", label=tariff["name"].replace("$", r"\$"))
    panel.set(xlabel=f"size ({unit}h)", ylabel="bill per year")
    panel.legend(frameon=False)
    panel.grid(axis="y", alpha=0.25)


def _draw_savings(figure: Figure | SubFigure, reply: Reply, unit: str) -> None:
    by_size, by_month = figure.subplots(1, 2, width_ratios=[2, 3])
    capacity = reply["advice"].capacity
    sizes = sorted(reply["batteries"], key=lambda size: size["capacity"])
    advised = next(size for size in sizes if size["capacity"] == capacity)
    capacities, months = [size["capacity"] for size in sizes], np.arange(len(reply["months"]))
    for position, (name, (label, colour)) in enumerate(STYLES.items()):
        yearly = [size[name]["saving_per_year"] for size in sizes]
        line = "o-" if name == "flatwatt" else ".--"
        by_size.plot(
            [0, *capacities],
            [0, *yearly],
            line,
            color=colour,
            label=label,
            markevery=slice(1, None),
        )
        monthly = reply["no_battery"]["monthly_bills"] - advised[name]["monthly_bills"]
        by_month.bar(months + 0.27 * (position - 1), monthly, 0.27, color=colour)
    by_size.set(xlabel=f"size ({unit}h)", ylabel="saving per year", xlim=0)
    by_size.legend(frameon=False)
    step = -(-len(months) // MOST_MONTH_LABELS)
    by_month.set_xticks(months[::step], reply["months"][::step], rotation=45, ha="right")
    by_month.set_ylabel(f"saving per month with {capacity:g} {unit}h")
    for panel in (by_size, by_month):
        panel.grid(axis="y", alpha=0.25)
        panel.set_axisbelow(True)
