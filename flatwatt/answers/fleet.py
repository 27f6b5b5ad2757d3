"""Solving a fleet request, and laying out the reply."""

from dataclasses import asdict

from flatwatt.answers.layout import Reply, laid_out, laid_out_appliance, without_none
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.fleet import FleetRequest
from solver import FleetSchedule, WorkLimitExceeded
from solver.fleet.schedule import solve_fleet
from solver.home.problem import Home


def plan_fleet(request: FleetRequest, limits: Limits) -> FleetSchedule:
    if not isinstance(request.fleet, Home):
        return solve_fleet(request.fleet, limits.max_fleet_work)
    try:
        return solve_fleet(request.fleet, limits.max_home_work)
    except WorkLimitExceeded as error:
        raise TooLarge(str(error), limits.max_home_work, "FLATWATT_MAX_HOME_WORK") from None


def answer_fleet(request: FleetRequest, limits: Limits) -> Reply:
    plan = plan_fleet(request, limits)
    found = plan.diagnostics
    reply: Reply = {
        "status": plan.status,
        "objective": plan.objective,
        "time": request.times,
        "grid": plan.grid,
        "batteries": plan.batteries,
        "warnings": request.warnings,
        "diagnostics": without_none(laid_out(found) | {"summary": plan.summary}),
    }
    if isinstance(request.fleet, Home):
        reply |= {
            "appliances": list(map(laid_out_appliance, plan.appliances)),
            "curtailed": plan.curtailed,
            "shortfalls": [without_none(asdict(shortfall)) for shortfall in plan.shortfalls],
            "cost": {"before": found.before.cost, "after": found.after.cost},
            "summary": plan.summary,
        }
    return without_none(reply)
