"""A picture of the yearly saving against size, and of the advised size's months."""

import numpy as np

from app.cli.plots.panels import BLUE, GREEN, ORANGE, titled_figure
from flatwatt.answers.layout import Reply

STYLES = {
    "self_consumption": ("self-consumption", BLUE),
    "flatwatt": ("flatwatt", GREEN),
    "perfect_foresight": ("perfect foresight", ORANGE),
}
MOST_MONTH_LABELS = 13


def draw_savings(reply: Reply, unit: str, path: str) -> None:
    capacity, advice = reply["advice"]
    figure = titled_figure(advice, 4.4)
    by_size, by_month = figure.subplots(1, 2, width_ratios=[2, 3])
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
    figure.savefig(path, dpi=120)
