"""Commands for a device that cannot charge below a least power, such as a car."""

from __future__ import annotations

from solver.kernels import native
from solver.kernels.policy.bounds import EnergyBounds


def in_whole_steps(
    bounds: EnergyBounds, t: int, order: native.Command, soc: float
) -> native.Command:
    """Ask for no less than the least power, and leave no rest that is too small to charge."""
    power = bounds.site.follow(t, order, soc, bounds.outlook.load(0, t), bounds.outlook.pv(0, t))
    if power <= 0.0:
        return order
    drained, reached = bounds.site.drained(t), soc + bounds.site.stored(t, power)
    smallest = soc + bounds.site.stored(t, bounds.site.least_charge)
    charge_to, store_to = order.charge_to, order.store_to
    if soc < charge_to:
        charge_to = max(charge_to, smallest)
    latest = _highest_stop(bounds, t, reached)
    if reached > latest:
        slack = 1e-9 * bounds.site.capacity
        stop = max(latest, smallest) if latest + slack >= smallest else soc
        is_enough = bounds.floor[t] + drained <= stop <= latest + slack
        charge_to = store_to = stop if is_enough else bounds.ceiling[t] + drained
    charge_to = charge_to if bounds.site.grid_charging else order.charge_to
    return native.with_charging(order, charge_to, store_to)


def _highest_stop(bounds: EnergyBounds, t: int, reached: float) -> float:
    """The most energy that leaves room for the steps which the next floors call for."""
    latest, drained, least_steps = native.INF, bounds.site.drained(t), 0.0
    for later in range(t + 1, bounds.site.count):
        soc = reached - drained
        drained += bounds.site.drained(later)
        if bounds.floor[later] + drained > reached + 1e-9 * bounds.site.capacity:
            least_steps += bounds.site.stored(later, bounds.site.least_charge)
            latest = min(latest, bounds.site.soc_max[later] + drained - least_steps)
            most = bounds.site.window_most(later, soc, bounds.site.soc_max[later])
            most = min(most, bounds.site.power_max[later])
            reached += bounds.site.stored(later, max(most, bounds.site.least_charge))
        elif least_steps > 0.0:
            break
    return latest
