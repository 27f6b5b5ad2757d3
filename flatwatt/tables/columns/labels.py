"""Series that share columns, and are told apart by a label or by the block they stand in."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Role, read_heading
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.layout.body import HeadedRows
from flatwatt.tables.layout.sheet import Column, Sheet
from flatwatt.time.stamps import DAY, HOUR

_MOST_LABELS = 100
_MOST_LABEL_COLUMNS = 12
_FLOWS = {Role.IMPORT, Role.EXPORT, Role.PV, Role.CHARGE, Role.DISCHARGE}


class Labels(NamedTuple):
    """Row r has the label `names[groups[r]]`."""

    names: list[str]
    groups: Integers


def find_labels(columns: list[Column], wall: Integers, context: Context) -> Labels | None:
    """The columns that name each row's series: by heading, words, or repeated stamps."""
    distinct, moments = np.unique(wall, return_inverse=True)
    found = {c: labels for c in columns[:_MOST_LABEL_COLUMNS] if (labels := _read_labels(c))}
    used: list[Column] = []
    result = Labels([""], np.zeros_like(wall))

    def rank(column: Column) -> tuple[int, int, bool]:
        names, groups = found[column]
        pairs = np.unique((moments * _MOST_LABELS + result.groups) * _MOST_LABELS + groups)
        pairs //= _MOST_LABELS
        shared = distinct[pairs[1:][np.diff(pairs) == 0] // _MOST_LABELS]
        # The hour that a clock repeats does not count.
        is_common = len(shared) >= max(len(distinct) / 2, 2)
        is_spread = len(shared) > 2 and np.ptp(shared % DAY) > HOUR
        told_apart = len(shared) if is_common or is_spread else 0
        roles = [read_heading(name).role for name in names]
        names_series = column.heading.says(vocabulary.SERIES_NAME) or _FLOWS.issuperset(roles)
        names_medium = not told_apart and any(map(is_other_medium, names))
        names_series = (names_series and not used) or names_medium
        understood = sum(role.is_flow for role in roles) if told_apart or names_series else 0
        return told_apart, understood, names_series

    while ranks := [(own, column) for column in found if any(own := rank(column))]:
        used.append(max(ranks, key=lambda ranked: ranked[0])[1])
        del found[used[-1]]
        if not (joined := _read_labels(map(" ".join, zip(*used, strict=True)))):
            break
        if len(joined.names) > 1:
            context.assume(f"The column {shown(used[-1].heading.text)} tells the series apart.")
        result = joined
    return result if used else None


def is_other_medium(text: str) -> bool:
    """ "Gas usage" is, and "British Gas" is not."""
    words = vocabulary.LOAD.sub("", heading := read_heading(text[:40]).words).strip()
    return bool(vocabulary.MEDIUM.fullmatch(words or heading))


def group_blocks(sheet: Sheet, wall: Integers | None) -> tuple[list[HeadedRows], Integers]:
    """The first block of each series, and each row's series.

    A block continues a series that has its header, unless it goes over the same times again.
    """
    firsts: list[HeadedRows] = []
    groups = np.zeros(len(sheet.lines), dtype=np.int64)
    if wall is None or len(sheet.blocks) == 1:
        return sheet.blocks[:1], groups
    starts: list[set[int]] = []
    kinds: list[object] = []
    ends = [*(block.first for block in sheet.blocks[1:]), len(wall)]
    for block, end in zip(sheet.blocks, ends, strict=True):
        if block.first == end:
            continue
        start, kind = int(wall[block.first : end].min()), (block.header, title_role(block))
        fits = (n for n, other in enumerate(kinds) if other == kind and start not in starts[n])
        if (group := next(fits, len(firsts))) == len(firsts):
            if group == _MOST_LABEL_COLUMNS:
                line = sheet.lines[block.first]
                raise refusal("column", f"line {line}: over {group} blocks hold different series")
            firsts.append(block)
            kinds.append(kind)
            starts.append(set())
        starts[group].add(start)
        groups[block.first : end] = group
    return firsts, groups


def title_role(block: HeadedRows) -> Role | None:
    """Whether the text above a block calls it export, PV or gas. "Exported on" does not."""
    for text in block.title:
        heading = read_heading(text)
        if is_other_medium(text):
            return Role.OTHER
        is_about_file = "export" in heading.words and heading.words != "export"
        if heading.role in (Role.EXPORT, Role.PV) and not is_about_file:
            return heading.role
    return None


def _read_labels(cells: Iterable[str]) -> Labels | None:
    numbers: dict[str, int] = {}
    groups = []
    for cell in cells:
        groups.append(numbers.setdefault(cell, len(numbers)))
        if len(numbers) > _MOST_LABELS:
            return None
    return Labels(list(numbers), np.array(groups, dtype=np.int64))
