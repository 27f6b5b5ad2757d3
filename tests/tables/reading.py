"""Short ways to write a small table and to read it."""

from datetime import datetime, timedelta

import pytest

from flatwatt.tables import TableOptions, read_table
from solver.errors import InvalidInput


def read(content, *, dt=None, unit="kW", max_intervals=1000, by_phase=False, **options):
    data = content.encode() if isinstance(content, str) else content
    how = {"max_intervals": max_intervals, "dt": dt, "unit": unit, "by_phase": by_phase}
    return read_table(data, TableOptions(**options), **how)


def load(content, **options):
    return pytest.approx(read(content, **options).series["load"].tolist())


def refused(content, **options):
    """The one fault of a table that must be refused."""
    with pytest.raises(InvalidInput) as caught:
        read(content, **options)
    (fault,) = caught.value.errors
    return fault


def said(table):
    return " ".join(table.assumptions)


def warned(table):
    return [warning.code for warning in table.warnings]


def stamped(header, *rows, minutes=60, start="2024-01-15 06:00"):
    """A table with commas, and with a column of even stamps before `header`."""
    first = datetime.fromisoformat(start)
    lines = (f"{first + timedelta(minutes=minutes * n)},{row}\n" for n, row in enumerate(rows))
    return f"time,{header}\n" + "".join(lines)


def numbered(*stamps, header="time"):
    """A table with the loads 1, 2, 3 and so on at `stamps`."""
    return f"{header};load\n" + "".join(f"{stamp};{n}\n" for n, stamp in enumerate(stamps, 1))
