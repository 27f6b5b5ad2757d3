"""Saying which columns were left out, with a warning where the grid's power lacks them."""

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import BATTERY_ROLES, OUTFLOWS, Role
from flatwatt.tables.columns.duplicates import without_duplicates
from flatwatt.tables.columns.registers import partner
from flatwatt.tables.columns.sources import Source, joined, names_of, take_turns, with_role
from flatwatt.tables.context import Context, choice, shown

_MOST_RIVALS = 3
_MOST_STRANGERS = 10


def mention_unused(
    sources: list[Source], chosen: dict[str, Source], inflow: Role | None, context: Context
) -> None:
    """`inflow` is the role in which the source of "load" was read."""
    for series, source in chosen.items():
        if len(source) > 1:
            context.assume(f"Added up {names_of(source)} for the {series}.")
    if not inflow:
        context.warn("no_load", "No column gives the consumption, so the plan assumes none.")
    used = set(joined(chosen.values()))
    rests = {source: Source(c for c in source if c not in used) for source in sources}
    if not (unused := list(filter(None, rests.values()))):
        return
    context.assume(f"Ignored {names_of(*unused)}.")
    for series in (name for name in ("load", "export", "pv") if name in chosen):
        siblings = joined(rest for source, rest in rests.items() if chosen[series][0] in source)
        rivals = _rivals(chosen["load"], unused, context) if series == "load" else siblings
        _warn_of_registers(series, chosen[series], siblings or rivals, context)
    if inflow and inflow is not Role.NET and not chosen.keys() & {"export", "pv", "pv_to_grid"}:
        _warn_of_outflow(chosen["load"], inflow, unused, context)
    is_removed = any(source.heading.role in BATTERY_ROLES for source in chosen.values())
    if inflow not in (None, Role.LOAD) and not (is_removed or context.options.existing_battery):
        _warn_of_battery(unused, inflow is not Role.IMPORT or "export" in chosen, context)
    if prices := with_role(unused, Role.PRICE):
        if "buy_price" not in chosen and not context.options.price_column:
            example = context.option("price_column", prices[0].name)
            context.assume(f"Giving {example} would plan for the lowest cost.")
        elif "buy_price" in chosen and "sell_price" not in chosen:
            context.assume("No column gives sell_price; one with that heading would.")


def _rivals(load: Source, unused: list[Source], context: Context) -> Source:
    """What the load was chosen from. Of many, such as a column for each home, one is meant."""
    # Rows with a label or a header that was not understood may be more of the same load.
    rivals = [s for s in with_role(unused, Role.UNKNOWN) if s[0].column is load[0].column]
    if context.options.column:
        rivals += [s for s in with_role(unused, load.heading.role) if s not in rivals]
    is_part = load.heading.says(vocabulary.TARIFF, vocabulary.PHASE)
    is_whole = load.heading.field or load.heading.says(vocabulary.TOTAL)
    if is_whole or (len(rivals) > _MOST_RIVALS and not is_part):
        return Source()
    return joined(source for source in without_duplicates([load, *rivals]) if source is not load)


def _warn_of_registers(series: str, used: Source, left_out: Source, context: Context) -> None:
    others = [Source([channel]) for channel in left_out if not channel.is_blank]
    if series == "load":  # Those that look like export get a warning of their own.
        others = [s for s in others if s.heading.role is not Role.UNKNOWN or not s.is_sunny]
    if others:
        option = "column" if series == "load" else f"{series}_column"
        sentence = f"Left out {names_of(*others)}, which may be another part of the {series}."
        whole = choice("Add them up", **{option: joined([used, *others]).name})
        context.warn("register_left_out", sentence, whole)


def _warn_of_outflow(load: Source, inflow: Role, unused: list[Source], context: Context) -> None:
    # Beside a column of import, a consumption is the home's own, and the export is no part of it.
    is_own = inflow is Role.LOAD and bool(with_role(unused, Role.IMPORT, Role.NET))
    offers = [Role.PV] * (inflow is Role.LOAD) + [Role.EXPORT] * (not is_own)
    options = {role: f"{OUTFLOWS[role]}_column" for role in offers}
    for role, option in options.items():
        found = [] if getattr(context.options, option) else with_role(unused, role)
        if found and not (source := partner(load, without_duplicates(found))).is_blank:
            advice = choice("Subtract it", **{option: source.name})
            context.warn("column_left_out", f"The {OUTFLOWS[role]} was left out.", advice)
            return
    is_settled = "none" in (context.options.pv_column, context.options.export_column)
    strangers = [] if is_settled else with_role(unused, Role.UNKNOWN, Role.PV)[:_MOST_STRANGERS]
    if sunny := next((source for source in strangers if source.is_sunny), None):
        # Export takes turns with import. All of the PV cannot be set off against import.
        role = Role.EXPORT if take_turns(load[0], sunny[0]) else Role.PV
        ways = [choice("Subtract it", **{options[role]: sunny.name})] if role in options else []
        sentence = f"{names_of(sunny)} is 0 every night and high at noon, but was left out."
        context.warn("column_left_out", sentence, *ways)


def _warn_of_battery(unused: list[Source], is_whole_meter: bool, context: Context) -> None:
    """A meter has seen a battery's effect. Any flow that is not understood may be a battery's."""
    named = [
        s for s in unused if s.heading.role in BATTERY_ROLES or s.heading.says(vocabulary.BATTERY)
    ]
    if battery := next((source for source in named if not source.is_blank), None):
        context.warn(
            "existing_battery",
            f"{shown(battery[0].name)} shows that there is a battery. The grid's figures "
            "include its effect, so the plan is for one more. For the home without it, "
            "choose the consumption and the PV.",
        )
    strangers = Source(
        channel
        for channel in joined(with_role(unused, Role.UNKNOWN))
        if channel.heading.is_electric and not channel.is_blank
        if not channel.heading.says(vocabulary.SIDE_FIGURE, vocabulary.COUNTER, vocabulary.PHASE)
    )
    if strangers and is_whole_meter and not context.options.column:
        sentence = f"Left out {names_of(strangers)}, and used the meter's figures as they are."
        context.warn("column_left_out", sentence)
