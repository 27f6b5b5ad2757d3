"""Green Button: an Atom feed of NAESB ESPI resources, from utilities in North America.

An IntervalBlock links up to its MeterReading, which links to the ReadingType that gives the unit
and the direction. In a feed without links, a block has the ReadingType before it.
"""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from xml.parsers import expat

from flatwatt.errors import Malformed
from flatwatt.tables.context import Context, counted, shown
from flatwatt.tables.formats.rows import Row

_UNITS = {72: "Wh", 38: "W"}
_DIRECTIONS = {0: "Import", 1: "Import", 19: "Export", 4: "Net"}
_ELECTRICITY = (0, 1, 2)  # Of `commodity`. Gas may be in Wh too.
_ZONES = {-4: "Halifax", -5: "New_York", -6: "Chicago", -7: "Denver", -8: "Los_Angeles"}
_RESOURCES = ("IntervalBlock", "MeterReading", "ReadingType", "LocalTimeParameters")
_NUMBERS = {
    *("start", "duration", "value", "uom", "powerOfTenMultiplier", "flowDirection"),
    *("commodity", "intervalLength", "tzOffset", "dstOffset"),
}
_LONG_TAG = re.compile(rb"<[^<]{100000}")
_DEEPEST = 40
_MOST_ENTRIES = 50_000
_MOST_LINKS = 8
_LAST_SECOND = 7e9


@dataclass(slots=True)
class _Entry:
    """`readings` holds a line, a start, a duration and a value for each."""

    resource: str = ""
    links: list[tuple[str, str]] = field(default_factory=list)
    numbers: dict[str, float] = field(default_factory=dict)
    readings: "array[float]" = field(default_factory=lambda: array("d"))

    def linked(self, *relations: str) -> list[str]:
        return [address for relation, address in self.links if relation in relations]


def read_green_button(data: bytes, context: Context) -> Iterator[Row]:
    if _LONG_TAG.search(data):  # Its attributes would take 30 times its size.
        raise Malformed("the XML has a tag or a text of over 100,000 characters")
    entries = _Feed().parse(data)
    blocks = list(_typed_blocks(entries))
    used = [(block, kind) for block, kind in blocks if _is_electric(kind)]
    if not used:
        raise Malformed("the Green Button file has no intervals of electricity in Wh or W")
    if others := len(blocks) - len(used):
        context.assume(f"Ignored {counted(others, 'block')} of other readings, such as gas.")
    for entry in entries:
        if "tzOffset" in entry.numbers:
            context.default(timezone=_zone(entry.numbers))
    meters = {meter: n for n, meter in enumerate(dict.fromkeys(_meter(b) for b, _ in used), 1)}
    yield Row(1, ["start", "end", "register", "value", "unit"])
    for block, kind in used:
        label = _DIRECTIONS[int(kind.get("flowDirection", 1))]
        label += f" of meter {meters[_meter(block)]}" * (len(meters) > 1)
        unit, exponent = _UNITS[int(kind["uom"])], int(kind.get("powerOfTenMultiplier", 0))
        for line, start, duration, value in zip(*[iter(block.readings)] * 4, strict=True):
            end = start + (duration or kind.get("intervalLength", 0))
            if not 0 <= start < end < _LAST_SECOND:
                raise Malformed(f"line {line:.0f}: a reading needs a start and a duration")
            stamps = (datetime.fromtimestamp(second, UTC).isoformat() for second in (start, end))
            yield Row(int(line), [*stamps, label, _scaled(value, exponent), unit])


