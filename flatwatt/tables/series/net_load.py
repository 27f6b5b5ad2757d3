"""The load as the sum of the columns that were chosen, and what its shape says against them."""

import numpy as np

from flatwatt.tables.cells.headings import Role, read_heading
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.labels import is_other_medium
from flatwatt.tables.columns.selection import Selection
from flatwatt.tables.columns.sources import at_night, follows_the_sun, has_both_signs
from flatwatt.tables.context import Context, choice, refusal, shown
from solver.arrays import Array

_FEWEST_ROWS = 48


def add_up(
    rows: dict[str, Array], selection: Selection, context: Context
) -> tuple[dict[str, Array], Array | None]:
    """The request's series, and the load on each phase. `rows` are those of `build_series`."""
    for name in selection.weights:
        values, heading = rows[name][0], selection.sources[name].heading
        # A load may be net of PV, but is never negative throughout.
        is_negated = heading.role in (Role.LOAD, Role.IMPORT) and heading.unit and values.max() <= 0
        if name not in selection.one_way and not (is_negated and len(values) >= _FEWEST_ROWS):
            continue
        column = shown(selection.sources[name].name)
        if has_both_signs(values) and not heading.field:
            message = f"{column} has both signs, so its direction is unclear; correct or remove it"
            raise refusal("export_column" if name == "export" else "column", message)
        if values.sum() < 0:
            context.assume(f"{column} is written as negative numbers.")
            rows[name] = 0 - rows[name]
    series = {
        name: own[0] for name, own in rows.items() if name == "pv" or name not in selection.weights
    }
    if not selection.weights:
        return series, None
    terms = {name: weight * rows[name] for name, weight in selection.weights.items()}
    load = np.sum([own[0] for own in terms.values()], axis=0)
    # A request spreads its PV evenly, so what is added back for it is spread evenly too.
    shares = [own[[0] * 3] / 3 if name == "pv" else own[1:] for name, own in terms.items()]
    if selection.weights.get("pv") == 0 and len(pv := rows["pv"]) > 1:
        shares.append(pv[0] / 3 - pv[1:])  # This puts it back on the phases that it is on.
    has_phases = "load" in terms and all(len(share) == 3 for share in shares)
    return {"load": load} | series, np.sum(shares, axis=0) if has_phases else None


def check_direction(load: Array, wall: Integers, selection: Selection, context: Context) -> None:
    """Export must never pass for load. `load` is that column, and `wall` has its starts."""
    source = selection.sources["load"]
    name, heading = source.name, source.heading
    # In UTC, an Australian home imports only by day. A meter's names then count for more.
    if heading.field == "load" or (source[0].is_utc and len(selection.weights) > 1):
        return
    as_export = choice("Read it as export", column=name, export_column=name)
    if follows_the_sun(wall, load):
        observation = f"{shown(name)} is 0 every night and high at noon, as export or PV is"
        if "export" in selection.sources:
            other = selection.sources["export"].name
            swap = choice("Swap it with the export", column=other, export_column=name)
            context.warn("not_a_load", f"{observation}.", swap, flaw=observation)
        elif heading.role is Role.UNKNOWN and heading.text and not context.options.column:
            hint = f"if it is consumption after all, give {context.option('column', 'NAME')}"
            as_export = choice("Read it as export", export_column=name)
            raise refusal("export_column", f"{observation}; {hint}", as_export)
        else:
            context.warn("not_a_load", f"{observation}.", as_export, flaw=observation)
    elif selection.weights["load"] == 1 and "pv" not in selection.weights:
        is_grid = heading.role is Role.NET and len(load) >= _FEWEST_ROWS
        exports_at_night = is_grid and load[at_night(wall)].sum() < 0
        if exports_at_night or follows_the_sun(wall, np.maximum(load, 0)):
            night = "at night in UTC" if source[0].is_utc else "at night"
            sentence = f"{shown(name)} is lowest {night}, and positive is read as import."
            context.warn("grid_sign", sentence, as_export)


def check_title(load: Channel, context: Context) -> None:
    """A title may name a company, so it only casts doubt on the one column under it."""
    for text in load.sheet.blocks[0].title if len(load.sheet.blocks) == 1 else []:
        doubt = f"The title {shown(text)} suggests that {shown(load.name)} is"
        if is_other_medium(text):
            context.warn("not_a_load", f"{doubt} not electricity.")
        elif load.heading.role is Role.UNKNOWN and read_heading(text).role is Role.PV:
            as_pv = choice("Read it as PV", pv_column=load.name)
            context.warn("not_a_load", f"{doubt} PV, and not load.", as_pv)
