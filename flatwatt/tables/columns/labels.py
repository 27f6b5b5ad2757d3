"""Series that share columns, and are told apart by a label or by the block they stand in."""

from typing import NamedTuple

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Role, read_heading
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.layout.sheet import Block, Column, Sheet
from flatwatt.time.stamps import DAY, HOUR

_MOST_LABELS = 100
_MOST_LABEL_COLUMNS = 12
_FLOWS = {Role.IMPORT, Role.EXPORT, Role.PV}


class Labels(NamedTuple):
    """Row r has the label `names[groups[r]]`."""

    column: Column
    names: list[str]
    groups: Integers


def find_labels(columns: list[Column], wall: Integers, context: Context) -> Labels | None:
    """The column that names each row's series: by its heading, its words, or repeated stamps."""
    distinct, moments = np.unique(wall, return_inverse=True)
    best, best_rank = None, (0, 0, False)
    for column in columns[:_MOST_LABEL_COLUMNS]:
        if (labels := _read_labels(column)) is None:
            continue
        pairs = np.unique(moments * _MOST_LABELS + labels.groups) // _MOST_LABELS
        shared = distinct[pairs[1:][np.diff(pairs) == 0]]
        # The hour that a clock repeats does not count.
        is_common = len(shared) >= max(len(distinct) / 2, 2)
        is_spread = len(shared) > 2 and np.ptp(shared % DAY) > HOUR
        roles = [read_heading(name).role for name in labels.names]
        names_series = column.heading.says(vocabulary.SERIES_NAME) or _FLOWS.issuperset(roles)
        told_apart = len(shared) if is_common or is_spread else 0
        understood = sum(role in _FLOWS for role in roles) if told_apart or names_series else 0
        if (rank := (told_apart, understood, names_series)) > best_rank:
            best, best_rank = labels, rank
    if best and len(best.names) > 1:
        context.assume(f"The column {shown(best.column.heading.text)} tells the series apart.")
    return best


def group_blocks(sheet: Sheet, wall: Integers | None) -> tuple[list[Block], Integers]:
    """The first block of each series, and each row's series.

    A block continues a series that has its header, unless it goes over the same times again.
    """
    firsts: list[Block] = []
    groups = np.zeros(len(sheet.lines), dtype=np.int64)
    if wall is None or len(sheet.blocks) == 1:
        return sheet.blocks[:1], groups
    starts: list[set[int]] = []
    kinds: list[object] = []
    for block, end in zip(
        sheet.blocks, [*(b.first for b in sheet.blocks[1:]), len(wall)], strict=True
    ):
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


def title_role(block: Block) -> Role | None:
    """Whether the text above a block calls it export or PV. "Exported on" is about the file."""
    for text in block.title:
        heading = read_heading(text)
        is_about_file = "export" in heading.words and heading.words != "export"
        if heading.role in (Role.EXPORT, Role.PV) and not is_about_file:
            return heading.role
    return None


def _read_labels(column: Column) -> Labels | None:
    numbers: dict[str, int] = {}
    groups = []
    for cell in column:
        groups.append(numbers.setdefault(cell, len(numbers)))
        if len(numbers) > _MOST_LABELS:
            return None
    return Labels(column, list(numbers), np.array(groups, dtype=np.int64))
