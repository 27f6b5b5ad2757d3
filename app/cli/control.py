"""`flatwatt control`."""

import argparse

from app.cli.devices import columns_as_csv, devices_of
from app.cli.files import open_document, write_outputs
from app.cli.report import remarks
from app.settings import read_settings
from flatwatt.answers.control import answer_control
from flatwatt.answers.layout import Reply
from flatwatt.requests.control import CONTROL_FIELDS, read_control_request
from flatwatt.requests.documents.flags import read_beside
from flatwatt.requests.json_text import read_object
from solver.errors import invalid
from solver.fields import by_field_name


def run_control(options: argparse.Namespace) -> None:
    limits = read_settings().limits
    document = open_document(options, limits)
    if document.is_table:
        raise invalid("FILE", "must be a JSON request; a meter's readings go in its history")
    flags = read_beside(document.beside, CONTROL_FIELDS)
    given = dict(by_field_name(read_object(document.file.data, limits.max_body_bytes)))
    request = read_control_request(given | flags.fields | flags.options, limits)
    reply, battery = answer_control(request), request.problem.battery
    if options.plot:
        from app.cli.plots.fleet import draw_control

        draw_control(battery, reply, options.plot)
    write_outputs(options, reply, _as_csv, _report(reply, battery.capacity > 0), remarks(reply))


def _report(reply: Reply, has_battery: bool) -> list[str]:
    now = reply["now"]
    lines = [f"battery ({now.mode}): {now.reason}"] * has_battery
    for device, own in zip(devices_of(reply), reply["appliances"], strict=True):
        lines.append(f"{device.name}: {own['now'].reason}")
    return [*lines, "", reply["summary"], "", *remarks(reply)]


def _as_csv(reply: Reply) -> bytes:
    flows = {name: reply[name] for name in ("power", "soc", "grid")}
    appliances = [(f"power of {each.name}", each.power) for each in devices_of(reply)]
    columns = {**reply["commands"], **flows, **reply["forecast"]}
    return columns_as_csv(reply, [*columns.items(), *appliances])
