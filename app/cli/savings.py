"""`flatwatt savings`."""

import argparse
import math
import textwrap

from app.cli.files import open_document, write_outputs
from app.cli.progress import showing_progress
from app.cli.report import assumed, remarks, warned
from app.settings import read_settings
from app.writing import savings_as_csv
from flatwatt.answers.layout import Reply
from flatwatt.answers.savings import OUTCOMES, answer_savings
from flatwatt.requests.savings import read_savings_document
from solver.estimate.outcomes import DAYS_A_YEAR


def run_savings(options: argparse.Namespace) -> None:
    limits = read_settings().limits
    request = read_savings_document(open_document(options, limits), limits, suggests=True)
    with showing_progress(f"Replaying {request.problem.days:,.0f} days") as progress:
        reply = answer_savings(request, limits, progress)
    unit = request.problem.batteries[0].unit
    if options.plot:
        from app.cli.plots.savings import draw_savings

        draw_savings(reply, unit, options.plot)
    write_outputs(options, reply, savings_as_csv, _report(reply, unit), remarks(reply))


def _report(reply: Reply, unit: str) -> list[str]:
    rows = [["size", "power", "self-consumption", "flatwatt", "perfect foresight", "payback"]]
    for size in reply["batteries"]:
        years = size["flatwatt"].get("payback_years")
        rows.append(
            [
                f"{size['capacity']:g} {unit}h",
                f"{max(size['power_max'], -size['power_min']):g} {unit}",
                *(f"{round(size[name]['saving_per_year']):,}" for name in OUTCOMES),
                "" if years is None else "never" if math.isinf(years) else f"{years:.1f} years",
            ]
        )
    columns = [column for column in zip(*rows, strict=True) if column[1]]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    bill = reply["no_battery"]["bill"] * DAYS_A_YEAR / reply["days"]
    # The assumptions fill a screen, so they go first and the result stays in sight.
    return [
        *assumed(reply),
        "",
        f"Without a battery the bill is {bill:,.0f} a year. A battery would save, per year:",
        "",
        *("   ".join(row) for row in zip(*padded, strict=True)),
        "",
        textwrap.fill(reply["advice"].message, 80),
        "",
        *warned(reply),
    ]
