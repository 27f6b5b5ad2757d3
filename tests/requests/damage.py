"""Real feeds, damaged as a string of bytes directs, and what must hold for whatever comes of it."""

import json
import warnings
from contextlib import suppress
from datetime import datetime
from itertools import chain, repeat

import numpy as np

from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.choose_horizon import Defaults
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.requests.numbers import Numbers
from flatwatt.requests.warnings import warnings_on_schedule
from flatwatt.series.delivered import Delivered, is_delivered
from solver import InvalidInput
from solver.battery.rules import read_problem
from solver.fields import Field
from tests.requests.feeds import POWER_FEEDS, PRICE_FEEDS
from tests.requests.reading import bare, hourly, local, unix

LIMITS = Limits(max_intervals=300)
DECLARED = SCHEDULE_FIELDS | {"horizon": Field("number", "", None, quantity="time")}
FEEDS = [*PRICE_FEEDS.values(), *POWER_FEEDS.values(), hourly(range(26)), {"00:30": 1, "5:00": 0}]
PERIODS = [
    {"from": "22:00", "to": "01:30", "days": ["mon-fri", "2026-02-10"], "months": [2], "add": 1},
    {"from": bare(1), "to": local(3), "timezone": "Australia/Sydney", "value": 1},
]
FEEDS += [{"series": series, "periods": PERIODS} for series in (1, [1] * 4, *FEEDS[-2:])]
VALUES = [
    *(None, True, "", [], {}, [[]], [{}], 0, -1, 0.25, 1e-7, 2, 1e15, 1e308, 10**40, float("nan")),
    *("50%", "PT30M", "2h", "100d", "unavailable", "Wh", "W", "ct/kWh", "price", "value", "end"),
    *("repeat", "hold", "zero", "Europe/Vienna", "Africa/Monrovia", "-19:59", [1, 2], {"level": 1}),
    *(local(0), local(0.9), local(1), local(-30), bare(2), unix(0) + 1, unix(1) - 1, 9.9e12),
    *(
        "1900-01-01T00:00+23:59",
        "2999-12-31T23:59:59-23:59",
        "2026-10-25T02:30",
        "1950-01-01 00:00",
    ),
]
KEYS = [
    *("series", "key", "where", "unit", "multiply", "add", "instants", "extend", "stamps"),
    *(
        "timezone",
        "start",
        "end",
        "period",
        "value",
        "utc_offset_seconds",
        "align",
        "dt",
        "horizon",
    ),
    *("periods", "gaps", "from", "to", "days", "months"),
    *("load", "soc_max", "12:00", "", local(2), local(0.5), bare(1), str(unix(3))),
]
NAMES = ("buy_price", "load", "pv", "soc_min", "peak_window")


def damaged(data):
    numbers = chain(data, repeat(0))

    def pick(options):
        return options[next(numbers) % len(options)]

    def new_value():
        kind = next(numbers) % 8
        if kind == 0:
            return bytes(next(numbers) for _ in range(next(numbers) % 26)).decode("latin-1")
        return json.loads(json.dumps(pick(FEEDS if kind == 1 else VALUES)))

    feed = json.loads(json.dumps(pick(FEEDS)))
    request = {"load": [1] * 4, "dt": 1, "start": local(0), "capacity": 9}
    request[name := pick(NAMES)] = (
        {"series": feed} if next(numbers) % 2 and "periods" not in feed else feed
    )
    for _ in range(next(numbers) % 6):
        node = request[name] if next(numbers) % 4 and name in request else request
        for _ in range(next(numbers) % 7 if isinstance(node, dict | list) else 0):
            children = list(node.values() if isinstance(node, dict) else node)
            node = pick([child for child in children if isinstance(child, dict | list)] or [node])
        if not isinstance(node, dict | list):
            continue
        places, action = list(node if isinstance(node, dict) else range(len(node))), pick("rrda")
        if action == "r" and places:
            node[pick(places)] = new_value()
        elif action == "d" and places:
            del node[pick(places)]
        elif isinstance(node, dict):
            node[pick(KEYS)] = new_value()
        else:
            node.insert(0, json.loads(json.dumps(pick(node or [0]))))
    return request


def check(request):
    """Only a refusal may be raised, and what is read must be finite and in order."""
    battery = {"power_min": -3, "power_max": 3, "soc_start": 0}
    for defaults in (Defaults(), Defaults(align=True, hours=36, repeats_prices=True)):
        with suppress(InvalidInput, TooLarge), warnings.catch_warnings(action="error"):
            read = Numbers(battery | request, LIMITS, DECLARED, defaults)
            moments = [datetime.fromisoformat(time) for time in read.times() or ()]
            assert moments == sorted(set(moments))
            assert len(moments) <= LIMITS.max_intervals
            read.fields.pop("horizon", None)
            problem = read_problem(read.fields)
            assert len(moments) in (0, len(problem.load))
            warnings_on_schedule(problem)
    past = Numbers({"timezone": "Europe/Vienna"}, LIMITS)
    for given in filter(is_delivered, request.values()):
        with suppress(InvalidInput), warnings.catch_warnings(action="error"):
            series = past.measured("history", given, SCHEDULE_FIELDS["load"], 1.0)
            if isinstance(series, Delivered):
                edges = np.array([unix(hour) for hour in range(-2, 6)], np.int64) * 10**6
                assert not np.isinf(past.averaged("history", series, edges)).any()
