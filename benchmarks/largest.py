"""Requests at the default limits of each route. They differ in what takes the memory."""

from functools import cached_property

import numpy as np

from benchmarks import instances
from benchmarks.service import as_body
from flatwatt.limits import Limits
from tests.tables.writers import xlsx

BATTERY = "capacity=20&power_min=-4&power_max=4&soc_start=10"
START = "2026-01-01T00:00Z"
SIZES = 20


def timestamps(count, minutes, first="2026-01-01T00:00"):
    times = np.datetime64(first) + np.arange(count) * np.timedelta64(minutes, "m")
    return [f"{time}Z" for time in times]


class Largest:
    """Each method gives a path below /v1/ and a body. `load` is that of about 40 homes."""

    def __init__(self, load):
        self._rng, count = np.random.default_rng(1), Limits.max_intervals
        self._load = np.resize(load, count) + self._rng.normal(0, 1, count)
        self._home = (self._load / 40).round(3)
        self._prices = self._rng.normal(0.05, 0.1, count).round(4)
        self._pv = self._rng.uniform(0, 90, count)

    def schedule_plain(self):
        return "schedule", as_body(instances.battery_request(self._load, "Small", 0.5))

    @cached_property
    def _lossy(self):
        fields = instances.battery_request(self._load, "Small", 0.5)
        fields |= {"charge_efficiency": 0.9, "curtail": True, "start": START, "pv": self._pv}
        fields |= {"buy_price": self._prices, "sell_price": self._prices + 0.01}
        return fields | {"flatten_weight": 0.001, "target": self._rng.normal(0, 1, len(self._pv))}

    def schedule_nonconvex(self):
        return "schedule", as_body(self._lossy)

    def schedule_peak_price(self):
        return "schedule", as_body(self._lossy | {"peak_price": 10, "capacity": 200})

    def schedule_least_powers(self):
        return "schedule", as_body(self._lossy | {"min_charge_power": 2, "min_discharge_power": 1})

    def schedule_relaxed(self):
        conflict = {"import_limit": 0, "soc_min": 19, "on_infeasible": "closest"}
        return "schedule", as_body(self._lossy | conflict)

    def schedule_records(self):
        pairs = zip(timestamps(len(self._home), 15), self._home, strict=True)
        records = [{"start": time, "value": value} for time, value in pairs]
        return f"schedule?{BATTERY}", as_body({"load": records})

    def schedule_table(self):
        pairs = zip(timestamps(len(self._load), 15), self._load, strict=True)
        rows = "".join(f"{time},{value}\n" for time, value in pairs)
        return f"schedule?{BATTERY}", f"time,load\n{rows}".encode()

    def schedule_workbook(self):
        pairs = zip(timestamps(len(self._load), 15), self._load.tolist(), strict=True)
        return f"schedule?{BATTERY}", xlsx(Meter=[("time", "load (kW)"), *pairs])

    def _household(self, count):
        fields = {"dt": 0.25, "start": START, "load": self._home[:count]}
        fields |= {"pv": (self._pv[:count] / 40).round(3), "buy_price": self._prices[:count] + 0.2}
        return fields | {"sell_price": self._prices[:count]}

    def control_history(self):
        count, past = Limits.max_control_intervals, 28 * 24 * 60
        times = timestamps(past, 1, "2025-12-04T00:00")
        values = self._home[:past].tolist()
        records = [{"start": t, "mean": value} for t, value in zip(times, values, strict=True)]
        fields = instances.battery_request(None, "Small", 0.5) | self._household(count)
        fields |= {"dt": "10min", "peak_price": 10, "history": {"load": records, "pv": records}}
        return "control", as_body(fields)

    def control_scenarios(self):
        count = Limits.max_control_intervals
        days = [{"load": load} for load in self._home[: 64 * count].reshape(64, count)]
        fields = instances.battery_request(None, "Small", 0.5) | self._household(count)
        return "control", as_body(fields | {"peak_price": 10, "scenarios": days})

    def savings_sizes(self):
        fields = self._household(Limits.max_savings_work // SIZES) | {"charge_efficiency": 0.9}
        return "savings", as_body(fields | {"capacity": list(range(1, SIZES + 1))})

    def savings_years(self):
        sizes = Limits.max_savings_work // Limits.max_intervals
        fields = self._household(Limits.max_intervals) | {"charge_efficiency": 0.9}
        return "savings", as_body(fields | {"capacity": list(range(1, sizes + 1))})

    def savings_series(self):
        fields = self._household(Limits.max_intervals) | {"charge_efficiency": 0.9}
        return "savings", as_body(fields | {"capacity": [5, 10], "series": True})

    def fleet_flattening(self):
        batteries = instances.unlike_batteries(Limits.max_fleet_size // 100, 100, 0.25, self._rng)
        fields = {"load": 250 * self._load[:100], "dt": 0.25, "batteries": batteries}
        return "fleet", as_body(fields)

    def fleet_home(self):
        count = Limits.max_home_size // Limits.max_home_devices
        devices = instances.unlike_batteries(Limits.max_home_devices, count, 0.25, self._rng)
        batteries = [own | {"min_charge_power": 1.4, "charge_efficiency": 0.9} for own in devices]
        fields = self._household(count) | {"import_limit": 25, "tolerance": 0}
        return "fleet", as_body(fields | {"batteries": batteries})

    def allocate(self):
        names = ("weights", "lower", "upper", "nested_lower", "nested_upper", "total")
        drawn = instances.synthetic_allocation(Limits.max_intervals, self._rng)
        return "allocate", as_body({n: np.round(v, 9) for n, v in zip(names, drawn, strict=True)})


NAMES = [name for name in vars(Largest) if not name.startswith("_")]
