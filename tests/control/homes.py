"""Invented homes with habits and weather, so that a forecast is useful but wrong."""

import numpy as np

from benchmarks.living import Home

BATTERY = {"dt": 1.0, "capacity": 10.0, "power_min": -5.0, "power_max": 5.0}
LOSSY = BATTERY | {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}


def evenings(days):
    """1.4 kW from 17:00 to 22:00, and otherwise 0.4 kW."""
    return np.where((hours_of(days) >= 17) & (hours_of(days) < 22), 1.4, 0.4)


def from_hour(hour, days=14, **fields):
    """A request at this hour of 10 February, on a tariff of 0.10 until 06:00 and then 0.30."""
    prices = np.where(hours_of(3) < 6, 0.1, 0.3)[hour : hour + 36]
    history = {"load": evenings(days + 1)[: 24 * days + hour]}
    home = {"start": f"2026-02-10T{hour:02}:00", "buy_price": prices, "history": history}
    return LOSSY | home | {"sell_price": 0.05, "soc_start": 5} | fields


def hours_of(days, dt=1.0):
    return np.arange(round(24 * days / dt)) * dt % 24


def habits(days, dt=1.0):
    hours = hours_of(days, dt)
    return 0.3 + 0.8 * np.exp(-((hours - 7) ** 2) / 2) + 1.8 * np.exp(-((hours - 19) ** 2) / 5)


def clear_sky(days, dt=1.0):
    return 4.0 * np.maximum(np.sin((hours_of(days, dt) - 6) / 12 * np.pi), 0.0).round(9)


def measured(seed, days, dt=1.0):
    rng, per_day = np.random.default_rng(seed), round(24 / dt)
    load = habits(days, dt) * rng.uniform(0.5, 1.5, days * per_day)
    clouds = rng.uniform(0.1, 1.0, days).repeat(per_day) * rng.uniform(0.7, 1.0, days * per_day)
    return load * rng.uniform(0.8, 1.2, days).repeat(per_day), clear_sky(days, dt) * clouds


def cheap_nights(days, dt=1.0):
    return np.where(hours_of(days, dt) < 5, 0.09, 0.29)


def wholesale(seed, days, dt=1.0):
    hours, rng = hours_of(days, dt), np.random.default_rng(seed)
    shape = 0.08 + 0.12 * np.exp(-((hours - 19) ** 2) / 6) - 0.05 * np.exp(-((hours - 13) ** 2) / 8)
    return shape * rng.uniform(0.6, 1.6, days).repeat(round(24 / dt)) + rng.uniform(
        0, 0.02, len(hours)
    )


def home(seed, battery=LOSSY, days=30, sun=1.0, **series):
    load, pv = measured(seed, days)
    series = {name: np.full(len(load), values) for name, values in series.items()}
    return Home(load, sun * pv, battery, series, warm_up=14)
