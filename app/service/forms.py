"""A `multipart/form-data` body (RFC 7578), in which a meter file, prices and tariffs travel."""

from collections.abc import Iterator, Mapping

from multipart import MultipartError, MultipartSegment, PushMultipartParser, parse_options_header

from flatwatt.errors import Malformed
from flatwatt.requests.compared_tariffs import with_tariff_files
from flatwatt.requests.documents import Document, File
from solver.errors import invalid

_MOST_PARTS, _LONGEST_TEXT = 100, 65_536
_USAGE = 'send the meter\'s file or a JSON request as "file", and a price file as "prices"'


def read_form(body: bytes | bytearray, content_type: str, query: Mapping[str, str]) -> Document:
    """Any part but the files is a field, as if it were in the query."""
    parts: dict[str, File] = {}
    tariffs = []
    for name, filename, part in _parts(body, content_type):
        if name == "tariff":
            tariffs.append((filename, part))
        elif name in parts or name in query:
            raise invalid(name[:60], "is given more than once")
        else:
            parts[name] = part
    if (file := parts.pop("file", None)) is None:
        raise invalid("file", f"is missing from the form; {_USAGE}")
    prices = parts.pop("prices", None)
    for name, part in parts.items():
        is_line = len(part.data) <= _LONGEST_TEXT and b"\n" not in part.data.strip()
        if not (is_line or part.looks_like_json()):
            raise invalid(name[:60], f"is not a file that the form takes; {_USAGE}")
    texts = {name: part.data.decode("utf-8-sig", "replace") for name, part in parts.items()}
    document = Document(file, not file.looks_like_json(), {**query, **texts}, prices)
    return with_tariff_files(document, tariffs)


def _parts(body: bytes | bytearray, content_type: str) -> Iterator[tuple[str, str, File]]:
    boundary = parse_options_header(content_type)[1].get("boundary", "")
    try:
        with PushMultipartParser(boundary, max_segment_count=_MOST_PARTS) as parser:
            for event in parser.parse(body):
                if isinstance(event, MultipartSegment):
                    part, chunks = event, list[bytes]()
                elif event:
                    chunks.append(event)
                elif not part.name:
                    raise Malformed("a part of the form has no name")
                else:
                    yield part.name, part.filename or "", File(b"".join(chunks), part.charset)
    except MultipartError as error:
        raise Malformed(f"the form cannot be read as multipart/form-data: {error}") from None
