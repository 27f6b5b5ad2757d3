"""`import flatwatt` takes what the service takes, and gives what it gives."""

import copy
import doctest
import json
import pickle
import pydoc
import subprocess
import sys
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import flatwatt
from flatwatt.requests.fields import SCHEDULE_FIELDS
from tests.requests.feeds import PRICE_FEEDS
from tests.requests.reading import PLAN, at, local
from tests.service.asking import HOME, answer
from tests.serving import ROOT

BATTERY = {"capacity": 10, "power_min": -3, "power_max": 3, "soc_start": "50%"}
WHOLE_HOME = {
    "load": [0] * 4,
    "dt": 1,
    "start": at(0),
    "buy_price": [0.4, 0.1, 0.2, 0.3],
    "batteries": [BATTERY | {"id": "car"}, BATTERY],
    "appliances": [{"profile": [2], "earliest": at(2)}],
}
RESULTS = {
    "schedule": lambda: flatwatt.schedule(HOME | PLAN, timezone="Europe/Vienna", dt=15),
    "control": lambda: flatwatt.control(HOME | PLAN),
    "savings": lambda: flatwatt.savings(PLAN, buy_price=0.3, capacity=np.array([1, 2])),
    "fleet": lambda: flatwatt.schedule_fleet(load=[1, 5], dt=1, batteries=[BATTERY]),
    "home": lambda: flatwatt.schedule_fleet(WHOLE_HOME),
    "allocation": lambda: flatwatt.solve_qrap_nc([1, "2"], [0, 0], [9, 9], total="3"),
}


def test_it_answers_as_the_service_does(client):
    request = (
        HOME | PLAN | {"load": ["1", 2, 3, 4], "soc_max": 0.9, "buy_price": PRICE_FEEDS["Tibber"]}
    )
    given = copy.deepcopy(request)
    plan, reply = flatwatt.schedule(**given), answer(client, request)
    assert given == request
    assert plan.power.tolist() == reply["power"]
    assert [time.isoformat() for time in plan.time] == reply["time"]
    assert [vars(warning) for warning in plan.warnings] == reply["warnings"] != []
    assert reply["warnings"][0]["message"] in repr(plan)


@pytest.mark.parametrize("kind", RESULTS)
def test_results_pickle_and_copy(kind):
    result = RESULTS[kind]()
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result), copy.copy(result)):
        assert twin.to_frame().equals(result.to_frame())
        assert (twin.time, twin.warnings) == (result.time, result.warnings)
        assert all(hasattr(twin, name) for name in dir(result))


def test_a_whole_home_as_a_frame():
    frame = RESULTS["home"]().to_frame()
    devices = ["car_power", "car_soc", "battery1_power", "battery1_soc", "appliance0_power"]
    assert list(frame.columns) == ["grid", *devices, "curtailed"]
    assert frame["appliance0_power"].idxmax().isoformat() == local(2)


def test_batteries_from_a_frame():
    batteries = pd.DataFrame([BATTERY | {"soc_end": 7}, BATTERY])
    plan = flatwatt.schedule_fleet(load=[1, 5], dt=1, batteries=batteries)
    assert [battery.soc[-1] for battery in plan.batteries] == approx([7, 5])


@pytest.mark.parametrize(
    "dt",
    [
        timedelta(minutes=15),
        pd.Timedelta("15min"),
        np.timedelta64(15, "m"),
        np.timedelta64(900 * 10**9, "ns"),
        np.array([15, 15], "timedelta64[m]"),
        [timedelta(minutes=15), np.timedelta64(900, "s")],
        pd.Series(pd.to_timedelta([15, 15], "min")),
        pd.date_range("2026", periods=2, freq="15min").freq,
    ],
)
def test_lengths_of_time(dt):
    assert flatwatt.schedule(HOME, dt=dt).soc == approx([0.5, 0])


@pytest.mark.parametrize(
    "changes",
    [
        {"dt": np.timedelta64(1, "M")},
        {"dt": np.timedelta64("NaT", "s")},
        {"dt": timedelta(hours=-1)},
        {"dt": pd.offsets.MonthBegin()},
        {"capacity": timedelta(hours=1)},
        {"start": pd.NaT},
        {"load": pd.Series([1, None])},
    ],
)
def test_odd_times_are_refused_by_their_field(changes):
    with pytest.raises(flatwatt.InvalidInput) as caught:
        flatwatt.schedule(HOME | changes)
    assert caught.value.errors[0].field in changes


def test_a_length_with_its_unit_is_no_slip():
    assert flatwatt.schedule(HOME, dt=timedelta(hours=15)).warnings == []


def test_the_public_names():
    calls = "schedule control follow savings schedule_fleet solve_qrap_nc read_table read_prices"
    results = "Schedule Control Savings FleetSchedule Allocation Table InputWarning"
    errors = "Refusal InvalidInput Infeasible WorkLimitExceeded Malformed TooLarge"
    names = f"{calls} {results} {errors} __version__".split()
    assert sorted(flatwatt.__all__) == sorted(name for name in names if hasattr(flatwatt, name))
    assert len(flatwatt.__all__) == len(names)


@pytest.mark.parametrize(
    "error", [flatwatt.TooLarge("too much", 9, "LIMIT"), flatwatt.Malformed("no")]
)
def test_errors_leave_a_process_pool(error):
    twin = pickle.loads(pickle.dumps(error))
    assert (str(twin), vars(twin)) == (str(error), vars(error))


def test_help_lists_the_fields():
    text = pydoc.render_doc(flatwatt.schedule)
    assert [name for name in SCHEDULE_FIELDS if f" {name}: " not in text] == []
    assert "date_order: " in pydoc.render_doc(flatwatt.read_table)
    assert doctest.testmod(flatwatt) == (0, 3)


def test_it_needs_neither_pandas_nor_the_web_stack():
    script = f"""
import sys
sys.modules["pandas"] = None
import flatwatt
plan = flatwatt.schedule({json.dumps(HOME | PLAN)})
try:
    plan.to_frame()
except ImportError as error:
    print(error, plan.time[1].hour)
print({{"fastapi", "starlette", "pydantic", "uvicorn", "highspy", "matplotlib"}} & {{*sys.modules}})
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert printed == "to_frame() needs pandas: pip install pandas 1\nset()\n"
