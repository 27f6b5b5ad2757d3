"""Clocks, horizons, and series that end early or have gaps."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pytest import approx

from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.choose_horizon import Defaults
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.requests.numbers import Numbers
from solver import InvalidInput
from solver.fields import Field
from tests.requests.reading import PLAN, hourly, local, numbers, read, refused, unix

MINUTE = timedelta(minutes=1)
DAY_OF_PRICES = hourly(range(24))


def unattended(**fields):
    declared = SCHEDULE_FIELDS | {"horizon": Field("number", "", None, quantity="time")}
    defaults = Defaults(align=True, hours=36, repeats_prices=True)
    return Numbers({"start": local(0), "dt": 1} | fields, Limits(), declared, defaults)


def codes(read):
    return [warning.code for warning in read.warnings]


@pytest.mark.parametrize("seed", range(25))
def test_a_pattern_agrees_with_reading_the_clock_each_minute(seed):
    draw = random.Random(seed)
    name, day = draw.choice(
        [
            ("Europe/Vienna", "2026-03-28"),
            ("Europe/Vienna", "2026-10-24"),
            ("Australia/Lord_Howe", "2026-04-04"),
            ("America/Santiago", "2026-09-05"),
            ("Asia/Kathmandu", "2026-01-01"),
        ]
    )
    zone, minutes, align = ZoneInfo(name), draw.choice([15, 60, 120, 360]), draw.random() < 0.5
    start = datetime.fromisoformat(f"{day}T00:00Z") + draw.randrange(600) * MINUTE
    times = sorted({150, *draw.sample(range(1440), 3)})
    pattern = {f"{time // 60:02}:{time % 60:02}": draw.random() for time in times}
    found = numbers(
        load=[0] * (1800 // minutes),
        dt=f"{minutes}min",
        start=start.isoformat(),
        timezone=name,
        align=align,
        pv=pattern,
    )

    def value(moment):
        clock = moment.astimezone(zone).strftime("%H:%M")
        return pattern[max((time for time in pattern if time <= clock), default=max(pattern))]

    lengths = np.broadcast_to(found.fields["dt"], len(found.times())) * 60
    for index, (text, length) in enumerate(zip(found.times(), lengths, strict=True)):
        assert text == start.astimezone(zone).isoformat()
        if align and index and (minutes > 60 or "Howe" not in name):
            assert (int(text[11:13]) * 60 + int(text[14:16])) % minutes == 0
        values = [value(start + minute * MINUTE) for minute in range(round(length))]
        assert found.fields["pv"][index] == approx(np.mean(values))
        start += round(length) * MINUTE


@pytest.mark.parametrize("seed", range(25))
def test_extending_agrees_with_looking_up_each_minute(seed):
    draw = random.Random(seed)
    extend, instants = draw.choice(["repeat", "hold", "zero"]), draw.random() < 0.5
    marks = sorted({0, 1500, *draw.sample(range(2500), 8)})
    values = [draw.random() for _ in marks]
    end = marks[-1] if instants else 2 * marks[-1] - marks[-2]

    def value(minute):
        while extend == "repeat" and not 0 <= minute < end:
            minute += 1440 if minute < 0 else -1440
        if extend == "zero" and not 0 <= minute < end:
            return 0
        held = values[max(0, np.searchsorted(marks, minute, "right") - 1)]
        return np.interp(minute, marks, values) if instants else held

    first = draw.randrange(-3000, 3000)
    pairs = [[unix(0) + 60 * mark, v] for mark, v in zip(marks, values, strict=True)]
    series = {"series": draw.sample(pairs, len(pairs)), "extend": extend, "instants": instants}
    found = read("pv", series, start=unix(0) + 60 * first, load=[0] * 6, dt="7h")
    minutes = first + 0.5 + np.arange(6 * 420).reshape(6, 420)
    assert found == approx([np.mean([value(minute) for minute in row]) for row in minutes])


def test_a_pattern_follows_the_offset_of_start_without_a_timezone():
    assert read("pv", {"00:30": 1, "3:00": 5}) == [3, 1, 1, 5]
    assert read("pv", {"00:30": 1, "3:00": 5}, start="2026-02-09T23:00Z") == [5, 3, 1, 1]
    assert read("soc_min", {"02:00": "80%", "03:00": 0}) == [0, 0, 8, 0]
    assert read("peak_window", {"01:45": 1, "03:00": 0}) == [0, 1, 1, 0]


def test_a_pattern_as_load_lasts_as_long_as_the_lists_or_a_day():
    assert read("load", {"00:00": 1, "02:00": 3}, pv=[0] * 3) == [1, 1, 3]
    assert len(read("load", {"00:00": 1, "02:00": 3}, dt="15min")) == 96


@pytest.mark.parametrize("order", [1, -1])
def test_local_times_pass_a_clock_change(order):
    pairs = [[f"2026-10-25 0{hour}:00", kw] for kw, hour in enumerate([1, 2, 2, 3])][::order]
    found = numbers(load=pairs, start=None, timezone="europe/vienna")
    assert list(found.fields["load"]) == [0, 1, 2, 3]
    assert found.times()[1:3] == ["2026-10-25T02:00:00+02:00", "2026-10-25T02:00:00+01:00"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"start": "2026-10-25T02:30", "timezone": "Europe/Vienna"}, "twice"),
        ({"start": "2026-03-29T02:30", "timezone": "Europe/Vienna"}, "skips"),
        ({"start": None, "align": True}, "start is required"),
        ({"start": None, "pv": {"00:00": 1}}, "start is required"),
        ({"dt": [1] * 4, "align": True}, "dt is a list"),
        ({"dt": 1e6, "pv": {"00:00": 1, "12:00": 2}}, "too many"),
        ({"pv": {"series": hourly([1, 2]), "extend": "repeat"}}, "no whole day"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InvalidInput, match=words):
        numbers(**changes)


def test_a_second_does_not_matter_unless_the_steps_are_seconds():
    late = {unix(hour) + 1: hour for hour in range(4)}
    assert read("pv", late, start=unix(0) - 1) == [0, 1, 2, 3]
    quick = {unix(0) + second: second for second in range(4)}
    assert read("load", quick, start=None, dt=None) == [0, 1, 2, 3]
    assert numbers(start=unix(0) + 1, dt="10s").times()[0].endswith(":01+00:00")


def test_aligning_shortens_the_first_interval():
    found = numbers(start=local(0.75), align=True, buy_price=DAY_OF_PRICES)
    assert (list(found.fields["dt"]), found.times()[1]) == ([0.25, 1, 1, 1], local(1))
    assert (list(found.fields["buy_price"]), codes(found)) == ([0, 1, 2, 3], [])
    assert numbers(align=True).fields["dt"] == 1.0
    assert read("load", hourly([1, 2, 3]), start=local(0.75), align=True, dt=None) == [1, 2, 3]


@pytest.mark.parametrize(
    ("changes", "blames_start"),
    [
        ({"start": local(55 / 60)}, True),
        ({"start": local(0.25), "dt": 0.5}, True),
        ({"start": "2026-02-10T06:00+05:30"}, True),
        ({"start": local(0.1), "buy_price": {"00:00": 1, "02:00": 2}}, True),
        ({"start": local(0.25), "dt": 0.25}, False),
        ({"start": local(1), "dt": 2}, False),
        ({"start": local(0.5), "buy_price": hourly([1] * 6)}, False),
        ({"buy_price": {"00:30": 1, "02:30": 2}}, False),
    ],
)
def test_blended_prices_are_named(changes, blames_start):
    found = numbers(**{"buy_price": DAY_OF_PRICES, "sell_price": None} | changes)
    assert codes(found) == ["prices_blended"] * blames_start


@pytest.mark.parametrize(
    ("fields", "count"),
    [
        ({}, 36),
        ({"horizon": "90min"}, 2),
        ({"pv": [0] * 5}, 5),
        ({"load": hourly([1] * 20), "start": None, "dt": None}, 20),
        ({"load": hourly([1] * 50)}, 36),
        ({"load": hourly([1] * 50), "horizon": 48}, 48),
        ({"load": {"series": hourly([1] * 24), "extend": "repeat"}}, 36),
    ],
)
def test_a_horizon_without_a_list_of_load(fields, count):
    assert len(unattended(**fields).times()) == count


def test_a_horizon_is_limited():
    with pytest.raises(TooLarge):
        unattended(dt="1s", horizon="100d")


def test_prices_that_end_early_are_repeated_with_a_warning():
    found = unattended(buy_price=DAY_OF_PRICES, start=local(12))
    assert list(found.fields["buy_price"]) == [hour % 24 for hour in range(12, 48)]
    assert codes(found) == ["prices_repeated"]
    short = unattended(buy_price=hourly([1, 3]), horizon=26).fields["buy_price"]
    assert list(short) == [1, 3, *[2] * 22, 1, 3]
    with pytest.raises(InvalidInput, match="must cover"):
        unattended(buy_price=DAY_OF_PRICES, start=local(24 * 30))
    assert "extend" in refused("buy_price", DAY_OF_PRICES, start=local(22))


def test_a_measured_series_keeps_its_gaps():
    values = [0, 1, None, 3, "unavailable", 5, 6, 7, 8, 9, 10, 11]
    given = {stamp: v for stamp, v in hourly(values).items() if v not in (6, 7)}
    request = Numbers(PLAN, Limits())
    series = request.measured("history", given, SCHEDULE_FIELDS["load"], 1.0)
    edges = np.array([unix(hour) for hour in range(-2, 15, 2)], np.int64) * 10**6
    means = request.averaged("history", series, edges)
    assert list(means) == approx([np.nan, 0.5, 3, 5, np.nan, 8.5, 10.5, np.nan], nan_ok=True)


@pytest.mark.parametrize("given", [[[]], {"sensor.load": []}, {"series": [], "unit": "W"}])
def test_a_measured_series_may_be_empty(given):
    assert len(numbers().measured("history", given, SCHEDULE_FIELDS["load"], 1.0)) == 0


def test_pythons_and_numpys_times_are_stamps():
    first = datetime.fromtimestamp(unix(0), UTC)
    assert read("pv", {first + hour * 60 * MINUTE: hour for hour in range(4)}) == [0, 1, 2, 3]
    assert numbers(start=np.datetime64("2026-02-10T00"), timezone="UTC+1").times()[0] == local(0)
