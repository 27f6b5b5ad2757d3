"""Periods against a reading minute by minute, their refusals, and each place that takes them."""

import json
import random
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import flatwatt
from flatwatt.limits import Limits
from flatwatt.requests.control import read_control_request
from flatwatt.requests.numbers import Numbers
from flatwatt.series.period_fields import MOST_PERIODS
from solver import InvalidInput
from tests.requests.reading import PLAN, bare, hourly, local, numbers, read, refused, unix

NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
# Each lies a day or so before a clock change, a leap day or a new year.
EVES = [
    *(("Europe/Berlin", day) for day in ("2026-03-28", "2026-10-24", "2028-02-28", "2100-02-27")),
    *(("Australia/Sydney", day) for day in ("2026-04-03", "2026-10-02", "2026-12-30")),
    *(("America/Santiago", day) for day in ("2024-04-06", "2024-09-07")),  # At midnight.
    *(("Australia/Lord_Howe", day) for day in ("2026-04-03", "2026-10-02")),  # By half an hour.
    *(("America/St_Johns", day) for day in ("2026-03-07", "2026-10-31")),
    ("Asia/Kathmandu", "2024-02-28"),
    ("Pacific/Apia", "2011-12-29"),  # The next day was skipped.
]
MINUTES = 48 * 60


def drawn_period(draw, start, zone):
    """A period as a user writes it, and a test of whether it applies at a moment."""
    period, tests = {draw.choice(["value", "add"]): draw.randint(1, 9)}, []
    if draw.random() < 0.25:
        period["timezone"] = zone = draw.choice(["UTC", "America/New_York", "Pacific/Auckland"])
    clock, kind = ZoneInfo(zone), draw.choice(["times", "times", "local", "offsets", "all day"])
    if kind == "times":
        hours = draw.sample([0, 0, 1, 2, 2, 3, 7, 16, 23], 2)
        since, until = (time(hour, draw.choice([0, 0, 10, 30])) for hour in hours)
        period |= {"from": f"{since:%H:%M}", "to": f"{until:%H:%M}"}
        if since < until:
            tests.append(lambda now: since <= now.time() < until)
        else:
            tests.append(lambda now: now.time() >= since or now.time() < until)
    elif kind != "all day":
        minutes = sorted(draw.sample(range(-600, MINUTES + 600, 70), 2))
        since, until = (start + timedelta(minutes=minute) for minute in minutes)
        if kind == "local":
            since, until = since.replace(tzinfo=None), until.replace(tzinfo=None)
        period |= {"from": since.isoformat(), "to": until.isoformat()}
        tests.append(lambda now: since <= now.replace(tzinfo=since.tzinfo and now.tzinfo) < until)
    if draw.random() < 0.6:
        first, count = draw.randrange(7), draw.randrange(6)
        named = [NAMES[(first + step) % 7] for step in range(count + 1)]
        day = start.date() + timedelta(days=draw.randrange(3))
        period["days"] = [f"{named[0][:3].upper()}-{named[-1]}", day.isoformat()]
        tests.append(lambda now: NAMES[now.weekday()] in named or now.date() == day)
    if draw.random() < 0.4:
        period["months"] = months = draw.sample(range(1, 13), 7)
        tests.append(lambda now: now.month in months)
    return period, lambda now: all(test(now) for test in tests), clock


