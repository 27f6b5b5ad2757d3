"""Every name that a release has made public. Names may be added here, and never taken away."""

import inspect
from dataclasses import fields

import pytest

import flatwatt
import solver
import solver.reference
from app.cli.main import main
from app.settings import stray_variables
from tests.service.asking import HOME, answer

ROUTES = {
    "post": "/v1/schedule /v1/fleet /v1/allocate /v1/control /v1/savings",
    "get": "/health /metrics",
}
DEVICE = (
    "capacity power_min power_max soc_start soc_min soc_max drain charge_efficiency "
    "discharge_efficiency"
)
HARDWARE = (
    "inverter_limit min_charge_power min_discharge_power taper_from taper_power cop wear_cost "
    "grid_charging grid_discharging"
)
SITE = (
    "dt target pv curtail import_limit export_limit buy_price sell_price peak_price peak_so_far "
    "peak_window on_infeasible unit"
)
END, TIME = "soc_end soc_end_value", "start align timezone"
SCHEDULE = f"{DEVICE} {HARDWARE} {SITE} {END} flatten_weight"
CONTROL = f"{SCHEDULE} history scenarios horizon"
SAVINGS = f"{DEVICE} {HARDWARE} {SITE} flatten_weight battery_cost series"
FLEET = f"{SITE} batteries appliances tolerance"
TABLE = (
    "column pv_column export_column price_column column_unit price_unit counter gaps resample "
    "stamps timezone date_order decimal sheet encoding"
)
BESIDE_A_FILE = (
    f"{TIME} {TABLE} series buy_fee buy_tax sell_fee price_dates price_timezone price_gaps "
    "price_stamps price_resample price_date_order price_decimal price_sheet price_encoding"
)
QUERIES = {
    "schedule": f"{SCHEDULE} {BESIDE_A_FILE}",
    "savings": f"{SAVINGS} suggest {BESIDE_A_FILE}",
}
COMMAND = "charge_to reserve store_to export_to grid_min grid_max curtail_below mode"
OUTCOME = (
    "bill saving_per_year payback_years export peak_import cycles monthly_bills power soc grid"
)
MEMBERS = {
    "SeriesWithOptions": "series key where unit multiply add instants extend stamps timezone",
    "ScheduleRequest": f"load {SCHEDULE} {TIME}",
    "ScheduleReply": "status objective time grid warnings power soc curtailed shortfalls "
    "assumptions table diagnostics",
    "Diagnostics": "before after certificate summary tight tight_count tight_share blocks "
    "power_limited sensitivity",
    "Block": "first last marginal_value level",
    "Certificate": "lower_bound gap max_violation",
    "PowerLimited": "first last bound",
    "Profile": "peak_import peak_export rms cost",
    "Sensitivity": "capacity power_max power_min soc_end",
    "Shortfall": "constraint index amount",
    "InputWarning": "code message",
    "Tight": "index bound shadow_price",
    "ControlRequest": f"load {CONTROL} {TIME}",
    "History": "load pv dt",
    "Scenario": "load pv weight",
    "ControlReply": "now commands summary warnings shortfalls forecast power soc grid time dt",
    "Now": f"{COMMAND} power reason",
    "Commands": COMMAND,
    "Forecast": "load pv",
    "SavingsRequest": f"load {SAVINGS} suggest {TIME}",
    "SavingsReply": "summary advice days assumptions warnings months no_battery batteries series",
    "Advice": "capacity message",
    "BatterySize": "capacity power_min power_max self_consumption flatwatt perfect_foresight",
    "SavingsOutcome": f"{OUTCOME} import",
    "SeriesRead": "time dt buy_price sell_price soc_start",
    "FleetRequest": f"load {FLEET} {TIME}",
    "FleetBattery": f"id {DEVICE} {HARDWARE} {END}",
    "FleetAppliance": "id profile earliest latest",
    "FleetReply": "status objective time grid warnings batteries appliances curtailed shortfalls "
    "cost summary diagnostics",
    "BatteryPlan": "power soc id",
    "AppliancePlan": "id first power",
    "FleetShortfall": "constraint index amount battery",
    "Cost": "before after",
    "FleetDiagnostics": "before after certificate rounds",
    "AllocationRequest": "weights lower upper total nested_lower nested_upper integer",
    "AllocationReply": "status objective x diagnostics",
    "AllocationDiagnostics": "tight certificate",
    "TightSum": "index bound shadow_price",
    "Health": "status version kernel",
    "Problem": "title status code detail errors constraint index reachable battery limit setting",
    "Fault": "field index message",
}
SETTINGS = (
    "API_KEY CORS_ORIGINS KERNEL MAX_BODY_BYTES MAX_INTERVALS MAX_FLEET_SIZE MAX_FLEET_WORK "
    "MAX_NONCONVEX_WORK MAX_INTEGER_WORK MAX_SOLVES MAX_STALL_SECONDS MAX_HOME_DEVICES "
    "MAX_HOME_SIZE MAX_HOME_WORK MAX_CONTROL_INTERVALS MAX_SAVINGS_WORK"
)
FLAGS = {name: f"{own} json csv plot prices" for name, own in QUERIES.items()}
FLAGS["serve"] = "host port workers"
_SHARED = (
    "schedule schedule_fleet solve_qrap_nc control follow savings Schedule FleetSchedule "
    "Allocation Control Savings __version__ Refusal InvalidInput Infeasible WorkLimitExceeded"
)
NAMES = {
    solver: f"{_SHARED} OnlineAllocation KERNEL",
    flatwatt: f"{_SHARED} InputWarning Malformed TooLarge Table read_table read_prices",
    solver.reference: "breakpoint_search convex_sequential decomposition infeasibility_guided "
    "initial_sequential",
}


