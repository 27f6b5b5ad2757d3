"""Running a battery through a measured past, which it learns of only as it goes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.clock import LocalClock
from solver.controller.forecast import from_history, without_forecast
from solver.controller.history import on_local_grid
from solver.controller.planning import Cuts, Planner
from solver.controller.problem import DEFAULT_HOURS
from solver.estimate.months import Months
from solver.kernels.policy import trials
from solver.kernels.policy.policy import Policy

# A home re-plans every few minutes, which earns next to nothing more than this.
REPLAN_HOURS = 3.0
# Beyond the hours that are carried out, a plan takes steps of this length. That halves the time
# for quarter-hours. It is not done under an import limit or a peak price, where short peaks matter.
FAR_STEP_HOURS = 1.0


def by_plain_rule(problem: BatteryProblem) -> Array:
    """The columns power, soc and grid, when any surplus is stored and any load covered."""
    count, soc = len(problem.load), problem.soc_start
    policy = Planner(problem, LocalClock()).policy(
        np.arange(count + 1), without_forecast(count), soc, 0.0, True
    )
    return _followed(policy, problem.load, np.full(count, problem.pv), soc).T


def _followed(policy: Policy, load: Array, pv: Array, soc: float) -> Array:
    return trials.run(policy.bounds.outlook.site, policy.commands(soc, len(load)), load, pv, soc)


def without_battery(problem: BatteryProblem) -> Array:
    """PV is turned down here too if that is allowed, so a battery gets no credit for it."""
    none = ("capacity", "power_min", "power_max", "soc_start", "soc_min", "soc_max", "drain")
    return by_plain_rule(replace(problem, taper_from=None, **dict.fromkeys(none, 0.0)))  # type: ignore[arg-type]


def replan_starts(edges: Array, months: Months) -> list[int]:
    """Every few hours, and when a month begins, as its peak is a new one."""
    return sorted({*_firsts_of(edges, REPLAN_HOURS).tolist(), *months.firsts[:-1]})


def _firsts_of(edges: Array, hours: float) -> Cuts:
    """The first interval of each stretch of this length."""
    return np.unique(np.floor(edges[:-1] / hours + 1e-9), return_index=True)[1]


def by_commands(
    problem: BatteryProblem,
    edges: Array,
    clock: LocalClock,
    months: Months,
    advance: Callable[[int], None],
) -> Array:
    """The same columns, when `control` is followed. `advance` is told of each stretch."""
    count, load, pv = len(problem.load), problem.load, np.full(len(problem.load), problem.pv)
    history = on_local_grid(
        {"load": load, "pv": pv if np.ndim(problem.pv) or problem.pv else None}, edges, clock
    )
    history = history._replace(kilo=problem.kilo)
    shown = clock.shows(edges[:-1])
    is_counted = np.full(count, problem.peak_window)
    starts = replan_starts(edges, months)
    horizons = np.searchsorted(edges[:-1], edges[starts] + DEFAULT_HOURS - 1e-9).tolist()
    planner, flows = Planner(problem, clock), np.empty((count, 3))
    is_cut = planner.changes() | problem.minds_peaks
    is_cut[starts] = is_cut[_firsts_of(edges, FAR_STEP_HOURS)] = True
    soc, far_cuts = problem.soc_start, np.flatnonzero(is_cut)
    for first, last, end in zip(starts, [*starts[1:], count], horizons, strict=True):
        if first in months.firsts:
            peak = problem.peak_so_far
        far = far_cuts[far_cuts.searchsorted(last) : far_cuts.searchsorted(end)]
        cuts = np.concatenate([np.arange(first, last), far, [end]])
        expected = from_history(history, shown[cuts[:-1]], edges[cuts[1:]] - edges[cuts[:-1]])
        # What is left when the data end is worth nothing.
        policy = planner.policy(cuts, expected, soc, peak, has_end_value=end == count)
        flows[first:last] = done = _followed(policy, load[first:last], pv[first:last], soc).T
        soc = done.item(-1, 1)
        if problem.peak_price:
            peak = max(peak, float((done[:, 2] * is_counted[first:last]).max()))
        advance(last - first)
    return flows
