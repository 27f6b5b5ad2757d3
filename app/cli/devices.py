"""The devices of a reply, by name, and its plan as CSV."""

import csv
import io
from typing import Any, NamedTuple

from flatwatt.answers.layout import Reply
from solver.arrays import Array


class Device(NamedTuple):
    name: str
    power: Array
    soc: Array | None
    first: int | None
    """The interval in which an appliance with a profile starts."""


def devices_of(reply: Reply) -> list[Device]:
    batteries = [
        Device(_name(each.id, "battery", position), each.power, each.soc, None)
        for position, each in enumerate(reply.get("batteries", ()))
    ]
    return batteries + [
        Device(_name(each["id"], "appliance", position), each["power"], None, each.get("first"))
        for position, each in enumerate(reply.get("appliances", ()))
    ]


def whose_shortfall(reply: Reply, shortfall: Reply) -> str:
    """Such as " of car", or nothing if it is about no device."""
    if shortfall.get("appliance") is not None:
        position = shortfall["appliance"]
        return f" of {_name(reply['appliances'][position]['id'], 'appliance', position)}"
    position = shortfall.get("battery")
    return "" if position is None else f" of {devices_of(reply)[position].name}"


def fleet_as_csv(reply: Reply) -> bytes:
    columns: list[tuple[str, Any]] = [(n, reply[n]) for n in ("grid", "curtailed") if n in reply]
    for name, power, soc, _ in devices_of(reply):
        columns.append((f"power of {name}", power))
        if soc is not None:
            columns.append((f"soc of {name}", soc))
    return columns_as_csv(reply, columns)


def columns_as_csv(reply: Reply, columns: list[tuple[str, Any]]) -> bytes:
    first = ("time", reply["time"]) if "time" in reply else ("index", range(len(reply["grid"])))
    columns, text = [first, *columns], io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(name for name, _ in columns)
    writer.writerows(zip(*(cells for _, cells in columns), strict=True))
    return text.getvalue().encode()


def _name(given: str | int | None, kind: str, position: int) -> str:
    if isinstance(given, str):
        return "".join(letter if letter.isprintable() else " " for letter in given)
    return f"{kind} {position if given is None else given}"
