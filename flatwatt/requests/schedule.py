"""A schedule request, from its fields to a valid problem within the limits."""

from typing import Any, NamedTuple

from flatwatt.limits import Limits
from flatwatt.requests.fields import TIME_FIELDS
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.phases import FLAT_FIELDS, gather_phases, spread_phases
from flatwatt.requests.warnings import warnings_on_schedule
from solver.battery.problem import BatteryProblem
from solver.battery.rules import read_problem
from solver.warnings import InputWarning


class ScheduleRequest(NamedTuple):
    problem: BatteryProblem
    times: list[str] | None
    warnings: list[InputWarning]
    assumptions: tuple[str, ...] | None = None
    """How a table was understood."""


def read_schedule_request(given: dict[str, Any], limits: Limits) -> ScheduleRequest:
    if "phases" in given:
        spread_phases(given := dict(given))
    numbers = Numbers(given, limits, FLAT_FIELDS)
    gather_phases(numbers.fields)
    problem = read_problem(numbers.fields, also_known=(*TIME_FIELDS,))
    warnings = numbers.warnings + warnings_on_schedule(problem)
    return ScheduleRequest(problem, numbers.times(), warnings)
