"""Three phases through the route, the library and the command."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import flatwatt
from app.cli.main import main
from tests.service.asking import answer, fault, post, refusal
from tests.serving import ROOT

BATTERY = {"capacity": 5, "power_min": -3, "power_max": 3, "soc_start": 2}
LOADS = [[0.5, 0.5], [6.0, 3.0], [1.0, 2.0]]
PHASES = {"load": LOADS, "battery": "free", "import_limit": "25A"}
REQUEST = BATTERY | {"dt": 1, "phases": PHASES}
HOURS = ["2026-06-01T17:00:00+02:00", "2026-06-01T18:00:00+02:00"]
METER = "time,L3 (W),L1 (W),L2 (W)\n" + "".join(
    f"{hour},{1000 * c:g},{1000 * a:g},{1000 * b:g}\n"
    for hour, a, b, c in zip(HOURS, *LOADS, strict=True)
)


def with_loads(*loads, **more):
    return BATTERY | {"phases": PHASES | {"load": list(loads)}} | more


def loads_of(power, grid):
    return np.subtract(grid, power)


def test_the_example_on_the_page(client):
    page = (ROOT / "docs/phases.md").read_text("utf-8")
    reply = answer(client, json.loads(re.search(r"```json(.*?)```", page, re.DOTALL)[1]))
    quoted = re.search(r'begins with "(.*?)"', " ".join(page.split()))[1]
    assert reply["diagnostics"]["summary"].startswith(quoted)
    assert reply["diagnostics"]["after"]["peak_phase_import"] == approx(4.83)


def test_a_reply_without_phases_does_not_mention_them(client):
    assert "phase" not in post(client, REQUEST | {"phases": None, "load": [1, 2]}).text


TIMED = dict(zip(HOURS, LOADS[1], strict=True))
FEED = {"series": [{"start": h, "w": 1000 * v} for h, v in zip(HOURS, LOADS[2], strict=True)]}
EVENING = {"series": 1, "periods": [{"from": "18:00", "to": "20:00", "value": 2}]}


@pytest.mark.parametrize(
    "request_",
    [
        with_loads(0.5, TIMED, FEED | {"unit": "W"}),
        with_loads({"00:00": 0.5}, ["6", "3.0"], EVENING, start=HOURS[0], dt="1h"),
        with_loads(LOADS[0], TIMED, {"00:00": 1, "18:00": 2}),
        with_loads("0.5", {"series": [6000, 3000], "unit": "W"}, [1, 2], dt=1, start=HOURS[0]),
    ],
)
def test_each_load_may_have_any_form(client, request_):
    reply = answer(client, request_)
    assert (reply["time"], loads_of(**reply["phases"])) == (HOURS, approx(np.array(LOADS)))


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        (with_loads(TIMED, TIMED, {HOURS[1]: 1, "2026-06-01T19:00+02:00": 1}), "phases.load[2]"),
        (with_loads([1, 2], [1], [1, 2], dt=1), "phases.load[1]"),
        (with_loads([1, None], 1, 1, dt=1), "phases.load[0]"),
        (with_loads([1, None], 1, 1, dt=1, start=HOURS[0]), "phases.load[0]"),
        (with_loads([], [], [], dt=1, start=HOURS[0]), "phases.load[0]"),
        (with_loads(1, 1, 1, dt=1, start=HOURS[0]), "phases.load"),
        (REQUEST | {"p": [1, 2]}, "phases"),
        (REQUEST | {"phases": PHASES | {"voltag": 230}}, "phases.voltag"),
    ],
)
def test_a_fault_names_its_phase(client, request_, field):
    assert fault(client, request_)["field"] == field


def test_likely_slips_get_a_warning(client):
    (warning,) = answer(client, REQUEST | {"phases": PHASES | {"import_limit": 25}})["warnings"]
    assert '"25A"' in warning["message"]
    ten_kilowatts = {"import_limit": "40A", "export_limit": "40A", "voltage": 250}
    assert not answer(client, REQUEST | {"phases": PHASES | ten_kilowatts}).get("warnings")
    day = {f"2026-06-01T{hour:02}:00Z": 1 for hour in range(24)}
    holed = {stamp: 1 for hour, stamp in enumerate(day) if not 5 < hour < 18}
    (warning,) = answer(client, with_loads(day, holed, day))["warnings"]
    assert (warning["code"], warning["message"].split()[0]) == ("long_hold", "phases.load[1]")


def test_too_many_intervals_are_refused(client):
    refusal(client, with_loads(1, [1] * 200_001, 1, dt=1), 413)


@pytest.mark.parametrize("route", ["control", "savings", "fleet", "allocate"])
def test_other_routes_refuse_phases_with_the_reason(client, route):
    request = REQUEST | {"start": HOURS[0], "buy_price": 0.3}
    assert "/v1/schedule" in refusal(client, request, route=route)["detail"]


def test_a_conflict_and_its_shortfall_name_the_phase(client):
    request = REQUEST | {"phases": PHASES | {"battery": "L1"}}
    found = refusal(client, request)
    assert (found["constraint"], found["phase"], found["index"]) == ("phases.import_limit", "L2", 0)
    (missed,) = answer(client, request | {"on_infeasible": "closest"})["shortfalls"]
    assert missed == {
        "constraint": "phases.import_limit",
        "index": 0,
        "amount": 0.25,
        "phase": "L2",
    }


@pytest.mark.parametrize(
    ("sign", "changes", "cause"),
    [
        (1, {}, "phases.import_limit"),
        (-1, {}, "phases.export_limit"),
        (1, {"soc_end": 5, "power_max": 1}, None),
    ],
)
def test_a_conflict_names_the_fuse_that_causes_it(sign, changes, cause):
    loads = sign * np.array([[0.5, 0.5], [6.21, 3.45], [1, 1]])
    phases = {"load": loads, "battery": "L2", "import_limit": "20A", "export_limit": "20A"}
    with pytest.raises(flatwatt.Infeasible) as caught:
        flatwatt.schedule(REQUEST | changes, phases=phases)
    message = str(caught.value)
    assert caught.value.constraint == "soc_end"
    assert re.findall(r"phases\.\w+", message) == ([cause] if cause else [])
    assert ("(20 A) on L2" in message) == bool(cause)


def test_csv_has_a_column_for_each_phase(client):
    header, first, _ = post(client, REQUEST, headers={"Accept": "text/csv"}).text.splitlines()
    row = dict(zip(header.split(","), map(float, first.split(",")), strict=True))
    assert [row[f"grid_L{n}"] - row[f"power_L{n}"] for n in (1, 2, 3)] == approx([0.5, 6, 1])


def test_a_meter_file_is_planned_by_phase_only_if_asked(client):
    upload = {"headers": {"Content-Type": "text/csv"}}
    query = BATTERY | {"phases_battery": "free", "phases_import_limit": "25A"}
    reply = answer(client, METER, params=query, **upload)
    assert reply["phases"] == answer(client, REQUEST)["phases"]
    assert reply["table"]["load_L2"] == LOADS[1]
    assert "phases" not in answer(client, METER, params=BATTERY, **upload)
    total = f"time,load (kW)\n{HOURS[0]},1\n{HOURS[1]},2\n"
    assert "L1, L2 and L3" in refusal(client, total, params=query, **upload)["detail"]
    assert (
        "/v1/schedule" in refusal(client, METER, 422, "savings", params=query, **upload)["detail"]
    )


@pytest.mark.parametrize(
    ("columns", "cells"), [("pv_l2_w", "6000"), ("pv_l1_w,pv_l2_w,pv_l3_w", "0,6000,0")]
)
def test_pv_in_a_meter_file_stays_on_its_phase(client, columns, cells):
    meter = f"time,load_l1_w,load_l2_w,load_l3_w,{columns}\n"
    meter += "".join(f"{hour},200,200,200,{cells}\n" for hour in HOURS)
    upload = {"headers": {"Content-Type": "text/csv"}, "params": BATTERY | {"phases_battery": "L1"}}
    phases = answer(client, meter, **upload)["phases"]
    assert loads_of(**phases)[:, 0] == approx([0.2, -5.8, 0.2])


def test_an_export_that_is_not_split_by_phase_is_named(client):
    meter = "time,l1_w,l2_w,l3_w,export_w\n" + "".join(f"{h},1000,2000,3000,900\n" for h in HOURS)
    upload = {"headers": {"Content-Type": "text/csv"}, "params": BATTERY | {"phases_battery": "L1"}}
    assert "export_column=none" in refusal(client, meter, **upload)["detail"]
    upload["params"]["export_column"] = "none"
    assert loads_of(**answer(client, meter, **upload)["phases"])[:, 0] == approx([1, 2, 3])


def test_the_command_reads_a_meter_file_and_draws_the_phases(tmp_path, capsys):
    (meter := tmp_path / "meter.csv").write_text(METER)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in BATTERY.items()]
    flags += ["--phases-voltage", "200", "--plot", f"{tmp_path}/p.svg"]
    assert main(["schedule", str(meter), *flags]) == 1
    assert "--phases-battery" in capsys.readouterr().err
    assert main(["schedule", str(meter), *flags, "--phases-battery", "L2"]) == 0
    assert "instead of 30 A" in capsys.readouterr().out
    assert "L3 (A)" in (tmp_path / "p.svg").read_text()


INDEX = pd.date_range("2026-06-01 17:00", periods=2, freq="h", tz="Europe/Vienna")
FRAME = pd.DataFrame(dict(zip(("L1", "L2", "L3"), LOADS, strict=True)), INDEX)


@pytest.mark.parametrize(
    "load",
    [FRAME, FRAME[["L3", "L1", "L2"]], FRAME.add_prefix("x"), (0.5, FRAME.L2, FRAME.L3.to_numpy())],
)
def test_the_library_takes_pandas(load):
    plan = flatwatt.schedule(**BATTERY, phases=PHASES | {"load": load})
    assert loads_of(*plan.phases) == approx(np.array(LOADS))
    assert plan.to_frame().grid_L2[INDEX[1]] == plan.phases.grid[1, 1]


@pytest.mark.parametrize(
    "names",
    [
        "l3,l1,l2",
        "l3_kw,l1_kw,l2_kw",
        "Phase C,Phase A,Phase B",
        "phase_3,phase_1,phase_2",
        "C,A,B",
    ],
)
def test_the_columns_of_a_frame_go_by_their_names(names):
    load = FRAME[["L3", "L1", "L2"]].set_axis(names.split(","), axis=1)
    plan = flatwatt.schedule(**BATTERY, phases=PHASES | {"load": load})
    assert loads_of(*plan.phases) == approx(np.array(LOADS))


def test_other_columns_go_by_their_place_unless_a_name_contradicts_it():
    for names in (range(3), ["red", "yellow", "blue"], ["L1", "oven", "L3"]):
        plan = flatwatt.schedule(**BATTERY, phases=PHASES | {"load": FRAME.set_axis(names, axis=1)})
        assert loads_of(*plan.phases) == approx(np.array(LOADS))
    load = FRAME.set_axis(["L3", "L1", "total"], axis=1)
    with pytest.raises(flatwatt.InvalidInput, match='"L3"'):
        flatwatt.schedule(**BATTERY, phases=PHASES | {"load": load})


def test_the_library_takes_an_array_and_a_table():
    expected = flatwatt.schedule(REQUEST).phases.grid
    plan = flatwatt.schedule(REQUEST, phases=PHASES | {"load": np.array(LOADS)})
    assert plan.phases.grid == approx(expected)
    table = flatwatt.read_table(METER.encode())
    for data, load in ((table, None), (None, table)):
        plan = flatwatt.schedule(data, **BATTERY, phases=PHASES | {"load": load})
        assert (plan.phases.grid, plan.time[0]) == (approx(expected), INDEX[0])
