"""Undoing a body's compression and its character set, within the limit on its size."""

import gzip
import io
import json
import zlib
from contextlib import suppress
from typing import TypeAlias

from app.errors import Unsupported
from flatwatt.errors import Malformed, TooLarge

Body: TypeAlias = bytes | bytearray

_GZIP_MARK = b"\x1f\x8b"
_OTHER_CODINGS = ("br", "zstd", "compress", "x-compress")


def decompressed(body: Body, content_encoding: str, limit: int) -> Body:
    """Gzip is known by its content, as a saved `.gz` file comes without the header.

    A coding that does not exist is passed over: some clients put their character set there.
    """
    coding = content_encoding.rpartition(",")[2].strip().lower()
    if coding in _OTHER_CODINGS:
        raise Unsupported(f"the body is compressed with {coding}; send it plain or with gzip")
    try:
        if body.startswith(_GZIP_MARK):
            with gzip.open(io.BytesIO(body)) as file:
                body = file.read(limit + 1)
        elif coding == "deflate":
            body = _inflated(body, limit + 1)
    except (OSError, EOFError, zlib.error):
        raise Malformed("the compressed body is damaged or cut short") from None
    if len(body) > limit:
        what = f"the body unpacks to more than {limit:,} bytes"
        raise TooLarge(what, limit, "FLATWATT_MAX_BODY_BYTES")
    return body


def _inflated(body: Body, most: int) -> bytes:
    """The standard asks for zlib's header, which .NET leaves out."""
    has_header = int.from_bytes(body[:2]) & 0x0F00 == 0x0800 and int.from_bytes(body[:2]) % 31 == 0
    stream = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    data = stream.decompress(body, most)
    if len(data) < most and (stream.unused_data or not stream.eof):
        raise EOFError
    return data


def json_in_unicode(body: Body, charset: str | None) -> Body:
    """Valid Unicode wins, as several clients declare Latin-1 whatever they send."""
    if charset is None or body.isascii() or json.detect_encoding(body) != "utf-8":
        return body
    with suppress(UnicodeError):
        body.decode()
        return body
    try:
        is_latin = charset.lower() in ("iso-8859-1", "latin1", "latin-1")
        return body.decode("cp1252" if is_latin else charset).encode()  # As browsers do.
    except LookupError:
        raise Unsupported(f'the character set "{charset}" is unknown; send UTF-8') from None
    except UnicodeError as error:
        place = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise Malformed(f"the body stops being {charset} text{place}") from None