class _Feed:
    def __init__(self) -> None:
        self._parser = expat.ParserCreate()
        self._entries = [_Entry()]
        self._reading: dict[str, float] | None = None
        self._text, self._depth = "", 0

    def parse(self, data: bytes) -> list[_Entry]:
        parser = self._parser
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self._collect
        try:
            parser.Parse(data.lstrip(), True)
        except Malformed:
            raise
        except (expat.ExpatError, LookupError, ValueError):  # The last two are about encodings.
            cause = expat.ErrorString(parser.ErrorCode)
            raise self._refusal(f"this XML is broken: {cause}") from None
        return self._entries

    def _refuse_doctype(self, *_: object) -> None:
        """Entities can only be declared in there, so none is ever expanded."""
        raise self._refusal("XML with a DOCTYPE is not read, and Green Button has none")

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        name, entry = tag.rpartition(":")[2], self._entries[-1]
        self._text, self._depth = "", self._depth + 1
        if self._depth > _DEEPEST or len(self._entries) > _MOST_ENTRIES:
            raise self._refusal("the XML is nested too deeply, or has too many entries")
        if name == "entry":
            self._entries.append(_Entry())
        elif name == "link" and len(entry.links) < _MOST_LINKS:
            entry.links.append((attributes.get("rel", ""), attributes.get("href", "").rstrip("/")))
        elif name == "IntervalReading":
            self._reading = {}
        elif name in _RESOURCES and entry.resource in ("", name):
            entry.resource = name
        elif name in _RESOURCES:  # Some feeds put several resources in one entry.
            self._entries.append(_Entry(name))

    def _collect(self, text: str) -> None:
        self._text = (self._text + text.strip())[:40]

    def _close(self, tag: str) -> None:
        name, entry, reading = tag.rpartition(":")[2], self._entries[-1], self._reading
        self._depth -= 1
        if name == "IntervalReading" and reading is not None:
            times = reading.get("start", -1), reading.get("duration", 0)
            line = self._parser.CurrentLineNumber
            entry.readings.extend((line, *times, reading.get("value", float("nan"))))
            self._reading = None
        elif name in _NUMBERS and self._text and (entry.resource or reading is not None):
            (entry.numbers if reading is None else reading)[name] = self._number(name)
        self._text = ""

    def _number(self, name: str) -> float:
        with suppress(ValueError):
            if abs(number := float(self._text)) < 1e15:
                return number
        raise self._refusal(f"{name} must be a number, not {shown(self._text)}")

    def _refusal(self, message: str) -> Malformed:
        return Malformed(f"line {self._parser.CurrentLineNumber}: {message}")


def _typed_blocks(entries: list[_Entry]) -> Iterator[tuple[_Entry, dict[str, float]]]:
    kinds = [entry for entry in entries if entry.resource == "ReadingType"]
    by_address = {address: kind for kind in kinds for address in kind.linked("self")}
    for entry in entries:
        related = [by_address[to] for to in entry.linked("related") if to in by_address]
        if entry.resource == "MeterReading" and related:
            by_address |= dict.fromkeys(entry.linked("self", "related"), related[0])
    latest = kinds[0] if kinds else None
    for entry in entries:
        latest = entry if entry.resource == "ReadingType" else latest
        if entry.readings:
            own = entry.linked("up", "self")
            addresses = [*own, *(address.rpartition("/IntervalBlock")[0] for address in own)]
            kind = next((by_address[to] for to in addresses if to and to in by_address), latest)
            if kind is None:
                raise Malformed("the Green Button file has no ReadingType, which gives the unit")
            yield entry, kind.numbers


def _is_electric(kind: dict[str, float]) -> bool:
    is_known = kind.get("uom") in _UNITS and kind.get("flowDirection", 1) in _DIRECTIONS
    return is_known and kind.get("commodity", 1) in _ELECTRICITY


def _meter(block: _Entry) -> str:
    address = "".join(block.linked("up", "self")[:1])
    return address.partition("/MeterReading")[0] if "/MeterReading" in address else ""


def _scaled(value: float, exponent: int) -> str:
    """With a decimal point that cannot be taken for a thousands mark."""
    return "" if value != value else f"{value:.6f}e{exponent}"


def _zone(numbers: dict[str, float]) -> str | None:
    offset = int(numbers["tzOffset"])
    if numbers.get("dstOffset") and offset / 3600 in _ZONES:
        return f"America/{_ZONES[offset // 3600]}"
    hours, minutes = divmod(abs(offset) // 60, 60)
    return f"UTC{'-' if offset < 0 else '+'}{hours}:{minutes:02}" if hours < 14 else None
