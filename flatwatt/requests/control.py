"""A control request, from its fields to a valid problem within the limits."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from flatwatt.errors import TooLarge, require_interval_count
from flatwatt.limits import Limits
from flatwatt.requests.appliances import with_intervals
from flatwatt.requests.choose_horizon import Defaults
from flatwatt.requests.fields import TIME_FIELDS
from flatwatt.requests.fleet import require_home_size
from flatwatt.requests.history import read_past
from flatwatt.requests.numbers import Numbers
from flatwatt.series.delivered import is_delivered, without_options
from solver.controller.problem import (
    DEFAULT_HOURS,
    FIELDS,
    SCENARIO_FIELDS,
    ControlProblem,
    in_scenario,
    interval_count,
    list_length,
    listed_appliances,
    listed_scenarios,
    read_control,
)
from solver.errors import InvalidInput
from solver.warnings import InputWarning

CONTROL_FIELDS = FIELDS | TIME_FIELDS | {"align": replace(TIME_FIELDS["align"], default=True)}
_SHORT_HOURS = 12.0


class ControlRequest(NamedTuple):
    problem: ControlProblem
    times: list[str] | None
    warnings: list[InputWarning]


def read_control_request(given: Mapping[str, Any], limits: Limits) -> ControlRequest:
    scenarios = listed_scenarios(given.get("scenarios"))
    parts = scenarios + listed_appliances(given.get("appliances"))
    defaults = Defaults(True, DEFAULT_HOURS, repeats_prices=True, list_length=_plain_length(parts))
    numbers = Numbers(given, limits, CONTROL_FIELDS, defaults)
    fields, horizon = numbers.fields, numbers.horizon
    if horizon is not None:
        _require_size(horizon.size, limits)
    if scenarios:
        fields["scenarios"] = [_scenario(numbers, *entry) for entry in enumerate(scenarios)]
    appliances = listed_appliances(fields.get("appliances"))
    count = interval_count([fields, *(fields["scenarios"] if scenarios else ()), *appliances])
    _require_size(count, limits)
    if appliances:
        require_home_size([], appliances, count, limits)
        fields["appliances"] = with_intervals(appliances, numbers, may_overrun=True)
    fields["history"], fields["start"] = read_past(numbers)
    problem = read_control(fields, (*TIME_FIELDS,))
    times = horizon and horizon.times()[: len(problem.battery.load)]
    hours = problem.battery.mean_dt * len(problem.battery.load)
    others = [{**given, "planned_load": None}, *parts]
    is_short = hours < _SHORT_HOURS and given.get("horizon") is None
    if is_short and not _plain_length(others) and _plain_length([given]):
        numbers.warnings.append(_short_horizon(hours))
    return ControlRequest(problem, times, numbers.warnings)


def _plain_length(parts: list[Mapping[str, Any]]) -> int | None:
    """Of the first list of numbers."""
    bare = ({name: without_options(value) for name, value in part.items()} for part in parts)
    return list_length({n: v for n, v in part.items() if not is_delivered(v)} for part in bare)


def _short_horizon(hours: float) -> InputWarning:
    return InputWarning(
        "short_horizon",
        f"planned_load is the only list, so the plan ends with it, after {hours:.3g} hours. "
        "Fill it up with zeros, or send it with timestamps.",
    )


def _scenario(numbers: Numbers, index: int, given: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return numbers.part(given, SCENARIO_FIELDS)
    except InvalidInput as error:
        raise in_scenario(index, error) from None


def _require_size(count: int, limits: Limits) -> None:
    if count > (most := limits.max_control_intervals):
        raise TooLarge(
            f"the horizon has {count:,} intervals", most, "FLATWATT_MAX_CONTROL_INTERVALS"
        )
    require_interval_count("the horizon", count, limits.max_intervals)
