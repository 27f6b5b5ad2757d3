"""The public entry to control, and its result."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from solver.arrays import Array
from solver.battery.closest import Shortfall
from solver.battery.engines import DEFAULT_WORK
from solver.battery.problem import BatteryProblem
from solver.battery.schedule import solve_problem
from solver.controller.appliance_commands import ApplianceCommands, commands_for
from solver.controller.appliances import plan_appliances
from solver.controller.commands import Commands, Now
from solver.controller.forecast import forecast_for
from solver.controller.planning import Planner
from solver.controller.problem import FIELDS, ControlProblem, read_control
from solver.controller.reasons import Story
from solver.controller.shortfalls import missing_energy, shortfalls_of
from solver.controller.wording import Words
from solver.fields import takes
from solver.kernels.policy import trials
from solver.kernels.policy.inverter_modes import ModeChooser
from solver.warnings import InputWarning


@dataclass(eq=False)
class Forecast:
    """What the plan expects in each interval. Without prices, the last two are None."""

    load: Array
    pv: Array
    buy_price: Array | None = None
    sell_price: Array | None = None


@dataclass(eq=False)
class Control:
    """`power`, `soc`, `grid` and `shortfalls` are what the commands give on the forecast."""

    now: Now
    commands: Commands
    summary: str
    warnings: list[InputWarning]
    shortfalls: list[Shortfall]
    forecast: Forecast
    power: Array
    soc: Array
    grid: Array
    dt: Array
    appliances: list[ApplianceCommands]
    """`grid` includes their power, and `forecast.load` does not."""


@takes(FIELDS)
def control(**fields: Any) -> Control:
    """What to do now and next, by commands that hold for whatever the load and PV turn out to be.

    >>> battery = dict(dt=1, capacity=4, power_min=-5, power_max=5, soc_start=4)
    >>> control(load=[1, 5], buy_price=[0.2, 0.41], start="2026-06-01T16:00", **battery).now.reason
    'Holding 4 kWh for 17:00, when power costs 0.41.'

    Carry them out with `follow`. It claims no optimum. A field that is None counts as left out.
    """
    return solve_control(read_control(fields))


def solve_control(problem: ControlProblem) -> Control:
    # The days that may come.
    expected = forecast_for(problem).with_planned_load(problem.planned_load)
    forecast = Forecast(
        expected.scenarios.loads[0], expected.scenarios.pvs[0], *_prices(problem.battery)
    )

    # The appliances are planned first. To the battery they are then a load like any other.
    runs = plan_appliances(problem, expected) if problem.appliances else []
    expected = expected.with_appliances(sum((run.power for run in runs), 0.0))
    load, pv = expected.scenarios.loads[0], forecast.pv
    battery, soc = replace(problem.battery, load=load, pv=pv), problem.battery.soc_start
    missing = missing_energy(problem, runs)
    _refuse_conflicts(battery)

    # Backwards for the value of stored energy, and forwards for the commands at that value.
    planner = Planner(battery, problem.clock)
    policy = planner.policy(
        np.arange(len(load) + 1), expected, soc, battery.peak_so_far, problem.has_end_value
    )
    table, bounds = policy.commands(soc, len(load)), policy.bounds
    if expected.is_blind:  # Nothing shows that it would pay to empty the battery into a car.
        is_drawing = np.greater(expected.planned + expected.drawn, 0.0)
        np.putmask(table.columns["reserve"], np.full(len(load), is_drawing), battery.capacity)

    # What they give on the forecast, and the mode that stands in for each.
    power, stored, grid = trials.run(bounds.outlook.site, table, load, pv, soc)
    entering = [soc, *stored[:-1].tolist()]
    modes, fixed = zip(*map(ModeChooser(bounds, table).choose, count(), entering), strict=True)
    commands = Commands(**table.columns, mode=list(modes), mode_power=np.array(fixed))
    # Where importing earns money, a client needs a number, and this one turns all PV off.
    highest = expected.scenarios.loads.max() + np.max(battery.power_max)
    commands.curtail_below[np.isposinf(commands.curtail_below)] = highest

    words = Words(problem.clock, battery.lengths, battery.unit)
    story, first = Story(battery, words, power, stored, grid), commands.at(0)
    reason = story.reason(first, bounds.floors[0])
    if expected.is_blind and first.mode == "self_consume" and battery.capacity:
        reason = "Using plain self-consumption until there is a day of history."
    shortfalls = missing + shortfalls_of(battery, power, stored, grid)
    return Control(
        Now(**first, power=first.mode_power or float(power[0]), reason=reason),
        commands,
        story.summary(shortfalls, commands.curtail_below),
        expected.warnings() + (problem.history.warnings(problem.clock) if problem.history else []),
        shortfalls,
        forecast,
        power,
        stored,
        grid,
        words.dt,
        [
            commands_for(*pair, battery, words)
            for pair in zip(problem.appliances, runs, strict=True)
        ],
    )


def _prices(problem: BatteryProblem) -> list[Array]:
    prices = () if problem.buy_price is None else (problem.buy_price, problem.sell_price)
    return [np.full(len(problem.load), price) for price in prices]


def _refuse_conflicts(problem: BatteryProblem) -> None:
    """As a schedule for the forecast would: if asked to, or if a forced flow does not fit."""
    is_forced = np.any((problem.power_min > 0) | (problem.power_max < 0) | (problem.drain < 0))
    if is_forced or problem.on_infeasible == "error":
        solve_problem(problem, DEFAULT_WORK)
