"""Appliances with an energy take turns, each planning against all the others.

That tidies any plan. For a home that has no other devices it also makes one, without HiGHS.
"""

import math
from dataclasses import replace

import numpy as np

from solver.arrays import Array
from solver.battery.engines import plan_without_gaps
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.battery.profile import measure_with_cost
from solver.home.appliances import EnergyAppliance
from solver.home.charging import Charging, Meter, at_once, cheapest_start
from solver.home.problem import Home, HomeFlows, HomeShortfall
from solver.home.replay import HomePlan, Replayed, replay
from solver.home.rounding import CLOSE

# A miss below this share of a limit is rounding.
NO_MISS = 1e-10
# The lowest peak at which the energy fits is found to 2**-HALVINGS of the highest.
HALVINGS = 10
# Then higher peaks are tried, at these shares of the way to the highest that could pay. With more
# appliances, fewer are tried.
HIGHER_PEAKS = (0.3, 0.1, 0.6, 0.03)
# The pieces that the kernels may keep for the bound.
BOUND_WORK = 4_000


def tidied(home: Home, plan: Replayed) -> Replayed:
    """A plan that costs no more, but for `start_cost`, in few and early runs."""
    turns = [(_start_turn, k) for k, own in enumerate(home.profile_appliances) if own.is_eager]
    turns += [(_turn, row) for row in _queue(home)]
    for turn, row in turns:
        meter = _meter(home, max(home.site.peak_of(plan.grid), home.site.peak_so_far))
        flows = turn(home, meter, plan.flows.powers, plan.flows.firsts, row)
        if (other := replay(home, flows)).is_valid:
            plan = other
    return plan


def plan_by_turns(home: Home) -> HomePlan:
    """For a home of only such appliances. Where limits conflict, it misses them by little."""
    site, powers = home.site, _at_once(home, math.inf)
    missed = _beyond("import_limit", site.net_load - site.import_limit, site.net_load)
    for row, own in home.energy_appliances.items():
        if (amount := own.energy - float(powers[row] @ home.dt)) > NO_MISS * own.energy:
            missed.append(HomeShortfall("energy", own.due, amount, *home.owner_of(row)))
    home = home.giving_way(missed)
    pooled = _pooled(home)
    relaxed = plan_without_gaps(pooled, BOUND_WORK)
    if site.peak_price:
        flows = _under_a_peak(home, pooled, relaxed, powers)
    else:
        flows = _round(home, math.inf, powers)
    if len(powers) > 1:
        peak = max(site.peak_of(home.grid(flows)), site.peak_so_far)
        flows = _round(home, peak, flows.powers)
    grid = home.grid(flows)
    exported = _beyond("export_limit", -grid - site.export_limit, grid)
    missed = sorted(missed + exported, key=lambda miss: (miss.constraint == "energy", miss.index))
    return HomePlan(replay(home.giving_way(exported), flows), relaxed.lower_bound, 1, missed)


