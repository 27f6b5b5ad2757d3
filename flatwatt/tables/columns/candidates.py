"""Which sources could have each role, and the question to ask where several could."""

from itertools import permutations

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import BATTERY_ROLES, INFLOWS, METER, OUTFLOWS, Role
from flatwatt.tables.columns.duplicates import without_duplicates
from flatwatt.tables.columns.registers import MOST_REGISTERS, are_one_flow, partner
from flatwatt.tables.columns.sources import (
    Source,
    joined,
    names_of,
    take_turns,
    time_in_use,
    with_role,
)
from flatwatt.tables.context import Choice, Context, choice, listed, refusal, shown
from solver.errors import InvalidInput

Candidates = dict[Role, list[Source]]
_MOST_OFFERED = 4
_MOST_STRANGERS = 40  # Each is read in full to be compared.
_WHOLE = 0.8


def find_candidates(sources: list[Source]) -> Candidates:
    by_role: Candidates = {}
    for source in sources:
        by_role.setdefault(_role_by_signs(source, sources), []).append(source)
    strangers = by_role.pop(Role.UNKNOWN, [])
    found = {r: _distinct(own) for r, own in by_role.items() if r.is_flow}
    has_battery = not all(found[role][0].is_blank for role in BATTERY_ROLES & found.keys())
    for role in BATTERY_ROLES & found.keys():
        if len(found[role]) > 1 or not has_battery:
            del found[role]
    if len(inflows := [role for role in INFLOWS if role in found]) > 1:
        # A portal lists 0 where it has no meter, or had none yet.
        spans = {role: _longest_use(found[role]) for role in inflows}
        for role, span in spans.items():
            is_idle = not (span or has_battery)
            if span < _WHOLE * max(spans.values()) and (role is Role.LOAD or is_idle):
                del found[role]
    role = next((role for role in INFLOWS if role in found), Role.LOAD)
    if own := _with_strangers(role, found, strangers):
        found[role] = own
    return found


def _role_by_signs(source: Source, sources: list[Source]) -> Role:
    """A flow with both signs is the whole meter, and a meter with one sign is half of it."""
    heading, role = source.heading, source.heading.role

    def shows_both_ways(*roles: Role) -> bool:
        return any(other.is_two_way for other in with_role(sources, *roles))

    if role is Role.BATTERY:  # With one sign it may be the charge level.
        return role if source.is_two_way else Role.OTHER
    if role in (Role.EXPORT, Role.NET) and source.is_two_way:
        return Role.NET
    if role is Role.NET and heading.says(vocabulary.LOAD) and shows_both_ways(Role.NET):
        return Role.LOAD  # "Grid load" is what an inverter does not back up.
    if role is Role.NET and with_role(sources, Role.EXPORT):
        return Role.IMPORT
    is_vague = role in (Role.LOAD, Role.UNKNOWN) and heading.unit and not heading.field
    may_be_net = is_vague and with_role(sources, *OUTFLOWS) and not with_role(sources, *METER)
    return Role.NET if may_be_net and source.is_two_way and not shows_both_ways(*OUTFLOWS) else role


def _with_strangers(role: Role, found: Candidates, strangers: list[Source]) -> list[Source]:
    """A familiar word does not settle it: "Heat pump consumption" may stand beside "Total"."""
    if not (known := found.get(role)):
        return _distinct([source for source in strangers if source.heading.is_flow] or strangers)
    first, heading = known[0], known[0].heading

    def is_rival(source: Source) -> bool:
        own = source.heading
        is_flow = own.is_electric if heading.unit else own.is_flow
        if not is_flow or own.says(vocabulary.SIDE_FIGURE):
            return False
        if len(strangers) > _MOST_STRANGERS:
            return True
        if role is not Role.LOAD and (Role.EXPORT in found or first.is_two_way):
            # The meter is whole, but for a register.
            return take_turns(first[0], source[0]) and not source.is_sunny
        is_whole = role is Role.LOAD and (Role.PV in found or heading.says(vocabulary.TOTAL))
        is_supply = Role.PV in found and (source.is_sunny or source.is_two_way)
        return not (is_whole and (is_supply or _is_part(source, first)))

    rivals = list(filter(is_rival, strangers))
    distinct = _distinct(known + rivals) if rivals else known
    if heading.says(vocabulary.COUNTER):
        return distinct
    return [s for s in distinct if not s.heading.says(vocabulary.COUNTER)] or distinct


def find_price(sources: list[Source], context: Context) -> Source:
    candidates = with_role(sources, Role.PRICE) or [
        source for source in with_role(sources, Role.UNKNOWN) if not source.heading.is_flow
    ]
    if not candidates:
        names = names_of(*sources) or "no numbers"
        raise refusal("price_column", f"no column holds prices; the table has {names}")
    if len(candidates) > 1:
        raise which_of("price_column", candidates, {}, context)
    return candidates[0]


