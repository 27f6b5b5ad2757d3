"""What every solving route goes through: access, the budget for bodies, a queue, and metrics."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from time import perf_counter
from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

import solver
from app.errors import Busy, Unauthorized
from app.service import metrics
from app.service.access import require_key
from app.service.bodies import Bodies, LingeringResponse
from app.service.events import EventStream
from app.service.http_errors import problem_response
from app.service.negotiation import read_headers
from app.service.queues import Queues
from app.service.route_call import RouteCall, Written
from app.service.routes import ROUTES
from app.settings import Settings


class Endpoints:
    def __init__(self, settings: Settings) -> None:
        self._api_key = settings.api_key
        self._queues = Queues(settings.limits)
        self._bodies = Bodies(settings.limits)

    def shortcut(self, app: ASGIApp) -> ASGIApp:
        """Middleware that takes a solve past FastAPI's layers, which cost as much as a kernel."""

        async def dispatch(scope: Scope, receive: Receive, send: Send) -> None:
            if scope.get("method") == "POST" and scope["path"] in ROUTES:
                await self.solve(scope["path"], scope, receive, send)
            else:
                await app(scope, receive, send)

        return dispatch

    def routed(self, path: str) -> Callable[[Request], Awaitable[Any]]:
        """The same through the router, which also knows path prefixes and wrong methods."""

        async def endpoint(request: Request) -> ASGIApp:
            return partial(self.solve, path)

        return endpoint

    async def solve(self, path: str, scope: Scope, receive: Receive, send: Send) -> None:
        started, holding = perf_counter(), self._bodies.holding()
        headers, query = read_headers(scope), scope["query_string"]
        events = EventStream(self._bodies, send)
        try:
            require_key(headers, self._api_key)
            with holding:
                body = await holding.receive(receive, headers.get("content-length", ""))
                call = partial(RouteCall, headers, query, body)
                written = await self._run(path, call, len(body), receive, events)
            response = self._bodies.response(*written)
        except asyncio.CancelledError:  # The time to finish after SIGTERM is up.
            response = problem_response(path, Busy("the service is stopping; try again shortly"))
        except Exception as error:
            response = problem_response(path, error)
            if holding.expects_more:
                response = LingeringResponse(response, self._bodies.limits.max_stall_seconds)
        metrics.record(path, response.status_code, perf_counter() - started)
        await (events.finish(response) if events.has_begun else response(scope, receive, send))

    async def _run(
        self,
        path: str,
        call: Callable[..., RouteCall],
        body_bytes: int,
        receive: Receive,
        events: EventStream,
    ) -> Written:
        route = ROUTES[path]
        if written := self._queues.run_at_once(lambda given: route(call(given)), body_bytes):
            return written
        leaving = asyncio.create_task(_until_client_leaves(receive))

        def tell(event: str, data: bytes) -> None:
            leaving.get_loop().call_soon_threadsafe(events.add, event, data)

        try:
            return await self._queues.run_on_thread(
                lambda given: route(call(given, leaving.done, tell)), body_bytes
            )
        finally:
            leaving.cancel()

    async def health(self, request: Request) -> Response:
        return JSONResponse(
            {"status": "ok", "version": solver.__version__, "kernel": solver.KERNEL}
        )

    async def metrics(self, request: Request) -> Response:
        try:
            require_key(request.headers, self._api_key)
        except Unauthorized as error:
            return problem_response("/metrics", error)
        return metrics.exposition()


async def _until_client_leaves(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
