"""The public entry to a savings estimate, and its result."""

import os
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from threading import Lock
from typing import Any, TypeAlias

import numpy as np

from solver.controller.shortfalls import shortfalls_of
from solver.errors import WorkLimitExceeded
from solver.estimate import replay, statements
from solver.estimate.foresight import with_foresight
from solver.estimate.months import months_of
from solver.estimate.outcomes import Outcome, Size, TariffOutcomes, outcome_of
from solver.estimate.problem import FIELDS, SavingsProblem, Tariff, read_savings
from solver.fields import takes
from solver.warnings import InputWarning

DEFAULT_WORK = 2_000_000
_MOST_THREADS = 4  # More would queue for the GIL, which a replay holds a quarter of the time.
_INTERVALS_AT_ONCE = 400_000  # Over all threads, which bounds the memory on any number of cores.

Progress: TypeAlias = Callable[[int, int], None]
"""Takes the intervals replayed so far and in all, over all sizes and tariffs."""
SizeListener: TypeAlias = Callable[[TariffOutcomes], None]
"""Takes a tariff with just one size, as soon as that is replayed."""


@dataclass
class Savings:
    """`months` names the entries of each outcome's `monthly_bills`.

    `tariffs` is empty unless some were given. `no_battery` and `batteries` are then the first's.
    """

    days: float
    summary: str
    assumptions: list[str]
    warnings: list[InputWarning]
    months: list[str]
    no_battery: Outcome
    batteries: list[Size]
    tariffs: list[TariffOutcomes]


@takes(FIELDS)
def savings(
    *, progress: Progress | None = None, max_work: int = DEFAULT_WORK, **fields: Any
) -> Savings:
    """What batteries would have saved on a measured past: plain, run by `control`, and at best.

    >>> past = dict(load=[0, 2] * 24, pv=[2, 0] * 24, dt=1, buy_price=0.3, sell_price=0.1)
    >>> round(savings(capacity=4, **past).batteries[0].flatwatt.saving_per_year)
    1752

    `max_work` bounds `work_of` the problem. Raises `InvalidInput` or `WorkLimitExceeded`.
    """
    return solve_savings(read_savings(fields), max_work, progress)


def work_of(problem: SavingsProblem) -> int:
    """Intervals times sizes times tariffs. Long intervals count as hours, a peak price twice."""
    count = len(problem.batteries[0].load)
    intervals = max(count, min(round(24 * problem.days), 3 * count))
    batteries = (battery for tariff in problem.tariffs for battery in tariff.batteries)
    return intervals * sum(2 if b.peak_price or b.flatten_weight else 1 for b in batteries)


def solve_savings(
    problem: SavingsProblem,
    max_work: int,
    progress: Progress | None = None,
    on_size: SizeListener | None = None,
) -> Savings:
    """`progress` and `on_size` are called from other threads, but never two at once."""
    if (work := work_of(problem)) > max_work:
        raise WorkLimitExceeded(
            f"the replay has {work:,} intervals over all sizes; send fewer sizes or fewer days"
        )
    replays = _SizeReplays(problem, progress, on_size)
    tariffs = replays.run()
    sizes = tariffs[0].batteries
    missed = [replays.missed[key] for key in sorted(replays.missed)][-1:]
    return Savings(
        problem.days,
        statements.summary_of(tariffs[0], problem.batteries[0].unit),
        statements.assumptions_of(problem, sizes, replays.is_proved),
        statements.warnings_of(problem, len(replays.months.names)) + missed,
        replays.months.names,
        tariffs[0].no_battery,
        sizes,
        tariffs if problem.compares_tariffs else [],
    )


class _SizeReplays:
    """Every size on every tariff, and what their threads share."""

    def __init__(
        self, problem: SavingsProblem, progress: Progress | None, on_size: SizeListener | None
    ) -> None:
        self.problem, self.months = problem, months_of(problem.edges, problem.clock)
        self.is_proved = True
        self.missed: dict[tuple[float, str], InputWarning] = {}
        self._progress, self._on_size, self._telling = progress, on_size, Lock()
        self._is_over, self._done = False, 0
        self._total = len(problem.edges[1:]) * len(problem.batteries) * len(problem.tariffs)
        fitting = max(_INTERVALS_AT_ONCE // len(problem.edges[1:]), 1)
        threads = min(os.cpu_count() or 1, _MOST_THREADS, fitting)
        self._replaying = ThreadPoolExecutor(threads, "replay")
        # An optimum runs beside its replay. One at a time, as it takes far more memory.
        self._optimising = ThreadPoolExecutor(1, "foresight")

    def run(self) -> list[TariffOutcomes]:
        found = [TariffOutcomes(t.name, self._no_battery(t), []) for t in self.problem.tariffs]
        with self._optimising, self._replaying:
            try:
                # Size by size, so that the tariffs can be compared from the first one on.
                jobs = [
                    (own, self._replaying.submit(self._size, tariff, position, own.no_battery))
                    for position in range(len(self.problem.batteries))
                    for tariff, own in zip(self.problem.tariffs, found, strict=True)
                ]
                for own, job in jobs:
                    own.batteries.append(job.result())
            finally:
                self._is_over = True  # After an error or Ctrl-C, the other sizes stop too.
        return found

    def _no_battery(self, tariff: Tariff) -> Outcome:
        flows = replay.without_battery(tariff.batteries[0])
        return outcome_of(self.problem, tariff, tariff.batteries[0], self.months, flows, None)

    def _size(self, tariff: Tariff, position: int, no_battery: Outcome) -> Size:
        problem, months, battery = self.problem, self.months, tariff.batteries[position]
        self._advance(0)
        optimum = self._optimising.submit(with_foresight, battery, problem.edges, months)
        if battery.on_infeasible == "error":
            optimum.result()  # A conflict is refused before the long replay.
        followed = replay.by_commands(battery, problem.edges, problem.clock, months, self._advance)
        plain, ours, perfect = (
            outcome_of(problem, tariff, battery, months, flows, no_battery)
            for flows in (replay.by_plain_rule(battery), followed, optimum.result().flows)
        )
        if missed := shortfalls_of(battery, *followed.T.copy()):
            warning = statements.limits_missed(tariff, battery, missed)
            self.missed[battery.capacity, tariff.name] = warning
        if not optimum.result().is_proved:
            self.is_proved = False
            perfect = perfect if missed else min(perfect, ours, key=lambda outcome: outcome.bill)
        powers = float(np.min(battery.power_min)), float(np.max(battery.power_max))
        size = Size(battery.capacity, *powers, plain, ours, perfect)
        if self._on_size is not None:
            with self._telling:
                self._on_size(TariffOutcomes(tariff.name, no_battery, [size]))
        return size

    def _advance(self, intervals: int) -> None:
        if self._is_over:
            raise CancelledError
        if self._progress is not None:
            with self._telling:
                self._done += intervals
                self._progress(self._done, self._total)
