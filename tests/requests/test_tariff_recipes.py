"""The examples in docs/tariffs.md do what that page says."""

import json
import re
import shlex
from datetime import datetime, timedelta

import pytest
from pytest import approx

import flatwatt
from app.cli.main import main
from flatwatt.limits import Limits
from flatwatt.requests.numbers import Numbers
from tests.requests.reading import refused
from tests.serving import ROOT

PAGE = (ROOT / "docs/tariffs.md").read_text("utf-8")
REQUEST, *RECIPES = re.findall(r"```json(.*?)```", PAGE, re.DOTALL)
# For each recipe in turn: a series, and its value at some local times.
FACTS = [
    ("buy_price", {"2026-12-23T16:00": 0.45, "2026-12-24T16:00": 0.22, "2026-12-26T16:00": 0.22}),
    ("buy_price", {"2027-05-31T20:30": 0.45, "2027-06-01T20:30": 0.60, "2027-06-01T21:00": 0.22}),
    ("buy_price", {"2027-01-04T07:00": 0.30, "2027-07-05T07:00": 0.12, "2027-07-04T12:00": 0.12}),
    ("buy_price", {"2026-12-24T11:00": 0.15, "2026-12-24T16:30": 0.20, "2026-12-24T17:00": 0.32}),
    ("sell_price", {"2026-12-24T17:30": 2.05, "2026-12-25T17:30": 0.05}),
    ("soc_min", {"2026-12-24T17:00": 1, "2026-12-25T08:30": 8, "2026-12-25T09:00": 1}),
    ("soc_min", {"2026-12-24T17:30": 10, "2026-12-24T18:00": 1, "2026-12-25T17:30": 1}),
    ("import_limit", {"2026-12-24T05:30": 25, "2026-12-24T06:00": 0.5, "2026-12-24T09:00": 25}),
    ("peak_window", {"2026-12-24T07:00": 1, "2026-12-24T20:00": 0, "2026-12-26T07:00": 0}),
]


@pytest.mark.parametrize(("recipe", "facts"), list(zip(RECIPES, FACTS, strict=True)))
def test_a_recipe(recipe, facts):
    request, (name, values) = json.loads(REQUEST) | json.loads(f"{{{recipe}}}"), facts
    plan = flatwatt.schedule(request)
    assert (plan.status, plan.warnings) == ("optimal", [])
    for start, value in values.items():
        assert Numbers(request | {"start": start, "load": [1]}, Limits()).fields[name] == approx(
            [value]
        )


def test_the_reserve_is_there_when_the_storm_begins():
    (recipe,) = (recipe for recipe in RECIPES if "80%" in recipe)
    plan = flatwatt.schedule(json.loads(REQUEST) | json.loads(f"{{{recipe}}}"), buy_price=0.3)
    assert min(plan.soc[2 * 18 - 1 :]) >= 8 - 1e-9  # The first of these half hours ends at 18:00.


def test_the_command(tmp_path, monkeypatch, capsys):
    """A week at 1 kW, in local time without offsets, has 25 hours at the peak price."""
    hours = (datetime(2026, 6, 1) + timedelta(hours=hour) for hour in range(168))
    (tmp_path / "meter.csv").write_text("time,load (kW)\n" + "".join(f"{h},1\n" for h in hours))
    monkeypatch.chdir(tmp_path)
    command = re.search(r"```sh\nflatwatt (.*?)```", PAGE, re.DOTALL)[1].replace("\\\n", "")
    assert main([*shlex.split(command), "--capacity", "5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["no_battery"]["bill"] == approx(
        25 * 0.45 + 143 * 0.22
    )


def test_the_refusal():
    assert refused("buy_price", {"series": 1, "periods": [{"days": "mon-fry", "value": 1}]}) in PAGE
