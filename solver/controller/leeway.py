"""A battery that starts just outside its window is not brought back at any price."""

import numpy as np

from solver.controller.problem import Scenarios
from solver.kernels.policy import tuning
from solver.kernels.policy.records import Timetable


def with_leeway(times: Timetable, scenarios: Scenarios, soc: float, capacity: float) -> Timetable:
    """Only the standing window gives way. A limit that is tighter for a time is a deadline."""
    lowest, highest = times.soc_min.min(), times.soc_max.max()
    if soc > highest:
        return times._replace(due_max=np.where(times.soc_max == highest, soc, times.soc_max))
    tolerated = max(lowest - tuning.GRACE * capacity * (1 + 1e-9), 0.0)
    if not tolerated <= soc < lowest:
        return times
    day = slice(np.searchsorted(np.cumsum(times.dt), 24.0) + 1)
    net = scenarios.loads[0] - scenarios.pvs[0]
    # Without prices, energy is cheap where the load is low.
    prices = np.where(net < 0, times.sell, times.buy) if times.buy.any() else net - times.target
    refill = np.argmax(prices <= np.quantile(prices[day], tuning.CHEAP, method="lower"))
    may_wait = (np.arange(len(net)) < refill) & (times.soc_min == lowest)
    return times._replace(due_min=np.where(may_wait, tolerated, times.soc_min))
