"""A `multipart/form-data` body (RFC 7578), in which a meter file and a price file travel.

The `email` package reads only the headers: it would keep each line of a file as an object.
"""

from collections.abc import Iterator, Mapping
from email.message import Message
from email.parser import HeaderParser

from flatwatt.errors import Malformed
from flatwatt.requests.documents.document import Document, File
from solver.errors import invalid, quoted

_MOST_PARTS, _LONGEST_HEADERS, _LONGEST_TEXT = 100, 4096, 65_536
_USAGE = 'send the meter\'s file or a JSON request as "file", and a price file as "prices"'


def read_form(body: bytes | bytearray, content_type: str, query: Mapping[str, str]) -> Document:
    """Any part but the two files is a field, as if it were in the query."""
    parts: dict[str, File] = {}
    for name, part in _parts(body, content_type):
        if name in parts or name in query:
            raise invalid(name[:60], "is given more than once")
        parts[name] = part
    if (file := parts.pop("file", None)) is None:
        raise invalid("file", f"is missing from the form; {_USAGE}")
    prices = parts.pop("prices", None)
    for name, part in parts.items():
        if len(part.data) > _LONGEST_TEXT or b"\n" in part.data.strip():
            raise invalid(name[:60], f"is not a file that the form takes; {_USAGE}")
    texts = {name: part.data.decode(errors="replace") for name, part in parts.items()}
    return Document(file, not file.looks_like_json(), {**query, **texts}, prices)


def _parts(body: bytes | bytearray, content_type: str) -> Iterator[tuple[str, File]]:
    boundary = _headers(f"Content-Type: {content_type}").get_boundary()
    if not boundary or not boundary.isascii():
        raise Malformed("the form's Content-Type names no boundary")
    mark = f"\r\n--{boundary}".encode()
    pieces = (b"\r\n" + body).split(mark, _MOST_PARTS + 1)[1:]
    if not pieces or not pieces.pop().startswith(b"--"):
        cause = f"is cut short, has more than {_MOST_PARTS} parts, or lacks its boundary"
        raise Malformed(f"the form {cause} {quoted(boundary)}")
    for number, piece in enumerate(pieces, 1):
        end = piece.find(b"\r\n\r\n", 0, _LONGEST_HEADERS)
        headers = _headers(piece[: max(end, 0)].strip().decode(errors="replace"))
        name = headers.get_param("name", header="content-disposition")
        if not isinstance(name, str):
            raise Malformed(f"part {number} of the form has no name")
        charset = headers.get_param("charset")
        yield name, File(piece[end + 4 :], charset if isinstance(charset, str) else None)


def _headers(text: str) -> Message:
    try:
        headers = HeaderParser().parsestr(text)
        for name in ("content-type", "content-disposition"):
            headers.get_params(header=name)
        headers.get_boundary()
    except (ValueError, TypeError) as error:  # How `email` fails on a broken RFC 2231 parameter.
        raise Malformed(f"a header of the form cannot be read: {quoted(text)}") from error
    return headers
