"""Whole homes of several kinds, on real prices, load and PV. Their devices are made up."""

import numpy as np

COUNT, DT = 192, 0.25
HOURS = np.arange(COUNT) * DT


def site(prices, load, pv, rng):
    """Two days from midnight. `prices` are wholesale quarter-hours, the others hours in kW."""
    day = rng.integers(0, len(prices) // 96 - 2)
    wholesale = prices[96 * day : 96 * day + COUNT]
    hours = 24 * rng.integers(0, len(load) // 24 - 3) + HOURS
    load, pv = (np.interp(hours, np.arange(len(values)), values) for values in (load, pv))
    return {
        "load": (load * rng.uniform(0.7, 1.3, COUNT)).round(3),
        "pv": (pv * rng.choice([1, 1, 2])).round(3),
        "dt": DT,
        "buy_price": wholesale + 0.15,
        "sell_price": wholesale if rng.random() < 0.6 else 0.08,
    }


def battery(rng):
    capacity, power = rng.choice([5, 10, 13.5]), rng.choice([2.4, 5])
    return {
        "capacity": capacity,
        "power_min": -power,
        "power_max": power,
        "soc_start": capacity / 2,
        "charge_efficiency": 0.95,
        "discharge_efficiency": rng.choice([0.92, 0.96]),
        "soc_end_value": 0.15,
    }


def car(rng):
    """It is plugged in from the first day until the next morning."""
    arrival, departure = rng.integers(32, 76), rng.integers(120, 136)
    power, needed = np.zeros((2, COUNT))
    power[arrival:departure] = 11
    needed[departure - 1] = rng.integers(30, 48)
    return {
        "capacity": 60,
        "power_min": 0,
        "power_max": power,
        "soc_start": rng.integers(10, 25),
        "soc_min": needed,
        "soc_end_value": 0.12,
        "charge_efficiency": 0.92,
        "min_charge_power": rng.choice([1.38, 4.14]),
    }


def heat_pump(rng):
    cold = np.cos((HOURS - 4) * np.pi / 12)
    return {
        "capacity": 12,
        "power_min": 0,
        "power_max": 2,
        "soc_start": 6,
        "soc_end_value": 0.05,
        "cop": 3.6 - 0.6 * cold,
        "drain": np.clip(2.2 + 1.2 * cold + rng.normal(0, 0.4, COUNT), 0.5, 4).round(2),
    }


def appliance(rng):
    profile = [[2, 2, 0.3, 0.3, 0.3, 0.5, 0.5, 0.3], [1.8, 0.2, 0.2, 1.8, 0.1], [2.4] * 6]
    earliest = int(rng.integers(24, 110))
    return {"profile": profile[rng.integers(3)], "earliest": earliest, "latest": earliest + 59}


def two_batteries(rng):
    small = {"capacity": 4, "power_min": -0.8, "power_max": 1.2, "soc_start": 2, "wear_cost": 0.02}
    losses = {"charge_efficiency": 0.9, "discharge_efficiency": 0.9}
    return {"batteries": [battery(rng), small | losses]}


def battery_and_car(rng):
    return {"batteries": [battery(rng), car(rng)]}


def behind_a_fuse(rng):
    solar_only = battery(rng) | {"grid_charging": False, "grid_discharging": False}
    limits = {"import_limit": 7, "export_limit": 2, "curtail": True}
    return {"batteries": [solar_only, car(rng)]} | limits


def everything(rng):
    batteries = [battery(rng) | {"inverter_limit": 4}, car(rng), heat_pump(rng)]
    peak = {"peak_price": 0.5, "peak_so_far": 4}
    return {"batteries": batteries, "appliances": [appliance(rng)]} | peak


def two_cars(rng):
    tapering = car(rng) | {"taper_from": 40, "taper_power": 3}
    return {"batteries": [battery(rng), car(rng), tapering], "import_limit": 14}


def appliances(rng):
    return {"batteries": [battery(rng)], "appliances": [appliance(rng) for _ in range(3)]}


def on_or_off(rng):
    return {"batteries": [battery(rng), heat_pump(rng) | {"min_charge_power": 2}]}


def cheap_nights(rng):
    """Selling pays more than buying costs at night."""
    night = (HOURS % 24 >= 0.5) & (HOURS % 24 < 5.5)
    tariff = {"buy_price": np.where(night, 0.085, 0.28), "sell_price": 0.15}
    return battery_and_car(rng) | tariff


def flat_tariff(rng):
    own_use = battery(rng) | {"grid_discharging": False}
    waiting = car(rng) | {"power_max": 11, "soc_min": 0, "soc_end_value": 0.27}
    return {"batteries": [own_use, waiting], "buy_price": 0.32, "sell_price": 0.08}


def mixed(rng):
    def sometimes(share, **fields):
        return fields if rng.random() < share else {}

    store = battery(rng) | sometimes(0.3, grid_charging=False) | sometimes(0.3, inverter_limit=5)
    store |= sometimes(0.3, grid_discharging=False) | sometimes(0.3, wear_cost=0.03)
    store |= sometimes(0.2, min_charge_power=0.5, min_discharge_power=0.5)
    store |= sometimes(0.2, taper_from=0.8 * store["capacity"], taper_power=0.5)
    vehicle = car(rng)
    vehicle |= sometimes(0.25, power_min=-vehicle["power_max"], min_discharge_power=1.38)
    heating = [heat_pump(rng) | sometimes(0.4, min_charge_power=0.6)][: rng.integers(2)]
    return (
        {"batteries": [store, vehicle, *heating]}
        | {"appliances": [appliance(rng) for _ in range(rng.integers(3))]}
        | sometimes(0.4, import_limit=rng.choice([6, 9]))
        | sometimes(0.3, export_limit=3, curtail=True)
        | sometimes(0.3, peak_price=rng.choice([0.2, 3]), peak_so_far=rng.choice([2.5, 5]))
    )


KINDS = {
    "two batteries": two_batteries,
    "battery and car": battery_and_car,
    "the same behind a fuse, solar only": behind_a_fuse,
    "battery, car, heat pump, washer, peak price": everything,
    "battery and two cars, one tapering": two_cars,
    "battery and three appliances": appliances,
    "battery and on/off heat pump": on_or_off,
    "battery and car, cheap nights": cheap_nights,
    "battery and car, flat tariff": flat_tariff,
    "any mixture of these, some cars discharging": mixed,
}


def wallbox(rng, **more):
    """It is plugged in from the first morning or afternoon until the next morning."""
    power, least = [(11, 4.14), (7.4, 1.38), (3.7, 1.38), (11, 0)][rng.integers(4)]
    window = {"earliest": int(rng.integers(0, 76)), "latest": int(rng.integers(120, 136))}
    energy = round(rng.uniform(3, 35), 2)
    return {"energy": energy, "power_max": power, "min_power": least} | window | more


def home(kind, prices, load, pv, seed):
    rng = np.random.default_rng(seed)
    return site(prices, load, pv, rng) | KINDS[kind](rng)
