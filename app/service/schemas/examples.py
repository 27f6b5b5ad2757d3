"""The requests that "Try it out" starts from."""

_HOME = {"dt": 1, "capacity": 4, "power_min": -3, "power_max": 3, "soc_start": "50%"}

_DAY_LOAD = [0.3, 0.3, 0.9, 0.5, 0.6, 1.2, 2.4, 0.8]
_DAY_PV = [0, 0, 0.4, 2.6, 2.9, 1.0, 0, 0]
_CHEAP_NIGHTS = {"00:00": 0.09, "06:00": 0.29}

CONTROL = {
    "A meter's history and a tariff": {
        "start": "2026-06-01T00:00:00+02:00",
        "horizon": "12h",
        "history": {"dt": "3h", "load": _DAY_LOAD * 2, "pv": _DAY_PV + [pv / 4 for pv in _DAY_PV]},
        "buy_price": _CHEAP_NIGHTS,
        "sell_price": 0.05,
        "charge_efficiency": 0.95,
        "discharge_efficiency": 0.95,
        **_HOME,
    },
    "A battery and a car behind one fuse": {
        **_HOME,
        "start": "2026-06-01T18:00:00+02:00",
        "horizon": "14h",
        "history": {"dt": "3h", "load": _DAY_LOAD * 2, "appliances": [0] * 16},
        "buy_price": _CHEAP_NIGHTS,
        "import_limit": 11,
        "appliances": [
            {"id": "car", "energy": 24, "power_max": 11, "min_power": 4.2, "latest": "07:00"}
        ],
    },
    "A cloudy, a likely and a sunny forecast": {
        "load": [0.6, 0.5, 1.5, 2.8],
        "scenarios": [
            {"pv": [0.4, 0.3, 0.1, 0], "weight": 0.25},
            {"pv": [2.0, 1.6, 0.5, 0], "weight": 0.5},
            {"pv": [3.4, 2.8, 1.2, 0], "weight": 0.25},
        ],
        "buy_price": [0.14, 0.2, 0.38, 0.41],
        **_HOME,
    },
}
SAVINGS = {
    "Two sizes over a week": {
        "start": "2026-06-01T00:00:00+02:00",
        "dt": "1h",
        "load": {"2026-06-01T00:00:00+02:00": 0.5, "2026-06-04T12:00:00+02:00": 0.7},
        "pv": {"08:00": 0.8, "11:00": 2.6, "15:00": 1.0, "18:00": 0},
        "buy_price": _CHEAP_NIGHTS,
        "sell_price": 0.05,
        "capacity": [5, 10],
        "charge_efficiency": 0.95,
        "discharge_efficiency": 0.95,
        "battery_cost": 400,
    },
    "Two tariffs, without a battery and with one": {
        "start": "2026-06-01T00:00:00+02:00",
        "dt": "1h",
        "load": {"2026-06-01T00:00:00+02:00": 0.5, "2026-06-04T12:00:00+02:00": 0.7},
        "tariffs": [
            {"name": "Flat", "buy_price": 0.24, "standing_charge": "12/month"},
            {"name": "Cheap nights", "buy_price": _CHEAP_NIGHTS, "standing_charge": "15/month"},
        ],
        "capacity": [5, 10],
        "battery_cost": 400,
    },
}
SCHEDULE = {
    "Flatten a load": {"load": [1, 5, 1, 5], **_HOME},
    "A tariff, PV and losses": {
        "start": "2026-06-01T11:00:00+02:00",
        "load": [0.5, 0.8, 0.6, 0.5, 0.7, 1.5, 2.8, 2.2],
        "pv": [3.6, 4.0, 3.9, 3.2, 2.4, 1.4, 0.5, 0],
        "buy_price": [0.18, 0.12, 0.11, 0.14, 0.2, 0.27, 0.38, 0.41],
        "sell_price": [0.03, -0.02, -0.03, 0, 0.05, 0.1, 0.2, 0.22],
        "charge_efficiency": 0.95,
        "discharge_efficiency": 0.95,
        "curtail": True,
        **_HOME,
    },
    "Forecasts as their services deliver them": {
        "start": "2026-06-01T16:00:00+02:00",
        "load": [0.6, 1.5, 2.8],
        "pv": {
            "series": [["2026-06-01T16:00+02:00", 2400], ["2026-06-01T19:00+02:00", 0]],
            "unit": "W",
            "instants": True,
        },
        "buy_price": {
            "series": [
                {"start": f"2026-06-01T{hour}:00:00Z", "price": price}
                for hour, price in ((14, 42.1), (15, 95.0), (16, 188.4))
            ],
            "unit": "EUR/MWh",
            "multiply": 1.21,
            "add": 0.12,
        },
        "sell_price": {"06:00": 0.04, "17:00": 0.08},
        **_HOME,
    },
    "A battery on one of three phases, behind 25 A fuses": {
        "phases": {
            "load": [[0.4, 0.6, 0.5, 0.3], [3.5, 6.2, 4.1, 2.0], [0.2, 0.9, 1.1, 0.2]],
            "battery": "L2",
            "import_limit": "25A",
        },
        "buy_price": [0.12, 0.2, 0.38, 0.14],
        **_HOME,
    },
    "The closest plan under a grid limit": {
        "load": [1, 1, 9, 2],
        "import_limit": 5,
        "on_infeasible": "closest",
        **_HOME,
    },
}
TABLE = "time,load (kW)\n" + "".join(
    f"2026-06-01 {hour}:00,{load}\n" for hour, load in zip(range(17, 21), (1, 5, 1, 5), strict=True)
)
FLEET = {
    "A whole home under prices": {
        "start": "2026-06-01T17:00:00+02:00",
        "dt": 1,
        "load": [1.5, 2.8, 2.2, 1.0, 0.6, 0.4],
        "buy_price": [0.27, 0.38, 0.41, 0.3, 0.18, 0.12],
        "import_limit": 9,
        "batteries": [
            {"id": "home", "capacity": 4, "power_min": -3, "power_max": 3, "soc_start": "50%"},
        ],
        "appliances": [
            {"id": "car", "energy": 10, "power_max": 11, "min_power": 4.1, "latest": "23:00"},
            {"id": "dishwasher", "profile": [1.2, 0.4], "latest": "2026-06-01T22:00:00+02:00"},
        ],
    },
    "Flatten a load with a battery and a car": {
        "load": [6, 9, 3, 2],
        "dt": 1,
        "batteries": [
            {"id": "home", "capacity": 4, "power_min": -3, "power_max": 3, "soc_start": 2},
            {
                "id": "car",
                "capacity": 50,
                "power_min": 0,
                "power_max": [0, 7, 7, 7],
                "soc_start": 30,
                "soc_end": 38,
            },
        ],
    },
}
ALLOCATION = {
    "Three variables": {
        "weights": [1, 2, 1],
        "lower": [0, 0, 0],
        "upper": [4, 4, 4],
        "nested_lower": [None, None],
        "nested_upper": [1, 4],
        "total": 8,
    }
}