def _under_a_peak(home: Home, pooled: BatteryProblem, relaxed: Plan, unheld: Array) -> HomeFlows:
    """Begin at the peak of the relaxation. Least powers may call for a higher one."""
    site, needs = home.site, np.array([own.energy for own in home.energy_appliances.values()])
    values = np.array([own.end_value for own in home.stores])

    def start_under(peak: float) -> Array | None:
        powers = _at_once(home, peak)
        return powers if (powers @ home.dt >= needs * (1.0 - NO_MISS)).all() else None

    def plan_under(peak: float, start: Array) -> tuple[float, HomeFlows]:
        flows = _round(home, peak, start)
        bill = measure_with_cost(site, home.grid(flows), 0.0).cost or 0.0
        return bill - float(values @ flows.powers @ home.dt), flows

    peak = low = max(site.peak_of(relaxed.flows[2]), site.peak_so_far)
    if (start := start_under(peak)) is None:
        start, peak = unheld, max(site.peak_of(site.net_load + unheld.sum(axis=0)), low)
        for _ in range(HALVINGS):
            if (found := start_under(middle := 0.5 * (low + peak))) is None:
                low = middle
            else:
                start, peak = found, middle
    cost, best = plan_under(peak, start)
    if cost > relaxed.lower_bound + CLOSE:
        energy_alone = plan_without_gaps(replace(pooled, peak_price=0.0), BOUND_WORK).lower_bound
        highest = site.peak_of(site.net_load + site.curtailable + pooled.power_max)
        for share in HIGHER_PEAKS[: max(len(HIGHER_PEAKS) // len(needs) ** 2, 1)]:
            paying = site.peak_so_far + (cost - energy_alone) / site.peak_price / site.kilo
            if (span := min(paying, highest) - peak) > 0.0:
                other = plan_under(peak + share * span, start)
                cost, best = other if other[0] < cost else (cost, best)
    return best


def _meter(home: Home, peak: float) -> Meter:
    site = home.site
    counts = np.broadcast_to(site.peak_window * site.peak_price > 0.0, len(home.load))
    return Meter(site, np.minimum(site.import_limit, np.where(counts, peak, math.inf)))


def _queue(home: Home) -> dict[int, EnergyAppliance]:
    """Whoever is due first has the first choice, so the order of the request does not matter."""
    return dict(sorted(home.energy_appliances.items(), key=lambda entry: entry[1].due))


def _at_once(home: Home, peak: float) -> Array:
    """A first plan, in which whoever is due first gets its energy first."""
    free = _meter(home, peak).ceiling - home.site.net_load
    queue = list(_queue(home).items())
    powers = np.empty((len(queue), len(free)))
    for rank, (row, own) in enumerate(queue, 1):
        wanted = sum(other.power_limit for _, other in queue[rank:])
        powers[row] = at_once(own, free, wanted, home.dt)
        free = free - powers[row]
    return powers


def _round(home: Home, peak: float, powers: Array) -> HomeFlows:
    meter = _meter(home, peak)
    for row in _queue(home):
        flows = _turn(home, meter, powers, [], row)
        powers = flows.powers
    return flows


def _turn(home: Home, meter: Meter, powers: Array, firsts: list[int], row: int) -> HomeFlows:
    powers, known = powers.copy(), powers[row]
    powers[row] = 0.0
    rest = home.grid(HomeFlows(powers, np.zeros(len(known)), firsts))
    powers[row] = Charging(home.energy_appliances[row], meter, rest, home.dt).better_than(known)
    return HomeFlows(powers, meter.curtailed(rest + powers[row]), firsts)


def _start_turn(home: Home, meter: Meter, powers: Array, firsts: list[int], row: int) -> HomeFlows:
    own, count = home.profile_appliances[row], len(home.load)
    rest = home.grid(HomeFlows(powers, np.zeros(count), firsts)) - own.power(firsts[row], count)
    first = cheapest_start(own, meter, rest, home.dt, firsts[row])
    curtailed = meter.curtailed(rest + own.power(first, count))
    return HomeFlows(powers, curtailed, [*firsts[:row], first, *firsts[row + 1 :]])


def _pooled(home: Home) -> BatteryProblem:
    """One battery without a least power, which can do all that the appliances can."""
    stores, site = home.stores, home.site
    capacity = sum(own.capacity for own in stores)
    may_overflow = np.any(site.net_load + site.curtailable < -site.export_limit)
    return replace(
        stores[0],
        capacity=capacity,
        power_max=sum(own.power_max for own in stores),
        min_charge_power=0.0,
        soc_min=sum(own.soc_min for own in stores),
        soc_max=capacity,
        soc_end_value=max(own.soc_end_value for own in stores),
        export_limit=math.inf if may_overflow else site.export_limit,
    )


def _beyond(limit: str, amounts: Array, grid: Array) -> list[HomeShortfall]:
    where = np.flatnonzero(amounts > NO_MISS * np.abs(grid).max()).tolist()
    return [HomeShortfall(limit, index, amounts.item(index), None) for index in where]
