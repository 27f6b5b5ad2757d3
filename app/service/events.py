"""One reply in parts, as server-sent events: what a route tells as it works, and then its answer.

The reply begins with the first event. Until then, a refusal still gets its own HTTP status.
"""

import asyncio

from fastapi import Response
from starlette.types import Send

from app.service.bodies import Bodies

EVENT_STREAM = "text/event-stream"
_HEADERS = [
    (b"content-type", EVENT_STREAM.encode()),
    (b"cache-control", b"no-store"),
    (b"x-accel-buffering", b"no"),  # Or nginx holds the events back until the last.
]


class EventStream:
    def __init__(self, bodies: Bodies, send: Send) -> None:
        self._bodies, self._send = bodies, send
        self._sending: asyncio.Task[None] | None = None
        self._events: asyncio.Queue[tuple[bytes, bool]]
        self._is_finished = False

    @property
    def has_begun(self) -> bool:
        return self._sending is not None

    def add(self, name: str, data: bytes | memoryview, is_last: bool = False) -> None:
        """On the event loop. It never waits, so a slow reader does not hold up the work."""
        if self._is_finished:
            return
        if self._sending is None:
            self._events = asyncio.Queue()
            self._sending = asyncio.create_task(self._send_events())
        self._events.put_nowait(
            (b"".join([f"event: {name}\ndata: ".encode(), data, b"\n\n"]), is_last)
        )
        self._is_finished = is_last

    async def finish(self, answer: Response) -> None:
        self.add("reply" if answer.status_code == 200 else "problem", answer.body, is_last=True)
        answer.body = b""  # A large reply is not kept twice while the client reads it.
        assert self._sending is not None
        await self._sending

    async def _send_events(self) -> None:
        await self._send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        while True:
            event, is_last = await self._events.get()
            if not await self._bodies.send_paced(event, self._send, is_last) or is_last:
                return
