"""Seeded random problems. Half use small round numbers, which breeds ties and zeros."""

import numpy as np


def allocation(rng, most=30):
    """Feasible arguments of `solve_qrap_nc`, with fixed variables and fixed or absent sums."""
    count = int(rng.integers(1, most + 1))
    round_numbers = rng.random() < 0.5

    def draw(low, high, size=count):
        return (
            rng.integers(low, high + 1, size) * 1.0
            if round_numbers
            else rng.uniform(low, high, size)
        )

    inside = draw(-4, 4)
    lower = inside - draw(0, 4) * (rng.random(count) < 0.8)
    upper = inside + draw(0, 4) * (rng.random(count) < 0.8)
    sums = np.cumsum(inside)
    low = sums[:-1] - draw(0, 3, count - 1) * (rng.random(count - 1) < 0.8)
    high = sums[:-1] + draw(0, 3, count - 1) * (rng.random(count - 1) < 0.8)
    absent = rng.choice([0.0, 0.3, 1.0], p=[0.6, 0.3, 0.1])
    low[rng.random(count - 1) < absent] = -np.inf
    high[rng.random(count - 1) < absent] = np.inf
    return draw(1, 3), lower, upper, low, high, float(sums[-1])


def request(rng, most=12, priced=None, quadratic=None):
    """Any combination of the fields of `schedule`. About a third cannot be met."""
    count = int(rng.integers(1, most + 1))
    round_numbers = rng.random() < 0.5

    def number(low, high, step=1.0, size=None):
        value = rng.uniform(low, high, size)
        return np.round(value / step) * step + 0.0 if round_numbers else value

    def series(low, high, step=1.0):
        return number(low, high, step, count if rng.random() < 0.6 else None)

    def maybe(chance, **more):
        if rng.random() < chance:
            fields.update(more)

    capacity = number(0, 8)
    fields = {
        "load": number(-2, 5, size=count),
        "dt": rng.choice([0.25, 0.5, 1.0], count if rng.random() < 0.3 else None),
        "capacity": capacity,
        "power_min": series(-4, 0),
        "power_max": series(0, 4),
        "soc_start": min(number(0, capacity), capacity),
    }
    maybe(0.05, power_min=np.minimum(series(-3, 1), fields["power_max"]))
    maybe(0.5, charge_efficiency=rng.choice([0.5, 0.9, 0.95]))
    maybe(0.5, discharge_efficiency=rng.choice([0.5, 0.9, 0.95]))
    maybe(0.2, drain=series(-0.2, 0.6, 0.25))
    maybe(0.5, pv=series(0, 6))
    maybe(0.4, curtail=True)
    maybe(0.3, target=series(-2, 3))
    maybe(0.2, soc_min=series(0, 0.5, 0.25) * capacity)
    maybe(0.2, soc_max=series(0.5, 1, 0.25) * capacity)
    maybe(0.25, import_limit=series(2, 6))
    maybe(0.25, export_limit=series(0, 6))
    maybe(0.15, grid_charging=False)
    maybe(0.15, grid_discharging=False)
    maybe(0.3, soc_end_value=number(-0.1, 0.4, 0.1))
    if "soc_end_value" not in fields:
        maybe(0.3, soc_end=min(number(0, capacity), capacity))
    if rng.random() < 0.75 if priced is None else priced:
        fields["buy_price"] = series(rng.choice([-0.2, 0.0]), 0.4, 0.1)
        maybe(0.5, sell_price=fields["buy_price"] - number(0, 0.15, 0.1))
        maybe(0.3, sell_price=series(-0.1, 0.3, 0.1))
        maybe(0.3, wear_cost=number(0, 0.1, 0.05))
        maybe(0.25, peak_price=number(0, 1, 0.1), peak_so_far=number(0, 3))
        maybe(0.3 if quadratic is None else quadratic, flatten_weight=rng.choice([1e-9, 0.01, 0.1]))
    return fields


def hardware(rng, most=12, priced=None, quadratic=None, taper=0.25):
    """The same, and any combination of the hardware fields."""
    fields = request(rng, most, priced, quadratic)
    count, capacity = len(fields["load"]), fields["capacity"]
    round_numbers = capacity == round(capacity)

    def share(size=None):
        return rng.integers(0, 5, size) / 4 if round_numbers else rng.random(size)

    if rng.random() < 0.25:
        fields["power_min"] = np.maximum(fields["power_min"], 0)
        fields["cop"] = 0.5 + 4 * share(count if rng.random() < 0.7 else None)
        fields["drain"] = 2 * share(count)
    charging, discharging = np.max(fields["power_max"]), -np.min(fields["power_min"])
    if rng.random() < 0.55:
        fields["min_charge_power"] = charging * (1 if rng.random() < 0.2 else share())
    if rng.random() < 0.45:
        fields["min_discharge_power"] = max(discharging, 0) * share()
    if rng.random() < 0.3:
        fields["inverter_limit"] = 4 * share()
        if rng.random() < 0.2:
            fields["curtail"] = False
    if "peak_price" in fields and rng.random() < 0.6:
        fields["peak_window"] = rng.integers(0, 2, count)
    may_taper = "buy_price" in fields and "flatten_weight" not in fields and capacity > 0
    if may_taper and rng.random() < taper:
        fields |= {"taper_from": 0.8 * capacity * share(), "taper_power": charging * share() / 2}
    if rng.random() < 0.4 and "soc_end" not in fields:
        fields.setdefault("soc_end_value", 0.4 * share())
    return fields


def three_phases(rng, most=12, priced=None, quadratic=None):
    """Any combination of the fields that go with `phases`."""
    fields = (hardware if rng.random() < 0.35 else request)(rng, most, priced, quadratic)
    for name in ("curtail", "inverter_limit", "taper_from", "taper_power"):
        fields.pop(name, None)
    count, round_numbers = len(fields.pop("load")), fields["capacity"] % 1 == 0

    def number(low, high, size=None):
        value = rng.uniform(low, high, size)
        return np.round(2 * value) / 2 + 0.0 if round_numbers else value

    battery = str(rng.choice(["L1", "L2", "L3", "balanced", "free"], p=[0.1, 0.1, 0.1, 0.2, 0.5]))
    fields["phases"] = phases = {"load": number(-1, 2.5, (3, count)), "battery": battery}
    least = max(fields.get("min_charge_power", 0), fields.get("min_discharge_power", 0))
    for chance, name, value in (
        (0.5, "power_limit", max(number(0, 2), least / (1 if "L" in battery else 3))),
        (0.4, "import_limit", number(1, 3)),
        (0.3, "export_limit", number(0, 3)),
        (0.5 * (quadratic is not False), "unbalance_weight", rng.choice([0, 0.02, 0.5, 6])),
    ):
        if rng.random() < chance:
            phases[name] = value
    return fields
