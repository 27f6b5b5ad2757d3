"""A linear program with two kinds of choice, which are all that a home has.

Of the two columns of a pair, at most one is above 0. A column with a least value is 0 or reaches
it. Without the choices it is the relaxation, whose optimum is a lower bound.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Array, Series

Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Term: TypeAlias = tuple[Series, Indices]
"""A coefficient and a column for each row."""

# Values this small are 0. The model is scaled so that everyday powers are near 1.
NOISE = 1e-9


class HomeProgram(NamedTuple):
    """Minimise cost @ x, for low <= x <= high and row_low <= matrix @ x <= row_high.

    The matrix has `values` at (`rows`, `columns`). Every column's bounds are finite.
    """

    cost: Array
    effort: Array
    """What breaks ties: the energy cycled and curtailed."""
    low: Array
    high: Array
    least: Array
    row_low: Array
    row_high: Array
    rows: Indices
    columns: Indices
    values: Array
    pairs: Indices
    """Two rows, with a column for each pair."""
    is_contested: Mask
    """For each pair, whether flowing both ways is likely to pay."""

    @property
    def has_choice(self) -> Mask:
        columns = self.least > 0.0
        columns[self.pairs] = True
        return columns

    @property
    def bound_without_rows(self) -> float:
        """The weak bound that is left where the relaxation has no duals to give."""
        return self.dual_bound(np.zeros(len(self.row_low)))

    def clashes(self, x: Array) -> Mask:
        """The pairs that flow both ways."""
        both: Mask = np.minimum(x[self.pairs[0]], x[self.pairs[1]]) > NOISE
        return both

    def too_small(self, x: Array) -> Mask:
        return (x > NOISE) & (x < self.least - NOISE)

    def allows(self, x: Array) -> bool:
        """Whether a solution of the relaxation also keeps to the choices."""
        return not (self.clashes(x).any() or self.too_small(x).any())

    def reduced_costs(self, duals: Array) -> Array:
        return self.cost - np.bincount(self.columns, self.values * duals[self.rows], len(self.cost))

    def dual_bound(self, duals: Array) -> float:
        """The Lagrangian dual. It is true for any `duals`, so it owes nothing to a tolerance."""
        sides = np.where(duals > 0.0, self.row_low, self.row_high)
        exists = np.isfinite(sides)
        reduced = self.reduced_costs(duals * exists)
        cheapest = np.where(reduced > 0.0, self.low, self.high)
        return float(duals[exists] @ sides[exists] + reduced @ cheapest)


class ProgramBuilder:
    """Collects a program a series at a time. It may go on from a finished one."""

    def __init__(self, begun: HomeProgram | None = None) -> None:
        self._columns, self._sides = [np.empty((5, 0))], [np.empty((2, 0))]
        self._pairs = [np.empty((3, 0), np.intp)]
        self._entries: list[tuple[Indices, Indices, Array]] = []
        self._width = self._height = 0
        if begun is not None:
            self.columns(len(begun.cost), begun.low, begun.high, *begun[:2], begun.least)
            self.rows(len(begun.row_low), begun.row_low, begun.row_high)
            self.add(begun.rows, (begun.values, begun.columns))
            self.pair(begun.pairs[0], begun.pairs[1], begun.is_contested)

    def columns(
        self,
        count: int,
        low: Series,
        high: Series,
        cost: Series = 0.0,
        effort: Series = 0.0,
        least: Series = 0.0,
    ) -> Indices:
        block = np.empty((5, count))
        block[0], block[1], block[2], block[3], block[4] = cost, effort, low, high, least
        self._columns.append(block)
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(self, count: int, low: Series, high: Series, *terms: Term) -> Indices:
        block = np.empty((2, count))
        block[0], block[1] = low, high
        self._sides.append(block)
        self._height += count
        rows = np.arange(self._height - count, self._height)
        self.add(rows, *terms)
        return rows

    def add(self, rows: Indices, *terms: Term) -> None:
        """Add terms to rows that do not hold their columns yet."""
        for coefficients, columns in terms:
            values = np.empty(len(rows))
            values[:] = coefficients
            self._entries.append((rows, columns, values))

    def pair(self, one: Indices, other: Indices, is_contested: Mask) -> None:
        self._pairs.append(np.array([one, other, is_contested]))

    def program(self) -> HomeProgram:
        cost, effort, low, high, least = np.concatenate(self._columns, axis=1)
        np.copyto(high, low, where=(high < low) & (low <= high + NOISE))
        row_low, row_high = np.concatenate(self._sides, axis=1)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        kept = np.flatnonzero(values)
        kept = kept[np.argsort(columns[kept], kind="stable")]
        matrix = rows[kept], columns[kept], values[kept]
        pairs = np.concatenate(self._pairs, axis=1)
        choices = pairs[:2], pairs[2] > 0
        return HomeProgram(cost, effort, low, high, least, row_low, row_high, *matrix, *choices)
