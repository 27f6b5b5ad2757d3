"""Several tariffs on one meter's past: in the service, the library and the command."""

import csv
import json

import numpy as np
import pytest
from pytest import approx

import flatwatt
import solver
from app.cli.main import main
from tests.service.asking import answer, fault, post, refusal

# 1 kW for four days, from Monday 30 June. Flat costs 7.20 a day. Nights costs 6 × 0.1 + 18 × 0.4,
# which is 7.80, and each kWh that a battery moves into the night saves 0.30.
METER = "time,load (kW)\n" + "".join(
    f"{day} {hour:02}:00,1\n"
    for day in ("2025-06-30", "2025-07-01", "2025-07-02", "2025-07-03")
    for hour in range(24)
)
FLAT = {"name": "Flat", "buy_price": 0.3}
NIGHTS = {"name": "Nights", "buy_price": {"00:00": 0.1, "06:00": 0.4}}
PAST = {"load": [1] * 96, "dt": 1, "start": "2025-06-30T00:00+02:00", "capacity": [4, 8]}
BOTH = PAST | {"tariffs": [FLAT, NIGHTS]}
WHOLESALE = "time,price (EUR/MWh)\n" + METER.partition("\n")[2].replace(",1\n", ",100\n")


def compared(client, *tariffs, **fields):
    return answer(client, PAST | {"tariffs": tariffs} | fields, "savings")


def as_form(client, *tariffs, prices=None, **query):
    files = [("file", METER), *([("prices", prices)] if prices else [])]
    files += [
        ("tariff", (f"plan {n}.json", json.dumps(t, indent=1))) for n, t in enumerate(tariffs)
    ]
    return client.post("/v1/savings", params={"capacity": 4} | query, files=files).json()


def daily_bills(reply):
    return [tariff["no_battery"]["bill"] / 4 for tariff in reply["tariffs"]]


def test_each_tariff_costs_what_it_costs_alone(client):
    peak = {"name": "Peak", "buy_price": 0.2, "peak_price": 3, "standing_charge": 0.5}
    reply = compared(client, FLAT, NIGHTS, peak, soc_min="25%", soc_start="25%")
    assert daily_bills(reply) == approx([7.2, 7.8, 4.8 + 2 * 3 / 4 + 0.5])
    for given, found in zip((FLAT, NIGHTS, peak), reply["tariffs"], strict=True):
        own = PAST | given | {"soc_min": "25%", "soc_start": "25%"}
        assert found["name"] == own.pop("name")
        alone = answer(client, own, "savings")
        assert not {"tariffs", "best"} & alone.keys()
        for member in ("no_battery", "batteries", "advice"):
            assert found[member] == alone[member]
            assert reply[member] == reply["tariffs"][0][member]


# Flatwatt only watches on the first day, so 8 kWh move on three of the four days.
@pytest.mark.parametrize(
    ("cost", "tariff", "capacity", "daily"),
    [(None, "Nights", 8, 6.0), (500, "Nights", 8, 6.0), (900, "Flat", 0, 7.2)],
)
def test_a_battery_must_pay_against_the_best_tariff_without_one(
    client, cost, tariff, capacity, daily
):
    reply = compared(client, FLAT, NIGHTS, battery_cost=cost)
    best = reply["best"]
    assert (best["tariff"], best["capacity"]) == (tariff, capacity)
    assert (best["bill_per_year"], best["saving_per_year"]) == approx(
        (365 * daily, 365 * (7.2 - daily)), abs=0.01
    )
    assert tariff in best["message"]
    assert reply["summary"].startswith(best["message"])
    # On Nights alone it pays even at 900: 8 kWh save 657 a year, and 15 years earn 9,855.
    assert reply["tariffs"][1]["advice"]["capacity"] == 8
    assert reply["tariffs"][1]["batteries"][1]["flatwatt"]["saving_per_year"] == approx(657)


def test_a_heat_pump_cannot_be_left_out_to_save_money(client):
    pump = {"capacity": 6, "power_min": 0, "power_max": 2, "cop": 3, "drain": 3}
    best = compared(client, FLAT, NIGHTS, **pump)["best"]
    assert (best["tariff"], best["capacity"]) == ("Flat", 6)
    assert best["bill_per_year"] == approx(2 * 7.2 * 365, rel=0.01)


@pytest.mark.parametrize("charge", [1, "1", "7/week", "365 / Year", f"{365 / 12}/month"])
def test_a_standing_charge_is_in_every_bill_and_in_no_saving(client, charge):
    reply = compared(client, FLAT, FLAT | {"name": "Dear", "standing_charge": charge})
    free, dear = reply["tariffs"]
    assert dear["no_battery"]["monthly_bills"] == approx([8.2, 3 * 8.2])
    assert dear["batteries"][0]["flatwatt"]["saving_per_year"] == approx(0, abs=1e-9)
    assert free["no_battery"]["bill_per_year"] == approx(7.2 * 365)
    assert any("on Flat leave out fixed" in sentence for sentence in reply["assumptions"])


def test_a_standing_charge_is_not_scaled_in_watts():
    past = {"load": [1000] * 24, "dt": 1, "unit": "W", "capacity": 0}
    (only,) = solver.savings(**past, tariffs=[FLAT | {"standing_charge": 1}]).tariffs
    assert only.no_battery.bill == approx(8.2)


