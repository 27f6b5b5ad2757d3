"""Export and PV set off against the load, so that each counts once."""

import numpy as np

from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.context import Context, refusal
from solver.arrays import Array


def set_off(series: dict[str, Array], selection: Selection, context: Context) -> None:
    """Leave the home's own load and its PV, or else the net load."""
    for outflow in series.keys() & {"export", "pv"}:
        series.setdefault("load", np.zeros_like(series[outflow]))
    if "export" in series:
        series["load"] = series["load"] - _as_outflow(series.pop("export"), context)
    if selection.restores_pv:
        series["load"] = series["load"] + series["pv"]


def _as_outflow(export: Array, context: Context) -> Array:
    if export.min() >= 0:
        return export
    if export.max() > 0:
        advice = context.option("export_column", "none")
        message = (
            f"the export has both signs, so its direction is unclear; correct it or give {advice}"
        )
        raise refusal("export_column", message)
    context.assume("The export is written as negative numbers.")
    return -export
