"""A fleet with prices: choosing the engine for a home, and laying out its plan."""

import numpy as np

from solver.battery import engines
from solver.battery.profile import measure_with_cost
from solver.battery.schedule import solve_problem
from solver.certificate import OPTIMALITY, Certificate, is_proved, status_of
from solver.errors import Infeasible
from solver.fleet.result import ApplianceSchedule, BatterySchedule, FleetDiagnostics, FleetSchedule
from solver.home.conflicts import SITE_LIMITS, named
from solver.home.planning import plan_home
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.home.replay import HomePlan, Replayed
from solver.home.summary import summarise


def solve_home(home: Home, max_work: int) -> FleetSchedule:
    """With no work allowed, appliances with an energy get their first plan, without HiGHS."""
    replayed, bound, rounds, shortfalls = _plan(home, max_work)
    flows, objective = replayed.flows, replayed.objective
    before = measure_with_cost(home.site, home.site.net_load, 0.0)
    certificate = Certificate(bound, objective - bound, replayed.violation)
    return FleetSchedule(
        "relaxed" if shortfalls else status_of(objective, bound),
        objective,
        replayed.grid,
        list(map(BatterySchedule, home.ids, flows.powers, replayed.socs)),
        FleetDiagnostics(rounds, before, replayed.profile, certificate),
        [ApplianceSchedule(*own) for own in home.appliance_schedules(flows)],
        flows.curtailed,
        shortfalls,
        summarise(home, replayed, before, shortfalls),
    )


def _plan(home: Home, max_work: int) -> HomePlan:
    if not _is_one_battery(home):
        return plan_home(home, max_work)
    plan = _plan_alone(home)
    gap = max(home.tolerance or 0.0, OPTIMALITY)
    if home.tolerance is None or is_proved(plan.replayed.objective, plan.lower_bound, gap):
        return plan
    # The kernels' search for a peak can stop short of the gap that was asked for.
    return min(plan, plan_home(home, max_work), key=lambda p: p.replayed.objective - p.lower_bound)


def _is_one_battery(home: Home) -> bool:
    """Whether the kernels can solve it. Alone, a battery's grid rules ignore curtailment."""
    if len(home.batteries) != 1 or home.appliances:
        return False
    (only,) = home.batteries
    has_rules = not (only.grid_charging and only.grid_discharging)
    return only.taper is None and not (has_rules and only.curtail)


def _plan_alone(home: Home) -> HomePlan:
    def owner(constraint: str) -> int | None:
        return None if constraint in SITE_LIMITS else 0

    try:
        plan = solve_problem(home.batteries[0], engines.DEFAULT_WORK)
    except Infeasible as conflict:
        if owner(conflict.constraint) is None:
            raise
        raise named(conflict, str(conflict), home, 0) from None
    found = plan.diagnostics
    flows = HomeFlows(np.array([plan.power]), plan.curtailed, [])
    replayed = Replayed(
        *(flows, np.array([plan.soc]), plan.grid, found.after, plan.objective),
        *(found.certificate.max_violation, True),
    )
    missed = [
        HomeShortfall(s.constraint, s.index, s.amount, owner(s.constraint)) for s in plan.shortfalls
    ]
    return HomePlan(replayed, found.certificate.lower_bound, 1, missed)
