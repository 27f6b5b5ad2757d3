import io
import json
import subprocess
import sys
from itertools import count

import pytest

import solver
from app.cli import progress
from app.cli.main import main
from tests.service.asking import HOME, answer
from tests.serving import ROOT
from tests.test_savings_route import SOLAR

BATTERY = ["--capacity", "1", "--power-min", "-3e0", "--power-max", "3", "--soc-start", "0%"]
TABLE = "Zeit;Haus (kWh);Garage (kWh)\n13.06.2026 17:00;1,0;0\n13.06.2026 18:00;5,0;2\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "request.json").write_text(json.dumps(HOME))
    (tmp_path / "meter.csv").write_text(TABLE, "utf-16")

    def flatwatt(*arguments):
        try:
            code = main(arguments)
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return flatwatt


def test_json_is_the_services_reply(run, client):
    code, printed, _ = run("schedule", "request.json", "--json", "--capacity", "1")
    assert (code, json.loads(printed)) == (0, answer(client, HOME | {"capacity": 1}))


def test_the_summary_says_what_was_gained_and_assumed(run):
    _, printed, _ = run("schedule", "meter.csv", *BATTERY, "--column", "Haus")
    assert "peak import goes from 5 to 4 kW" in " ".join(printed.split())
    assert "First interval (2026-06-13T17:00:00): charge at 1 kW." in printed
    assert "Assumed: The load adds up to 6.000 kWh." in printed


def test_standard_input_to_csv(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1\n5\n")))
    _, printed, remarks = run("schedule", "-", *BATTERY, "--dt", "1h", "--csv")
    assert printed == "index,power,soc,grid\n0,1.0,1.0,2.0\n1,-1.0,0.0,4.0\n"
    assert "Assumed:" in remarks


def test_files_of_the_plan(run, tmp_path):
    tariff = str(ROOT / "examples" / "tariff.json")
    assert run("schedule", tariff, "--csv", "plan.csv", "--plot", "plan.png")[0] == 0
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 97
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert run("schedule", "request.json", "--plot", "plan.svg")[0] == 0
    assert "<svg" in (tmp_path / "plan.svg").read_text()


def test_several_columns_are_added(run):
    for columns in (["--column", "Haus", "--column", "Garage"], ["--column", "Haus,Garage"]):
        reply = json.loads(run("schedule", "meter.csv", *BATTERY, *columns, "--json")[1])
        assert reply["table"]["load"] == [1, 7]


def test_a_guessed_unit_is_a_warning_and_is_said_once(run, tmp_path):
    (tmp_path / "bare.csv").write_text("time,value\n2026-06-13 17:00,1\n2026-06-13 17:15,5\n")
    (warning,) = json.loads(run("schedule", "bare.csv", *BATTERY, "--json")[1])["warnings"]
    lines = run("schedule", "bare.csv", *BATTERY)[1].splitlines()
    assert [line for line in lines if warning["message"] in line] == [
        f"Warning: {warning['message']}"
    ]


def test_a_whole_home_is_planned_listed_and_drawn(run, client, tmp_path):
    home = {
        "load": [1, 1],
        "dt": 1,
        "start": "2026-06-13T17:00+02:00",
        "batteries": [
            {"id": "$hed, $", "capacity": 1, "power_min": -1, "power_max": 1, "soc_start": 0}
        ],
        "appliances": [{"profile": [2]}],
    }
    (tmp_path / "home.json").write_text(json.dumps(home))
    (tmp_path / "prices.csv").write_text(
        "time,ct/kWh\n2026-06-13T15:00Z,10\n2026-06-13T16:00Z,40\n"
    )
    priced = ["schedule", "home.json", "--prices", "prices.csv", "--buy-fee", "0"]
    _, printed, _ = run(*priced, "--csv", "plan.csv", "--plot", "plan.svg")
    assert "appliance 0: starts at 2026-06-13T17:00:00+02:00, and draws 2 kWh." in printed
    assert (tmp_path / "plan.csv").read_text().splitlines()[:2] == [
        'time,grid,curtailed,"power of $hed, $","soc of $hed, $",power of appliance 0',
        "2026-06-13T17:00:00+02:00,4.0,0.0,1.0,1.0,2.0",
    ]
    assert "$hed, $" in (tmp_path / "plan.svg").read_text()
    reply = json.loads(
        run("schedule", "home.json", "--buy-price", "17:00=0.1,18:00=0.4", "--json")[1]
    )
    assert reply == answer(client, home | {"buy_price": [0.1, 0.4]}, "fleet")
    assert "go in the request" in run(*priced, "--capacity", "3")[2]


def test_savings_print_the_typical_battery_a_table_and_advice(run, tmp_path):
    (tmp_path / "solar.csv").write_text(SOLAR)
    command = ["savings", "solar.csv", "--buy-price", "0.3", "--capacity", "4,8"]
    code, printed, errors = run(
        *command, "--battery-cost", "500", "--csv", "out.csv", "--plot", "out.svg"
    )
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert (code, errors) == (0, "")
    # Each day 4 kWh come out of the store, 95% of which save 0.30 each.
    assert "4 kWh 2 kW 416 416 416 4.8 years" in lines
    assert "Assumed: Charging is 95% efficient, and discharging 95%." in lines
    assert "8 kWh gains the most" in lines[0]
    assert printed.index("4.8 years") < printed.index("Warning: ") < printed.index("Assumed: ")
    assert "Warning: The data cover only 2 days" in printed
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 1 + 1 + 2 * 3
    assert "saving per month with 8 kWh" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(("is_terminal", "ending"), [(False, " 100%\n"), (True, " \r")])
def test_a_long_run_shows_its_progress(run, tmp_path, monkeypatch, is_terminal, ending):
    (tmp_path / "solar.csv").write_text(SOLAR)
    monkeypatch.setattr(progress, "monotonic", count(step=10).__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    _, printed, errors = run(
        "savings", "solar.csv", "--buy-price", "1", "--capacity", "1", "--json"
    )
    assert json.loads(printed)["days"] == 2
    assert " 50%" in errors
    assert errors.endswith(ending)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["absent.csv"], 1, "absent.csv: No such file"),
        (["meter.csv", *BATTERY], 1, "--column"),
        (["meter.csv", "--column", "Haus"], 1, "needs its battery: --capacity"),
        (["request.json", "--soc-end", "9"], 1, "at most 6 kWh"),
        (["request.json", "--plot", "plan.doc"], 1, ".png"),
        (["request.json", "--csv", "request.json"], 1, "not overwritten"),
        (["request.json", "--csv", "--json"], 1, "cannot both print"),
        (["request.json", "--capcity", "1"], 2, "--capcity"),
    ],
)
def test_a_failure_is_one_line(run, arguments, code, words):
    found, printed, complaint = run("schedule", *arguments)
    assert (found, printed, complaint.count("\n")) == (code, "", 1)
    assert words in complaint


def test_help_and_version(run):
    assert '"55%"' in run("schedule", "--help")[1]
    assert "Default: 95%" in " ".join(run("savings", "--help")[1].split())
    assert solver.__version__ in run("--version")[1]


def test_scheduling_a_file_loads_no_web_framework():
    script = "import sys, app.cli.main; print({'fastapi', 'uvicorn', 'pydantic'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"
