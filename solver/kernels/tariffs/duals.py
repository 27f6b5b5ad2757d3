"""What follows from a battery's multipliers: the proof of a schedule, and its prices."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import corridor, native
from solver.kernels.tariffs import costs, modes

try:
    import cython
except ImportError:
    from solver.kernels import native as cython

# Powers this close count as being at a limit or a kink.
TOUCH = 1e-11


def dual_value(
    model: costs.IntervalCosts, bounds: corridor.Corridor, multipliers: Array, end_value: float
) -> float:
    """The Lagrangian dual: a lower bound for any multipliers, whether or not the cost is convex."""
    chi = native.doubles(multipliers, model.count)
    interval = modes.Modes(model)
    total = 0.0
    with cython.nogil:
        for j in range(model.count):
            interval.cut(j)
            least = native.INF
            for index in range(interval.piece_count):
                cost = interval.pieces[index].cost
                slope = cost.slope - chi[j]
                t = native.lowest_point(slope, cost.curve, 0.0, cost.right - cost.left)
                least = min(least, cost.value - chi[j] * cost.left + t * (slope + t * cost.curve))
            total += least
        total += bounds.window_value(chi, end_value)
    return total


def fill_power_gains(
    model: costs.IntervalCosts, flows: Array, multipliers: Array, gains: Array
) -> None:
    """Per interval, what a kW less (first row) and a kW more (second row) of power would save.

    The unbalance does not count here. `battery/hardware_prices.py` adds its slope to the prices.
    """
    count = model.count
    rows, chi = native.doubles(flows, 4 * count), native.doubles(multipliers, count)
    out = native.doubles(gains, 2 * count)
    for j in range(count):
        power, grid, curtailed = rows[j], rows[2 * count + j], rows[3 * count + j]
        near = _nearness(model, j, power)
        # The kW comes from the grid or from a change in curtailment, whichever is better.
        saved, paid = -native.INF, native.INF
        if grid > model.grid_low[j] + near:
            saved = model.grid_price(j, grid, grid > near, False)
        if grid < model.grid_high[j] - near:
            paid = model.grid_price(j, grid, grid >= -near, False)
        if curtailed < model.spare[j] - near:
            saved = max(saved, 0.0)
        if curtailed > near:
            paid = min(paid, 0.0)
        out[j] = model.dt[j] * max(saved - _worth(model, j, chi[j], power > near), 0.0)
        out[count + j] = model.dt[j] * max(_worth(model, j, chi[j], power >= -near) - paid, 0.0)


def fill_grid_gains(
    model: costs.IntervalCosts, flows: Array, multipliers: Array, movable: Array, gains: Array
) -> None:
    """The same for a kW less and a kW more at the meter, if the limits there allowed it.

    The rows of `movable` are 1 where the battery's power may fall, and where it may rise.
    """
    count = model.count
    rows, chi = native.doubles(flows, 4 * count), native.doubles(multipliers, count)
    may_move, out = native.doubles(movable, 2 * count), native.doubles(gains, 2 * count)
    for j in range(count):
        power, grid, curtailed = rows[j], rows[2 * count + j], rows[3 * count + j]
        near = _nearness(model, j, power)
        paid = 0.0 if curtailed > near else native.INF
        earned = 0.0 if curtailed < model.spare[j] - near else -native.INF
        if may_move[j]:
            paid = min(paid, _worth(model, j, chi[j], power > near))
        if may_move[count + j]:
            earned = max(earned, _worth(model, j, chi[j], power >= -near))
        saved = model.grid_price(j, grid, grid > near, False)
        price = model.grid_price(j, grid, grid >= -near, False)
        out[j] = model.dt[j] * max(saved - paid, 0.0)
        out[count + j] = model.dt[j] * max(earned - price, 0.0)


def fill_cap_gains(
    model: costs.IntervalCosts, flows: Array, multipliers: Array, gains: Array
) -> None:
    """Per interval, what raising the cap by a kW would save."""
    count = model.count
    rows, chi = native.doubles(flows, 4 * count), native.doubles(multipliers, count)
    out = native.doubles(gains, count)
    for j in range(count):
        power, grid, curtailed = rows[j], rows[2 * count + j], rows[3 * count + j]
        near = _nearness(model, j, power)
        gain = 0.0
        if grid > model.cap + near:
            gain = model.cap_price[j]
        elif model.cap - near <= grid < model.grid_high[j] - near:
            price = model.grid_price(j, grid, True, False)
            if model.phases is not None:
                beyond = model.phases.cost_from(j, power + near)  # Past a kink that is touched.
                price += native.slope_at(beyond, power)
            if power < model.power_high[j] - near:
                gain = model.dt[j] * (_worth(model, j, chi[j], power >= -near) - price)
            if curtailed < model.spare[j] - near:
                gain = max(gain, -model.dt[j] * price)
        out[j] = native.clip(gain, 0.0, model.cap_price[j])


def _worth(model: costs.IntervalCosts, j: int, multiplier: float, charging: bool) -> float:
    """The value of a kWh on the grid side of the battery."""
    if charging:
        return multiplier * model.gain[j]
    return multiplier / model.discharge_efficiency + model.wear


def _nearness(model: costs.IntervalCosts, j: int, power: float) -> float:
    span = model.power_high[j] - model.power_low[j]
    return TOUCH * (span + native.fabs(power) + native.fabs(model.net[j]) + model.spare[j])
