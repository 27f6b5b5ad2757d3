"""Solving a control request, and laying out the reply as `/docs` describes it."""

from dataclasses import replace

import numpy as np

from flatwatt.answers.layout import Reply, without_none
from flatwatt.requests.control import ControlRequest
from flatwatt.requests.warnings import warnings_on_schedule
from solver.controller.control import solve_control


def answer_control(request: ControlRequest) -> Reply:
    found, battery = solve_control(request.problem), request.problem.battery
    count = len(found.power)
    # A history in the wrong unit shows in the forecast that is made from it.
    odd = warnings_on_schedule(replace(battery, load=found.forecast.load, pv=found.forecast.pv))
    return without_none(
        vars(found)
        | {
            "warnings": request.warnings + found.warnings + odd,
            "time": request.horizon and request.horizon.times()[:count],
            "forecast": without_none(vars(found.forecast)),
            "dt": np.full(count, battery.dt),
        }
    )
