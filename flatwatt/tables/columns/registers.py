"""Tariff registers and phases, which add up to one flow."""

import re

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import BATTERY_ROLES, INFLOWS, Heading, Role
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.sources import Source, joined, take_turns, time_in_use
from flatwatt.time.stamps import DAY

MOST_REGISTERS = 9
_DIGIT = re.compile(r"\b[1-9]\b")


def join_registers(channels: list[Channel]) -> list[Source]:
    kin: dict[object, list[Channel]] = {}
    for channel in channels:
        heading = channel.heading
        rest = _without_marks(heading)
        is_part = rest != heading.words and heading.role not in (Role.PRICE, Role.OTHER)
        family = rest, heading.role, heading.unit and heading.unit.quantity
        kin.setdefault(family if is_part else channel, []).append(channel)
    families = {family: _add_up(family) for family in map(Source, kin.values())}
    # Beside "Load 1" and "Load 2", the columns "PV 1" and "PV 2" are those of two homes.
    apart = joined(own for own, adds_up in families.items() if len(own) > 1 and not adds_up)
    homes = {_number_of(channel) for channel in apart if channel.heading.role in INFLOWS} - {""}
    sources = []
    for own, adds_up in families.items():
        is_one = adds_up and homes.isdisjoint(map(_number_of, own))
        sources += [own] if is_one else [Source([channel]) for channel in own]
    return sources


def partner(source: Source, others: list[Source]) -> Source:
    """Of "PV 1" and "PV 2", the one that goes with "Load 2". Else the first."""
    own = _number_of(source[0])
    return next((other for other in others if own and _number_of(other[0]) == own), others[0])


def are_one_flow(channels: Source) -> bool:
    """Whether columns with unlike names are registers. Import and export take turns too."""
    headings = [channel.heading for channel in channels]
    if len(headings) > MOST_REGISTERS or len({(h.role, h.unit) for h in headings}) > 1:
        return False
    is_known = headings[0].role is not Role.UNKNOWN
    if is_known and _have_own_marks(headings):
        return True
    if max(time_in_use(*channel.rates) for channel in channels) < DAY / 2:
        return False
    has_direction = is_known and headings[0].role is not Role.NET
    is_alike = has_direction or len({Source([c]).is_sunny for c in channels if not c.is_blank}) == 1
    return is_alike and take_turns(*channels)


def _number_of(channel: Channel) -> str:
    return " ".join(re.findall(r"\d+", channel.heading.words))


def _without_marks(heading: Heading) -> str:
    words = vocabulary.PHASE.sub("", vocabulary.TARIFF.sub("", heading.words))
    return " ".join(_DIGIT.sub("", words).split())


def _have_own_marks(headings: list[Heading]) -> bool:
    words = [heading.words for heading in headings]
    marks = {(*vocabulary.TARIFF.findall(w), *vocabulary.PHASE.findall(w)) for w in words}
    return () not in marks and len(marks) == len(headings)


def _add_up(family: Source) -> bool:
    """Each must have a tariff or a phase of its own. Mere numbers may count meters or homes."""
    if not 1 < len(family) <= MOST_REGISTERS:
        return False
    headings, heading = [channel.heading for channel in family], family.heading
    if any(each.says(vocabulary.TARIFF, vocabulary.PHASE) for each in headings):
        return _have_own_marks(headings)
    if len({each.words for each in headings}) < len(family) or heading.says(vocabulary.METER):
        return False
    is_device = heading.role in BATTERY_ROLES or heading.role is Role.PV
    return is_device or (heading.role is not Role.UNKNOWN and take_turns(*family))