@pytest.mark.parametrize("seed", range(4 * len(EVES)))
def test_against_a_reading_minute_by_minute(seed):
    draw, (zone, eve) = random.Random(seed), EVES[seed % len(EVES)]
    start = datetime.fromisoformat(eve).replace(tzinfo=UTC) + timedelta(minutes=draw.randrange(300))
    step = draw.choice([15, 45, 60, 180])
    moments = [start + timedelta(minutes=minute) for minute in range(MINUTES)]
    hours = [draw.randint(0, 9) for _ in range(48)]
    each = [draw.randint(0, 9) for _ in range(MINUTES // step)]
    is_day = [time(6, 20) <= moment.astimezone(ZoneInfo(zone)).time() for moment in moments]
    series, expected = draw.choice(
        [
            (3, np.full(MINUTES, 3)),
            (each, np.repeat(each, step)),
            (dict(zip(map(str, moments[::60]), hours, strict=True)), np.repeat(hours, 60)),
            ({"00:00": 1, "06:20": 4}, np.where(is_day, 4, 1)),
        ]
    )
    periods = []
    for _ in range(draw.randint(1, 6)):
        period, applies, clock = drawn_period(draw, start, zone)
        periods.append(period)
        for minute, moment in enumerate(moments):
            if applies(moment.astimezone(clock)):
                expected[minute] = period.get("value") or expected[minute] + period["add"]

    given = dict.fromkeys(("buy_price", "soc_min", "soc_max"), under(*periods, series=series))
    plan = {"load": each, "dt": f"{step}min", "start": start.isoformat(), "timezone": zone}
    fields, expected = Numbers(given | plan, Limits()).fields, expected.reshape(-1, step)
    assert fields["buy_price"] == approx(expected.mean(axis=1))
    assert list(fields["soc_min"]) == list(expected.max(axis=1))
    assert list(fields["soc_max"]) == list(expected.min(axis=1))


def under(*periods, series=1, **options):
    return {"series": series, "periods": list(periods), **options}


def second_hour(value, series=0):
    return under({"from": "01:00", "to": "02:00", "value": value}, series=series)


@pytest.mark.parametrize(
    ("period", "prices"),
    [
        ({"from": "02:00"}, [1, 1, 5, 5]),
        ({"from": "02:00:00", "to": "24:00"}, [1, 1, 5, 5]),
        ({"to": "1:30"}, [5, 3, 1, 1]),
        ({"from": "02:00", "to": "02:00"}, [5, 5, 5, 5]),
        ({"from": bare(3)}, [1, 1, 1, 5]),
        ({"from": "2026-02-01", "to": local(1)}, [5, 1, 1, 1]),
        ({"to": "2026-02-10"}, [1, 1, 1, 1]),
        ({"from": "22:00", "to": "02:00", "days": "mon"}, [1, 1, 1, 1]),
        ({"days": "Sun, Tuesday", "months": "2", "timezone": None}, [5, 5, 5, 5]),
        ({"days": "sat – mon", "timezone": "UTC"}, [5, 1, 1, 1]),
        ({"from": time(1), "to": time(2), "months": range(1, 4)}, [1, 5, 1, 1]),
        ({"days": date(2026, 2, 10), "months": np.array([2])}, [5, 5, 5, 5]),
    ],
)
def test_ways_to_write_a_period(period, prices):
    assert read("buy_price", under(period | {"value": "5"})) == prices


def test_a_period_is_in_the_final_unit():
    periods = {"to": "01:00", "value": 2}, {"from": "03:00", "add": 2}
    series = under(*periods, series=100, unit="ct/kWh", multiply=2, add=1)
    assert read("buy_price", series) == [2, 3, 3, 5]
    shares = under({"to": "01:00", "value": "80%"}, {"from": "03:00", "add": "-5%"}, series="10%")
    assert read("soc_min", shares) == [8, 1, 1, 0.5]


def test_periods_on_samples_and_over_a_hole():
    ramp = under({"from": "00:30", "to": "01:00", "value": 0}, series={"0:00": 0, "4:00": 4})
    assert read("pv", ramp | {"instants": True}) == approx([0.125, 1.5, 2.5, 3.5])
    holed = [[local(0), local(1), 1], [local(2), local(4), 3]]
    assert read("buy_price", second_hour(2, holed)) == [1, 2, 3, 3]
    assert "hole" in refused("buy_price", under({"add": 1}, series=holed))


def test_a_load_under_periods_still_sets_the_horizon():
    timed = Numbers({"load": second_hour(9, hourly([1, 2, 3]))}, Limits())
    assert list(timed.fields["load"]) == [1, 9, 3]
    assert read("load", second_hour(9, [1, 2])) == [1, 9]
    assert len(read("load", second_hour(9))) == 24
    assert "holds 2" in refused("pv", second_hour(9, [1, 2]))


def test_only_periods_that_are_there_need_a_start():
    assert numbers(buy_price=under(), start=None).fields["buy_price"] == 1
    with pytest.raises(InvalidInput, match=r"start is required.*buy_price"):
        numbers(buy_price=second_hour(2), start=None)


@pytest.mark.parametrize(
    ("key", "wrong", "meant"),
    [
        *(("days", *pair) for pair in [("mon-fry", '"mon-fri"'), ("Tues", '"tue"')]),
        *(
            ("days", *pair)
            for pair in [("Monday to Friday", '"mon-fri"'), ("weekend", '"sat-sun"')]
        ),
        *(("days", text, '"2026-12-25"') for text in ("25.12.2026", "12/25/26", "2026-25-12")),
        *(("days", text, '["sat", "sun"]') for text in ("sat+sun", "Sat & Sun", "sat/sun")),
        ("days", "mo-th and sa", '["mon-thu", "sat"]'),
        ("days", "01.02.2027", '"2027-02-01"'),
        *(("months", *pair) for pair in [("June", "6"), ("sept", "9"), ("6+8", "[6, 8]")]),
        *(("months", text, "[11, 12, 1]") for text in ("11-1", "nov-jan")),
        *(("from", text, '"16:00"') for text in ("4pm", "4 p.m.", 16, "16h", "1600")),
        *(("to", *pair) for pair in [("7.30", '"07:30"'), ("12am", '"00:00"'), (24, '"24:00"')]),
        ("to", "6:30pm", '"18:30"'),
        ("to", "2026-12-24 6:30pm", '"2026-12-24T18:30"'),
        ("to", "2026-12-31T24:00", '"2027-01-01T00:00"'),
        ("timezone", "Europe/Berln", '"Europe/Berlin"'),
        ("timezone", "new york", '"America/New_York"'),
        ("to", "27.12.2026 1pm", '"2026-12-27T13:00"'),
    ],
)
def test_a_slip_is_refused_with_its_position_and_the_nearest_spelling(key, wrong, meant):
    message = refused("buy_price", under({"add": 1}, {key: wrong, "value": 1}))
    assert message.startswith(f"buy_price.periods[1].{key} ")
    assert str(wrong) in message
    assert message.endswith(f"did you mean {meant}?")
    read("buy_price", under({key: json.loads(meant), "value": 1}))


UNCLEAR = {
    "days": [
        *("holidays", "holiday", "today", "sut", "lun", "not sun", "weekend-mon", "mon-wed-fri"),
        *("2026-02-30", "01/02/2027", "26-12-24", "2026-12-24 to 2026-12-26"),
    ],
    "months": [0, 13, -1, 6.5, "spring", "autumn", "ju", "6-13", "2026-06"],
    "from": ["06-01", "16:00-21:00", 16.5, 16.25, "16.5", "16:75", "13am", float("inf")],
    "to": ["25:00", "24:30", "2026-12-24 dusk", "2026-12-24 midnight", "27.12.2026 13:00+01:00"],
    "timezone": ["CST", "Eastern", "US/Western", "Etc/GMT+13", ""],
    **{key: [1] for key in ("multiply", "name", "time", "not_days", "value_ct")},
}


@pytest.mark.parametrize(("key", "wrong"), [(k, v) for k, each in UNCLEAR.items() for v in each])
def test_what_could_mean_something_else_gets_no_hint(key, wrong):
    message = refused("buy_price", under({key: wrong, "value": 1}))
    assert key in message
    assert "did you mean" not in message


@pytest.mark.parametrize(
    ("period", "words"),
    [
        ("mon-fri", "must be an object"),
        ({"start": "16:00", "value": 1}, 'mean "from"'),
        ({"month": 1, "value": 1}, 'mean "months"'),
        ({"form": "16:00", "value": 1}, 'mean "from"'),
        ({"multiply": 2}, 'takes "from", "to", "days"'),
        ({"days": "sat"}, '"value"'),
        ({"value": 1, "add": 1}, '"add"'),
        ({"value": -1}, "at least 0"),
        ({"value": "cheap"}, '"cheap"'),
        ({"value": float("nan")}, "value"),
        ({"value": 1, "days": []}, "empty"),
        ({"value": 1, "days": 3}, "not a weekday"),
        ({"value": 1, "months": True}, "from 1 to 12"),
        ({"value": 1, "timezone": "Mars"}, '"Mars"'),
        ({"value": 1, "from": "01:00", "to": bare(2)}, "one of each"),
        ({"value": 1, "from": "2026-12-25", "to": "2026-12-25"}, "not included"),
    ],
)
def test_other_refusals(period, words):
    message = refused("pv", under(period))
    assert message.startswith("pv.periods[0]")
    assert words in message


def test_the_limits():
    assert read("buy_price", under(*[{"add": 1}] * MOST_PERIODS)) == [MOST_PERIODS + 1] * 4
    # None of them is read, or the message would be about the first.
    assert f"limit is {MOST_PERIODS:,}" in refused("buy_price", under(*[0] * (MOST_PERIODS + 1)))
    many = under(*[{"add": 1}] * MOST_PERIODS)
    assert "too many" in refused("buy_price", many, load=[0] * 150_000, dt="1min")
    assert 'no "series"' in refused("buy_price", {"periods": [{"days": "sat", "value": 1}]})


def test_within_a_home():
    battery = {"capacity": 4, "power_min": -4, "power_max": second_hour(4), "soc_start": 0}
    battery["soc_min"] = under({"from": "03:45", "value": "50%"}, series=0)
    site = {name: PLAN[name] for name in ("load", "dt", "start")}
    plan = flatwatt.schedule_fleet(**site, buy_price=1, batteries=[battery])
    assert plan.batteries[0].power == approx([0, 2, 0, 0])


def test_within_a_car():
    site = {name: PLAN[name] for name in ("load", "dt", "start")}
    car = {"energy": 5, "power_max": second_hour(11)}
    plan = flatwatt.schedule_fleet(**site, buy_price=1, appliances=[car])
    assert plan.appliances[0].power == approx([0, 5, 0, 0])


def test_within_phases():
    loads = [second_hour(3, [1] * 4), second_hour(2), hourly([0, 0, 0, 5])]
    idle = {"load": None, "power_min": 0, "power_max": 0, "soc_start": 0}
    plan = flatwatt.schedule(PLAN | idle, phases={"load": loads, "battery": "free"})
    assert plan.grid == approx([1, 5, 1, 6])
    loads[1] = under({"days": "sut", "value": 1})
    with pytest.raises(InvalidInput, match=r"load\[1\]\.periods\[0\]\.days"):
        flatwatt.schedule(PLAN | idle, phases={"load": loads, "battery": "free"})


@pytest.mark.parametrize("past", [[1] * 48, hourly([1] * 48, -48), 1])
def test_within_a_history(past):
    battery = {"power_min": -1, "power_max": 1, "soc_start": 0, "load": None, "horizon": 4}
    written = [9 if hour % 24 == 1 else 1 for hour in range(24 * 29 if past == 1 else 48)]
    ours, plain = (
        flatwatt.control(PLAN | battery, history={"load": load}).forecast.load
        for load in (second_hour(9, past), hourly(written, -len(written)))
    )
    assert ours == approx(plain)
    assert np.argmax(ours) == 1


def test_a_planned_load_and_what_appliances_drew():
    battery = {"power_min": -1, "power_max": 1, "soc_start": 0, "load": None, "horizon": 4}
    history = {"load": second_hour(9, [1] * 48), "appliances": second_hour(8, [0] * 48)}
    reply = flatwatt.control(PLAN | battery, history=history, planned_load=second_hour(3))
    assert reply.forecast.load == approx([1, 4, 1, 1])


def test_within_scenarios():
    battery = {"power_min": -1, "power_max": 1, "soc_start": 0, "load": None}
    scenarios = [{"load": second_hour(4, [0] * 4)}, {"load": second_hour(2)}]
    assert flatwatt.control(PLAN | battery, scenarios=scenarios).forecast.load == approx(
        [0, 3, 0, 0]
    )


@pytest.mark.parametrize("zone", [None, "Europe/Vienna"])
def test_beside_a_pandas_series_they_follow_its_clock(zone):
    hours = pd.date_range("2026-03-29 00:00", periods=6, freq="h", tz=zone)
    once = {"from": datetime(2026, 3, 29, 4), "to": "2026-03-29T05:00", "value": 5}
    battery = {"capacity": 1, "power_min": 0, "power_max": 0, "soc_start": 0}
    load = pd.Series(hours.hour == 4, hours, float)
    assert flatwatt.schedule(load=load, buy_price=under(once), **battery).objective == 5
    if zone is None:
        with pytest.raises(InvalidInput, match="timezone"):
            flatwatt.schedule(load=load, buy_price=under(once | {"timezone": "UTC"}), **battery)


def test_a_control_request_repeats_the_feed_but_not_its_periods():
    free = {"from": bare(1), "to": bare(2), "value": 0}
    fee = {"days": "wed", "from": "02:00", "to": "03:00", "add": 9}
    battery = {"power_min": -1, "power_max": 1, "soc_start": 0, "load": [1] * 28}
    given = PLAN | battery | {"buy_price": under(free, fee, series=hourly([1] * 24))}
    prices = read_control_request(given, Limits()).problem.battery.buy_price
    assert (list(prices[:4]), list(prices[24:])) == ([1, 0, 1, 1], [1, 1, 10, 1])


@pytest.mark.parametrize(
    "moment",
    ["16:00Z", "16:00+01:00", time(16, tzinfo=UTC), time(16, tzinfo=ZoneInfo("Europe/London"))],
)
def test_a_time_of_day_with_a_zone_is_refused(moment):
    assert '"timezone"' in refused("buy_price", under({"from": moment, "value": 1}))


COLUMNS = {"unix_seconds": [unix(0), unix(2)], "price": [1, 1]}
RECORDS = [{"start": local(0), "end": local(4), "price": 1}]


@pytest.mark.parametrize("span", [("01:00", "02:00"), (local(1), local(2))])
@pytest.mark.parametrize(
    "feed",
    [COLUMNS, {"data": RECORDS}, {"today": hourly([1] * 4)}, hourly([1] * 4), {"00:00": 1}],
)
def test_periods_within_a_series_are_refused_with_the_form_that_works(feed, span):
    periods = [{"from": span[0], "to": span[1], "value": 5}]
    wrong = feed | {"periods": periods}
    for given in (wrong, {"series": wrong}, {"attributes": wrong}):
        assert '{"series": ..., "periods": [...]}' in refused("buy_price", given)
    assert read("buy_price", under(*periods, series=feed)) == [1, 5, 1, 1]


def test_a_feed_may_have_periods_of_its_own():
    early, late = ([{"from": local(h), "to": local(h + 2), "value": 1}] for h in (0, 2))
    for feed in (
        {"periods": RECORDS},
        {"area": "AT", "periods": early + late},
        {"periods": early, "next_periods": late},
        {"series": {"periods": early, "data": RECORDS}, "key": "data"},
        COLUMNS | {"periods": 2},
        {
            "data": RECORDS,
            "periods": [{"name": "peak", "from": "07:00", "to": "22:00", "value": 3}],
        },
    ):
        assert read("buy_price", feed) == [1] * 4


IN_CENTS = [{"start": local(0), "end": local(4), "price_ct_per_kwh": 30}]


@pytest.mark.parametrize(
    ("name", "given", "unit", "code", "words"),
    [
        ("buy_price", second_hour(8.5, 30) | {"unit": "p/kWh"}, "kW", "price_in_cents", "0.085"),
        ("buy_price", second_hour(-8, IN_CENTS), "kW", "price_in_cents", "write -0.08"),
        ("buy_price", second_hour(9, 30) | {"multiply": 0.01}, "kW", "price_in_cents", "9 per"),
        ("buy_price", under({"add": 20}, series=90, unit="EUR/MWh"), "kW", "price_in_cents", "add"),
        (
            "load",
            second_hour(2000, {"00:00": 300}) | {"unit": "W"},
            "kW",
            "mixed_units",
            "write 2.",
        ),
        ("power_max", second_hour(3000) | {"unit": "W"}, "kW", "mixed_units", "write 3."),
        ("power_max", second_hour(2, 5) | {"unit": "kW"}, "W", "mixed_units", "write 2000."),
    ],
)
def test_a_period_in_the_unit_of_its_series_gets_a_warning(name, given, unit, code, words):
    (warning,) = numbers(**{name: given}, unit=unit).warnings
    assert warning.code == code
    assert warning.message.startswith(f"{name}.periods[0]")
    assert words in warning.message


@pytest.mark.parametrize(
    ("name", "given", "unit"),
    [
        *(("buy_price", second_hour(v, 30) | {"unit": "p/kWh"}, "kW") for v in (0, 0.085, 1.2)),
        ("sell_price", second_hour(0.4, 0) | {"unit": "ct/kWh"}, "kW"),
        ("buy_price", second_hour(3, 0.2) | {"multiply": 1.2}, "kW"),
        ("load", second_hour(11, 300) | {"unit": "W"}, "kW"),
        *(("power_max", second_hour(v, 5) | {"unit": "kW"}, "W") for v in (0, 60, 2000)),
        ("soc_min", second_hour("80%", 1) | {"unit": "kWh"}, "W"),
    ],
)
def test_a_period_in_the_final_unit_gets_none(name, given, unit):
    assert numbers(**{name: given}, unit=unit).warnings == []


@pytest.mark.parametrize("name", ["import_limit", "export_limit", "power_max"])
@pytest.mark.parametrize(("hours", "codes"), [(1.5, ["limit_blended"]), (2, [])])
def test_a_limit_that_changes_inside_an_interval_gets_a_warning(name, hours, codes):
    clock = local(hours)[11:16]
    for given in (
        under({"from": clock, "value": 1}, series=3),
        {"00:00": 3, clock: 1},
        [[local(0), local(hours), 3], [local(hours), local(4), 1]],
    ):
        found = numbers(**{name: given})
        assert list(found.fields[name]) == [3, 2 if codes else 3, 1, 1]
        assert [warning.code for warning in found.warnings] == codes
