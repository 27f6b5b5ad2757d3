"""What kind of file this is, by its content. Its name and its media type are often wrong."""

import codecs
import re
from enum import Enum

_START = 400


class Format(Enum):
    """Each value is a pattern for the file's first bytes. The first that matches decides."""

    ZIP = rb"PK\x03\x04"
    XLS = rb"\xd0\xcf\x11\xe0"
    XML = (
        rb"(?i)\s*<(?:\?xml|!|html|table|meta|head|body|style|div|[\w:]{1,30}\s+xmlns"
        rb"|(?:\w+:)?(?:feed|entry)\b)"
    )
    HOME_ASSISTANT_ENERGY = rb"entity_id,type,unit,\d"
    # Some retailers leave out the first record, and start with that of the meter.
    NEM12 = rb'(?i)\s*(?:"?100"?[,;\t]"?NEM12|200,\w{10,11},(?:[A-Z]\w)+,\w*,[A-Z]\w,)'
    TEXT = rb""


def find_format(data: bytes | bytearray) -> Format:
    start = bytes(data[:_START]).removeprefix(codecs.BOM_UTF8)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start[2:].replace(b"\0", b"")
    return next(kind for kind in Format if re.match(kind.value, start))


def is_table_file(data: bytes | bytearray) -> bool:
    """Whether the content shows a format such as a workbook or XML. Plain CSV has no such mark."""
    return find_format(data) is not Format.TEXT
