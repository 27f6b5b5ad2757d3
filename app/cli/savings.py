"""`flatwatt savings`."""

import argparse
import math
import textwrap
from collections.abc import Sequence

from app.cli.files import open_document, write_outputs
from app.cli.progress import showing_progress
from app.cli.report import assumed, remarks, warned
from app.settings import read_settings
from app.writing import savings_as_csv
from flatwatt.answers.layout import Reply
from flatwatt.answers.savings import OUTCOMES, answer_savings
from flatwatt.requests.savings import read_savings_document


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
    if best := reply.get("best"):
        lines = [best.message, textwrap.fill(best.reason, 80), "", *_bills(reply["tariffs"], unit)]
        chosen = next(each for each in reply["tariffs"] if each["name"] == best.tariff)
        lines += _savings(chosen, unit, f"On {chosen['name']}, a")
    else:
        bill = f"Without a battery the bill is {reply['no_battery']['bill_per_year']:,.0f} a year."
        lines = [
            textwrap.fill(reply["advice"].message, 80),
            "",
            *_savings(reply, unit, f"{bill} A"),
        ]
    return [*lines, *warned(reply), *([""] if reply["warnings"] else []), *assumed(reply)]


def _bills(tariffs: list[Reply], unit: str) -> list[str]:
    rows = [["", "no battery", *(f"{s['capacity']:g} {unit}h" for s in tariffs[0]["batteries"])]]
    for tariff in tariffs:
        outcomes = tariff["no_battery"], *(size["flatwatt"] for size in tariff["batteries"])
        rows.append([tariff["name"], *(f"{round(each['bill_per_year']):,}" for each in outcomes)])
    return _table("The bill per year, with a battery that is run by flatwatt:", rows)


def _savings(tariff: Reply, unit: str, opening: str) -> list[str]:
    rows = [["size", "power", "self-consumption", "flatwatt", "perfect foresight", "payback"]]
    for size in tariff["batteries"]:
        years = size["flatwatt"].get("payback_years")
        rows.append(
            [
                f"{size['capacity']:g} {unit}h",
                f"{max(size['power_max'], -size['power_min']):g} {unit}",
                *(f"{round(size[name]['saving_per_year']):,}" for name in OUTCOMES),
                "" if years is None else "never" if math.isinf(years) else f"{years:.1f} years",
            ]
        )
    return _table(f"{opening} battery would save, per year:", rows)


def _table(title: str, rows: Sequence[Sequence[str]]) -> list[str]:
    columns = [column for column in zip(*rows, strict=True) if column[1]]
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    return [title, "", *("   ".join(row) for row in zip(*padded, strict=True)), ""]
