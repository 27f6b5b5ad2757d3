"""Which source is the load, the export, the PV or the price, where no option says."""

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Role
from flatwatt.tables.columns.duplicates import without_duplicates
from flatwatt.tables.columns.naming import name_of, names_of
from flatwatt.tables.columns.registers import Source, summed_preview
from flatwatt.tables.context import Context, listed, refusal, shown
from solver.errors import InvalidInput

_CONSUMING = (Role.LOAD, Role.IMPORT, Role.NET)
_MOST_ADDED = 4


def with_role(sources: list[Source], *roles: Role) -> list[Source]:
    return [source for source in sources if source[0].heading.role in roles]


def find_load(sources: list[Source], context: Context) -> Source | None:
    """None if no column could be it."""
    candidates = [source for source in sources if source[0].heading.field == "load"]
    if not candidates:
        candidates = without_duplicates(_load_candidates(sources))
    if len(candidates) > 1:
        raise _several_loads(candidates, context)
    return candidates[0] if candidates else None


def find_only(series: str, candidates: list[Source], context: Context) -> Source | None:
    candidates = without_duplicates(candidates)
    if len(candidates) > 1:
        option = f"{series}_column"
        raise refusal(
            option,
            f"several columns could be the {series}: {names_of(candidates)}; give "
            f"{context.option(option, name_of(candidates[0]), 'none')}"
            + _advice_to_add(option, candidates, context),
        )
    return candidates[0] if candidates else None


def find_price(sources: list[Source], context: Context) -> Source:
    candidates = with_role(sources, Role.PRICE) or [
        source for source in with_role(sources, Role.UNKNOWN) if not _is_flow(source)
    ]
    if not candidates:
        names = names_of(sources) or "no numbers"
        raise refusal("price_column", f"no column holds prices; the table has {names}")
    if len(candidates) > 1:
        raise refusal(
            "price_column",
            f"several columns hold prices: {names_of(candidates)}; choose one, as in "
            f"{context.option('price_column', name_of(candidates[0]))}",
        )
    return candidates[0]


def no_load(sources: list[Source], context: Context) -> InvalidInput:
    if not sources:
        return refusal("column", "the table has no column of numbers to use as the load")
    if with_role(sources, Role.PRICE) == sources:
        return refusal("column", f"the table has no load, only prices: {shown(sources[0][0].name)}")
    for role, series in ((Role.EXPORT, "export"), (Role.PV, "pv")):
        if found := without_duplicates(with_role(sources, role)):
            advice = context.option(f"{series}_column", name_of(found[0]))
            return refusal(
                "column",
                f"none of the columns looks like load, only like {series}: {names_of(found)}; "
                f"download the consumption too, or plan without it with {advice}",
            )
    return refusal(
        "column",
        f"none of the columns looks like load: {names_of(sources)}; "
        f"if one is, give {context.option('column', 'NAME')}",
    )


def _load_candidates(sources: list[Source]) -> list[Source]:
    tiers = [tier for role in _CONSUMING if (tier := with_role(sources, role))]
    strangers = with_role(sources, Role.UNKNOWN)
    if not tiers:
        return [source for source in strangers if _is_flow(source)] or strangers
    # A portal lists the consumption as 0 where it has no meter for it.
    known = next((t for t in tiers if not all(c.is_blank for s in t for c in s)), tiers[0])
    # A familiar word does not settle it: "Heat pump consumption" may stand beside "Total".
    heading = known[0][0].heading
    return known + [
        source
        for source in strangers
        if (source[0].heading.is_electric if heading.unit else _is_flow(source))
        and not source[0].heading.says(vocabulary.EXTREME)
        and source[0].heading.says(vocabulary.COUNTER) <= heading.says(vocabulary.COUNTER)
    ]


def _is_flow(source: Source) -> bool:
    heading = source[0].heading
    return heading.is_electric or heading.says(vocabulary.ENERGY, vocabulary.POWER)


def _several_loads(candidates: list[Source], context: Context) -> InvalidInput:
    last = candidates[-1]
    choice = context.option("column", name_of(max(candidates, key=_likeness_to_the_whole)))
    names = listed([" + ".join(channel.name for channel in source) for source in candidates])
    message = f"several columns could be the load: {names}; choose one, as in {choice}"
    if last[0].heading.role is Role.UNKNOWN and len(candidates) == 2:
        message += (
            f"; if the second is export, give {context.option('export_column', name_of(last))}"
        )
    return refusal("column", message + _advice_to_add("column", candidates, context))


def _likeness_to_the_whole(source: Source) -> tuple[bool, bool, float]:
    """Of several consumptions in a known unit, the largest is likely to hold the others."""
    heading = source[0].heading
    is_known = heading.role is not Role.UNKNOWN
    size = float(abs(summed_preview(source)[1]).sum()) if is_known and heading.unit else 0.0
    return heading.says(vocabulary.TOTAL) and not heading.says(vocabulary.COUNTER), is_known, size


def _advice_to_add(option: str, candidates: list[Source], context: Context) -> str:
    channels = [channel for source in candidates for channel in source]
    headings = [channel.heading for channel in channels]
    kinds = {(heading.role, heading.unit) for heading in headings}
    if len(kinds) > 1 or any(heading.says(vocabulary.TOTAL) for heading in headings):
        return ""
    # Names are only offered where their words make them likely parts.
    is_likely = headings[0].role is not Role.UNKNOWN and len({h.text for h in headings}) > 1
    names = name_of(channels) if is_likely and len(channels) <= _MOST_ADDED else "NAME,NAME"
    return f"; if they are parts of one whole, {context.option(option, names)} adds them"
