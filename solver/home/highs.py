"""The only module that talks to HiGHS. It is imported on first use, and runs on one thread."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Array
from solver.errors import invalid
from solver.home.program import NOISE, HomeProgram, Indices, ProgramBuilder

# Work counts steps of the search, each times the program's size, and never seconds.
DEFAULT_WORK = 25_000_000
# The simplex iterations that make one step, and the most that one solve may take for each row.
ITERATIONS_PER_STEP = 20
MOST_ITERATIONS_PER_ROW = 20

SHARED_OPTIONS = {"output_flag": False, "threads": 1, "parallel": "off"}
SIMPLEX_OPTIONS = {
    "presolve": "off",  # It would discard the basis.
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex needs no setup.
    "primal_feasibility_tolerance": NOISE / 2,
    "dual_feasibility_tolerance": NOISE,
}
BRANCHING_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
    "mip_detect_symmetry": False,
}
BRIEF_OPTIONS = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
}


def require_highs(field: str, purpose: str) -> None:
    try:
        import highspy  # noqa: F401
    except ImportError:
        complaint = "needs the package highspy, which is not installed"
        advice = "It has wheels for 64-bit systems: pip install highspy"
        raise invalid(field, f"{purpose} {complaint}. {advice}") from None


class Work:
    """What is left of the work limit."""

    def __init__(self, left: int) -> None:
        self.left = left

    def spend(self, steps: float, program: HomeProgram) -> None:
        self.left -= int(steps * len(program.values))


class Vertex(NamedTuple):
    x: Array
    duals: Array


class Basis(NamedTuple):
    """Each of these columns is solved for by one of these rows."""

    columns: Indices
    rows: Indices


class Simplex:
    """A relaxation that is solved again and again, each time from the last basis."""

    def __init__(self, program: HomeProgram, basis: Basis, work: Work) -> None:
        import highspy

        self.work, self._held = work, _changeable(program)
        self.is_infeasible = False
        """Whether the last solve proved that there is no solution."""
        most = 1000 + MOST_ITERATIONS_PER_ROW * len(program.row_low)
        options = SIMPLEX_OPTIONS | {"simplex_iteration_limit": most}
        self._highs = _loaded(program, 0, options)
        kinds = highspy.HighsBasisStatus
        status = np.array([kinds.kLower, kinds.kBasic], object)
        columns = np.zeros(len(program.cost), np.intp)
        rows = np.ones(len(program.row_low), np.intp)
        columns[basis.columns], rows[basis.rows] = 1, 0
        start = highspy.HighsBasis()
        start.col_status, start.row_status = status[columns].tolist(), status[rows].tolist()
        start.alien = False
        self._highs.setBasis(start)

    def solve(self, program: HomeProgram) -> Vertex | None:
        """`program` may differ from the last in its costs and bounds."""
        self.is_infeasible = bool((program.low > program.high).any())
        if self.is_infeasible:
            return None
        highs, held, self._held = self._highs, self._held, _changeable(program)
        cost, low, high, row_low, row_high = map(np.not_equal, self._held, held)
        if len(at := cost.nonzero()[0]):
            highs.changeColsCost(len(at), at, program.cost[at])
        if len(at := (low | high).nonzero()[0]):
            highs.changeColsBounds(len(at), at, program.low[at], program.high[at])
        for row in (row_low | row_high).nonzero()[0].tolist():
            highs.changeRowBounds(row, program.row_low.item(row), program.row_high.item(row))
        status = _run(highs)
        iterations = highs.getInfoValue("simplex_iteration_count")[1]
        self.work.spend(1 + max(iterations, 0) / ITERATIONS_PER_STEP, program)
        self.is_infeasible = status == "kInfeasible"
        if status != "kOptimal":
            return None
        found = highs.getSolution()
        return Vertex(*(np.fromiter(part, float) for part in (found.col_value, found.row_dual)))


def branch_and_bound(
    program: HomeProgram, start: Array | None, gap: float, steps: float, work: Work, proves: bool
) -> tuple[Array | None, float]:
    """Search until the gap is closed, or the steps or the work are spent.

    Return a plan and, if it `proves`, a lower bound, which is infinite if there is no solution.
    """
    import highspy

    # After a presolve, HiGHS 1.16 can take `start` for the optimum, and report a false bound.
    proving = {"presolve": "choose" if start is None else "off"}
    options = {"mip_abs_gap": gap} | (proving if proves else BRIEF_OPTIONS)
    mixed, switched = _with_switches(program)
    last = max(work.left - steps * len(mixed.values), 0)
    highs = _loaded(mixed, len(switched), BRANCHING_OPTIONS | options)
    if start is not None:
        values = np.r_[start, start[switched] > NOISE]
        highs.setSolution(len(values), np.arange(len(values)), values)

    def count_step(_kind: int, _text: str, _progress: Any, order: Any, _data: None) -> None:
        work.spend(1, mixed)
        order.user_interrupt = work.left <= last

    highs.setCallback(count_step, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackMipInterrupt)
    status, found = _run(highs), highs.getSolution()
    if status == "kInfeasible":
        return None, np.inf
    x = None
    if found.value_valid:
        values = np.array(found.col_value)
        x, is_on = values[: len(program.cost)], values[len(program.cost) :] > 0.5
        x[switched] = np.where(is_on, np.maximum(x[switched], program.least[switched]), 0.0)
    is_true = proves and status in ("kOptimal", "kInterrupt") and len(switched)
    return x, highs.getInfo().mip_dual_bound if is_true else -np.inf


def _changeable(program: HomeProgram) -> list[Array]:
    parts = program.cost, program.low, program.high, program.row_low, program.row_high
    return [part.copy() for part in parts]


def _with_switches(program: HomeProgram) -> tuple[HomeProgram, Indices]:
    """Append a binary for each column that has a choice. Return those columns as well."""
    pairs = program.pairs[:, (program.high[program.pairs] > 0.0).all(axis=0)]
    has_choice = (program.least > program.low) & (program.high > 0.0)
    has_choice[pairs] = True
    switched = np.flatnonzero(has_choice)
    build, count = ProgramBuilder(program), len(switched)
    switch = np.zeros(len(has_choice), np.intp)
    switch[switched] = build.columns(count, 0.0, 1.0)
    build.rows(count, -np.inf, 0.0, (1.0, switched), (-program.high[switched], switch[switched]))
    at = np.flatnonzero(has_choice & (program.least > 0.0))
    build.rows(len(at), 0.0, np.inf, (1.0, at), (-program.least[at], switch[at]))
    build.rows(pairs.shape[1], -np.inf, 1.0, (1.0, switch[pairs[0]]), (1.0, switch[pairs[1]]))
    return build.program(), switched


def _loaded(program: HomeProgram, binaries: int, options: dict[str, Any]) -> Any:
    """The last `binaries` columns are whole numbers."""
    import highspy

    highs: Any = highspy.Highs()
    for name, value in (SHARED_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    columns = np.arange(len(program.cost))
    highs.passModel(
        *(len(columns), len(program.row_low), len(program.values)),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(program.cost, program.low, program.high, program.row_low, program.row_high),
        *(np.searchsorted(program.columns, columns), program.rows, program.values),
        columns >= len(columns) - binaries,
    )
    return highs


def _run(highs: Any) -> str:
    """HiGHS keeps the number of threads of its first run, and refuses any run with another."""
    highs.run()
    if highs.getModelStatus().name == "kNotset":  # The caller has run it with more. Those stay.
        highs.setOptionValue("threads", 0)
        highs.run()
    elif highs.getOptionValue("threads")[1] == 1:  # Let the caller's next run choose anew.
        highs.resetGlobalScheduler(False)
    return str(highs.getModelStatus().name)
