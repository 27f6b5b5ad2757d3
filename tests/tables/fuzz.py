"""Fuzz a reader with atheris: `python -m tests.tables.fuzz READER -max_total_time=600`.

READER is text, workbook, xml, nem12 or home_assistant. An input is a file followed by one byte for
each option, for `dt` and for `unit`.
"""

import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["app", "flatwatt"]):
    from flatwatt.errors import Malformed, TooLarge
    from flatwatt.tables import TableOptions, read_prices, read_table
    from solver.errors import InvalidInput

from tests.tables import downloads, writers
from tests.tables import test_exports as exports
from tests.tables.options import CHOICES
from tests.tables.reading import numbered, stamped

MAX_INTERVALS = 300
LENGTHS = [None, 0.25, 1.0, 1e-6, 8000.0]
SETTINGS = len(CHOICES) + 2
SMALL_TABLES = [
    *(exports.LOAD_CURVE, exports.QUARTER_HOURS, exports.SOLAR_REPORT),
    *(exports.REGISTERS, exports.HISTORY),
    "1,5\n2\n(3)\n",
    "load\nkW\n1 234.5\n2e3 kW\nTotal\n",
    "from,to,kWh\n08:00,09:00,1\n09:00,09:15,1\n09:15,09:30,1\n",
    stamped("load_w,pv,buy_price (ct/kWh),soc_min", "1,2,3,4", "5,,7,8", "1,2,3,4"),
    stamped("Import T1 counter,Import T2 counter,Export", "100,5,1", "101,5,0", "101,7,2"),
    numbered("1706700600", "1706702400", "1706706000"),
    numbered("Jan 31, 2024 11:30 PM", "Feb 1, 2024 12:00 AM"),
]
SHEET = writers.xlsx_files(A=[["Start", "kWh"], *zip(downloads.TIMES, (1, 2.5, "3"), strict=False)])


def seeds(*words):
    return [d.content for name, d in downloads.FORMATS.items() if name.startswith(words)]


def shortened(text):
    """Small inputs run more often."""
    lines = text.splitlines(keepends=True)
    return "".join(line for n, line in enumerate(lines) if n % 48 < 9)


TEXTS = [d.content for name, d in downloads.DOWNLOADS.items() if name not in downloads.FORMATS]
SEEDS = {
    "text": [*SMALL_TABLES, *TEXTS, *map(shortened, TEXTS)],
    "workbook": [*seeds("xls", "a zipped"), SHEET["xl/worksheets/sheet1.xml"]],
    "xml": [*seeds("Green", "HTML", "Excel"), *map(shortened, seeds("Green"))],
    "nem12": [
        *seeds("NEM12"),
        writers.nem12(writers.nem12_stream("E1", {20250610: [1, 2]}) + "400,1,1,N"),
    ],
    "home_assistant": [
        *seeds("history", "energy"),
        *map(shortened, seeds("history")),
        exports.HISTORY,
    ],
}


def check(data):
    content, settings = data[:-SETTINGS], data[-SETTINGS:].ljust(SETTINGS, b"\0")
    if content.startswith(b"<worksheet"):  # A change to the zipped bytes only fails the checksum.
        content = writers.zipped(SHEET | {"xl/worksheets/sheet1.xml": content})
    options = {}
    for (name, choices), byte in zip(CHOICES.items(), settings, strict=False):
        if byte >= 250:  # Any text at all: the last line of the table.
            options[name] = content.rpartition(b"\n")[2].decode(errors="replace")
        elif byte >= 128:
            options[name] = choices[byte % len(choices)]
    dt, unit = LENGTHS[settings[-2] % len(LENGTHS)], ("kW", "W")[settings[-1] % 2]
    try:
        read = read_prices if settings[-1] >= 250 else partial(read_table, dt=dt, unit=unit)
        table = read(content, TableOptions(**options), max_intervals=MAX_INTERVALS)
    except (Malformed, InvalidInput, TooLarge) as error:
        sentences = [str(error)]
    else:
        sentences = table.assumptions
        count = max(map(len, table.series.values()))
        assert 1 <= count <= MAX_INTERVALS
        assert all(len(s) == count and np.isfinite(s).all() for s in table.series.values())
        assert (np.broadcast_to(table.dt, count) > 0).all()
        assert table.times is None or len(table.times) == count
    assert all(sentence.isprintable() and len(sentence) < 3000 for sentence in sentences)


def main():
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[sys.argv.pop(1)]):
            content = seed.encode() if isinstance(seed, str) else seed
            for dt in (0, 1):
                settings = bytes(len(CHOICES)) + bytes([dt, 0])
                Path(corpus, f"{number}-{dt}").write_bytes(content + settings)
        atheris.Setup([*sys.argv, corpus], check)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
