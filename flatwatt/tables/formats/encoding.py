"""From bytes to lines of text, without ever holding the whole text in memory."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial

from flatwatt.errors import Malformed
from flatwatt.tables.context import Context

LONGEST_ROW = 100_000

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    rb"\x1f\x8b": "a gzip archive",
    rb"%PDF": "a PDF document",
    rb'\s*(?:\{\s*"|\[\s*[-\d{\[])': "JSON",
}
# Python also has codecs that are not character sets, some of them with quadratic cost.
_CHARACTER_SET = re.compile(r"utf-(8|16-|32-)|ascii|cp\d|iso8859|mac-|koi8|shift_jis|euc|gb|big5")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_MOST_EMPTY_LINES = 2_000_000  # More than a spreadsheet has rows.
_BLOCK = 1 << 16


def find_encoding(data: bytes, charset: str | None, context: Context) -> str:
    """What the file marks, else the user, else the client; else UTF-8 or the Western code page."""
    start = data[:200].removeprefix(codecs.BOM_UTF8)
    for signature, name in _OTHER_FORMATS.items():
        if re.match(signature, start):
            raise Malformed(f"line 1: this is {name}, not a table of text; save it as CSV")
    chosen = _character_set(context.options.encoding or "")
    if context.options.encoding and not chosen:
        raise context.bad_option("encoding", context.options.encoding, "utf-8", "cp1250")
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if chosen:
        return chosen
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    # Clients declare UTF-8 or ASCII by default, whatever they send, so those are checked.
    declared = _character_set(charset or "")
    if declared not in (None, "utf-8", "ascii"):
        return "cp1252" if declared == "iso8859-1" else str(declared)  # As browsers do.
    if _is_utf8(data):
        return "utf-8"
    advice = context.option("encoding", "NAME")
    context.assume(f"The text is not UTF-8 and was read as Windows-1252; {advice} changes that.")
    return "cp1252"


def read_lines(data: bytes, encoding: str, longest: int = LONGEST_ROW) -> Iterator[tuple[int, str]]:
    """The lines that hold more than separators, with their numbers.

    Bytes that do not decode become U+FFFD: harmless in a remark, refused in a number.
    """
    empty = 0
    with io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace") as stream:
        for number, line in enumerate(iter(partial(stream.readline, longest), ""), start=1):
            if len(line) == longest:
                raise Malformed(f"line {number} is longer than {longest:,} characters")
            text = line.strip("\ufeff\x1a")  # Joined files repeat the mark; DOS ends with ^Z.
            if not text.strip(" \t\n,;|"):
                if (empty := empty + 1) > _MOST_EMPTY_LINES:
                    raise Malformed(f"line {number}: over {_MOST_EMPTY_LINES:,} lines are empty")
            elif _CONTROL.search(text):
                raise Malformed(f"line {number} holds binary data, not text")
            else:
                yield number, text


def _character_set(name: str) -> str | None:
    try:
        encoding = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le"  # Without a byte-order mark, as Windows writes them.
    return encoding if _CHARACTER_SET.match(encoding) else None


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _BLOCK):
            decoder.decode(data[start : start + _BLOCK])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True
