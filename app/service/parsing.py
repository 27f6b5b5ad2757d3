"""uvicorn's protocol on httptools, made to treat two kinds of request as the slower h11 does.

uvicorn has no public hook for this, nor for `connections.py`, so pyproject.toml bounds its version.
"""

from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

LONGEST_HEAD = 2**16


class Parser(httptools.HttpRequestParser):
    unparsed = b""
    """What followed the headers of a request that offers another protocol."""

    def feed_data(self, data: Any) -> None:
        try:
            super().feed_data(data)
        except httptools.HttpParserUpgrade as offer:
            self.unparsed = data[offer.args[0] :]


class Protocol(HttpToolsProtocol):
    """Refuses endless headers, and ignores an offer to change the protocol.

    Java and `curl --http2` offer HTTP/2 along with their request. httptools takes the body for the
    start of that, so the request is parsed again without the offer.
    """

    parser: Parser

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self._unfinished_head: object = None
        self._head_bytes = 0
        self._start_parser()

    def _start_parser(self) -> None:
        self.parser, self._is_offered = Parser(self), False
        self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # As uvicorn does.

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        while self._is_offered:
            again = self._head_without_offer() + self.parser.unparsed
            self._start_parser()
            super().data_received(again)
        if self.cycle is None or self.cycle.scope is not self.scope:
            # The first piece does not count, as it may hold the end of the request before.
            is_further = self.scope is self._unfinished_head
            self._head_bytes = self._head_bytes + len(data) if is_further else 0
            self._unfinished_head = self.scope
            if self._head_bytes > LONGEST_HEAD:
                self.send_400_response("The headers are too long.")

    def on_headers_complete(self) -> None:
        self._is_offered = self.parser.should_upgrade() and b"upgrade" in dict(self.headers)
        if not self._is_offered:
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self._is_offered:
            super().on_message_complete()

    def _head_without_offer(self) -> bytes:
        method, version = self.parser.get_method(), self.parser.get_http_version().encode()
        lines = [b"%s %s HTTP/%s" % (method, self.url, version)]
        lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
        return b"\r\n".join([*lines, b"", b""])
