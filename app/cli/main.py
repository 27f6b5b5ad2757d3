"""The command's arguments, and the one place where its errors become a line and an exit code."""

import argparse
import os
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

import solver
from app.cli.control import run_control
from app.cli.savings import run_savings
from app.cli.schedule import run_schedule
from app.cli.serve import run_service
from app.errors import Unavailable
from flatwatt.errors import Malformed, TooLarge
from flatwatt.limits import BadSetting
from flatwatt.requests.control import CONTROL_FIELDS
from flatwatt.requests.documents import FIELDS_BESIDE, OPTIONS, TARIFF_FIELDS, fields_beside
from flatwatt.requests.savings import SAVINGS_FIELDS
from flatwatt.requests.typical import EFFICIENCY
from solver.fields import Field

CONTROL_EXAMPLES = """examples:
  flatwatt control request.json
  flatwatt control request.json --soc-start 55% --plot plan.png"""
SCHEDULE_EXAMPLES = """examples:
  flatwatt schedule request.json --json
  flatwatt schedule meter.csv --capacity 10 --power-min -5 --power-max 5 --soc-start 50%
  flatwatt schedule request.json --prices wholesale.csv --buy-fee 0.12 --buy-tax 21%
  flatwatt schedule home.json --plot home.png
  flatwatt schedule - --csv plan.csv --plot plan.png < request.json"""
SAVINGS_EXAMPLES = """examples:
  flatwatt savings meter.csv --buy-price 0.30 --sell-price 0.08 --battery-cost 500
  flatwatt savings meter.xlsx --buy-price 00:30=0.09,05:00=0.29 --capacity 5,10 --power-max 3
  flatwatt savings meter.csv --prices wholesale.csv --buy-fee 0.12 --buy-tax 21% \\
      --sell-price market --plot savings.png
  flatwatt savings meter.csv --tariff flat.json --tariff peak.json --battery-cost 500"""
EXIT_STATUS = (
    "exit status: 0 with an answer, 1 if an input or output is refused, 2 for an unknown flag"
)
TARIFFS = """A price is one number, prices by time of day as in 00:30=0.09,05:00=0.29, or JSON with
periods. docs/tariffs.md has recipes."""
# These may be given several times, and their columns are then added.
SEVERAL_NAMES = ("column", "pv_column", "export_column")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(_join_negatives(arguments or sys.argv[1:]))
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (solver.Refusal, Malformed, TooLarge, BadSetting, Unavailable) as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return 130
    return 0


def _fail(cause: str) -> int:
    print("flatwatt:", "".join(c if c.isprintable() else " " for c in cause), file=sys.stderr)
    return 1


def _join_negatives(arguments: Sequence[str]) -> list[str]:
    """argparse takes -5 for a value, but -5e3 for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _parser() -> Parser:
    parser = Parser(prog="flatwatt", description="When to charge and discharge a battery.")
    version = f"flatwatt {solver.__version__} ({solver.KERNEL} kernel)"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    _add_serve(commands.add_parser("serve", help="run the REST service", allow_abbrev=False))

    def add(name: str, summary: str, description: str, examples: str) -> Parser:
        return commands.add_parser(
            name,
            help=summary,
            description=description,
            epilog=f"{examples}\n\n{EXIT_STATUS}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            usage=f"flatwatt {name} FILE [options]",
            allow_abbrev=False,
        )

    about = "Say what a battery and a car should do now. Flags replace the request's fields."
    _add_control(add("control", "say what to do now", about, CONTROL_EXAMPLES))
    about = "Plan a battery or a whole home. Flags replace the fields of a JSON request."
    _add_schedule(add("schedule", "plan a battery or a whole home", about, SCHEDULE_EXAMPLES))
    about = "Replay a meter file with batteries of several sizes. Only the tariff is required."
    _add_savings(add("savings", "estimate what a battery would save", about, SAVINGS_EXAMPLES))
    return parser


def _add_serve(serve: Parser) -> None:
    serve.description = "Run the REST service. Its settings come from FLATWATT_ variables."
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s, this machine")
    serve.add_argument("--port", type=port, default=8000, help="default: %(default)s")
    serve.add_argument("--workers", type=count, default=1, help="processes; default: %(default)s")
    serve.set_defaults(run=run_service)


def _add_control(control: Parser) -> None:
    _add_files(control, "a JSON request", "control", "the commands")
    nested = ("load", "history", "scenarios", "appliances")
    fields = {name: field for name, field in CONTROL_FIELDS.items() if name not in nested}
    group = control.add_argument_group("battery, tariff and site", TARIFFS)
    for name, field in fields.items():
        _add_flag(group, name, field)
    control.set_defaults(run=run_control, fields=tuple(fields), prices=None)


def _add_schedule(schedule: Parser) -> None:
    _add_files(schedule, "a JSON request or a table of load", "schedule", "the plan")
    _add_fields(schedule, FIELDS_BESIDE)
    schedule.set_defaults(run=run_schedule)


def _add_savings(savings: Parser) -> None:
    _add_files(savings, "a meter file or a JSON request", "savings", "the savings")
    fields = fields_beside(SAVINGS_FIELDS)
    typical = dict.fromkeys(("charge_efficiency", "discharge_efficiency"), f"{EFFICIENCY:.0%}")
    typical |= {"capacity": "six that fit the load", "suggest": "true"}
    del fields["tariffs"]
    savings.add_argument_group("comparing tariffs").add_argument(
        "--tariff",
        action="append",
        default=[],
        metavar="FILE",
        help='A tariff as JSON, such as {"buy_price": 0.3, "standing_charge": "12/month"}. Give '
        "the flag once for each, starting with the tariff that you have now.",
    )
    _add_fields(
        savings, fields | {n: replace(fields[n], unset=text) for n, text in typical.items()}
    )
    savings.set_defaults(run=run_savings)


def _add_files(command: Parser, file: str, route: str, result: str) -> None:
    command.add_argument("file", metavar="FILE", help=f"{file}; - for standard input")
    output = command.add_argument_group("output (by default a summary)")
    output.add_argument("--json", action="store_true", help=f"print the reply of /v1/{route}")
    output.add_argument(
        "--csv", nargs="?", const="-", metavar="OUT", help=f"write {result} to OUT, or print it"
    )
    output.add_argument("--plot", metavar="OUT", help=f"draw {result} as .png, .svg or .pdf")


def _add_fields(command: Parser, declared: Mapping[str, Field]) -> None:
    tariff = command.add_argument_group("tariff", TARIFFS)
    tariff.add_argument("--prices", metavar="FILE", help="A table of wholesale prices.")
    prices = {name: declared[name] for name in ("buy_price", "sell_price")} | TARIFF_FIELDS
    battery = command.add_argument_group("battery and site")
    table = command.add_argument_group("reading a table (by default the table itself decides)")
    fields = prices | dict(declared) | OPTIONS
    for name, field in fields.items():
        _add_flag(tariff if name in prices else table if name in OPTIONS else battery, name, field)
    command.set_defaults(fields=tuple(fields))


def _add_flag(group: argparse._ArgumentGroup, name: str, field: Field) -> None:
    flag, sentence = "--" + name.replace("_", "-"), field.help.replace("%", "%%")
    if field.kind == "flag":
        group.add_argument(flag, nargs="?", const="true", metavar="BOOL", help=sentence)
    elif name in SEVERAL_NAMES:
        group.add_argument(flag, action="append", metavar="NAMES", help=sentence)
    else:
        group.add_argument(flag, metavar="TEXT" if name in OPTIONS else "VALUE", help=sentence)


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ValueError(text)
    return int(text)


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)
