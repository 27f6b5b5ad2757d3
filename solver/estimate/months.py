"""The calendar months of a replay."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.controller.clock import LocalClock


class Months(NamedTuple):
    """Month m has the intervals that begin in it: from `firsts[m]` up to `firsts[m + 1]`."""

    names: list[str]
    firsts: list[int]

    def spans(self) -> list[tuple[int, int]]:
        return list(pairwise(self.firsts))


def months_of(edges: Array, clock: LocalClock) -> Months:
    months = clock.moments(edges[:-1]).astype("M8[M]")
    found, firsts = np.unique(months, return_index=True)
    names = [str(m) if clock.start else f"month {n}" for n, m in enumerate(found, 1)]
    return Months(names, [*firsts.tolist(), len(months)])
