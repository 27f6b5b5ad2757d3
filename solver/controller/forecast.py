"""The days that may come: from the history, around a given forecast, or both."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Array
from solver.controller.history import History
from solver.controller.problem import ControlProblem, Scenarios
from solver.kernels.policy import analogues
from solver.kernels.policy.past import Past
from solver.kernels.policy.tuning import (
    ERROR_SHARE,
    FACTORS,
    HISTORY_DAYS,
    LOAD_DELAYS,
    PERSISTENCE,
)
from solver.warnings import InputWarning


class Expectation(NamedTuple):
    scenarios: Scenarios
    known_days: dict[str, float]
    """How much history there is of each series that is forecast from it."""

    @property
    def is_blind(self) -> bool:
        return self.known_days.get("load", 1.0) < 1.0

    def warnings(self) -> list[InputWarning]:
        outcome = {
            "load": "the commands are self-consumption within the limits",
            "pv": "its forecast is only a guess",
        }
        return [
            InputWarning(
                "short_history",
                f"history has {24 * days:.3g} hours of {name}. "
                f"Until it has a day, {outcome[name]}.",
            )
            for name, days in self.known_days.items()
            if days < 1.0 and (name == "load" or not self.is_blind)
        ]


def from_history(history: History, shown: Array, dt: Array) -> Expectation:
    """For intervals that begin when the clock shows `shown`. Only what is before them is read."""
    places = history.slots_until(shown)
    given = {"load": history.load, "pv": history.pv}
    length = max((len(values) for values in given.values() if values is not None), default=0)
    end = min(max(int(places[0] + 1e-6), 0), length)
    count = min(max(math.ceil(end / history.slots), 1), HISTORY_DAYS)
    begins, lengths = places - end, dt * (history.slots / 24)
    pasts = {
        name: Past(dt, 0, 1, count) if values is None else Past(values, end, history.slots, count)
        for name, values in given.items()
    }
    weights = analogues.weights_of_days(pasts["load"], pasts["pv"])
    loads, pvs = (
        analogues.days_like_today(past, begins, lengths, weights, PERSISTENCE[name], name == "pv")
        if past.size
        else np.zeros((count + 1, len(dt)))
        for name, past in pasts.items()
    )
    known = {name: pasts[name].known_days for name, values in given.items() if values is not None}
    return Expectation(Scenarios(loads, pvs, weights), known)


def without_forecast(count: int) -> Expectation:
    """Nothing is known, so the commands will be self-consumption within the limits."""
    return Expectation(_empty_days(1, count), {"load": 0.0})


def _empty_days(days: int, count: int) -> Scenarios:
    weights = np.append(0.0, np.full(days, 1 / days))
    return Scenarios(np.zeros((days + 1, count)), np.zeros((days + 1, count)), weights)


def forecast_for(problem: ControlProblem) -> Expectation:
    """The given scenarios; or else the past days, moved onto any forecast that was given."""
    if problem.scenarios is not None:
        return Expectation(problem.scenarios, {})
    battery = problem.battery
    dt = np.full(len(battery.load), battery.dt)
    begins = np.cumsum(dt) - dt
    found = Expectation(_empty_days(len(LOAD_DELAYS), len(dt)), {})
    if problem.history is not None:
        measured = from_history(problem.history, problem.clock.shows(begins), dt)
        measured.known_days.setdefault("load", 0.0)
        is_needed = not problem.forecasts.issuperset(measured.known_days)
        if is_needed or max(measured.known_days.values()) >= 2:
            found = measured
    loads, pvs, weights = found.scenarios
    for name, days in (("load", loads), ("pv", pvs)):
        if name in problem.forecasts:
            given = np.broadcast_to(getattr(battery, name), len(dt))
            if found.known_days.pop(name, 0.0) >= 2:
                days[1:] = _like_the_past(name, given, days)
            else:
                days[1:] = _spread(name, given, begins, weights[1:])
            days[0] = given
    return found


def _like_the_past(name: str, given: Array, days: Array) -> Array:
    errors = ERROR_SHARE[name] * (days[1:] - days[0])
    if name == "pv":  # Its errors grow with it, and are none at night.
        errors *= given / np.maximum(np.maximum(days[0], 0.5 * given), 1e-300)
    lowest = np.minimum(given, 0.0) + np.minimum(days[1:].min(axis=0), 0.0)
    possible: Array = np.maximum(given + errors, lowest)
    return possible


def _spread(name: str, given: Array, begins: Array, weights: Array) -> Array:
    factors, delays = np.resize(FACTORS[name], len(weights)), np.resize(LOAD_DELAYS, len(weights))
    shapes = given if name == "pv" else [np.interp(begins - late, begins, given) for late in delays]
    days: Array = (factors / (factors @ weights))[:, None] * shapes
    return days
