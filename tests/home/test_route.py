import json

import pytest

from app.service.schemas.replies import FleetReply
from benchmarks.home_conflicts import in_quarter_hours
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.fleet import read_fleet_request
from solver import InvalidInput
from solver.fleet.priced import solve_home
from solver.home import search
from tests.serving import ROOT

HOME = json.loads((ROOT / "examples/home.json").read_text("utf-8"))
WASHER = {"profile": ["1.6", 0.4]}


def test_the_example(client):
    reply = client.post("/v1/fleet", json=HOME).json()
    FleetReply.model_validate(reply)
    _, car, _ = reply["batteries"]
    assert car["soc"][18] == pytest.approx(45)
    assert all(power == 0 or power >= 4.14 for power in car["power"])
    assert (max(reply["grid"]), reply["shortfalls"], reply["warnings"]) == (9, [], [])
    assert reply["time"][reply["appliances"][0]["first"]][11:16] in reply["summary"]
    assert reply["cost"]["after"] == reply["diagnostics"]["after"]["cost"]
    assert reply["diagnostics"]["certificate"]["gap"] < 0.02


def test_a_conflict_is_told_by_the_clock(client):
    request = HOME | {"import_limit": 2, "batteries": HOME["batteries"][:2]}
    error = client.post("/v1/fleet", json=request).json()
    assert (error["code"], error["battery"], error["constraint"]) == ("infeasible", 1, "soc_min")
    assert '"car" needs 45 kWh by 07:00' in error["detail"]
    assert "import_limit leaves room for" in error["detail"]
    reply = client.post("/v1/fleet", json=request | {"on_infeasible": "closest"}).json()
    FleetReply.model_validate(reply)
    missed = {"battery": 1, "constraint": "soc_min", "index": 18}
    assert reply["shortfalls"] == [missed | {"amount": pytest.approx(45 - error["reachable"][1])}]


@pytest.mark.parametrize(
    ("limit", "first", "least"),
    [(2, "soc_min", 6.504), (0.5, "soc_min", 25.068), (0.2, "import_limit", 0.92)],
)
def test_the_closest_plan_in_quarter_hours_needs_no_branching(limit, first, least, monkeypatch):
    """`least` is what a search of several seconds finds."""
    monkeypatch.delattr(search, "branch_and_bound")
    request = in_quarter_hours(HOME) | {"import_limit": limit, "on_infeasible": "closest"}
    plan = solve_home(read_fleet_request(request, Limits()).fleet, 10**7)
    missed = plan.shortfalls[0]
    assert missed.constraint == first
    assert least - 1e-3 <= missed.amount <= least * 1.05
    ends = [45 - s.amount for s in plan.shortfalls if s.constraint == "soc_min"]
    assert plan.batteries[1].soc[72:76] == pytest.approx(ends)
    excess = [s.amount for s in plan.shortfalls if s.constraint == "import_limit"]
    assert plan.grid[plan.grid > limit + 1e-9] - limit == pytest.approx(excess)


@pytest.mark.parametrize(
    ("window", "starts"),
    [
        ({"earliest": "2026-04-20T14:00+02:00", "latest": "2026-04-20T18:00+02:00"}, range(2, 5)),
        ({"earliest": "2026-04-20T12:01Z", "latest": "2026-04-20T17:59+02:00"}, range(3, 4)),
        ({"earliest": "2026-04-19T12:00Z", "latest": "2026-04-25T12:00Z"}, range(23)),
        ({"earliest": "22:00", "latest": "07:00"}, range(10, 18)),
        ({"earliest": "09:00", "latest": "17:00"}, range(4)),
        ({"earliest": "12:00"}, range(23)),
        ({"latest": "12:00"}, range(23)),
        ({"earliest": 1776686400, "latest": "5"}, range(2, 5)),
    ],
)
def test_an_appliance_runs_wholly_within_its_timestamps(window, starts):
    request = read_fleet_request(HOME | {"appliances": [WASHER | window]}, Limits())
    assert request.fleet.appliances[0].starts == starts


@pytest.mark.parametrize("window", [{"latest": "2026-04-20T12:30+02:00"}, {"earliest": "soon"}])
def test_a_timestamp_that_cannot_be_used_names_the_appliance(window):
    with pytest.raises(InvalidInput, match=r"appliances\[1\]: (latest|earliest)"):
        read_fleet_request(HOME | {"appliances": [WASHER, WASHER | window]}, Limits())


@pytest.mark.parametrize(
    ("limits", "length", "setting"),
    [
        (Limits(max_home_devices=3), 2, "DEVICES"),
        (Limits(max_home_size=95), 2, "SIZE"),
        (Limits(max_home_size=96), 17, "SIZE"),
    ],
)
def test_the_limits(limits, length, setting):
    read_fleet_request(HOME, Limits(max_home_devices=4, max_home_size=96))
    with pytest.raises(TooLarge, match=f"FLATWATT_MAX_HOME_{setting}"):
        read_fleet_request(HOME | {"appliances": [{"profile": [1] * length}]}, limits)


def test_a_departure_between_two_intervals_still_gets_the_whole_charge(client):
    reply = client.post("/v1/fleet", json=HOME | {"start": "2026-04-20T12:30+02:00"}).json()
    assert reply["time"][18][11:16] == "06:30"
    assert reply["batteries"][1]["soc"][17] >= 45 - 1e-6
    assert [warning["code"] for warning in reply["warnings"]] == ["limit_blended"]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"appliances": [{"profile": [1600, 400]}]}, "mixed_units"),
        ({"start": "2026-04-20T12:55+02:00", "align": True}, "short_interval"),
        ({"batteries": [HOME["batteries"][0] | {"inverter_limit": 6000}]}, "mixed_units"),
        (
            {"batteries": [HOME["batteries"][0] | {"taper_from": 0.8, "taper_power": 1}]},
            "share_as_energy",
        ),
    ],
)
def test_a_slip_about_a_device_gets_a_warning(change, code):
    request = read_fleet_request(HOME | change, Limits())
    assert [warning.code for warning in request.warnings] == [code]
