"""A home with a car, whose stays the controller learns of only when it is plugged in."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import solver
from benchmarks.living import REPLAN_HOURS, Home

NEW_YEAR = datetime(2024, 1, 1)  # A Monday.


class Stay(NamedTuple):
    """The car is plugged in from interval `first` up to `end`, and needs `energy` by then."""

    first: int
    end: int
    energy: float


class Lived(NamedTuple):
    bill: float
    missed: float
    """The share of the car's energy that it left without."""
    overloads: int
    """The intervals in which the wallbox had to give way to the fuse."""
    starts: int


@dataclass
class Garage:
    """`home.battery` also holds the fuse and the peak price. Its capacity may be 0."""

    home: Home
    stays: list[Stay]
    power_max: float = 7.4
    min_power: float = 1.4

    @property
    def months(self):
        hours = np.arange(len(self.home.load)) * self.home.battery["dt"]
        return (np.datetime64(NEW_YEAR) + (60 * hours).astype("m8[m]")).astype("M8[M]").astype(int)

    def live(self, plan):
        """`plan(now, soc, drawn, stay, peak)` gives a rule for the car and one for the battery.

        Both take the interval. The battery's also takes its energy, and the load with the car.
        """
        home, battery, months = self.home, self.home.battery, self.months
        dt, fuse = battery["dt"], battery.get("import_limit", np.inf)
        arrivals, drawn = {stay.first: stay for stay in self.stays}, np.zeros(len(home.load))
        soc, stay, peaks, grids, overloads = home.soc_start, None, {}, [], 0
        for now in range(home.lived.start, home.lived.stop):
            stay = arrivals.get(now, stay)
            is_there = stay is not None and now < stay.end
            owed = max(stay.energy - dt * drawn[stay.first : now].sum(), 0.0) if is_there else 0.0
            if now in arrivals or (now - home.lived.start) % home.steps(REPLAN_HOURS) == 0:
                due = Stay(now, stay.end, owed) if owed > 1e-6 else None
                for_car, for_battery = plan(now, soc, drawn, due, peaks.get(months[now], 0.0))
            asked = min(for_car(now), self.power_max, owed / dt)
            car = asked if asked >= min(self.min_power, owed / dt) - 1e-6 else 0.0
            power = for_battery(now, soc, home.load[now] + car)
            rest = home.load[now] - home.pv[now] + power
            drawn[now] = min(car, max(fuse - rest, 0.0))
            overloads += drawn[now] < car - 1e-6
            efficiency = (
                battery["charge_efficiency"] if power > 0 else 1 / battery["discharge_efficiency"]
            )
            soc = min(max(soc + dt * power * efficiency, 0.0), battery["capacity"])
            grids.append(rest + drawn[now])
            peaks[months[now]] = max(peaks.get(months[now], 0.0), grids[-1])
        tariff, grid = home.fields(home.lived), np.array(grids)
        bill = dt * grid @ np.where(grid > 0, tariff["buy_price"], tariff["sell_price"])
        bill += battery.get("peak_price", 0.0) * sum(peaks.values())
        missed = 1 - dt * drawn.sum() / sum(stay.energy for stay in self.stays)
        return Lived(bill, max(missed, 0.0), overloads, int((np.diff(1 * (drawn > 0)) > 0).sum()))

    def on_arrival(self):
        """The car charges at once, and the battery self-consumes."""
        full = self.home.battery["capacity"]
        plain = {"charge_to": 0, "reserve": 0, "store_to": full, "export_to": full}
        return self.live(lambda *_: (lambda _: self.power_max, self._follower(lambda _: plain)))

    def controlled(self, follows_surplus):
        """A new plan every three hours, and when the car arrives."""
        home = self.home

        def plan(first, soc, drawn, due, peak):
            past = slice(max(first - home.steps(24 * 28), 0), first)
            history = {"load": home.load[past] + drawn[past], "pv": home.pv[past]}
            cars = [self._car(due)] if due else []
            reply = solver.control(
                **home.ahead(first, soc),
                **({"peak_so_far": peak} if "peak_price" in home.battery else {}),
                start=NEW_YEAR + timedelta(hours=first * home.battery["dt"]),
                history=history | {"appliances": drawn[past]},
                appliances=cars,
            )

            def for_car(now):
                if not cars:
                    return 0.0
                (car,), age = reply.appliances, now - first
                if not follows_surplus:
                    return car.power[age]
                surplus = home.pv[now] - home.load[now]
                return max(car.power[age], min(surplus, car.surplus_power[age]))

            return for_car, self._follower(lambda now: reply.commands.at(now - first))

        return self.live(plan)

    def _car(self, due):
        wallbox = {"power_max": self.power_max, "min_power": self.min_power}
        return wallbox | {"energy": due.energy, "latest": due.end - due.first - 1}

    def _follower(self, command_at):
        def for_battery(now, soc, load):
            fields = self.home.fields(now)
            return solver.follow(
                command_at(now), soc=soc, load=load, pv=self.home.pv[now], **fields
            )

        return for_battery

    def with_foresight(self):
        """A linear program that ignores the least power, so no controller can have a lower bill."""
        home, battery, lived = self.home, self.home.battery, self.home.lived
        tariff, dt, count = home.fields(lived), battery["dt"], lived.stop - lived.start
        months = self.months[lived] - self.months[lived.start]
        stays = sparse.lil_array((len(self.stays), count))
        for row, stay in enumerate(self.stays):
            stays[row, stay.first - lived.start : stay.end - lived.start] = dt
        one, before = sparse.eye_array(count), sparse.eye_array(count, k=-1)
        month_of = sparse.coo_array((np.ones(count), (np.arange(count), months)))
        into, out = dt * battery["charge_efficiency"], dt / battery["discharge_efficiency"]
        columns = {  # Its cost and its upper bound.
            "import": (dt * tariff["buy_price"], battery.get("import_limit", np.inf)),
            "export": (-dt * tariff["sell_price"], np.inf),
            "charge": (0.0, battery["power_max"]),
            "discharge": (0.0, -battery["power_min"]),
            "soc": (0.0, battery["capacity"]),
            "car": (0.0, self.power_max * (stays.sum(axis=0) > 0)),
        }
        rows = sparse.block_array(
            [
                [one, -one, -one, one, None, -one, None],
                [None, None, -into * one, out * one, one - before, None, None],
                [None, None, None, None, None, stays, None],
                [one, None, None, None, None, None, -month_of],
            ],
            format="csr",
        )
        costs, highs = (
            np.hstack([np.full(count, pair[k]) for pair in columns.values()]) for k in (0, 1)
        )
        peaks = np.ones(months[-1] + 1)
        sums = [(home.load - home.pv)[lived], home.soc_start, np.zeros(count - 1)]
        highs = np.append(highs, np.inf * peaks)
        found = linprog(
            np.append(costs, battery.get("peak_price", 0.0) * peaks),
            rows[-count:],
            np.zeros(count),
            rows[:-count],
            np.hstack([*sums, [stay.energy for stay in self.stays]]),
            np.column_stack([np.zeros(len(highs)), highs]),
        )
        assert found.success, found.message
        return found.fun
