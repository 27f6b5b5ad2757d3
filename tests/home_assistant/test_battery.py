"""The rule by which the setpoint follows a command."""

import json
import subprocess
from math import inf
from random import Random

import pytest
from pytest import approx

from custom_components.flatwatt.battery import Battery
from custom_components.flatwatt.plan import BatteryCommand
from tests.home_assistant.house import BATTERY
from tests.home_assistant.service import PYTHON, ROOT

ASK_THE_SOLVER = """
import json, sys, solver
energies = {"soc_min": 1, "soc_start": None}
print([float(solver.follow(**case | energies)) for case in json.load(sys.stdin)])
"""


@pytest.mark.parametrize(
    ("command", "soc", "surplus", "limits", "power"),
    [
        ({}, 5, -1, {}, -1),
        ({}, 5, 2, {}, 2),
        ({}, 5, -9, {}, -5),
        ({}, 5, 9, {}, 4),
        ({}, 1.25, -3, {}, -0.8),  # The user's reserve is 1 kWh.
        ({}, 0.5, -3, {}, 0),
        ({}, 9.8, 3, {}, 1),
        ({"reserve": 6}, 5, -1, {}, 0),
        ({"reserve": 6}, 5, 1, {}, 1),
        ({"reserve": 4.75}, 5, -2, {}, -0.8),
        ({"store_to": 4}, 5, 2, {}, 0),
        ({"store_to": 5.2}, 5, 2, {}, 1),
        ({"charge_to": 5.4}, 5, -1, {}, 2),
        ({"charge_to": 5.4}, 5, 3, {}, 3),
        ({"charge_to": 9, "grid_max": 3}, 5, -1, {}, 2),
        ({"charge_to": 9}, 5, 0.5, {"grid_charging": False}, 0.5),
        ({"export_to": 4.5}, 5, 1, {"grid_discharging": True}, -1.6),
        ({"export_to": 4.5}, 5, -1, {}, -1),
        ({"reserve": inf, "grid_max": 3}, 5, -4, {}, -1),
        ({"store_to": 0, "grid_min": -2}, 5, 3, {}, 1),
    ],
)
def test_the_rule_for_a_quarter_at_80_percent_each_way(command, soc, surplus, limits, power):
    battery = Battery(**BATTERY | {"round_trip_efficiency": 64} | limits)
    assert battery.follow(
        BatteryCommand(**command), soc, max(-surplus, 0), max(surplus, 0), 0.25
    ) == approx(power)


def test_it_is_the_rule_of_the_service():
    random, cases, powers = Random(1), [], []
    for _ in range(500):
        allowed = {name: random.random() < 0.7 for name in ("grid_charging", "grid_discharging")}
        battery = Battery(**BATTERY | allowed, inverter_limit=random.choice([None, 3]))
        levels = sorted(random.uniform(1, 10) for _ in range(4))
        bounds = random.choice([(-inf, inf), sorted(random.uniform(-4, 4) for _ in range(2))])
        command = BatteryCommand("self_consume", *levels, *bounds)
        soc, load, pv, hours = map(random.uniform, (0, 0, 0, 0.02), (10, 6, 6, 1))
        measured = {"command": vars(command), "soc": soc, "load": load, "pv": pv, "dt": hours}
        cases.append(battery.request_fields(0) | measured)
        powers.append(battery.follow(command, soc, load, pv, hours))
    printed = subprocess.check_output(
        [PYTHON, "-c", ASK_THE_SOLVER], input=json.dumps(cases), cwd=ROOT, text=True
    )
    assert powers == approx(json.loads(printed))
