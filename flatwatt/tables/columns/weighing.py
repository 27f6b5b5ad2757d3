"""From the candidates for each role to the columns of the load, each with its weight."""

from collections.abc import Collection
from itertools import product
from math import inf, prod
from typing import NamedTuple

import numpy as np

from flatwatt.tables.cells.headings import BATTERY_ROLES, INFLOWS, METER, OUTFLOWS, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.balance import Balance
from flatwatt.tables.columns.candidates import Candidates, which_of
from flatwatt.tables.columns.channels import MOST_KILOWATTS
from flatwatt.tables.columns.sources import Source, joined, names_of, take_turns
from flatwatt.tables.context import Context, choice, refusal, shown
from solver.arrays import Array

_OPTIONS = dict.fromkeys(INFLOWS, "column") | {Role.EXPORT: "export_column", Role.PV: "pv_column"}
_BATTERY_WAYS = {1: "discharging", -1: "charging"}
_LOSSES = 0.12  # How far columns may be from balancing: inverters and batteries lose some energy.
_PRICE_OF_REVERSING = 0.02  # So that noise does not overrule the usual sign.
_PRICE_OF_ODD_HOURS = 0.08  # Enough to settle a sign where both balance.
_MOST_COMBINATIONS = 30


class Term(NamedTuple):
    source: Source
    weight: int


class Fit(NamedTuple):
    terms: dict[Role, Term]
    mismatch: float
    is_battery_sure: bool = False


def weigh(found: Candidates, wants_pv: bool, context: Context) -> dict[Role, Term]:
    """The terms add up to the net load. If the PV is among them, they add up to the load."""
    is_export = Role.NET in found and found[Role.NET][0].heading.role is Role.EXPORT
    if Role.EXPORT in found and not found.keys() & INFLOWS:  # An option may name a whole meter so.
        export = found[Role.EXPORT][0]
        if export.is_two_way or (context.options.column and export.heading.role is Role.NET):
            found, is_export = _renamed(found, Role.EXPORT, Role.NET), True
    if Role.PV in found and not wants_pv and _shows_battery(found):
        # The yield of an inverter with a battery goes on at night, and is not that of the panels.
        panels = [source for source in found[Role.PV] if not source.runs_at_night]
        found = found | {Role.PV: panels} if panels else _without(found, Role.PV)
    lacks_import = not found.keys() & {Role.IMPORT, Role.GRID_TO_HOME}
    if {Role.LOAD, Role.EXPORT} <= found.keys() and lacks_import and _is_import(found, context):
        found = _renamed(found, Role.LOAD, Role.IMPORT)
    if {Role.LOAD, Role.PV} <= found.keys():
        found = _with_pv_once(found, wants_pv, context)
    found = _without_loose_ends(found, context)
    balance = Balance(found)
    positive = context.options.battery_positive
    stated = {Role.BATTERY: -1 if positive == "charging" else 1} if positive else {}
    terms, mismatch, is_battery_sure = _best_fit(balance, found, -1 if is_export else 1, stated)
    keeps_battery = context.options.existing_battery == "keep" and found.keys() & METER
    weights = balance.sum_for(Role.NET if keeps_battery else Role.NET_LOAD).weights

    def options(*roles: Role) -> dict[str, str]:
        return {_OPTIONS[r]: terms[r].source.name for r in roles if r in _OPTIONS and r in terms}

    for role in weights:
        if len(found[role]) > 1 and not (balance.spare and mismatch <= _LOSSES):
            others = [r for r in OUTFLOWS if r in weights and role in INFLOWS]
            beside = {_OPTIONS[r]: [terms[r].source, *found[r]] for r in others}
            raise which_of(_OPTIONS[role], found[role], beside, context)
    is_off = mismatch > _LOSSES and (mismatch < inf or Role.PV not in terms)
    cause = f"The columns {names_of(*(term.source for term in terms.values()))} do not add up"
    if Role.LOAD not in terms and balance.spare and _LOSSES < mismatch < inf:
        context.warn("imbalance", f"{cause}. Check the total.")
    if Role.LOAD in terms and terms.keys() & METER and is_off:
        cause += ", as if the file hid a battery or some load."
        if Role.EXPORT in terms and Role.PV not in terms:
            other = choice("Use the consumption", **options(Role.LOAD), export_column="none")
            context.warn("imbalance", f"{cause} The meter's figures were used.", other)
        elif Role.PV in terms and not wants_pv and _shows_battery(terms):
            # The battery is not what is hidden, and the meter sees all of the load.
            context.warn("imbalance", f"{cause} The meter's figures were used.")
            return weigh(_without(found, Role.LOAD, Role.PV), wants_pv, context)
        else:
            other = choice("Use the meter's figures", **options(*METER, Role.EXPORT))
            context.warn("imbalance", f"{cause} The consumption was used.", other)
            weights = {role: w for role, w in ((Role.LOAD, 1), (Role.PV, -1)) if role in terms}
    elif BATTERY_ROLES & weights.keys() and not keeps_battery:
        advice = context.option("existing_battery", "keep")
        context.assume(f"The load is that of the home without its battery; {advice} changes that.")
    tells_by_clock = Role.PV not in terms and not balance.spare
    for role in (role for role in weights if not role.is_one_way and role not in stated):
        is_sure = is_battery_sure or role is not Role.BATTERY
        _explain_sign(role, terms[role], is_sure, tells_by_clock, context)
    if Role.PV in terms and (wants_pv or Role.PV in weights):
        weights[Role.PV] = weights.get(Role.PV, 0) + 1
    return {role: Term(terms[role].source, w * terms[role].weight) for role, w in weights.items()}


