"""Saying which columns were left out, with a warning where the grid's power lacks them."""

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Role
from flatwatt.tables.columns.candidates import with_role
from flatwatt.tables.columns.duplicates import without_duplicates
from flatwatt.tables.columns.naming import name_of, names_of
from flatwatt.tables.columns.plausibility import follows_the_sun
from flatwatt.tables.columns.registers import Source
from flatwatt.tables.context import Context, shown

_MOST_RIVALS = 3
_MOST_STRANGERS = 10


def mention_unused(sources: list[Source], chosen: dict[str, Source], context: Context) -> None:
    for series, source in chosen.items():
        if len(source) > 1:
            context.assume(f"Added up {names_of([source])} for the {series}.")
    if "load" not in chosen:
        context.warn("no_load", "No column gives the consumption, so the plan assumes none.")
    used = {channel for source in chosen.values() for channel in source}
    unused = [rest for source in sources if (rest := [c for c in source if c not in used])]
    if not unused:
        return
    context.assume(f"Ignored {names_of(unused)}.")
    for series, own in chosen.items():
        siblings = [c for source in sources if own[0] in source for c in source if c not in used]
        _warn_of_registers(siblings, "column" if series == "load" else f"{series}_column", context)
    if "load" in chosen:
        _warn_of_rivals(chosen["load"], unused, context)
        _warn_of_outflow(chosen, unused, context)
        _warn_of_battery(chosen, unused, context)
    if prices := with_role(unused, Role.PRICE):
        if "buy_price" not in chosen and not context.options.price_column:
            example = context.option("price_column", name_of(prices[0]))
            context.assume(f"Giving {example} would plan for the lowest cost.")
        elif "buy_price" in chosen and "sell_price" not in chosen:
            context.assume("No column gives sell_price; one with that heading would.")


def _warn_of_registers(left_out: Source, option: str, context: Context) -> None:
    if in_use := [channel for channel in left_out if not channel.is_blank]:
        may_be_export = option == "column" and in_use[0].heading.role is Role.UNKNOWN
        export = f" If it is export, give {context.option('export_column', 'NAME')}."
        context.warn(
            "register_left_out",
            f"Left out {names_of([in_use])}. If that is another register, phase or part of what "
            f"was read, give all their names, as in {context.option(option, 'NAME,NAME')}."
            + export
            * may_be_export,
        )


def _warn_of_rivals(load: Source, unused: list[Source], context: Context) -> None:
    """What the load was chosen from. Of many, such as a column for each home, one is meant."""
    heading = load[0].heading
    if heading.field or heading.says(vocabulary.TOTAL):
        return
    # Rows with a label or a header that was not understood may be more of the same load.
    rivals = [s for s in with_role(unused, Role.UNKNOWN) if s[0].column is load[0].column]
    if context.options.column:
        rivals += [source for source in with_role(unused, heading.role) if source not in rivals]
    if len(rivals) <= _MOST_RIVALS or heading.says(vocabulary.TARIFF, vocabulary.PHASE):
        distinct = without_duplicates([load, *rivals])
        others = [channel for source in distinct if source is not load for channel in source]
        _warn_of_registers(others, "column", context)


def _warn_of_outflow(chosen: dict[str, Source], unused: list[Source], context: Context) -> None:
    heading = chosen["load"][0].heading
    if heading.role is Role.NET or "export" in chosen or "pv" in chosen:
        return None
    offers = [("export", Role.EXPORT)]
    if heading.role is not Role.IMPORT:
        # Beside a column of import, the load is the home's own, and the export is no part of it.
        has_import = with_role(unused, Role.IMPORT, Role.NET)
        offers = [("pv", Role.PV), *([] if has_import else offers)]
    for series, role in offers:
        option = f"{series}_column"
        found = without_duplicates(with_role(unused, role))
        if found and not getattr(context.options, option) and not found[0][0].is_blank:
            advice = context.option(option, name_of(found[0]))
            sentence = f"The {series} was left out. Giving {advice} would subtract it."
            return context.warn("column_left_out", sentence)
    if "none" not in (context.options.pv_column, context.options.export_column):
        for channel, *_ in with_role(unused, Role.UNKNOWN)[:_MOST_STRANGERS]:
            if follows_the_sun(channel.preview[1], channel.preview[0]):
                ways = " or ".join(context.option(f"{s}_column", channel.name) for s, _ in offers)
                sentence = f"{shown(channel.name)} is 0 every night and high at noon, but was left"
                return context.warn("column_left_out", f"{sentence} out. {ways} would subtract it.")
    return None


def _warn_of_battery(chosen: dict[str, Source], unused: list[Source], context: Context) -> None:
    """A meter behind which a battery works has already seen its effect."""
    if chosen["load"][0].heading.role in (Role.IMPORT, Role.NET) or "export" in chosen:
        for channel, *_ in unused:
            if channel.heading.says(vocabulary.BATTERY) and not channel.is_blank:
                return context.warn(
                    "existing_battery",
                    f"{shown(channel.name)} shows that there is a battery. The grid's figures "
                    "include its effect, so the plan is for one more. For the home without it, "
                    "choose the consumption and the PV.",
                )
    return None
