"""What a route gets: one request with its whole body, and the means to read and answer it."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from app.errors import Abandoned
from app.service.decoding import Body, decompressed, json_in_unicode
from app.service.forms import read_form
from app.service.negotiation import declared_charset, names_a_table, prefers
from app.service.queues import Allowance, NeedsTime, Place
from app.writing import as_json
from flatwatt.answers.layout import Reply
from flatwatt.errors import Malformed
from flatwatt.limits import Limits
from flatwatt.requests.documents import Document, File
from flatwatt.requests.json_text import read_object
from flatwatt.tables import is_table_file
from solver.errors import invalid

Result = TypeVar("Result")

# In a query, the + of an offset arrives as a space unless the client escaped it.
_LOST_PLUS = re.compile(r"(T[\d:.]+) (\d\d:?\d\d)$")


class Written(NamedTuple):
    body: bytes
    media_type: str = "application/json"
    headers: Mapping[str, str] | None = None


class RouteCall:
    def __init__(
        self,
        headers: Mapping[str, str],
        query: bytes,
        body: Body,
        allowance: Allowance,
        is_abandoned: Callable[[], bool] = lambda: False,
        add_event: Callable[[str, bytes], object] = lambda name, data: None,
    ) -> None:
        self._is_abandoned, self._add_event = is_abandoned, add_event
        self.stop_if_abandoned()  # It may have waited long in a queue.
        self.headers, self.limits = headers, allowance.limits
        self._query, self._place = query, allowance.place
        if not body and "upgrade" in headers:
            raise Malformed(
                "the body is empty. Plain uvicorn drops it when a client offers HTTP/2: "
                "start the service with `flatwatt serve`, or make the client use HTTP/1.1"
            )
        coding = headers.get("content-encoding", "")
        self.body = decompressed(body, coding, self.limits.max_body_bytes)
        self.charset = declared_charset(headers.get("content-type", ""))

    def stop_if_abandoned(self) -> None:
        if self._is_abandoned():
            raise Abandoned

    def leave_event_loop(self) -> None:
        """For work whose time does not follow from its size. The route starts again on a thread."""
        if self._place is Place.EVENT_LOOP:
            raise NeedsTime

    def join_large_queue(self) -> None:
        """For work that may take seconds or much memory, however small its request."""
        if self._place is not Place.LARGE_QUEUE:
            raise NeedsTime

    def is_table(self) -> bool:
        """Anything else is read as JSON, as curl calls whatever it sends a form."""
        if names_a_table(self.headers.get("content-type", "")):
            return True
        return not self.body.startswith(b"{") and is_table_file(self.body)

    def json_body(self) -> Body:
        return json_in_unicode(self.body, self.charset)

    def read_document(self, read: Callable[[Document, Limits], Result]) -> Result:
        """For a route that takes JSON, a table or a form, with fields in the query."""
        content_type = self.headers.get("content-type", "")
        # Some clients send JSON with the type of a form.
        is_form = content_type.lower().startswith("multipart/") and not self.body.startswith(b"{")
        if is_form or self.is_table():
            self.leave_event_loop()
            if is_form:
                document = read_form(self.body, content_type, self.query())
            else:
                document = Document(File(self.body, self.charset), True, self.query())
            if any(file and is_table_file(file.data) for file in (document.file, document.prices)):
                self.join_large_queue()  # A small workbook may unpack to any size.
            return read(document, self.limits)
        try:
            return read(Document(File(self.json_body()), False, self.query()), self.limits)
        except Malformed as error:
            if self.body.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in b"{[":
                raise
            raise Malformed(f"{error}. For a table, send Content-Type: text/csv") from None

    def fields(self) -> dict[str, Any]:
        """For a route that takes JSON alone."""
        for name in self.query():
            raise invalid(name[:60], "is in the query, but this route reads only the body")
        if is_table_file(self.body):
            raise Malformed("this route takes JSON; tables go to /v1/schedule and /v1/savings")
        return read_object(self.json_body(), self.limits.max_body_bytes)

    def query(self) -> dict[str, str]:
        query: dict[str, str] = {}
        if self._query:
            for name, text in parse_qsl(self._query.decode(errors="replace"), True):
                if name in query:
                    raise invalid(name[:60], "is given more than once in the query")
                query[name] = _LOST_PLUS.sub(r"\1+\2", text) if name == "start" else text
        return query

    def prefers(self, media_type: str) -> bool:
        return prefers(media_type, self.headers.get("accept", ""))

    def tell(self, event: str, data: Reply) -> None:
        """Send something ahead of the answer, which makes the reply a stream of events."""
        self._add_event(event, as_json(data))

    def json(self, reply: Reply) -> Written:
        return Written(as_json(reply, in_pieces=self._place is not Place.EVENT_LOOP))