def _explain_sign(
    role: Role, term: Term, is_sure: bool, tells_by_clock: bool, context: Context
) -> None:
    source, sign = term
    way = _BATTERY_WAYS[sign] if role is Role.BATTERY else "export"
    sentence = f"Positive numbers in {names_of(source)} are {way}."
    if tells_by_clock and source[0].is_utc and (sign < 0 or role is Role.BATTERY):
        advice = f"if the home is far from UTC, give {context.option('timezone', 'ZONE')}"
        context.warn("grid_sign", f"{sentence} That follows from the time of day; {advice}.")
    elif not is_sure and source.rates[1].any():
        opposite = _BATTERY_WAYS[-sign]
        other = choice(f"Take them as {opposite}", battery_positive=opposite)
        context.warn("battery_sign", f"{sentence} The other columns cannot confirm that.", other)
    elif sign < 0:
        context.assume(sentence)


def _shows_battery(roles: Collection[Role]) -> bool:
    """Whether the meter and the battery alone give the net load."""
    rest = [role for role in roles if role not in (Role.LOAD, Role.PV)]
    return bool(BATTERY_ROLES & {*rest}) and not Balance(rest).sum_for(Role.NET_LOAD).assumed


def _without(found: Candidates, *roles: Role) -> Candidates:
    return {role: own for role, own in found.items() if role not in roles}


def _renamed(found: Candidates, old: Role, new: Role) -> Candidates:
    return {new if role is old else role: sources for role, sources in found.items()}


def _is_import(found: Candidates, context: Context) -> bool:
    """Beside export, a utility's "consumption" is import, and an inverter's is not."""
    load, export = found[Role.LOAD][0], found[Role.EXPORT][0]
    stops = bool(context.options.export_column) or load.stops_during(export)
    name = shown(load.name)
    if Role.NET in found:
        return bool(stops)
    if stops is None and Role.PV in found:
        raise refusal(
            "export_column",
            f"{name} may be all that the home used or only what it imported",
            choice("Take it as all that the home used", export_column="none"),
            choice("Take it as import", export_column=export.name),
        )
    if stops is False and found.keys() & {Role.PV, Role.PV_TO_HOME}:
        return False
    if stops is False:
        context.warn("imbalance", f"{name} is taken as import, but goes on during export.")
    return True


def _with_pv_once(found: Candidates, wants_pv: bool, context: Context) -> Candidates:
    """A "consumption" may be the meter's figure, from which the PV must not be taken again."""
    load, pv = found[Role.LOAD][0], found[Role.PV][0]
    if len(found[Role.LOAD]) > 1 or not load.is_lowered_by(pv):
        return found
    if found.keys() & METER and not wants_pv:
        return _without(found, Role.LOAD)
    is_net = load.rates[1].min() < 0
    if not wants_pv and (is_net or load.heading.field):
        return _renamed(found, Role.LOAD, Role.NET if is_net else Role.IMPORT)
    if is_net or not take_turns(load[0], pv[0]):  # Utilities call export "generation" too.
        cause = f"{names_of(load)} falls to 0 in the sun, as if the PV had already lowered it"
        sentence = f"{cause}. Unless {names_of(pv)} is only the export, it counts twice."
        other = choice("Leave it out", pv_column="none")
        context.warn("pv_counted_twice", sentence, other, flaw=cause if is_net else None)
    return found


