"""The public entry to a savings estimate, and its result."""

import os
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from threading import Lock
from typing import Any, TypeAlias

import numpy as np

from solver.battery.problem import BatteryProblem
from solver.controller.shortfalls import shortfalls_of
from solver.errors import WorkLimitExceeded
from solver.estimate import replay, statements
from solver.estimate.foresight import with_foresight
from solver.estimate.months import Months, months_of
from solver.estimate.outcomes import Outcome, Size, outcome_of
from solver.estimate.problem import FIELDS, SavingsProblem, read_savings
from solver.fields import takes
from solver.warnings import InputWarning

DEFAULT_WORK = 2_000_000
_MOST_THREADS = 4  # More would queue for the GIL, which a replay holds a quarter of the time.

Progress: TypeAlias = Callable[[int, int], None]
"""Takes the intervals replayed so far and in all, over all sizes."""


@dataclass
class Savings:
    """`months` names the entries of each outcome's `monthly_bills`."""

    days: float
    summary: str
    assumptions: list[str]
    warnings: list[InputWarning]
    months: list[str]
    no_battery: Outcome
    batteries: list[Size]


@takes(FIELDS)
def savings(
    *, progress: Progress | None = None, max_work: int = DEFAULT_WORK, **fields: Any
) -> Savings:
    """What batteries would have saved on a measured past: plain, run by `control`, and at best.

    >>> past = dict(load=[0, 2] * 24, pv=[2, 0] * 24, dt=1, buy_price=0.3, sell_price=0.1)
    >>> round(savings(capacity=4, **past).batteries[0].flatwatt.saving_per_year)
    1752

    `max_work` bounds intervals times sizes. Raises `InvalidInput` or `WorkLimitExceeded`.
    """
    return solve_savings(read_savings(fields), max_work, progress)


def work_of(problem: SavingsProblem) -> int:
    """Intervals times sizes. Long intervals count as hours, and a peak price counts twice."""
    battery = problem.batteries[0]
    intervals = max(len(battery.load), min(round(24 * problem.days), 3 * len(battery.load)))
    is_searched = battery.peak_price or battery.flatten_weight
    return intervals * len(problem.batteries) * (2 if is_searched else 1)


def solve_savings(
    problem: SavingsProblem, max_work: int, progress: Progress | None = None
) -> Savings:
    if (work := work_of(problem)) > max_work:
        raise WorkLimitExceeded(
            f"the replay has {work:,} intervals over all sizes; send fewer sizes or fewer days"
        )
    run = _SizeReplays(problem, progress)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS), "replay") as threads:
        try:
            sizes = list(threads.map(run.size, problem.batteries))
        finally:
            run.is_over = True  # After an error or Ctrl-C, the other sizes stop too.
    missed = [run.missed[size] for size in sorted(run.missed)][-1:]
    return Savings(
        problem.days,
        statements.summary_of(sizes, problem.batteries[0].unit),
        statements.assumptions_of(problem, sizes, run.is_proved),
        statements.warnings_of(problem, len(run.months.names)) + missed,
        run.months.names,
        run.no_battery,
        sizes,
    )


class _SizeReplays:
    """What the sizes' threads share."""

    def __init__(self, problem: SavingsProblem, progress: Progress | None) -> None:
        self.problem, self.is_over, self.is_proved = problem, False, True
        self.months: Months = months_of(problem.edges, problem.clock)
        self.missed: dict[float, InputWarning] = {}
        first = problem.batteries[0]
        bare = replay.without_battery(first)
        self.no_battery = outcome_of(problem, first, self.months, bare, None)
        self._progress, self._lock, self._one_optimum = progress, Lock(), Lock()
        self._done, self._total = 0, len(first.load) * len(problem.batteries)

    def size(self, battery: BatteryProblem) -> Size:
        problem, months = self.problem, self.months
        self._advance(0)
        with self._one_optimum:  # It takes far more memory than a replay, and far less time.
            best = with_foresight(battery, problem.edges, months)
        followed = replay.by_commands(battery, problem.edges, problem.clock, months, self._advance)
        plain, ours, perfect = (
            outcome_of(problem, battery, months, flows, self.no_battery)
            for flows in (replay.by_plain_rule(battery), followed, best.flows)
        )
        if missed := shortfalls_of(battery, *followed.T.copy()):
            names = " and ".join(dict.fromkeys(shortfall.constraint for shortfall in missed))
            count = len({shortfall.index for shortfall in missed})
            message = (
                f"With {battery.capacity:g} {battery.unit}h, flatwatt misses {names} in {count:,} "
                "intervals. The bills charge nothing for that."
            )
            self.missed[battery.capacity] = InputWarning("limits_missed", message)
        if not best.is_proved:
            self.is_proved = False
            perfect = perfect if missed else min(perfect, ours, key=lambda outcome: outcome.bill)
        powers = float(np.min(battery.power_min)), float(np.max(battery.power_max))
        return Size(battery.capacity, *powers, plain, ours, perfect)

    def _advance(self, intervals: int) -> None:
        if self.is_over:
            raise CancelledError
        if self._progress is not None:
            with self._lock:
                self._done += intervals
                self._progress(self._done, self._total)
