"""Which channels make up the load and the other series, so that no energy counts twice."""

from dataclasses import dataclass, field, replace

from flatwatt.tables.cells.headings import (
    BATTERY_ROLES,
    INFLOWS,
    METER,
    OUTFLOWS,
    PRICE_FIELDS,
    Role,
)
from flatwatt.tables.columns.candidates import Candidates, find_candidates, find_price, no_load
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.naming import named_source
from flatwatt.tables.columns.registers import join_registers
from flatwatt.tables.columns.sources import Source, names_of
from flatwatt.tables.columns.unused import mention_unused
from flatwatt.tables.columns.weighing import weigh
from flatwatt.tables.context import Context, choice, refusal, shown

_OPTIONS = {"pv": "pv_column", "export": "export_column", "buy_price": "price_column"}


@dataclass(frozen=True)
class Selection:
    """The source of each series. The request's load is the sum of those that have `weights`.

    In that sum, "load" names the column of consumption or import. Series that are `one_way`
    may be written with either sign. `phases` are 1, 2 or 3.
    """

    sources: dict[str, Source]
    weights: dict[str, int] = field(default_factory=dict)
    one_way: frozenset[str] = frozenset()
    phases: dict[Channel, int] = field(default_factory=dict)


def select(channels: list[Channel], context: Context) -> Selection:
    sources = join_registers(channels)
    named = _named_by_options(sources, context)
    free = [s for s in sources if not any(c in s for own in named.values() for c in own)]
    fields: dict[str, Source] = {}
    for source in free:
        name = source.heading.field
        if name and name not in ("load", *named) and fields.setdefault(name, source) is not source:
            names = names_of(fields[name], source)
            raise refusal(name, f"two columns give {name}: {names}; rename or remove one")
    terms = weigh(_candidates(named | fields, free, context), "pv" in named | fields, context)
    inflow = next((role for role in INFLOWS if role in terms), None)
    if not (inflow or named.get("export") or named.get("pv")):
        raise no_load(free, context)
    roles = {"load": inflow} if inflow else {}
    roles |= {role.name.lower(): role for role in terms if role is not inflow}
    chosen = {name: terms[role].source for name, role in roles.items()}
    beside = {n: s for n, s in (named | fields).items() if s and n not in ("load", "export", "pv")}
    mention_unused(sources, chosen | beside, inflow, context)
    return Selection(
        chosen | beside,
        {name: terms[role].weight for name, role in roles.items()},
        frozenset(name for name, role in roles.items() if role is not inflow and role.is_one_way),
        {channel: channel.heading.phase for source in chosen.values() for channel in source},
    )


def select_phases(channels: list[Channel], context: Context) -> Selection:
    """Columns for each phase go before their total. Three that are named are L1, L2 and L3."""
    split = {channel.heading.role for channel in channels if channel.heading.phase} - {Role.PV}
    split |= {Role.UNKNOWN, *INFLOWS} if split & {Role.UNKNOWN, *INFLOWS} else set()
    if not context.options.column:
        channels = [c for c in channels if c.heading.phase or c.heading.role not in split]
        return select(channels, context)
    selection = select(channels, context)
    triples = (source for source in selection.sources.values() if len(source) == 3)
    in_order = {channel: n for source in triples for n, channel in enumerate(source, 1)}
    return replace(selection, phases=selection.phases | in_order)


def select_prices(channels: list[Channel], context: Context) -> Selection:
    """The prices of a file that is there for its prices alone."""
    sources = [Source([channel]) for channel in channels]
    if text := context.options.price_column:
        return Selection({"buy_price": named_source("price_column", text, sources, context)})
    fields = {source.heading.field: source for source in reversed(sources)}
    if "buy_price" in fields:
        return Selection({name: fields[name] for name in PRICE_FIELDS if name in fields})
    return Selection({"buy_price": find_price(sources, context)})


def _named_by_options(sources: list[Source], context: Context) -> dict[str, Source]:
    """The source of an option "none" is empty."""
    named = {
        series: Source() if text.lower() == "none" else named_source(option, text, sources, context)
        for series, option in _OPTIONS.items()
        if (text := getattr(context.options, option))
    }
    if context.options.column:
        load = named_source("column", context.options.column, sources, context)
        series = OUTFLOWS.get(load.heading.role)
        if series and series not in named:  # It keeps its direction.
            sentence = f"{shown(load.name)} holds {series}, and is read as such."
            other = choice("Read it as consumption", **{_OPTIONS[series]: "none"})
            context.warn("not_a_load", sentence, other)
            named[series] = load
        named = {
            "load": Source() if load in (named.get("export"), named.get("pv")) else load
        } | named
    uses: dict[Channel, str] = {}
    for name, channel in ((name, c) for name, source in named.items() for c in source):
        if (first := uses.setdefault(channel, name)) != name:
            message = f"the column {shown(channel.name)} cannot be both {first} and {name}"
            raise refusal("column", message)
    return named


def _candidates(named: dict[str, Source], free: list[Source], context: Context) -> Candidates:
    """A load that is named stands alone, but for a battery behind its meter."""
    plain = [source for source in free if source.heading.field == "load"]
    if "load" in named:
        role = next((c.heading.role for c in named["load"][:1] if c.heading.role in METER), None)
        is_meter = role in (Role.IMPORT, Role.NET) or named.get("export")
        others = find_candidates(free) if is_meter else {}
        is_whole = role is Role.NET or named.get("export") or Role.EXPORT not in others
        found = {r: own for r, own in others.items() if r in BATTERY_ROLES and is_whole}
        found[role or Role.LOAD] = [named["load"]]
    elif plain and not plain[0].heading.unit:  # As a request has it.
        found = {Role.LOAD: plain}
    elif plain and plain[0].is_two_way:  # It is already net of whatever stands beside it.
        found = {Role.LOAD if "pv" in named else Role.NET: plain}
    else:
        found = find_candidates(free) | ({Role.LOAD: plain} if plain else {})
    if named.get("pv") == () and Role.LOAD in found and found.keys() & METER:
        return {Role.LOAD: found[Role.LOAD]}  # The meter's figures would bring the PV back in.
    found |= {role: [named[series]] for role, series in OUTFLOWS.items() if series in named}
    found = {role: found[role] for role in Role if role in found and found[role][0]}
    is_beside_export = plain and found.keys() == {Role.LOAD, Role.EXPORT} and "export" not in named
    if is_beside_export and plain[0].stops_during(found[Role.EXPORT][0]) is False:
        del found[Role.EXPORT]  # It is the home's own load, of which the export is no part.
    return found