def _without_loose_ends(found: Candidates, context: Context) -> Candidates:
    """Without the roles that say something only beside a column that the table lacks."""

    def unknown(roles: Candidates) -> set[Role]:
        return Balance(roles).sum_for(Role.NET_LOAD).assumed

    inflows = [role for role in INFLOWS if role in found]
    if not unknown(rest := _without(found, Role.PV_TO_HOME)):
        return rest  # Portals differ on whether self-consumption includes the battery.
    if (unseen := unknown(found)) & BATTERY_ROLES or (unseen and Role.LOAD in found):
        found = _without(found, *BATTERY_ROLES)
    if Role.PV_TO_GRID not in unknown(found):
        return found
    if Role.PV in found and context.options.pv_column:
        raise refusal(
            "export_column",
            f"{shown(found[inflows[0]][0].name)} is already lowered by the PV, which would "
            f"count twice; give {context.option('export_column', 'NAME')} as well, or choose the "
            f"consumption with {context.option('column', 'NAME')}",
        )
    return _without(found, Role.PV, Role.PV_TO_HOME, *inflows[1:])


def _best_fit(balance: Balance, found: Candidates, grid_sign: int, stated: dict[Role, int]) -> Fit:
    """The source and the sign for each role that balance best."""
    usual = {role: grid_sign if role is Role.NET else 1 for role in found}
    if Role.BATTERY in found and found[Role.BATTERY][0].is_negative_in_the_evening:
        usual[Role.BATTERY] = -1  # Portals agree on no sign, but batteries serve the evening.
    usual |= stated
    best = Fit({role: Term(own[0], usual[role]) for role, own in found.items()}, inf)
    has_signs = not all(role.is_one_way for role in found)
    can_disagree = balance.spare or has_signs or {Role.LOAD, Role.IMPORT} <= found.keys()
    if len(found) < 2 or not can_disagree or prod(map(len, found.values())) > _MOST_COMBINATIONS:
        return best
    ways = [_ways_to_read(role, own, stated.get(role)) for role, own in found.items()]
    least = {1: inf, -1: inf}  # By the battery's sign.
    for combination in product(*ways):
        terms = dict(zip(found, combination, strict=True))
        wall, powers = _on_common_rows(terms)
        if len(wall) > 3:
            mismatch = balance.mismatch(powers, wall)
            cost = mismatch + _PRICE_OF_ODD_HOURS * balance.surplus_out_of_hours(powers, wall)
            cost += _PRICE_OF_REVERSING * sum(terms[r].weight != usual[r] for r in found)
            if cost < min(least.values()):
                best = Fit(terms, mismatch)
            sign = terms[Role.BATTERY].weight if Role.BATTERY in terms else 1
            least[sign] = min(least[sign], cost)
    return best._replace(is_battery_sure=abs(least[1] - least[-1]) > 2 * _PRICE_OF_REVERSING)


def _ways_to_read(role: Role, sources: list[Source], stated_sign: int | None) -> list[Term]:
    """A flow in one direction may be in several columns. One in both may have either sign."""
    if role.is_one_way:
        return [Term(source, 1) for source in sources + [joined(sources)] * (len(sources) > 1)]
    signs = (stated_sign,) if stated_sign else (1, -1)
    return [Term(source, sign) for source in sources for sign in signs]


def _on_common_rows(terms: dict[Role, Term]) -> tuple[Integers, dict[Role, Array]]:
    wall = next(iter(terms.values())).source.rates[0]
    for own, _ in (term.source.rates for term in terms.values()):
        wall = wall[(wall >= own[0]) & (wall <= own[-1])] if len(own) else own
    has_watts, powers = any(term.source.heading.unit for term in terms.values()), {}
    for role, (source, sign) in terms.items() if len(wall) else ():
        own, values = source.rates
        # Beside rates in W, small numbers without a unit are kW.
        is_bare = has_watts and not source.heading.unit
        is_small = is_bare and np.abs(values).max() < 2 * MOST_KILOWATTS
        values = abs(values) if role.is_one_way else sign * values
        powers[role] = np.interp(wall, own, values) * (1e3 if is_small else 1)
    return wall, powers
