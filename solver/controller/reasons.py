"""Commands in plain words: why the first is what it is, and what they all come to."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array, Series
from solver.battery.closest import Shortfall
from solver.battery.problem import BatteryProblem
from solver.battery.profile import measure_with_cost
from solver.controller.commands import Command
from solver.controller.wording import Words, price
from solver.series import at, largest


@dataclass
class Story:
    """What the commands do on the forecast, which `problem` holds."""

    problem: BatteryProblem
    words: Words
    power: Array
    soc: Array
    grid: Array

    def summary(self, shortfalls: list[Shortfall], curtail_below: Array) -> str:
        problem, words = self.problem, self.words
        # PV would be turned down without the battery too.
        lowest = np.maximum(curtail_below, problem.load - problem.inverter_limit)
        bare = np.clip(lowest, problem.net_load, problem.net_load + problem.curtailable)
        before = measure_with_cost(problem, bare, 0.0)
        after = measure_with_cost(problem, self.grid, self.power)
        if before.cost is None or after.cost is None:
            gain = f"the import peaks at {words.power(after.peak_import)}"
            other = words.power(before.peak_import)
        else:
            gain, other = f"the cost is {after.cost:.2f}", f"{before.cost:.2f}"
        text = f"On the forecast {gain}."
        if problem.capacity:
            stored = f"{words.energy(problem.soc_start)} to {words.energy(self.soc[-1])}"
            text = f"On the forecast {gain}, against {other} without the battery."
            text += f" The stored energy goes from {stored}."
        for first in shortfalls[:1]:
            is_energy = first.constraint.startswith(("soc_", "energy"))
            amount = words.energy(first.amount) if is_energy else words.power(first.amount)
            others = len(shortfalls) - 1
            more = f", and shortfalls lists {others} more" if others else ""
            when = words.when(first.index + is_energy, "at")
            text += f" It misses {first.constraint} by {amount} {when}{more}."
        return text

    def reason(self, now: Command, floor: float) -> str:
        """`floor` is the energy that later limits call for at the end of this interval."""
        text = self._doing(now, floor)
        turned_down = self.grid[0] - self.problem.net_load[0] - self.power[0]
        if turned_down <= self._noise:
            return text
        if self.problem.buy_price is not None and at(self._buy_price, 0) < 0 < self.grid[0]:
            cause = "importing earns money"
        elif at(self.problem.sell_price, 0) < 0:
            cause = "selling it would cost money"
        else:
            cause = (
                "no more can be exported"
                if self.problem.buy_price is not None
                else "that is flatter"
            )
        return f"{text} PV is turned down by {self.words.power(turned_down)}, as {cause}."

    def _doing(self, now: Command, floor: float) -> str:
        """It is worded from the flows, so that it cannot contradict them."""
        problem, words, noise = self.problem, self.words, self._noise
        power, grid = float(self.power[0]), float(self.grid[0])
        soc, net = problem.soc_start, float(problem.net_load[0])
        if not problem.capacity:
            return "There is no battery."
        if at(problem.power_min, 0) == at(problem.power_max, 0) == 0.0:
            return "Waiting, as the device may neither charge nor discharge now."
        if power < min(-net, 0.0) - noise and now.export_to <= at(problem.soc_max, 0) < soc:
            return f"Discharging, to get down to the soc_max of {words.energy(now.export_to)}."
        if now.mode == "charge" and self.soc[0] <= soc and at(problem.drain, 0) > 0.0:
            return f"Running at {words.power(power)}, so that the store can supply the demand."
        if power == 0.0 and soc < (lowest := at(problem.soc_min, 0)):
            under = f"under the reserve of {words.energy(lowest)}"
            return f"Holding {words.energy(soc)}, {under}, until it can be refilled cheaply."
        is_owed = floor > 0 and self.soc[0] <= floor + 1e-6 * problem.capacity
        if is_owed and now.mode in ("charge", "hold", "idle") and power > -net:
            if power > 0:
                level = max(self._level(now.charge_to), self.soc[0])
                return f"Charging to {words.energy(level)}, {self._obligation()}."
            return f"Holding {words.energy(self.soc[0])} {self._obligation()}."
        if now.mode == "self_consume" and min(-net, 0.0) - noise <= power <= max(-net, 0.0) + noise:
            covering = " and covering any load" if at(problem.power_min, 0) < 0 else ""
            return f"Storing any surplus{covering}, as no other mode would gain anything."
        if problem.buy_price is None or problem.flatten_weight:
            doing = "Waiting" if abs(power) < noise else "Charging" if power > 0 else "Discharging"
            return f"{doing} to keep the grid power level, at about {words.power(grid)}."
        if power > noise and grid > noise:
            levels = self._levels(now.charge_to) if now.charge_to > soc else ""
            return f"Charging {levels}at {price(problem.buy_price, 0)} {self._use()}."
        if power > noise:
            return f"Storing the surplus {self._use()}."
        if power < -noise and grid < -noise:
            levels = f"down {self._levels(now.export_to)}" if now.export_to < soc else ""
            return f"Selling {levels}at {price(problem.sell_price, 0)}, {self._refill()}."
        if power < -noise:
            if grid > noise:
                return f"Covering part of the load, and keeping the rest {self._use()}."
            return "Covering the load."
        if grid < -noise and soc < at(problem.soc_max, 0):
            return f"Selling any surplus at {price(problem.sell_price, 0)}, {self._refill()}."
        if now.mode in ("feed_in", "idle") and net < 0 and soc < at(problem.soc_max, 0):
            return f"Keeping room in the battery, {self._refill()}."
        return f"Holding {words.energy(soc)} {self._use()}."

    @property
    def _noise(self) -> float:
        return 1e-9 * (self.problem.capacity + largest(self.grid))

    def _level(self, level: float) -> float:
        """A command's level, without the drain that it includes."""
        return min(level - at(self.problem.drain, 0) * self.words.dt[0], self.problem.capacity)

    def _levels(self, level: float) -> str:
        """The command's own level and, if the flow goes on beyond that, where it ends."""
        level, is_same = self._level(level), np.append(self.power * self.power[0] > 0, False)
        last = max(int(is_same.argmin()) - 1, 0)
        now, end = self.words.energy(level), self.words.energy(self.soc[last])
        if now == end or (self.soc[last] - level) * self.power[0] < 0:
            return f"to {now} "
        return f"to {now} now and {end} {self.words.when(last + 1, 'by')}, "

    def _obligation(self) -> str:
        """The first limit that the stored energy is kept for."""
        problem, words, close = self.problem, self.words, 1e-6 * (self.problem.capacity + 1)
        is_window = (self.soc <= problem.soc_min + close) & (problem.soc_min > close)
        is_limit = (problem.net_load > problem.import_limit) & (self.power < 0)
        for index in np.flatnonzero(is_window | is_limit)[:1].tolist():
            if is_window[index]:
                needed = words.energy(at(problem.soc_min, index))
                if index == 0 and self.power[0] <= 0:
                    return "as the reserve"
                is_reached = self.soc[index:] >= at(problem.soc_min, index) - close
                if not is_reached.any():
                    return f"to come as close to {needed} as it can"
                return f"to have {needed} {words.when(index + int(is_reached.argmax()) + 1, 'by')}"
            limit = words.power(at(problem.import_limit, index))
            return f"to keep the import within {limit} {words.when(index, 'at')}"
        if problem.soc_end is not None:
            return f"to end with {words.energy(problem.soc_end)}"
        if problem.peak_price:
            return "to keep the peak import low"
        return "to keep the limits on a worse day than the forecast"

    def _use(self) -> str:
        """What the energy is kept for: a limit, unless it is spent earlier at a higher price."""
        problem, spent = self.problem, self._next_flow(-1.0)
        is_raised = np.full(len(self.soc), problem.soc_min) > problem.soc_start
        if spent is None:
            if is_raised.any() or problem.soc_end is not None:
                return self._obligation()
            return "for later, when power is not expected to cost less"
        index, then, is_bought = spent
        worth_now = at(self._buy_price if self.grid[0] > self._noise else problem.sell_price, 0)
        if is_raised[:index].any() or (problem.minds_peaks and then <= worth_now):
            return self._obligation()
        verb = "costs" if is_bought else "earns"
        return f"{self.words.when(index, 'for')}, when power {verb} {price(then, 0)}"

    def _refill(self) -> str:
        if (filled := self._next_flow(1.0)) is None:
            return "which is more than stored energy would save"
        index, then, is_bought = filled
        source = "power costs" if is_bought else "a surplus earns"
        return f"to refill {self.words.when(index, 'at')}, when {source} {price(then, 0)}"

    def _next_flow(self, sign: float) -> tuple[int, float, bool] | None:
        """The best interval of the next run of charging (1) or discharging (-1).

        Returns its index, its price, and whether that is the price of buying.
        """
        flow = sign * self.power
        later = np.flatnonzero(flow[1:] > 0) + 1
        if not len(later):
            return None
        turns = np.cumsum(flow < 0)
        run = later[turns[later] == turns[later[0]]]
        is_bought = self.grid > sign * 1e-9
        prices = np.where(is_bought, self._buy_price, self.problem.sell_price)
        best = int(run[np.argmin(sign * prices[run])])
        return best, float(prices[best]), bool(is_bought[best])

    @property
    def _buy_price(self) -> Series:
        return 0.0 if self.problem.buy_price is None else self.problem.buy_price
