"""From a home to a plan that has been replayed, with its bound and what it misses."""

import numpy as np

from solver.certificate import is_proved
from solver.errors import WorkLimitExceeded
from solver.home.closest import PHYSICAL, Closest
from solver.home.conflicts import conflict, lone_conflict
from solver.home.highs import Simplex, Work, require_highs
from solver.home.model import Model
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.home.replay import HomePlan, measured, replay
from solver.home.rounding import search_briefly
from solver.home.search import Search
from solver.home.turns import plan_by_turns, tidied


def plan_home(home: Home, max_work: int) -> HomePlan:
    """Raises `Infeasible`, or `WorkLimitExceeded` if the work ran out before any plan was found."""
    known = None
    if len(home.energy_appliances) == len(home.stores) == len(home.appliances):
        quick = plan_by_turns(home)
        if quick.replayed.is_valid and _is_enough(home, quick, max_work):
            return quick
        known = None if quick.shortfalls else quick.replayed.flows
    require_highs("buy_price", "in a fleet")
    work = Work(max_work)
    model, search = find_plan(home, work, known)
    wished, shortfalls = home, list[HomeShortfall]()
    if search.best is None:
        closest = Closest(home, work)
        for shortfall in closest.shortfalls():
            if search.bound < np.inf and work.left <= 0:
                raise WorkLimitExceeded("the search ended before it found a plan or a conflict")
            if home.site.on_infeasible == "error" or shortfall.constraint in PHYSICAL:
                raise conflict(closest, shortfall)
            shortfalls.append(shortfall)
        ends = [closest.energy(position, -1) for position in range(len(home.batteries))]
        home = home.giving_way(shortfalls, ends)
        model, search = find_plan(home, work, closest.flows, closest.is_thorough)
        if search.best is None and (nearest := replay(home, closest.flows)).is_valid:
            # What has given way leaves so little room that rounding hides it from HiGHS.
            bound = model.program.bound_without_rows * model.money
            return HomePlan(nearest, bound, 1, measured(wished, nearest, shortfalls))
    if search.best is not None:
        replayed = replay(home, model.to_flows(search.laziest(search.best)))
        if replayed.is_valid:
            replayed = tidied(home, replayed)
            shortfalls = measured(wished, replayed, shortfalls)
            return HomePlan(replayed, search.bound * model.money, search.rounds, shortfalls)
    raise home.beyond_precision()


def _is_enough(home: Home, plan: HomePlan, max_work: int) -> bool:
    """Whether no search is needed, or none is allowed."""
    if plan.shortfalls:
        return max_work <= 0 and home.site.on_infeasible == "closest"
    return max_work <= 0 or is_proved(plan.replayed.objective, plan.lower_bound)


def find_plan(
    home: Home, work: Work, known: HomeFlows | None = None, is_thorough: bool = True
) -> tuple[Model, Search]:
    """Relax, round, and branch only if a tolerance asks for it or there is no plan yet.

    Unless it `is_thorough`, the rounding does not branch at all.
    """
    model = Model(home)
    search = Search(model.program, Simplex(model.program, model.idle_basis, work))
    relaxation = search.relax()
    if known is not None and search.best is None:
        search.improve(model.to_guide(known))
    gap = np.inf
    if home.tolerance is not None:
        # Half is left for rounding, and for an objective that is nearer to 0 than the bound.
        gap = 0.5 * max(home.tolerance, 1e-8) * max(1.0 / model.money, abs(search.bound))
    if relaxation is not None:
        search_briefly(model, search, relaxation, gap, is_thorough)
    is_open = search.best is None and search.bound < np.inf
    if is_open and known is None and (hopeless := lone_conflict(home)):
        if home.site.on_infeasible == "error":
            raise hopeless
        search.bound = np.inf
    may_branch = search.best is None or (search.gap > gap and search.can_branch)
    if search.bound < np.inf and may_branch:
        search.branch(gap)
    return model, search
