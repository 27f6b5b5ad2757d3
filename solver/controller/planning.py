"""Setting the policy kernels up for one horizon. Each plan of a replay comes through here too."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.clock import LocalClock
from solver.controller.forecast import Expectation
from solver.controller.leeway import with_leeway
from solver.controller.peak import cheapest_caps, months_ahead
from solver.controller.problem import Scenarios
from solver.controller.sites import hardware_of, timetable_of
from solver.kernels.policy import tuning
from solver.kernels.policy.bounds import EnergyBounds
from solver.kernels.policy.outlook import Outlook
from solver.kernels.policy.policy import Policy, backward_pass
from solver.kernels.policy.prices import levelled
from solver.kernels.policy.records import Timetable
from solver.kernels.policy.site import Site
from solver.series import usual_length

Cuts: TypeAlias = NDArray[np.intp]
"""The first interval of each step of a plan, and the interval after its last."""


class Planner:
    """For any stretch of a battery problem's intervals. Its load and PV are not read."""

    def __init__(self, problem: BatteryProblem, clock: LocalClock) -> None:
        self.problem, self._clock = problem, clock
        self._timetable, self._hardware = timetable_of(problem), hardware_of(problem)
        times = Timetable(*self._timetable)
        self._summed = np.array([times.dt, times.dt * times.buy, times.dt * times.sell])
        self._edges = np.append(0.0, problem.lengths.cumsum())
        self._discharges = bool(np.min(problem.power_min) < 0)

    def policy(
        self, cuts: Cuts, expected: Expectation, soc: float, peak: float, has_end_value: bool
    ) -> Policy:
        """For the intervals between `cuts`. An import of `peak` is already paid for."""
        scenarios, end = expected.scenarios, self.problem.soc_end
        times = self._between(cuts)
        if self.problem.has_grid_limits:
            # Appliances are planned with a margin of their own, so the battery need not stand by.
            times = times._replace(spare=expected.spare(times.grid_high) * (expected.drawn == 0.0))
        if self._discharges and end is None:
            times = with_leeway(times, scenarios, soc, self.problem.capacity)
        mean_price = float(np.abs(times.buy).sum()) / len(times.buy)
        dt = usual_length(times.dt)
        buy, sell = (levelled(prices, mean_price, dt) for prices in (times.buy, times.sell))
        outlook = Outlook(Site(times._replace(buy=buy, sell=sell), self._hardware), *scenarios)
        bounds = EnergyBounds(outlook, times.grid_high, end)
        if expected.is_blind:
            return Policy(bounds, None, 0.0)

        cells = max(tuning.CELLS // (outlook.day_count - 1), tuning.FEWEST_CELLS)
        margin = tuning.CERTAIN_MARGIN if expected.is_certain else tuning.MARGIN
        margin *= mean_price or 1e-6
        # Where no self-consumption is at stake, a tie goes to charging early, which is safer.
        margin = margin if self._discharges else -1e-3 * margin
        end_worth = (
            (self.problem.end_value, 0.0) if has_end_value else self._end_worth(times, scenarios)
        )
        if not self.problem.peak_price:
            return backward_pass(bounds, cells, *end_worth, margin)

        def within(grid_max: Array) -> Policy:
            return backward_pass(
                EnergyBounds(outlook, grid_max, end, bounds), cells, *end_worth, margin
            )

        months = months_ahead(self._clock, self._edges[cuts])
        price = self.problem.peak_price * self.problem.kilo
        return within(cheapest_caps(bounds, expected, months, soc, peak, price, within))

    def _between(self, cuts: Cuts) -> Timetable:
        """Intervals that are joined get their mean prices, and must agree in all else."""
        times = Timetable(*self._timetable.take(cuts[:-1], axis=1))
        if cuts[-1] - cuts[0] == len(times.dt):
            return times
        sums = self._summed[:, cuts[0] : cuts[-1]]
        dt, bought, sold = np.add.reduceat(sums, cuts[:-1] - cuts[0], axis=1)
        return times._replace(dt=dt, buy=bought / dt, sell=sold / dt)

    def changes(self) -> NDArray[np.bool_]:
        """For each interval, whether it differs from the one before in more than its prices."""
        times = Timetable(*self._timetable)
        rows = (row for name, row in times._asdict().items() if name not in ("dt", "buy", "sell"))
        return np.append(True, np.any([row[1:] != row[:-1] for row in rows], axis=0))

    def _end_worth(self, times: Timetable, scenarios: Scenarios) -> tuple[float, float]:
        """What a unit left in an empty store is worth, and by how much each unit lowers that.

        The first saves a usual price, and the last only the lowest. A device that cannot give its
        energy back is never filled for the end's sake.
        """
        own = self._hardware
        if not (self._discharges and own.capacity):
            return 0.0, 0.0
        prices = times.buy - own.wear
        usual, lowest = float(prices.sum()) / len(prices), float(prices.min())
        if own.flatten_weight:
            # Half a store keeps the grid at the mean load, and the rest is spread over a day.
            distance = scenarios.loads[0] - scenarios.pvs[0] - times.target
            level = float(np.average(distance, weights=times.dt))
            slope = 2 * own.flatten_weight
            return usual + slope * (level + own.capacity / 48), slope / 24
        usual, lowest = (max(price, 0.0) * own.discharge_efficiency for price in (usual, lowest))
        return usual, (usual - lowest) / own.capacity