def missing(released, present):
    return [name for name in released.split() if name not in present]


def test_routes_fields_and_queries(client):
    described = client.get("/openapi.json").json()
    for method, paths in ROUTES.items():
        assert missing(paths, [p for p, own in described["paths"].items() if method in own]) == []
    for name, members in MEMBERS.items():
        assert missing(members, described["components"]["schemas"][name]["properties"]) == []
    for route, names in QUERIES.items():
        queries = described["paths"][f"/v1/{route}"]["post"]["parameters"]
        assert missing(names, [query["name"] for query in queries]) == []


def test_metrics(client):
    answer(client, HOME)
    released = "flatwatt_requests_total{ flatwatt_request_seconds_bucket{ flatwatt_info{"
    assert missing(released, client.get("/metrics").text) == []


def test_settings():
    assert stray_variables({f"FLATWATT_{name}": "1" for name in SETTINGS.split()}) == []


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    offered = [word[2:].replace("-", "_") for word in words if word.startswith("--")]
    assert missing(FLAGS[command], offered) == []


@pytest.mark.parametrize("module", NAMES)
def test_python_names(module):
    assert missing(NAMES[module], [name for name in module.__all__ if hasattr(module, name)]) == []


@pytest.mark.parametrize(
    ("function", "names"),
    [
        (solver.solve_qrap_nc, "weights lower upper nested_lower nested_upper total"),
        (flatwatt.solve_qrap_nc, "weights lower upper nested_lower nested_upper total"),
        (solver.OnlineAllocation.add, "self weight lower upper nested_lower nested_upper"),
        (solver.OnlineAllocation.solve, "self total"),
    ],
)
def test_positional_arguments(function, names):
    assert list(inspect.signature(function).parameters)[: len(names.split())] == names.split()


@pytest.mark.parametrize(
    ("function", "names"),
    [
        (solver.solve_qrap_nc, "integer max_work"),
        (solver.schedule, f"load max_work {SCHEDULE}"),
        (solver.schedule_fleet, f"load max_work {FLEET}"),
        (solver.control, f"load start {CONTROL}"),
        (solver.savings, f"load start progress max_work {SAVINGS}"),
        (solver.follow, "command soc load pv"),
        (flatwatt.schedule, f"load {SCHEDULE} {TIME}"),
        (flatwatt.schedule_fleet, f"load {FLEET} {TIME}"),
        (flatwatt.control, f"load {CONTROL} {TIME}"),
        (flatwatt.savings, f"load progress suggest {SAVINGS} {TIME}"),
        (flatwatt.follow, "command soc load pv"),
        (flatwatt.read_table, f"source dt unit {TABLE}"),
        (flatwatt.read_prices, f"source {TABLE}"),
    ],
)
def test_keyword_arguments(function, names):
    assert missing(names, inspect.signature(function).parameters) == []


def test_the_members_of_results():
    plan = solver.schedule(**HOME)
    battery = {name: HOME[name] for name in HOME if name in DEVICE.split()}
    fleet = solver.schedule_fleet(load=HOME["load"], dt=1, batteries=[battery])
    allocation = solver.solve_qrap_nc([1], [0], [1], None, None, 1)
    for result, names in (
        (plan, "status objective power soc grid curtailed shortfalls diagnostics"),
        (fleet, "status objective grid batteries diagnostics"),
        (allocation, "status objective x multipliers diagnostics"),
    ):
        assert missing(names, dir(result)) == []
    for found in (plan.diagnostics, fleet.diagnostics, allocation.diagnostics):
        assert missing(MEMBERS[type(found).__name__], [f.name for f in fields(found)]) == []


@pytest.mark.parametrize("package", [solver, flatwatt])
def test_the_members_of_control_and_savings(package):
    home = {"load": [1, 2], "dt": 1, "capacity": 1, "buy_price": 0.3}
    plan = package.control(**home, power_min=-1, power_max=1, soc_start=0)
    found = package.savings(**home, series=True)
    for result, names in (
        (plan, "now commands summary warnings shortfalls forecast power soc grid"),
        (plan.now, MEMBERS["Now"]),
        (plan.commands, f"{COMMAND} at"),
        (plan.commands.at(0), COMMAND),
        (plan.forecast, MEMBERS["Forecast"]),
        (found, "summary days assumptions warnings months no_battery batteries"),
        (found.batteries[0], MEMBERS["BatterySize"]),
        (found.no_battery, f"{OUTCOME} import_"),
    ):
        assert missing(names, dir(result)) == []


def test_the_members_of_a_table():
    table = flatwatt.read_table(b"time,load_kw\n2026-01-01 00:00,1\n2026-01-01 01:00,2\n")
    released = "series dt start times assumptions warnings unit timezone to_frame"
    assert missing(released, dir(table)) == []
    assert (table.dt, table.start.isoformat(), table.times[1].hour) == (1, "2026-01-01T00:00:00", 1)
