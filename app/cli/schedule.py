"""`flatwatt schedule`."""

import argparse

from app.cli.devices import fleet_as_csv
from app.cli.files import open_document, spell_as_flag, write_outputs
from app.cli.report import fleet_report, plan_report, remarks
from app.settings import read_settings
from app.writing import as_csv
from flatwatt.answers.fleet import answer_fleet
from flatwatt.answers.schedule import answer_schedule
from flatwatt.limits import Limits
from flatwatt.requests.documents import Document, read_schedule_document
from flatwatt.requests.documents.fleets import is_fleet, read_fleet_document
from flatwatt.requests.schedule import ScheduleRequest
from solver import InvalidInput
from solver.errors import Fault
from solver.home.problem import Home


def run_schedule(options: argparse.Namespace) -> None:
    limits = read_settings().limits
    document = open_document(options, limits)
    plan = _plan_fleet if is_fleet(document, limits) else _plan_battery
    plan(document, limits, options)


def _plan_battery(document: Document, limits: Limits, options: argparse.Namespace) -> None:
    request = _read_request(document, limits)
    reply = answer_schedule(request, limits)
    if options.plot:
        from app.cli.plots.plan import draw_plan

        draw_plan(request.problem, reply, options.plot)
    write_outputs(options, reply, as_csv, plan_report(request.problem, reply), remarks(reply))


def _plan_fleet(document: Document, limits: Limits, options: argparse.Namespace) -> None:
    request, assumptions = read_fleet_document(document, limits)
    fleet = request.fleet
    unit = fleet.site.unit if isinstance(fleet, Home) else fleet.site.get("unit", "kW")
    reply = answer_fleet(request, limits) | ({"assumptions": assumptions} if assumptions else {})
    if options.plot:
        from app.cli.plots.fleet import draw_fleet

        draw_fleet(fleet, unit, reply, options.plot)
    write_outputs(options, reply, fleet_as_csv, fleet_report(fleet.dt, unit, reply), remarks(reply))


def _read_request(document: Document, limits: Limits) -> ScheduleRequest:
    try:
        return read_schedule_document(document, limits)
    except InvalidInput as error:
        lacks_battery = all(fault.message.endswith(" is required") for fault in error.errors)
        if not (document.is_table and lacks_battery):
            raise
        names = (fault.field.replace(".", "_") for fault in error.errors)
        needed = " ".join(spell_as_flag(name, "VALUE") for name in names)
        raise InvalidInput(Fault("battery", f"a table needs its battery: {needed}")) from None
