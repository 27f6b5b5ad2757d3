"""Bodies on their way in and out, within one budget of memory.

Only bytes that have arrived count. When they fill the budget, clients that have stalled lose their
place first, so that they cost others nothing.
"""

import asyncio
import logging
from collections.abc import Awaitable, Mapping
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple, Self, TypeVar

from fastapi import Response
from starlette.types import Receive, Scope, Send

from app.errors import Busy, Stalled
from flatwatt.errors import Malformed, TooLarge
from flatwatt.limits import Limits

Result = TypeVar("Result")

BODIES_IN_BUDGET = 3
LEAST_BUDGET = 2**24
# Bodies up to this size may overdraw the budget by half, so large ones cannot crowd them out.
CHUNK = 2**18
# After this many seconds without progress, a client's place may go to another.
IDLE = 1.0
# A client that keeps moving may take this many times `max_stall_seconds` in all.
STALLS_IN_ALL = 12
# Stalled clients are looked for this often within `max_stall_seconds`.
SWEEPS = 20

log = logging.getLogger("flatwatt")


class Wait(NamedTuple):
    task: asyncio.Task[Any]
    since: float
    until: float


class Bodies:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.budget = max(BODIES_IN_BUDGET * limits.max_body_bytes, LEAST_BUDGET)
        self.held = 0
        self.waiting: dict[Holding, Wait] = {}
        self._sweeper: asyncio.Task[None] | None = None

    def holding(self) -> "Holding":
        return Holding(self)

    def response(self, body: bytes, media_type: str, headers: Mapping[str, str] | None) -> Response:
        if len(body) <= CHUNK:
            return Response(body, headers=headers, media_type=media_type)
        response = PacedResponse(body, headers=headers, media_type=media_type)
        response.bodies = self
        return response

    async def send_paced(self, body: bytes | memoryview, send: Send, is_last: bool) -> bool:
        """Send a reply, or a part of one. Return whether the client kept reading."""
        with self.holding() as holding:
            holding.grow(len(body))
            try:
                for first in range(0, len(body), CHUNK):
                    part, more = (
                        body[first : first + CHUNK],
                        first + CHUNK < len(body) or not is_last,
                    )
                    message = {"type": "http.response.body", "body": part, "more_body": more}
                    await holding.wait_for(send(message))
                    await asyncio.sleep(0)  # A fast reader never makes `send` yield.
            except (Stalled, asyncio.CancelledError):
                log.warning("dropped a reply that the client stopped reading")
                return False
        return True

    def evict_idle(self) -> None:
        idle_since = monotonic() - IDLE
        for holding, wait in list(self.waiting.items()):
            if self.held <= self.budget:
                break
            if wait.since < idle_since and holding.size:
                self._drop(holding)

    def watch(self, holding: "Holding", wait: Wait) -> None:
        self.waiting[holding] = wait
        if self._sweeper is None or self._sweeper.done():
            self._sweeper = asyncio.create_task(self._sweep())

    async def _sweep(self) -> None:
        while True:
            await asyncio.sleep(self.limits.max_stall_seconds / SWEEPS)
            for holding, wait in list(self.waiting.items()):
                if wait.until <= monotonic():
                    self._drop(holding)
            if not self.waiting:
                return

    def _drop(self, holding: "Holding") -> None:
        self.waiting.pop(holding).task.cancel()
        holding.release()


class Holding:
    """The bytes kept for one client."""

    def __init__(self, bodies: Bodies) -> None:
        self._bodies, self.size = bodies, 0
        self.expects_more = True
        self._patience = bodies.limits.max_stall_seconds
        self._deadline = monotonic() + STALLS_IN_ALL * self._patience

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def release(self) -> None:
        self._bodies.held -= self.size
        self.size = 0

    def grow(self, size: int) -> bool:
        """Count `size` more bytes. Return whether they fit."""
        bodies = self._bodies
        self.size += size
        bodies.held += size
        if bodies.held > bodies.budget:
            bodies.evict_idle()
        return bodies.held <= bodies.budget * (1.5 if self.size <= CHUNK else 1)

    async def wait_for(self, step: Awaitable[Result]) -> Result:
        """Like `asyncio.timeout`, whose timer for each step would take a twentieth of a request."""
        task, now = asyncio.current_task(), monotonic()
        assert task is not None
        self._bodies.watch(self, Wait(task, now, min(now + self._patience, self._deadline)))
        try:
            return await step
        except asyncio.CancelledError:
            if self in self._bodies.waiting or task.uncancel():  # Not dropped, or not only that.
                raise
            self.expects_more = False
            raise Stalled("the body stopped arriving; see FLATWATT_MAX_STALL_SECONDS") from None
        finally:
            self._bodies.waiting.pop(self, None)

    async def receive(self, receive: Receive, content_length: str) -> bytearray:
        self._require_within_limit(int(content_length) if content_length.isdecimal() else 0)
        body = bytearray()
        while True:
            message = await self.wait_for(receive())
            self.expects_more = message.get("more_body", False)
            if message["type"] == "http.disconnect":
                raise Malformed("the client hung up before the end of the body")
            chunk = message.get("body", b"")
            self._require_within_limit(len(body) + len(chunk))
            if not self.grow(len(chunk)):
                raise Busy(
                    f"other requests fill the {self._bodies.budget:,} bytes kept for bodies; "
                    "try again shortly, or raise FLATWATT_MAX_BODY_BYTES"
                )
            body += chunk
            if not self.expects_more:
                return body

    def _require_within_limit(self, size: int) -> None:
        if size > (limit := self._bodies.limits.max_body_bytes):
            what = f"the body has at least {size:,} bytes"
            raise TooLarge(what, limit, "FLATWATT_MAX_BODY_BYTES")


class PacedResponse(Response):
    """Sent as fast as the client reads. Else the server would keep a copy that nothing bounds."""

    bodies: Bodies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        await self.bodies.send_paced(self.body, send, is_last=True)


class LingeringResponse(Response):
    """A refusal that is sent at once, after which the rest of the request is read and dropped.

    Closing on a client that is still sending resets the connection, and it never sees the reason.
    """

    def __init__(self, refusal: Response, seconds: float) -> None:
        super().__init__(refusal.body, refusal.status_code, refusal.headers)
        self._seconds = seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        start = {"type": "http.response.start", "status": self.status_code}
        await send(start | {"headers": self.raw_headers})
        await send({"type": "http.response.body", "body": self.body, "more_body": True})
        with suppress(TimeoutError, asyncio.CancelledError):
            async with asyncio.timeout(self._seconds):
                while (await receive()).get("more_body"):
                    pass
        await send({"type": "http.response.body"})
