"""Solving a control request, and laying out the reply as `/docs` describes it."""

from dataclasses import replace

from flatwatt.answers.layout import Reply, laid_out_appliance, without_none
from flatwatt.requests.control import ControlRequest
from flatwatt.requests.warnings import warnings_on_schedule
from flatwatt.requests.warnings.devices import on_appliance_units
from solver.controller.control import Control, solve_control


def answer_control(request: ControlRequest) -> Reply:
    found = plan_control(request)
    appliances = list(map(laid_out_appliance, found.appliances))
    parts = {"forecast": without_none(vars(found.forecast)), "appliances": appliances}
    return without_none(vars(found) | parts | {"time": request.times})


def plan_control(request: ControlRequest) -> Control:
    """With all warnings, also those on how the request was written."""
    found, battery = solve_control(request.problem), request.problem.battery
    # A history in the wrong unit shows in the forecast that is made from it.
    home = replace(battery, load=found.forecast.load, pv=found.forecast.pv)
    odd = warnings_on_schedule(home)
    if request.problem.appliances:
        odd += on_appliance_units(request.problem.appliances, home, [home])
    return replace(found, warnings=request.warnings + found.warnings + odd)