def no_load(sources: list[Source], context: Context) -> InvalidInput:
    if not sources:
        return refusal("column", "the table has no column of numbers to use as the load")
    if with_role(sources, Role.PRICE) == sources:
        return refusal("column", f"the table has no load, only prices: {shown(sources[0][0].name)}")
    for role, series in OUTFLOWS.items():
        if found := _distinct(with_role(sources, role)):
            message = f"none of the columns looks like load, only like {series}: {names_of(*found)}"
            alone = choice("Plan without it", **{f"{series}_column": found[0].name})
            return refusal("column", f"{message}; download the consumption too", alone)
    return refusal(
        "column",
        f"none of the columns looks like a load of electricity: {names_of(*sources)}; "
        f"if one is, give {context.option('column', 'NAME')}",
    )


def which_of(
    option: str, candidates: list[Source], beside: dict[str, list[Source]], context: Context
) -> InvalidInput:
    """`beside` has what could be the other columns of the same load, by their options."""

    def use(source: Source, **less: str) -> Choice:
        label = f"{'Add up' if len(source) > 1 else 'Use'} {names_of(source)}"
        label += "".join(f" less {shown(name)}" for name in less.values())
        partners = {name: partner(source, own).name for name, own in beside.items()}
        return choice(label, **{option: source.name} | partners | less)

    headings = [channel.heading for channel in joined(candidates)]
    choices = [use(source) for source in candidates[:_MOST_OFFERED]]
    if len(headings) <= MOST_REGISTERS and option != "price_column":
        sunny = [source for source in candidates if option == "column" and source.is_sunny]
        others = [source for source in candidates if source not in sunny]
        if sunny and others:
            inflows = [joined(others)] if take_turns(*joined(others)) else others
            choices = [use(s, export_column=_outflow_of(s, sunny).name) for s in inflows]
        else:
            wholes = [s for s in candidates if not any(_is_lesser(s, o) for o in candidates)]
            wholes.sort(key=_likeness_to_the_whole, reverse=True)
            choices = [use(source) for source in wholes[:_MOST_OFFERED]]
            if _may_add_up(candidates):
                # Like flows, of which none holds the others, are likely to be parts.
                is_named = len({h.text for h in headings if h.role is not Role.UNKNOWN}) > 1
                is_likely = len(wholes) > 1 and is_named
                choices.insert(0 if is_likely else len(choices), use(joined(candidates)))
    names = listed([" + ".join(channel.name for channel in source) for source in candidates])
    what = option.removesuffix("column").strip("_") or "load"
    hint = f"; {context.option(option, 'NAME')} chooses any" * (len(candidates) > _MOST_OFFERED)
    return refusal(option, f"several columns could be the {what}: {names}{hint}", *choices)


def _outflow_of(inflow: Source, sunny: list[Source]) -> Source:
    """Export is a part of the PV. It goes with import, and all of the PV with consumption."""
    by_size = sorted(sunny, key=lambda source: abs(source.rates[1]).sum())
    if not by_size[0].is_below(by_size[-1]):
        return joined(sunny)
    return by_size[0] if inflow.stops_during(by_size[0]) else by_size[-1]


def _distinct(sources: list[Source]) -> list[Source]:
    sources = without_duplicates(sources)
    return [joined(sources)] if len(sources) > 1 and are_one_flow(joined(sources)) else sources


def _longest_use(sources: list[Source]) -> int:
    return max(time_in_use(*source.rates) for source in sources[:MOST_REGISTERS])


def _is_part(source: Source, other: Source) -> bool:
    return other.heading.role is not Role.UNKNOWN and source.is_below(other)


def _is_lesser(source: Source, other: Source) -> bool:
    """A car's charger may exceed the rest of the home, but is idle most of the time."""
    own, others = (np.count_nonzero(each.rates[1]) for each in (source, other))
    # Beside a usage in kWh, the "demand" in kW is the highest power of each interval.
    is_peak = other.heading.words == "demand" and source.heading.unit != other.heading.unit
    return bool(own < others / 3) or (_is_part(source, other) and not is_peak)


def _may_add_up(sources: list[Source]) -> bool:
    """A consumption may or may not hold a smaller one. An import or a stranger is within it."""
    headings = [source.heading for source in sources]
    if len({h.unit for h in headings}) > 1 or any(h.says(vocabulary.TOTAL) for h in headings):
        return False
    roles = {heading.role for heading in headings}
    is_nested = any(part.is_below(whole) for part, whole in permutations(sources, 2))
    if roles.isdisjoint(METER):
        return len(roles) == 1 or not is_nested
    return len(roles) == 1 and not is_nested


def _likeness_to_the_whole(source: Source) -> tuple[bool, bool, float]:
    """Of several consumptions in a known unit, the largest is likely to hold the others."""
    heading = source.heading
    is_known = heading.role is not Role.UNKNOWN
    size = float(abs(source.rates[1]).sum()) if is_known and heading.unit else 0.0
    return heading.says(vocabulary.TOTAL) and not heading.says(vocabulary.COUNTER), is_known, size
