"""POST /v1/savings, its typical battery and its advice."""

import csv

import pytest
from pytest import approx

from flatwatt.answers.advice import advise
from flatwatt.limits import Limits
from flatwatt.requests.savings import read_savings_request
from tests.service.asking import fault, post, refusal

# A surplus of 1 kW until noon, and then a load of 1 kW.
NET = ([-1] * 12 + [1] * 12) * 2
SOLAR = "time,load (kW)\n" + "".join(
    f"{('2025-06-30', '2025-07-01')[hour // 24]} {hour % 24:02}:00,{net}\n"
    for hour, net in enumerate(NET)
)
PAST = {"load": NET, "dt": 1, "buy_price": 0.3, "sell_price": 0.1, "capacity": [2, 4]}
TABLE = {"content": SOLAR, "headers": {"Content-Type": "text/csv"}}


def batteries(**fields):
    return read_savings_request(PAST | fields, Limits()).problem.batteries


def test_json_and_a_table_give_the_saving_that_follows_by_hand(client):
    as_json = post(client, PAST | {"battery_cost": 365}, "savings").json()
    query = {"buy_price": 0.3, "sell_price": 0.1, "capacity": "2, 4", "battery_cost": 365}
    as_table = client.post("/v1/savings", params=query, **TABLE).json()
    for reply in (as_json, as_table):
        assert reply["no_battery"]["bill"] == approx(24 * 0.3 - 24 * 0.1)
        assert reply["no_battery"]["import"] == 24
        outcome = reply["batteries"][1]["flatwatt"]
        assert outcome["saving_per_year"] == approx(4 * 0.2 * 365)
        assert (outcome["payback_years"], outcome["cycles"]) == approx((5, 2))
        assert reply["advice"]["capacity"] == 4
    assert as_table["months"] == ["2025-06", "2025-07"]


def test_csv_has_a_row_for_each_size_and_outcome_and_its_warnings_in_a_header(client):
    body = PAST | {"capacity": [0, 2], "battery_cost": 73}
    response = post(client, body, "savings", headers={"Accept": "text/csv"})
    rows = {(row["capacity"], row["outcome"]): row for row in csv.DictReader(response.iter_lines())}
    assert float(rows["2.0", "flatwatt"]["payback_years"]) == approx(1)
    assert (
        rows["0.0", "flatwatt"]["payback_years"] == rows["0.0", "no_battery"]["payback_years"] == ""
    )
    assert response.headers["Flatwatt-Warnings"] == "short_period"


def test_a_share_is_of_each_size():
    shares = {"soc_start": "50%", "soc_min": {"00:00": "25%", "12:00": 0.1}}
    small, large = batteries(start="2025-06-30T00:00+02:00", **shares)
    assert (small.soc_start, large.soc_start) == (1, 2)
    assert (small.soc_min[11], large.soc_min[11], large.soc_min[12]) == (0.5, 1, 0.1)


@pytest.mark.parametrize(
    ("fields", "sizes"),
    [
        ({}, [2.5, 5, 7.5, 10, 15, 20]),
        ({"load": [0.2] * 24}, [1, 2, 3, 4, 6, 8]),
        ({"load": [0.2] * 24, "pv": 1.5}, [5, 10, 15, 20, 30, 40]),
        ({"load": [15_000] * 24, "unit": "W"}, [25e3, 50e3, 75e3, 100e3, 150e3, 200e3]),
    ],
)
def test_suggested_sizes_fit_the_home(fields, sizes):
    assert [each.capacity for each in batteries(capacity=None, suggest=True, **fields)] == sizes


def test_a_suggestion_replaces_nothing_and_is_made_only_when_asked():
    battery, _ = batteries(suggest=True, power_max=3, charge_efficiency=0.8)
    assert (battery.power_min, battery.charge_efficiency, battery.discharge_efficiency) == (
        -3,
        0.8,
        0.95,
    )
    assert batteries()[0].is_lossless


@pytest.mark.parametrize(
    ("savings", "cost", "capacity", "words"),
    [
        ({5: 200, 10: 380, 15: 400}, 300, 10, "earns 1.9 times its price."),
        ({5: 200, 10: 380}, 300, 10, "A larger one may gain more."),
        ({5: 100, 10: 150}, 500, 5, "5 kWh would if it cost 40% less."),
        ({5: 200, 10: 360, 15: 400}, None, 10, "90% of what 15 kWh saves"),
        ({10: 361}, None, 10, "up to about 5,400."),
        ({0: 0, 5: -1}, 500, 0, "Only perfect foresight"),
    ],
)
def test_the_advice(savings, cost, capacity, words):
    advice = advise(savings, 500, cost, "kWh")
    assert (advice.capacity, words in advice.message) == (capacity, True), advice


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"buy_price": None}, "buy_price"),
        ({"capacity": None, "soc_min": "10%"}, "capacity"),
        ({"capacity": list(range(21))}, "capacity"),
        ({"capacity": "5, ten"}, "capacity"),
        ({"capacity": ""}, "capacity"),
        ({"soc_start": 3}, "soc_start"),
        ({"soc_min": "110%"}, "soc_min"),
        ({"suggest": "maybe"}, "suggest"),
        ({"suggest": True, "capacity": None, "pv": [1]}, "pv"),
    ],
)
def test_a_refusal_names_its_field(client, fields, field):
    assert fault(client, PAST | fields, "savings")["field"] == field


@pytest.mark.parametrize("field", ["drain", "cop", "power_max"])
def test_what_the_replay_knows_ahead_is_stated_only_if_it_varies(client, field):
    def stated(**changes):
        pump = PAST | {"power_min": 0, "power_max": 2, "cop": 3, "drain": 1} | changes
        sentences = post(client, pump, "savings").json()["assumptions"]
        return [name for name in pump if any(f"future {name}," in each for each in sentences)]

    assert stated(**{field: [1, 2] * 24}) == [field]
    assert stated(**{field: [2] * 48}) == []


def test_one_price_and_no_surplus_leave_nothing_to_save(client):
    reply = post(client, PAST | {"load": [1, 2] * 24}, "savings").json()
    assert "cannot save anything" in reply["advice"]["message"]


def test_a_table_without_a_tariff_is_told_the_ways_to_give_one(client):
    assert "buy_price=00:30=" in client.post("/v1/savings?capacity=5", **TABLE).json()["detail"]


def test_an_ambiguous_file_is_refused_with_choices_that_work(client):
    sent = TABLE | {"content": SOLAR.replace(" 03:00,-1", " 03:00,", 1)}
    query = {"buy_price": 0.3, "capacity": 1}
    problem = refusal(
        client, sent["content"], 422, "savings", params=query, headers=sent["headers"]
    )
    assert problem["choices"] == problem["errors"][0]["choices"]
    options = problem["choices"][0]["options"]
    assert client.post("/v1/savings", params=query | options, **sent).json()["days"] == 2


def test_too_much_work_is_refused(client):
    body = PAST | {"load": [1] * 100_001, "capacity": list(range(20))}
    assert "FLATWATT_MAX_SAVINGS_WORK" in refusal(client, body, 413, "savings")["detail"]
