"""From the relaxation to a plan that keeps to every choice, with a lower bound."""

import numpy as np

from solver.arrays import Array
from solver.home.highs import Simplex, Vertex, branch_and_bound
from solver.home.program import NOISE, HomeProgram, Mask

# Ties are broken until this share of the effort is in doubt, or for so many steps of branching.
LAZY_ENOUGH, LAZY_STEPS = 1e-3, 20
# With more entries than this, a single step of branching takes too much time and memory.
LARGEST_BRANCHED = 60_000


class Search:
    """`best` only ever improves, and is optimal for its own choices. `bound` is true throughout."""

    def __init__(self, program: HomeProgram, simplex: Simplex) -> None:
        self.program, self.simplex, self.work = program, simplex, simplex.work
        self.best: Vertex | None = None
        self.cost, self.bound = np.inf, -np.inf
        self._relaxed: Vertex | None = None
        self._plans: list[Array] = []

    @property
    def gap(self) -> float:
        return 0.0 if self.bound == np.inf else self.cost - self.bound

    @property
    def can_branch(self) -> bool:
        return self.work.left > 0 and len(self.program.values) <= LARGEST_BRANCHED

    @property
    def rounds(self) -> int:
        return len(self._plans)

    def relax(self) -> Vertex | None:
        """Solve the relaxation. Its solution is often a plan already."""
        self._relaxed = relaxed = self.simplex.solve(self.program)
        if relaxed is not None:
            self.bound = self.program.dual_bound(relaxed.duals)
            if self.program.allows(relaxed.x):
                self._keep(relaxed)
        elif self.simplex.is_infeasible:
            self.bound = np.inf
        else:
            self.bound = self.program.bound_without_rows
        return relaxed

    def improve(self, guide: Array) -> Vertex | None:
        """The best plan that makes its choices as `guide` does."""
        program = self.program
        low, high = _switched(program, guide, (program.least > 0.0) & (program.low < program.high))
        if (found := self._follow(program._replace(low=low, high=high), guide)) is not None:
            self._keep(found)
        return found

    def recombine(self, is_narrow: bool, gap: float, steps: int) -> None:
        """Branch for a few steps on the choices in which the relaxation and the plans differ.

        If `is_narrow`, every other value on which they agree is held too, which is quicker.
        """
        assert self.best is not None
        assert self._relaxed is not None
        program, x, known = self.program, self.best.x, np.array([self._relaxed.x, *self._plans])
        lowest, highest = known.min(axis=0), known.max(axis=0)
        is_always_on = lowest >= program.least - NOISE
        low, high = _switched(program, x, is_always_on & (program.least > 0.0))
        high[program.has_choice & (highest <= NOISE)] = 0.0
        if is_narrow:
            agreed = highest - lowest <= NOISE
            low[agreed] = high[agreed] = x[agreed]
        self._branch_briefly(program._replace(low=low, high=high), gap, steps)

    def branch(self, gap: float, steps: float = np.inf) -> None:
        start = None if self.best is None else self.best.x
        x, bound = branch_and_bound(self.program, start, gap, steps, self.work, proves=True)
        if x is not None:
            self.improve(x)
        if bound <= self.cost + gap:  # Else HiGHS's tolerances have hidden a plan that we hold.
            self.bound = max(self.bound, min(bound, self.cost))

    def laziest(self, best: Vertex) -> Array:
        """Of the plans that the duals show to cost the same as `best`, the one of least effort.

        Where `best` costs no more than the relaxation, its duals show all optimal plans.
        """
        program, (x, duals) = self.program, best
        if self._relaxed is not None and self.cost <= program.cost @ self._relaxed.x + NOISE:
            duals = self._relaxed.duals
        is_priced = np.abs(program.reduced_costs(duals)) > NOISE
        side = np.where(duals > 0.0, program.row_low, program.row_high)
        binds = (np.abs(duals) > NOISE) & np.isfinite(side)
        face = program._replace(
            cost=program.effort,
            low=np.where(is_priced, x, program.low),
            high=np.where(is_priced, x, program.high),
            row_low=np.where(binds, side, program.row_low),
            row_high=np.where(binds, side, program.row_high),
        )
        search = Search(face, self.simplex)
        if (relaxed := search.relax()) is not None and search.best is None:
            search._keep(best)
            enough = LAZY_ENOUGH * max(1.0, search.cost)
            for guide in (x, relaxed.x):
                if search.gap > enough:
                    search.improve(guide)
            if search.gap > enough and search.can_branch:
                search._branch_briefly(face, enough, LAZY_STEPS)
        found = x if search.best is None else search.best.x
        return found if program.cost @ found <= self.cost + 100 * NOISE else x

    def _branch_briefly(self, narrowed: HomeProgram, gap: float, steps: int) -> None:
        assert self.best is not None
        # Pairs that the relaxation keeps apart by itself would only add binaries.
        contested = narrowed.is_contested.copy()
        for found in (self._relaxed, self.simplex.solve(narrowed)):
            contested |= found is not None and narrowed.clashes(found.x)
        pairs = narrowed.pairs[:, contested]
        narrowed = narrowed._replace(pairs=pairs, is_contested=contested[contested])
        x, _ = branch_and_bound(narrowed, self.best.x, gap, steps, self.work, proves=False)
        if x is not None:
            self.improve(x)

    def _follow(self, program: HomeProgram, guide: Array) -> Vertex | None:
        """Solve, make each choice that is broken as `guide` does, and solve again."""
        while (found := self.simplex.solve(program)) is not None:
            too_small, clashes = program.too_small(found.x), program.clashes(found.x)
            if not (too_small.any() or clashes.any()):
                break
            low, high = _switched(program, guide, too_small)
            one, other = program.pairs[:, clashes]
            lead = np.where(guide[one] + guide[other] > NOISE, guide[one] - guide[other], 0.0)
            lead = np.where(lead == 0.0, found.x[one] - found.x[other], lead)
            high[np.where(lead > 0.0, other, one)] = 0.0
            if np.array_equal(high, program.high) and np.array_equal(low, program.low):
                return None
            program = program._replace(low=low, high=high)
        return found

    def _keep(self, found: Vertex) -> None:
        self._plans.append(found.x)
        if (cost := float(self.program.cost @ found.x)) < self.cost - NOISE:
            self.best, self.cost = found, cost


def _switched(program: HomeProgram, guide: Array, where: Mask) -> tuple[Array, Array]:
    """The bounds with these columns on or off, whichever is nearer to `guide`."""
    is_on = ((guide >= 0.5 * program.least) & (program.high > 0.0)) | (program.low > 0.0)
    low = np.where(where & is_on, np.maximum(program.low, program.least), program.low)
    return low, np.where(where & ~is_on, 0.0, program.high)
