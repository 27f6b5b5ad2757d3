"""Random small homes, in which every field turns up beside every other."""

import numpy as np


def random_home(seed, longest=10):
    """Round numbers make ties and exact fits common."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, longest + 1))
    digits = int(rng.choice([0, 1, 3]))

    def number(low, high):
        return round(float(rng.uniform(low, high)), digits)

    def series(low, high):
        return (
            number(low, high) if rng.random() < 0.4 else rng.uniform(low, high, count).round(digits)
        )

    def some(share, **fields):
        return fields if rng.random() < share else {}

    def battery():
        capacity, power = number(1, 12), number(1, 5)
        plugged = power * np.maximum(rng.random(count) < 0.7, np.arange(count) == 0)
        own = {"capacity": capacity, "soc_start": number(0, int(capacity)), "power_max": power}
        own |= {"power_min": -number(1, 5)} | some(0.3, power_max=plugged)
        if rng.random() < 0.4:
            own |= {"power_min": 0} | some(0.4, cop=series(1, 4))
        else:
            own |= some(0.25, min_discharge_power=-own["power_min"] * rng.choice([0.3, 0.5, 1]))
        if rng.random() < 0.05:
            forced = np.arange(count) == rng.integers(count)
            own["power_min"] = np.where(
                forced, 0.2 * np.asarray(own["power_max"]), own["power_min"]
            )
        own |= some(0.4, min_charge_power=power * rng.choice([0.3, 0.5, 1]))
        own |= some(0.5, charge_efficiency=0.9) | some(0.4, discharge_efficiency=0.8)
        own |= some(0.2, taper_from=capacity / 2, taper_power=power * rng.choice([0, 0.25]))
        own |= some(0.2, drain=series(-0.3, 1.2)) | some(0.25, wear_cost=0.03)
        own |= some(0.2, soc_min=series(0, 1) * capacity * 0.5)
        own |= some(0.15, soc_max=capacity * (0.5 + 0.5 * series(0, 1)))
        own |= some(0.2, grid_charging=False) | some(0.2, grid_discharging=False)
        end = some(0.55, soc_end_value=rng.choice([0, 0.1, 0.2, 0.3, -0.1]))
        return own | (end or some(0.4, soc_end=number(0, int(capacity))))

    def appliance():
        length = int(rng.integers(1, min(count, 3) + 1))
        earliest = int(rng.integers(0, count - length + 1))
        latest = int(rng.integers(earliest + length - 1, count))
        profile = [number(-0.5, 3) for _ in range(length)]
        return {"profile": profile} | some(0.5, earliest=earliest, latest=latest)

    appliances = [appliance() for _ in range(rng.choice([0, 0, 1, 2]))]
    batteries = [battery() for _ in range(rng.choice([0 if appliances else 1, 1, 2, 2, 3]))]
    if batteries:
        batteries[-1] |= some(0.25, inverter_limit=number(1, 5))
    request = {
        "load": rng.uniform(-1, 4, count).round(digits),
        "dt": rng.choice([0.25, 0.5, 1.0], count) if rng.random() < 0.3 else rng.choice([0.25, 1]),
        "buy_price": series(rng.choice([-2, 1]), 4) / 10,
        "batteries": batteries,
        "appliances": appliances,
    }
    request |= some(0.7, sell_price=series(rng.choice([-2, 0]), rng.choice([1, 3])) / 10)
    request |= some(0.6, pv=series(0, 6)) | some(0.35, curtail=bool(rng.random() < 0.8))
    request |= some(0.3, import_limit=series(2, 8)) | some(0.25, export_limit=series(0, 6))
    peak = {"peak_price": rng.choice([0.05, 0.5])} | some(0.5, peak_so_far=number(0, 4))
    return request | some(0.3, **peak, **some(0.4, peak_window=rng.integers(0, 2, count)))


def random_home_with_cars(seed, longest=10):
    """One or two appliances with an energy. In half the homes they are the only devices."""
    request, rng = random_home(seed, longest), np.random.default_rng([1, seed])
    count, digits = len(request["load"]), int(rng.choice([0, 1, 3]))

    def car():
        power = round(rng.uniform(1, 7), digits)
        earliest, latest = sorted(rng.integers(0, count, 2).tolist())
        own = {"power_max": power, "min_power": power * rng.choice([0, 0.2, 0.6, 1])}
        if rng.random() < 0.3:
            own["power_max"] = power * rng.choice([0, 0.5, 1, 1], count)
            own["power_max"][0] = power
        if rng.random() < 0.5:
            own |= {"earliest": earliest, "latest": latest}
        intervals = own.get("latest", count - 1) + 1 - own.get("earliest", 0)
        fitting = power * np.mean(request["dt"]) * intervals
        return own | {"energy": round(fitting * rng.uniform(0, 1.05) ** 2, digits)}

    if rng.random() < 0.5:
        request |= {"batteries": [], "appliances": []}
    appliances = request["appliances"] + [car() for _ in range(rng.choice([1, 1, 2]))]
    return request | {"appliances": [appliances[k] for k in rng.permutation(len(appliances))]}


def whole_home(seed):
    """Three hours in whole numbers and without losses. Some best plan then has whole powers."""
    rng = np.random.default_rng(seed)

    def whole(low, high, size=None):
        return rng.integers(low, high + 1, size).tolist()

    def some(share, **fields):
        return fields if rng.random() < share else {}

    def battery():
        own = {"capacity": 4, "soc_start": whole(0, 4), "power_min": -whole(0, 2), "power_max": 2}
        own |= some(0.4, min_charge_power=2) | some(0.3, wear_cost=0.05)
        own |= some(0.3 * (own["power_min"] == -2), min_discharge_power=2)
        own |= some(0.3, soc_min=whole(0, 3, 3)) | some(0.2, soc_max=whole(3, 4, 3))
        own |= some(0.2, grid_charging=False) | some(0.2, grid_discharging=False)
        return own | (some(0.5, soc_end_value=whole(0, 3) / 10) or {"soc_end": whole(0, 4)})

    request = {"load": whole(0, 3, 3), "pv": whole(0, 2, 3), "dt": 1}
    request |= {"buy_price": np.divide(whole(-1, 4, 3), 10), "sell_price": whole(-1, 2) / 10}
    request |= some(0.5, import_limit=whole(1, 4)) | some(0.3, export_limit=whole(0, 1))
    appliances = [{"profile": whole(1, 2, 2)}][: whole(0, 1)]
    return request | {"batteries": [battery(), battery()], "appliances": appliances}
