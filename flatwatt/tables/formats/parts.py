"""From a file of any format to its parts, each a run of rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice

from flatwatt.errors import Malformed
from flatwatt.tables.context import Context
from flatwatt.tables.formats.archive import unpack
from flatwatt.tables.formats.delimited import are_quoted_whole, find_separator, read_rows, unquoted
from flatwatt.tables.formats.detection import Format, find_format
from flatwatt.tables.formats.encoding import find_encoding, read_lines
from flatwatt.tables.formats.green_button import read_green_button
from flatwatt.tables.formats.home_assistant import history_columns, read_energy, read_history
from flatwatt.tables.formats.markup import read_markup
from flatwatt.tables.formats.nem12 import is_nem12, read_nem12
from flatwatt.tables.formats.rows import MOST_COLUMNS, Part, Row
from flatwatt.tables.formats.workbook import read_worksheets

_SAMPLE_LINES = 200
_READINGS = re.compile(r"<(?:\w{1,20}:)?Interval(?:Reading|Block)\b|naesb\.org/espi")


@dataclass(frozen=True)
class TableFile:
    """`charset` is what a client declared. `max_bytes` also holds for what the file unpacks to."""

    data: bytes
    charset: str | None
    max_bytes: int


def read_parts(file: TableFile, context: Context) -> list[Part]:
    kind = find_format(file.data)
    members = unpack(file.data, file.max_bytes) if kind is Format.ZIP else None
    if members is not None:
        return _archive_parts(members, file, context)
    if kind in (Format.ZIP, Format.XLS):
        sheets = read_worksheets(file.data, file.max_bytes)
        parts = [_worksheet_part(name, text, context) for name, text in sheets.items()]
    else:
        parts = [_text_part(file, kind, context)]
    return [_by_specification(part, context) for part in parts]


def _archive_parts(members: dict[str, bytes], file: TableFile, context: Context) -> list[Part]:
    """A workbook or an archive inside must be alone, or each would get the whole limit."""
    names = [name for name in members if not name.lower().endswith((".pdf", ".xslt", ".xsl"))]
    parts = []
    for name in names:
        inner = replace(file, data=members[name], charset=None)
        kind = find_format(inner.data)
        is_archive = kind is Format.ZIP and unpack(inner.data, file.max_bytes) is not None
        if is_archive or (kind in (Format.ZIP, Format.XLS) and len(names) > 1):
            raise Malformed("the archive holds workbooks or archives; unpack it first")
        parts += [replace(part, name=part.name or name) for part in read_parts(inner, context)]
    if not parts:
        raise Malformed("the archive holds no table")
    return parts


def _text_part(file: TableFile, kind: Format, context: Context) -> Part:
    encoding = find_encoding(file.data, file.charset, context)
    if kind is Format.HOME_ASSISTANT_ENERGY:
        lines = read_lines(file.data, encoding, longest=len(file.data) + 1)
        return Part("", read_energy(lines, context))
    if kind is not Format.XML:
        return _delimited_part("", file.data, encoding, context)
    text = file.data.decode(encoding, "replace")
    if _READINGS.search(text):
        return Part("", read_green_button(file.data, context))
    if "<!ENTITY" in text or not re.search(r"(?i)<(?:\w{1,9}:)?(?:tr|row)\b", text):
        raise Malformed("this XML or HTML is neither Green Button nor a table; download a CSV")
    return Part("", read_markup(text))


def _delimited_part(name: str, data: bytes, encoding: str, context: Context) -> Part:
    sample = [(n, text[:2000]) for n, text in islice(read_lines(data, encoding), _SAMPLE_LINES)]
    if not sample:
        return Part(name, iter(()))
    lines = read_lines(data, encoding)
    if are_quoted_whole(sample):
        sample, lines = list(unquoted(sample)), unquoted(lines)
    is_specified = find_format(data) is Format.NEM12 and "," in sample[0][1]
    separator = "," if is_specified else find_separator(sample, context)
    return Part(name, read_rows(lines, separator), separator)


def _worksheet_part(name: str, text: bytes, context: Context) -> Part:
    if b"\t" not in text and (b";" in text or text.count(b",") > 2 * text.count(b"\n")):
        return _delimited_part(name, text, "utf-8", context)  # CSV, opened as a single column.
    return Part(name, _worksheet_rows(text))


def _worksheet_rows(text: bytes) -> Iterator[Row]:
    for number, line in read_lines(text, "utf-8"):
        if line.count("\t") >= MOST_COLUMNS:
            raise Malformed(f"row {number} has more than {MOST_COLUMNS:,} columns")
        yield Row(number, line.rstrip("\n").split("\t"))


def _by_specification(part: Part, context: Context) -> Part:
    """Formats that are known by their first row, also when saved again as a workbook."""
    first = next(part.rows, None)
    if first is None:
        return part
    if positions := history_columns(first.cells):
        return replace(part, rows=read_history(part.rows, positions, context), is_state_log=True)
    rows = chain([first], part.rows)
    return replace(part, rows=read_nem12(rows, context) if is_nem12(first.cells) else rows)