def test_periods_are_on_the_meters_clock_and_a_file_names_its_tariff(client):
    peak = {"from": "16:00", "to": "21:00", "days": "mon-wed", "value": 0.5}
    summer = peak | {"months": 7, "value": 0.7}
    reply = as_form(client, FLAT, {"buy_price": {"series": 0.2, "periods": [peak, summer]}})
    assert [tariff["name"] for tariff in reply["tariffs"]] == ["Flat", "plan 1"]
    assert daily_bills(reply) == approx([7.2, 4.8 + 5 * (0.3 + 2 * 0.5) / 4])
    assert "missing_seasons" in [warning["code"] for warning in reply["warnings"]]


def test_a_price_file_and_its_fees_are_for_the_tariffs_without_a_price(client):
    own_fee, market = {"buy_fee": 0.2}, {"buy_price": 0.3, "sell_price": "market", "sell_fee": 0.01}
    query = {"buy_fee": 0.1, "buy_tax": "50%", "sell_price": 0.05, "series": True}
    reply = as_form(client, FLAT, {}, own_fee, market, prices=WHOLESALE, **query)
    assert daily_bills(reply) == approx([7.2, 24 * 0.3, 24 * 0.45, 7.2])
    sold = [np.mean(tariff["series"]["sell_price"]) for tariff in reply["tariffs"]]
    assert sold == approx([0.05, 0.05, 0.05, 0.09])
    assert "grid" in reply["tariffs"][0]["no_battery"]
    assert "grid" not in reply["no_battery"]  # The long series are not sent twice.
    assert [warning["code"] for warning in reply["warnings"]] == ["short_period"]


def test_what_no_tariff_uses_and_what_is_odd_about_one_are_pointed_out(client):
    reply = as_form(client, FLAT, {"name": "Cents", "buy_price": 30}, prices=WHOLESALE)
    messages = {warning["code"]: warning["message"] for warning in reply["warnings"]}
    assert "price file" in messages["unused_price"]
    assert messages["price_per_mwh"].startswith("Cents: ")
    assert "no_fees" not in messages


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"name": "B"}, "buy_price is required"),
        ({"buy_prize": 1}, 'did you mean "buy_price"'),
        ({"buy_price": 1, "capacity": 5}, '"capacity" is not a field'),
        ({"buy_price": [1, 2]}, "buy_price"),
        ({"buy_price": 1, "standing_charge": "5/fortnight"}, "12/month"),
        ({"buy_price": 1, "peak_window": 0.5}, "peak_window"),
        ({"buy_price": 1, "buy_tax": 21}, "buy_tax"),
        ({"buy_price": {"series": 1, "periods": [{"days": "mnday", "value": 1}]}}, "periods[0]"),
        (FLAT, "like an earlier one"),
        ({"name": 7, "buy_price": 1}, "name"),
        (0.3, "must be an object"),
    ],
)
def test_a_refusal_says_which_tariff(client, second, words):
    found = fault(client, PAST | {"tariffs": [FLAT, second]}, "savings")
    assert (found["field"], found["index"]) == ("tariffs", 1)
    assert words in found["message"]


@pytest.mark.parametrize("tariffs", [[], [{"buy_price": 1}] * 11, FLAT, "[{", "flat", 5])
def test_what_is_no_list_of_tariffs_is_refused(client, tariffs):
    assert fault(client, PAST | {"tariffs": tariffs}, "savings")["field"] == "tariffs"


def test_a_fault_outside_the_tariffs_is_not_blamed_on_one(client):
    assert fault(client, BOTH | {"soc_start": 5}, "savings")["field"] == "soc_start"


def test_each_tariff_counts_towards_the_work_limit(client):
    tariffs = [{"buy_price": 1}, {"buy_price": 1, "peak_price": 1}]
    body = {"load": [1] * 40_000, "dt": 0.25, "capacity": list(range(20)), "tariffs": tariffs}
    assert "2,400,000" in refusal(client, body, 413, "savings")["detail"]


def test_csv_and_frames_have_a_row_for_each_tariff_size_and_outcome(client):
    body = PAST | {"tariffs": [FLAT | {"name": 'Flat, "inf"'}, NIGHTS]}
    text = post(client, body, "savings", headers={"Accept": "text/csv"}).text
    rows = list(csv.DictReader(text.splitlines()))
    found = flatwatt.savings(body, series=True)
    frame = found.to_frame()
    assert [(r["tariff"], float(r["capacity"]), r["outcome"]) for r in rows] == list(frame.index)
    assert [float(row["bill_per_year"]) for row in rows] == list(frame["bill_per_year"])
    assert frame.loc[("Nights", 8, "flatwatt"), "bill_per_year"] == found.best.bill_per_year
    assert found.to_frame("interval")["Nights", 8, "flatwatt", "soc"].max() == approx(8)


def test_the_command_takes_a_file_for_each_and_prints_the_choice_first(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "meter.csv").write_text(METER)
    (tmp_path / "now.json").write_text('{"buy_price": 0.3}', "utf-16")
    (tmp_path / "nights.json").write_text(json.dumps(NIGHTS))
    command = ["savings", "meter.csv", "--tariff", "now.json", "--tariff", "nights.json"]
    lossless = ["--capacity", "4,8", "--suggest", "false"]
    assert main([*command, *lossless, "--plot", "out.svg"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Nights with 8 kWh" in lines[0]
    assert "now 2,628 2,628 2,628" in lines
    assert any(line.startswith("Nights 2,847") and line.endswith("2,190") for line in lines)
    assert "bill per year" in (tmp_path / "out.svg").read_text()

    assert main([*command, "--csv", "now.json"]) == 1
    (tmp_path / "nights.json").write_text("{\n oops")
    assert main(command) == 1
    overwrites, broken = capsys.readouterr().err.splitlines()
    assert "is an input" in overwrites
    assert "nights" in broken
    assert "line 2" in broken
