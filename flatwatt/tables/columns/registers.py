"""Tariff registers and phases, which add up to one flow."""

import re
from functools import reduce

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Heading, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from solver.arrays import Array

Source = list[Channel]
"""One channel, or several that add up."""

_MOST_REGISTERS = 9
_ADDING_UP = (Role.LOAD, Role.IMPORT, Role.EXPORT, Role.NET, Role.PV, Role.UNKNOWN)
_DIGIT = re.compile(r"\b[1-9]\b")
# An interval in which the tariff changes has energy on both registers.
MOST_OVERLAP = 0.15


def join_registers(channels: list[Channel]) -> list[Source]:
    families: dict[object, Source] = {}
    for channel in channels:
        heading = channel.heading
        rest = _without_marks(heading)
        is_part = rest != heading.words and heading.role in _ADDING_UP
        family = rest, heading.role, heading.unit and heading.unit.quantity
        families.setdefault(family if is_part else channel, []).append(channel)
    return [
        source
        for family in families.values()
        for source in ([family] if _add_up(family) else [[channel] for channel in family])
    ]


def summed_preview(source: Source) -> tuple[Integers, Array]:
    """In W or Wh where the unit is known."""
    moments = reduce(np.union1d, (channel.preview[0] for channel in source))
    total = np.zeros(len(moments))
    for channel in source:
        own, values = channel.preview
        unit = channel.heading.unit
        total[np.searchsorted(moments, own)] += values * (unit.scale if unit else 1)
    return moments, total


def _without_marks(heading: Heading) -> str:
    words = vocabulary.PHASE.sub("", vocabulary.TARIFF.sub("", heading.words))
    return " ".join(_DIGIT.sub("", words).split())


def _add_up(family: Source) -> bool:
    """Each must have a tariff or a phase of its own. Mere numbers may count meters or homes."""
    if not 1 < len(family) <= _MOST_REGISTERS:
        return False
    words = [channel.heading.words for channel in family]
    marks = {(*vocabulary.TARIFF.findall(w), *vocabulary.PHASE.findall(w)) for w in words}
    if marks != {()}:
        return () not in marks and len(marks) == len(family)
    is_numbered = len(set(words)) == len(family) and not family[0].heading.says(vocabulary.METER)
    # Two nameless flows that take turns may as well be import and export.
    return is_numbered and family[0].heading.role is not Role.UNKNOWN and _take_turns(family)


def _take_turns(family: Source) -> bool:
    active = []
    for moments, values in (channel.preview for channel in family):
        steps = np.diff(values)
        is_counter = len(steps) and steps.min() >= 0 and values[0] > 0
        active.append(moments[1:][steps > 0] if is_counter else moments[values != 0])
    counts = np.unique(np.concatenate(active), return_counts=True)[1]
    return bool(np.sum(counts > 1) <= MOST_OVERLAP * len(counts))
