"""Which channels make up the load and the other series, so that no energy counts twice."""

from dataclasses import dataclass

from flatwatt.tables.cells.headings import PRICE_FIELDS, Role
from flatwatt.tables.columns.candidates import find_load, find_only, find_price, no_load, with_role
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.naming import name_of, named_source, names_of
from flatwatt.tables.columns.registers import Source, join_registers
from flatwatt.tables.columns.unused import mention_unused
from flatwatt.tables.context import Context, refusal, shown

_OPTIONS = {"pv": "pv_column", "export": "export_column", "buy_price": "price_column"}
_OUTFLOWS = {Role.EXPORT: "export", Role.PV: "pv"}


@dataclass(frozen=True)
class Selection:
    """Sources by series, and by "export", which is subtracted from the load.

    With `restores_pv`, the load was measured behind the PV, which must be added back to it.
    """

    sources: dict[str, Source]
    restores_pv: bool = False


def select(channels: list[Channel], context: Context) -> Selection:
    sources = join_registers(channels)
    named = {
        series: None if text.lower() == "none" else named_source(option, text, sources, context)
        for series, option in _OPTIONS.items()
        if (text := getattr(context.options, option))
    }
    chosen = {series: source for series, source in named.items() if source}
    if context.options.column:
        load = named_source("column", context.options.column, sources, context)
        chosen = _as_named(load, named, context) | chosen
    elif found := find_load(_free(sources, chosen), context):
        chosen = {"load": found} | chosen
    elif not chosen.keys() & {"export", "pv"}:
        raise no_load(_free(sources, chosen), context)
    _require_distinct(chosen)

    free = _free(sources, chosen)
    for source in free:
        field = source[0].heading.field
        if field and field != "load" and field not in named:
            if field in chosen:
                names = names_of([chosen[field], source])
                raise refusal(field, f"two columns give {field}: {names}; rename or remove one")
            chosen[field] = source
    if "load" in chosen and not context.options.column:
        chosen |= _companions(chosen["load"], free, set(named), context)
    restores_pv = _settle_pv(chosen, context)
    mention_unused(sources, chosen, context)
    return Selection(chosen, restores_pv)


def select_prices(channels: list[Channel], context: Context) -> Selection:
    """The prices of a file that is there for its prices alone."""
    sources = [[channel] for channel in channels]
    if text := context.options.price_column:
        return Selection({"buy_price": named_source("price_column", text, sources, context)})
    fields = {source[0].heading.field: source for source in reversed(sources)}
    if "buy_price" in fields:
        return Selection({name: fields[name] for name in PRICE_FIELDS if name in fields})
    return Selection({"buy_price": find_price(sources, context)})


def _free(sources: list[Source], chosen: dict[str, Source]) -> list[Source]:
    used = {channel for source in chosen.values() for channel in source}
    return [source for source in sources if used.isdisjoint(source)]


def _as_named(load: Source, named: dict[str, Source | None], context: Context) -> dict[str, Source]:
    """Export or PV that is chosen as the load keeps its direction."""
    if load in (named.get("export"), named.get("pv")):
        return {}
    series = _OUTFLOWS.get(load[0].heading.role)
    if series is None or series in named:
        return {"load": load}
    context.warn(
        "not_a_load",
        f"{shown(name_of(load))} holds {series}, and is read as such. If it is consumption after "
        f"all, add {context.option(_OPTIONS[series], 'none')}.",
    )
    return {series: load}


def _require_distinct(chosen: dict[str, Source]) -> None:
    uses: dict[Channel, str] = {}
    for series, source in chosen.items():
        for channel in source:
            if (first := uses.setdefault(channel, series)) != series:
                message = f"the column {shown(channel.name)} cannot be both {first} and {series}"
                raise refusal("column", message)


def _companions(
    load: Source, free: list[Source], settled: set[str], context: Context
) -> dict[str, Source]:
    """The export or the production without which `load` is not what the grid sees."""
    heading = load[0].heading
    if heading.field == "load" or heading.role is Role.NET:
        return {}
    exports = [] if "export" in settled else with_role(free, Role.EXPORT)
    pvs = [] if "pv" in settled else with_role(free, Role.PV)
    pvs = [source for source in pvs if source[0].heading.field == "pv"] or pvs
    has_pv = pvs or (context.options.pv_column or "none").lower() != "none"
    if heading.role is Role.IMPORT:
        pvs = []
    elif with_role(free, Role.IMPORT, Role.NET):
        exports = []  # It belongs with the import, and the load is the home's own.
    elif exports and has_pv:
        raise refusal(
            "export_column",
            f"{shown(name_of(load))} may be all that the home used or only what it imported; give "
            f"{context.option('export_column', 'none')} for the first, "
            f"{context.option('export_column', name_of(exports[0]))} for the second",
        )
    elif "export" in settled and (context.options.export_column or "").lower() != "none":
        pvs = []
    found = {"export": find_only("export", exports, context), "pv": find_only("pv", pvs, context)}
    return {series: source for series, source in found.items() if source}


def _settle_pv(chosen: dict[str, Source], context: Context) -> bool:
    """A meter's figures already hold the PV's effect: add the PV back to them, or leave it out."""
    role = chosen["load"][0].heading.role if "load" in chosen else None
    if "pv" not in chosen:
        return False
    if role is Role.NET or "export" in chosen:
        context.assume("The meter's figures are net of PV, so pv was added back to the load.")
        return True
    if role is Role.IMPORT:
        if context.options.pv_column:
            raise refusal(
                "export_column",
                f"{shown(name_of(chosen['load']))} is already lowered by the PV, which would count "
                f"twice; give {context.option('export_column', 'NAME')} as well, or choose the "
                f"consumption with {context.option('column', 'NAME')}",
            )
        del chosen["pv"]
        context.assume("The import is already lowered by the PV, so pv was left out.")
    return False
