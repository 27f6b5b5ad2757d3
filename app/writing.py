"""Any reply as JSON, and a plan or a savings estimate as CSV."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from flatwatt.answers.layout import Reply
from flatwatt.answers.savings import FIGURES, OUTCOMES

try:
    import orjson
except ImportError:  # It has no wheel for some boards.
    orjson = None  # type: ignore[assignment]

COLUMNS = ("time", "power", "soc", "grid", "curtailed")
_VALUES_AT_ONCE = 4096
_SEQUENCES = (list, tuple, np.ndarray)


def as_json(reply: Reply, *, in_pieces: bool = True) -> bytes:
    """Infinity and NaN become null.

    An encoder holds the GIL to the end, so on a thread one long call would stall the event loop.
    """
    return _joined(_json_pieces(reply)) if in_pieces else _encoded(reply)


def as_csv(reply: Reply) -> bytes:
    """One row per interval. No cell needs quoting: each is a number or a timestamp."""
    return _joined(piece.encode() for piece in _csv_pieces(reply))


def savings_as_csv(reply: Reply) -> bytes:
    """A row for each tariff, size and outcome. A cell is empty where there is no payback."""
    columns = ["capacity", "outcome", *FIGURES]
    columns = ["tariff", *columns, "bill_per_year"] if "tariffs" in reply else columns
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for tariff in reply.get("tariffs", [reply]):
        rows = [(0.0, "no_battery", tariff["no_battery"])]
        rows += [(each["capacity"], n, each[n]) for each in tariff["batteries"] for n in OUTCOMES]
        for capacity, name, outcome in rows:
            cells = outcome | {"tariff": tariff.get("name"), "capacity": capacity, "outcome": name}
            writer.writerow({n: cells[n] for n in columns if cells.get(n, math.inf) != math.inf})
    return text.getvalue().encode(errors="replace")


def _joined(pieces: Iterable[bytes]) -> bytes:
    """`b"".join` would hold the reply twice."""
    buffer = io.BytesIO()
    for piece in pieces:
        buffer.write(piece)
    return buffer.getvalue()


def _encoded(value: object) -> bytes:
    if orjson is not None:
        try:
            return orjson.dumps(value, default=_plain, option=orjson.OPT_SERIALIZE_NUMPY)
        except TypeError:  # Half a surrogate pair in an id, which only an escape can carry.
            pass
    return json.dumps(_plain(value), separators=(",", ":")).encode()


def _plain(value: Any) -> object:
    """In the types that JSON has."""
    if isinstance(value, np.ndarray | np.generic):
        is_finite = value.dtype.kind == "f" and np.isfinite(value).all()
        return value.tolist() if is_finite else _plain(value.tolist())
    if (members := _members(value)) is not None:
        return {name: _plain(member) for name, member in members.items()}
    if isinstance(value, _SEQUENCES):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


def _members(value: Any) -> dict[str, Any] | None:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value, strict=True))
    return value if isinstance(value, dict) else None


def _count(value: Any) -> int:
    """About how many values it holds. A list's first item stands for all."""
    if (members := _members(value)) is not None:
        return 1 + sum(map(_count, members.values()))
    return len(value) * _count(value[0]) if isinstance(value, _SEQUENCES) and len(value) else 1


def _json_pieces(value: Any) -> Iterator[bytes]:
    if _count(value) <= _VALUES_AT_ONCE:
        yield _encoded(value)
    elif (members := _members(value)) is not None:
        for position, (name, member) in enumerate(members.items()):
            yield (b"," if position else b"{") + _encoded(name) + b":"
            yield from _json_pieces(member)
        yield b"}"
    else:
        step = _VALUES_AT_ONCE // _count(value[0])
        for first in range(0, len(value), step or 1):
            yield b"," if first else b"["
            if step:
                yield _encoded(value[first : first + step])[1:-1]
            else:
                yield from _json_pieces(value[first])
        yield b"]"


def _csv_pieces(reply: Reply) -> Iterator[str]:
    count = len(reply["power"])
    columns = {"time" if "time" in reply else "index": np.arange(count)}
    columns |= {name: reply[name] for name in COLUMNS if name in reply}
    for name, rows in reply.get("phases", {}).items():
        columns |= {f"{name}_L{number}": row for number, row in enumerate(rows, 1)}
    yield ",".join(columns) + "\n"
    for first in range(0, count, _VALUES_AT_ONCE):
        parts = (np.asarray(cells[first : first + _VALUES_AT_ONCE]) for cells in columns.values())
        rows = zip(*(part.tolist() for part in parts), strict=True)
        yield "".join(",".join(map(str, row)) + "\n" for row in rows)
