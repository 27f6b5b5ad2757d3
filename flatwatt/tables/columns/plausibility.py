"""What the shape of the day says against the headings. Export must never pass for load."""

import numpy as np

from flatwatt.tables.cells.headings import Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.naming import name_of
from flatwatt.tables.columns.registers import Source
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.time.stamps import DAY, HOUR
from solver.arrays import Array

_FEWEST_LEVELS = 8


def check_directions(
    series: dict[str, Array], sources: dict[str, Source], wall: Integers, context: Context
) -> None:
    """`series` are as read, before export and PV are set off. `wall` is when each value starts."""
    load = sources.get("load")
    if load is None or load[0].heading.field == "load":
        return
    name, heading = name_of(load), load[0].heading
    if follows_the_sun(series["load"], wall):
        observation = f"{shown(name)} is 0 every night and high at noon, as export or PV is"
        if "export" in series:
            swap = f"{context.option('column', name_of(sources['export']))} and "
            swap += context.option("export_column", name)
            context.warn("not_a_load", f"{observation}. If the two are swapped, give {swap}.")
        elif heading.role is Role.UNKNOWN and heading.text and not context.options.column:
            raise refusal(
                "export_column",
                f"{observation}; {context.option('export_column', name)} reads it as export, "
                f"and {context.option('column', name)} as consumption",
            )
        else:
            advice = context.option("export_column", name)
            context.warn("not_a_load", f"{observation}. If it is, choose it with {advice} instead.")
    elif heading.role is Role.NET and follows_the_sun(np.maximum(series["load"], 0), wall):
        context.warn(
            "grid_sign",
            f"{shown(name)} is positive only by day. Positive is read as import; if it means "
            "export here, reverse its sign or choose the consumption instead.",
        )


def follows_the_sun(values: Array, wall: Integers) -> bool:
    hours = wall % DAY / HOUR
    night, noon = values[(hours >= 22) | (hours < 3)], values[(hours >= 10) & (hours < 14)]
    if min(len(night), len(noon)) < 3 or values.min() < 0:
        return False
    return len(np.unique(values)) >= _FEWEST_LEVELS and bool(night.mean() < noon.mean() / 200)
