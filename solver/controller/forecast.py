"""The days that may come: from the history, around a given forecast, or both."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.controller.hidden_sun import with_hidden_sun
from solver.controller.history import History
from solver.controller.problem import ControlProblem, Scenarios
from solver.kernels.policy import analogues, tuning
from solver.kernels.policy.past import Past
from solver.warnings import InputWarning

_APPLIANCES_IN_LOAD = InputWarning(
    "appliances_in_history",
    "history has no appliances, so what they drew is forecast again as load. Send it, or a list "
    "of zeros if history.load leaves them out.",
)


class Expectation(NamedTuple):
    scenarios: Scenarios
    known_days: dict[str, float]
    """How much history there is of each series that is forecast from it."""
    latest_load: float = 0.0
    doubts: tuple[InputWarning, ...] = ()
    planned: Series = 0.0
    drawn: Series = 0.0
    """With `planned`, the parts of each day's load that are known: the appliances', and others'."""

    def with_planned_load(self, load: Series) -> "Expectation":
        return self._replace(scenarios=self.scenarios.plus(load), planned=load)

    def with_appliances(self, power: Series) -> "Expectation":
        return self._replace(scenarios=self.scenarios.plus(power), drawn=power)

    def spare(self, import_limit: Series, days: slice = slice(None)) -> Array:
        """How much of a limit to keep free on these days."""
        unsure = np.abs(self.scenarios.loads[days] - (self.planned + self.drawn)).max(axis=0)
        spare = tuning.SPARE_OF_LIMIT * import_limit + tuning.SPARE_OF_LOAD * unsure
        return np.where(np.isfinite(spare) & (not self.is_certain), spare, 0.0)

    @property
    def is_certain(self) -> bool:
        """A lone scenario is, unless it is just the only day that has been measured."""
        return len(self.scenarios.weights) == 2 and not self.known_days

    @property
    def is_blind(self) -> bool:
        return self.known_days.get("load", 1.0) < 1.0

    def warnings(self) -> list[InputWarning]:
        outcome = {
            "load": "the commands are self-consumption within the limits",
            "pv": "its forecast is only a guess",
        }
        return [*self.doubts] + [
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
    count = min(max(math.ceil(end / history.slots), 1), tuning.HISTORY_DAYS)
    begins, lengths = places - end, dt * (history.slots / 24)
    least_busy = tuning.LEAST_BUSY_KW / history.kilo
    pasts = {
        name: Past(dt, 0, 1, count, least_busy)
        if values is None
        else Past(values, end, history.slots, count, least_busy)
        for name, values in given.items()
    }
    weights = analogues.weights_of_days(pasts["load"], pasts["pv"])
    loads, pvs = (
        analogues.days_like_today(
            past, begins, lengths, weights, tuning.PERSISTENCE[name], name == "pv"
        )
        if past.size
        else np.zeros((count + 1, len(dt)))
        for name, past in pasts.items()
    )
    known = {name: pasts[name].known_days for name, values in given.items() if values is not None}
    return Expectation(Scenarios(loads, pvs, weights), known, pasts["load"].latest)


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
    dt = battery.lengths
    begins = np.cumsum(dt) - dt
    found = Expectation(_empty_days(len(tuning.LOAD_DELAYS), len(dt)), {})
    if problem.history is not None:
        history = with_hidden_sun(problem.history, battery).without_appliances()
        measured = from_history(history, problem.clock.shows(begins), dt)
        measured.known_days.setdefault("load", 0.0)
        is_needed = not problem.forecasts.issuperset(measured.known_days)
        if is_needed or max(measured.known_days.values()) >= tuning.DAYS_FOR_ERRORS:
            found = _with_days_to_spread(measured, problem.forecasts)
    loads, pvs, weights = found.scenarios
    for name, days in (("load", loads), ("pv", pvs)):
        if name in problem.forecasts:
            given = np.broadcast_to(getattr(battery, name), len(dt))
            # As it is not forecast from the history, a short one is no longer a lack.
            known_days = found.known_days.pop(name, 0.0)
            is_judged = name == "pv" and known_days >= tuning.DAYS_FOR_SUN
            excess = _excess_sun(given, days, dt) if is_judged else 1.0
            if known_days >= tuning.DAYS_FOR_ERRORS:
                days[1:] = _like_the_past(name, given, days)
            else:
                days[1:] = _spread(name, given, begins, weights[1:])
            if excess >= tuning.UNSEEN_SUN:
                days[1::2] /= excess
                found = found._replace(doubts=(_unseen_sun(excess),))
            days[0] = given
    if problem.appliances and problem.history and problem.history.appliances is None:
        found = found._replace(doubts=(*found.doubts, _APPLIANCES_IN_LOAD))
    if found.latest_load and battery.minds_peaks:
        return _with_latest_load(found, begins)
    return found


def _with_days_to_spread(found: Expectation, forecasts: frozenset[str]) -> Expectation:
    """A forecast without a history of its own needs a day for each way in which it may be off."""
    loads, pvs, weights = found.scenarios
    if all(found.known_days.get(name, 0.0) >= tuning.DAYS_FOR_ERRORS for name in forecasts):
        return found
    copies = math.ceil(len(tuning.LOAD_DELAYS) / (len(weights) - 1))
    rows = np.append(0, np.arange(1, len(weights)).repeat(copies))
    return found._replace(scenarios=Scenarios(loads[rows], pvs[rows], weights[rows] / copies))


def _excess_sun(given: Array, days: Array, dt: Array) -> float:
    """How many times the PV of the best measured day is forecast, in the same hours."""
    best = days.max(axis=0) @ dt
    # The first or last light alone says little.
    return float(given @ dt / best) if best > 2.0 * days.max() else 1.0


def _unseen_sun(excess: float) -> InputWarning:
    return InputWarning(
        "pv_above_history",
        f"pv is {excess:.1f} times the most that history.pv has measured at these times, so it is "
        "only half believed. Check its unit, and the size of the panels in the forecast service.",
    )


def _with_latest_load(found: Expectation, begins: Array) -> Expectation:
    """Add a day on which the load stays as it is. It has no weight, but limits must hold on it."""
    loads, pvs, weights = found.scenarios
    stays = np.where(begins < tuning.LATEST_LOAD_HOURS, found.latest_load, loads[0])
    more = Scenarios(np.vstack([loads, stays]), np.vstack([pvs, pvs[0]]), np.append(weights, 0.0))
    return found._replace(scenarios=more)


def _like_the_past(name: str, given: Array, days: Array) -> Array:
    errors = tuning.ERROR_SHARE[name] * (days[1:] - days[0])
    if name == "pv":  # Its errors grow with it, and are none at night.
        errors *= given / np.maximum(np.maximum(days[0], 0.5 * given), 1e-300)
    lowest = np.minimum(given, 0.0) + np.minimum(days[1:].min(axis=0), 0.0)
    possible: Array = np.maximum(given + errors, lowest)
    return possible


def _spread(name: str, given: Array, begins: Array, weights: Array) -> Array:
    factors, delays = (
        np.resize(tuning.FACTORS[name], len(weights)),
        np.resize(tuning.LOAD_DELAYS, len(weights)),
    )
    shapes = given if name == "pv" else [np.interp(begins - late, begins, given) for late in delays]
    days: Array = (factors / (factors @ weights))[:, None] * shapes
    return days
