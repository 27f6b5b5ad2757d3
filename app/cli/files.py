"""What the commands share: the files that they read, and the outputs that they write."""

import argparse
import shlex
import sys
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path

from app.errors import Unavailable
from app.writing import as_json
from flatwatt.answers.layout import Reply
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from flatwatt.requests.compared_tariffs import with_tariff_files
from flatwatt.requests.documents import Document, File

PLOT_FORMATS = (".png", ".svg", ".pdf")


def spell_as_flag(name: str, value: str) -> str:
    return f"--{name.replace('_', '-')} {shlex.quote(value)}"


def open_document(options: argparse.Namespace, limits: Limits) -> Document:
    """The outputs are checked first, so that a long run is not in vain."""
    _require_possible_outputs(options)
    if options.file == options.prices == "-":
        raise Unavailable("standard input can be FILE or --prices, but not both")
    file = _read(options.file, limits)
    is_table = not (file.looks_like_json() or options.file.lower().endswith(".json"))
    flags = {name: getattr(options, name) for name in options.fields}
    beside = {
        name: ",".join(text) if isinstance(text, list) else text
        for name, text in flags.items()
        if text is not None
    }
    prices = None if options.prices is None else _read(options.prices, limits)
    tariffs = [(path, _read(path, limits)) for path in getattr(options, "tariff", ())]
    return with_tariff_files(Document(file, is_table, beside, prices, spell_as_flag), tariffs)


def write_outputs(
    options: argparse.Namespace,
    reply: Reply,
    as_csv: Callable[[Reply], bytes],
    report: Iterable[str],
    remarks: Iterable[str],
) -> None:
    """`report` includes the `remarks`, which beside CSV go to standard error."""
    if options.csv not in (None, "-"):
        Path(options.csv).write_bytes(as_csv(reply))
    if options.json:
        sys.stdout.buffer.write(as_json(reply) + b"\n")
    elif options.csv == "-":
        sys.stdout.buffer.write(as_csv(reply))
        sys.stderr.writelines(f"{line}\n" for line in remarks)
    else:
        text = "\n".join(report).rstrip() + "\n"
        sys.stdout.buffer.write(text.encode(sys.stdout.encoding, "replace"))


def _read(path: str, limits: Limits) -> File:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        data = file.read(limits.max_body_bytes + 1)
    if len(data) > limits.max_body_bytes:
        what = "the file has too many bytes"
        raise TooLarge(what, limits.max_body_bytes, "FLATWATT_MAX_BODY_BYTES")
    return File(data)


def _require_possible_outputs(options: argparse.Namespace) -> None:
    if options.json and options.csv == "-":
        raise Unavailable("--json and --csv cannot both print; give --csv a file")
    read = options.file, options.prices, *getattr(options, "tariff", ())
    inputs = {Path(path).resolve() for path in read if path}
    for output in (options.csv, options.plot):
        if output not in (None, "-") and Path(output).resolve() in inputs:
            raise Unavailable(f"{output} is an input, and is not overwritten")
    if options.plot and Path(options.plot).suffix.lower() not in PLOT_FORMATS:
        raise Unavailable(f"--plot needs a name that ends in {', '.join(PLOT_FORMATS)}")
    if options.plot and find_spec("matplotlib") is None:
        raise Unavailable("--plot needs matplotlib: pip install matplotlib")
