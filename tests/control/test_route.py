"""/v1/control as a controller calls it."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from flatwatt.time.zones import zone_named
from tests.control import homes
from tests.service.asking import answer, fault, refusal
from tests.serving import ROOT

BATTERY = homes.BATTERY | {"dt": "15min", "soc_start": "50%"}
START = datetime(2026, 3, 31, 10, 7, tzinfo=UTC)
BERLIN = zone_named("Europe/Berlin")


def stamped(first, count, value, zone=UTC, minutes=60):
    times = (
        START.replace(minute=0) + timedelta(minutes=minutes * i)
        for i in range(first, first + count)
    )
    return {time.astimezone(zone).isoformat(): value(time.astimezone(BERLIN)) for time in times}


def cooking(time):
    return 3.0 if time.hour == 18 else 0.5


@pytest.mark.parametrize(("zone", "more"), [(BERLIN, {}), (UTC, {"timezone": "Europe/Berlin"})])
@pytest.mark.parametrize("minutes", [5, 60])
def test_a_meter_and_a_tariff_are_enough(client, zone, more, minutes):
    history = stamped(-7 * 24 * 60 // minutes, 7 * 24 * 60 // minutes, cooking, zone, minutes)
    for stamp in list(history)[40:50]:
        del history[stamp]
    history[next(iter(history))] = "unavailable"
    prices = stamped(-12, 24, lambda time: 0.41 if time.hour == 18 else 0.2)
    request = {"start": START.astimezone(BERLIN).isoformat(), "history": {"load": history}}
    reply = answer(client, BATTERY | request | more | {"buy_price": prices}, "control")
    assert reply["time"][:2] == ["2026-03-31T12:07:00+02:00", "2026-03-31T12:15:00+02:00"]
    assert reply["dt"] == approx([8 / 60] + [0.25] * 143)
    assert reply["forecast"]["load"] == approx(
        [3 if "T18" in time else 0.5 for time in reply["time"]]
    )
    assert [warning["code"] for warning in reply["warnings"]] == ["prices_repeated"]
    assert {name: values[0] for name, values in reply["commands"].items()}.items() <= reply[
        "now"
    ].items()
    assert reply["now"]["grid_max"] is reply["now"]["curtail_below"] is None


def test_a_list_beside_timestamps_ends_at_the_start(client):
    history = {"load": [1] * 95 + [None, 1], "pv": stamped(-48, 48, cooking)}
    request = {"start": START.isoformat(), "history": history, "horizon": "12h"}
    forecast = answer(client, BATTERY | request, "control")["forecast"]
    assert (forecast["load"], max(forecast["pv"])) == (approx([1] * 48), approx(3))


def test_scenarios_may_be_delivered_series(client):
    days = [{"pv": stamped(0, 40, cooking), "weight": 3}, {"pv": {"00:00": 0}}]
    request = {"start": START.isoformat(), "load": "0.4", "scenarios": days, "soc_start": "104%"}
    reply = answer(client, BATTERY | request, "control")
    assert (max(reply["forecast"]["pv"]), max(reply["soc"]) <= 10) == (approx(2.25), True)


def test_a_history_in_watts_gets_a_warning(client):
    reply = answer(client, BATTERY | {"history": {"load": [400] * 200}}, "control")
    assert [warning["code"] for warning in reply["warnings"]] == ["mixed_units"]


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"load": None}, "load", "unless history or scenarios"),
        ({"history": [1, 2]}, "history", "must be an object"),
        ({"history": {"loads": [1]}}, "history.loads", 'did you mean "load"'),
        ({"history": {"load": [1, True]}}, "history.load", "must be a number"),
        ({"history": {"load": 1}}, "history.load", "must be a list"),
        ({"history": {"load": [1] * 200_001}}, "history.load", "may hold 200,000"),
        ({"history": {"load": {"2026-01-01T00:00Z": 1}}}, "start", "is required"),
        ({"history": {}, "scenarios": [{}]}, "scenarios", "instead of history"),
        ({"history": {}, "load": 1, "dt": 1, "horizon": "400h"}, "horizon", "at most 336"),
        ({"scenarios": [{}] * 65}, "scenarios", "1 to 64"),
        ({"scenarios": [3]}, "scenarios", "must be an object"),
        ({"scenarios": [{"weight": 0}]}, "scenarios", "weight above 0"),
        ({"scenarios": [{}, {"pv": [1]}]}, "scenarios[1].pv", "must hold 2"),
        ({"scenarios": [{"pv": 1}], "load": None}, "scenarios[0].load", "is required"),
        ({"horizon": "24h"}, "horizon", "cover only 0.5"),
        ({"soc_start": 10.6}, "soc_start", "above capacity"),
        ({"dt": None, "load": 1}, "dt", "is required"),
    ],
)
def test_bad_input_is_named(client, change, field, words):
    found = fault(client, BATTERY | {"load": [1, 2]} | change, "control")
    assert (found["field"], words in found["message"]) == (field, True), found


def test_a_long_horizon_names_its_setting(client):
    problem = refusal(client, BATTERY | {"load": 1, "dt": "1min"}, 413, "control")
    assert "FLATWATT_MAX_CONTROL_INTERVALS" in problem["detail"]


def test_the_docs_show_a_real_reply(client):
    request, shown = re.findall(r"```json\n(.*?)```", (ROOT / "docs/control.md").read_text(), re.S)
    assert answer(client, request, "control")["now"] == approx(json.loads(shown), abs=0.05)
