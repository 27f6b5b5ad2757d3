"""Meter and price files, read as the service and the command line read them."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from flatwatt import tables
from flatwatt.library.frames import Times, frame
from flatwatt.library.lengths import as_length
from flatwatt.limits import library_limits
from flatwatt.requests.documents import OPTIONS
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.series.literals import read_literals
from flatwatt.time.zones import zone_named
from solver import checks
from solver.errors import invalid, quoted
from solver.fields import Field, takes

if TYPE_CHECKING:
    import pandas

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
_OPTIONS = {name: OPTIONS[name] for name in vars(tables.TableOptions())}
_FIELDS = {
    "dt": Field("other", "Length of a row, for a table without timestamps.", None),
    "unit": Field("other", 'The unit of the powers that are returned: "kW" or "W".', "kW"),
    "by_phase": Field("flag", "Insist on `phases`: a load for each of L1, L2 and L3.", False),
}


@dataclass(frozen=True, repr=False)
class Table(tables.ParsedTable):
    """`series` holds "load" and what stands beside it. `assumptions` says how they were read.

    Pass it as the first argument of a call, or as the value of a series that it holds.
    """

    unit: str = "kW"
    timezone: str | None = None

    def to_frame(self) -> "pandas.DataFrame":
        """A column for each series, indexed by time where that is known. Needs pandas."""
        zone, horizon = zone_named(self.timezone or ""), self.horizon
        return frame(self.series, horizon and Times(horizon.times(), zone, not horizon.has_offset))

    def __repr__(self) -> str:
        notes = [f"Warning: {warning.message}" for warning in self.warnings]
        warned = {warning.message for warning in self.warnings}
        others = [sentence for sentence in self.assumptions if sentence not in warned]
        return "\n".join([f"Table({', '.join(self.series)})", *others, *notes])


@takes(_FIELDS | _OPTIONS)
def read_table(source: Source, /, **options: Any) -> Table:
    """Read a meter's download from a path, an open file or bytes, in any format that is supported.

    Raises `InvalidInput`, which names the option that would help, `Malformed` or `TooLarge`.
    """
    given = {name: options.pop(name, None) for name in _FIELDS}
    given["dt"] = as_length(given["dt"])
    read_literals(given, SCHEDULE_FIELDS)
    dt = None if given["dt"] is None else checks.number("dt", given["dt"], checks.POSITIVE)
    unit = checks.choice("unit", given["unit"] or "kW", SCHEDULE_FIELDS["unit"].options)
    return _read(
        tables.read_table, source, options, dt=dt, unit=unit, by_phase=bool(given["by_phase"])
    )


@takes(_OPTIONS)
def read_prices(source: Source, /, **options: Any) -> Table:
    """Read a file of prices as "buy_price" per kWh, in the same way as `read_table`."""
    return _read(tables.read_prices, source, options)


def _read(
    read: Callable[..., tables.ParsedTable], source: Source, options: dict[str, Any], **more: Any
) -> Table:
    checks.refuse_any(checks.unknown_fields(options, _OPTIONS))
    texts = {name: _as_text(value) for name, value in options.items() if value is not None}
    data, charset = _contents(source)
    table = read(
        data,
        tables.TableOptions(**texts),
        max_intervals=library_limits().max_intervals,
        spell=lambda name, value: f'{name}="{value}"',
        charset=charset,
        max_bytes=library_limits().max_body_bytes,
        **more,
    )
    return Table(**vars(table), unit=more.get("unit", "kW"), timezone=texts.get("timezone"))


def _contents(source: Source) -> tuple[bytes, str | None]:
    if isinstance(source, str | os.PathLike):
        return Path(source).expanduser().read_bytes(), None
    data = source.read() if hasattr(source, "read") else source
    if isinstance(data, str):
        return data.encode(), "utf-8"
    if not isinstance(data, bytes | bytearray):
        raise invalid("source", f"must be a path, an open file or bytes, but is {quoted(source)}")
    return bytes(data), None


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(as_length(value))
