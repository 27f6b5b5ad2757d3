"""What kind of file this is, by its content. Its name and its media type are often wrong."""

import codecs
import re
from enum import Enum, auto

_START = 400


class Format(Enum):
    ZIP = auto()
    XLS = auto()
    XML = auto()
    NEM12 = auto()
    HOME_ASSISTANT_ENERGY = auto()
    TEXT = auto()


_SIGNATURES = {
    Format.ZIP: re.compile(rb"PK\x03\x04"),
    Format.XLS: re.compile(rb"\xd0\xcf\x11\xe0"),
    Format.XML: re.compile(
        rb"(?i)\s*<(?:\?xml|!|html|table|meta|head|body|style|div|[\w:]{1,30}\s+xmlns|(?:\w+:)?(?:feed|entry)\b)"
    ),
    Format.HOME_ASSISTANT_ENERGY: re.compile(rb"entity_id,type,unit,\d"),
    # Some retailers leave out the first record, and start with that of the meter.
    Format.NEM12: re.compile(
        rb'(?i)\s*(?:"?100"?[,;\t]"?NEM12|200,\w{10,11},(?:[A-Z]\w)+,\w*,[A-Z]\w,)'
    ),
}


def find_format(data: bytes | bytearray) -> Format:
    start = bytes(data[:_START]).removeprefix(codecs.BOM_UTF8)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start[2:].replace(b"\0", b"")
    return next((kind for kind, mark in _SIGNATURES.items() if mark.match(start)), Format.TEXT)


def is_table_file(data: bytes | bytearray) -> bool:
    """Whether the content shows a format such as a workbook or XML. Plain CSV has no such mark."""
    return find_format(data) is not Format.TEXT
