"""Putting the service together."""

import logging
import multiprocessing
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from starlette.exceptions import HTTPException

import solver
from app.service import metrics, pages
from app.service.access import admit_peer
from app.service.endpoints import Endpoints
from app.service.heap import return_large_blocks
from app.service.http_errors import unrouted
from app.service.routes import ROUTES
from app.settings import Settings, stray_variables

log = logging.getLogger("flatwatt")


def create_app(settings: Settings) -> FastAPI:
    endpoints = Endpoints(settings)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        if solver.KERNEL == "interpreted":
            log.warning(
                "The kernel is interpreted: the answers are the same, but take far longer. "
                "Install flatwatt where there is a C compiler to compile it."
            )
        return_large_blocks()
        for sentence in stray_variables():
            log.warning(sentence)
        logging.getLogger("uvicorn.access").addFilter(_without_query)
        if multiprocessing.parent_process() and not metrics.are_shared():
            log.warning(
                "Each worker counts its metrics alone. To add them up, start them with "
                "`flatwatt serve --workers N`, or set PROMETHEUS_MULTIPROC_DIR to an empty folder."
            )
        yield

    # A redirect would lose a reverse proxy's path prefix, and the stock /docs needs the internet.
    app = FastAPI(
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        # Its spans would carry queries, and looking for a collector slows every request.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        exception_handlers={HTTPException: unrouted},
    )
    for path in ROUTES:
        app.add_route(path, endpoints.routed(path), ["POST"])
    app.add_route("/health", endpoints.health)
    app.add_route("/metrics", endpoints.metrics)
    for path, file in pages.files().items():
        app.add_route(path, pages.endpoint(file))
    app.openapi = cache(partial(_describe, settings))  # type: ignore[method-assign]
    app.add_middleware(endpoints.shortcut)
    if settings.ingress_peer and settings.api_key:
        app.add_middleware(admit_peer, settings.ingress_peer, settings.api_key)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=("GET", "POST"),
            allow_headers=("Authorization", "Content-Encoding", "Content-Type"),
            expose_headers=("Retry-After", "Flatwatt-Status", "Flatwatt-Warnings"),
        )
    return app


def _without_query(record: logging.LogRecord) -> bool:
    """Plain uvicorn logs each request, and a query tells about a household."""
    if isinstance(record.args, tuple):
        record.args = tuple(a.partition("?")[0] if isinstance(a, str) else a for a in record.args)
    return True


def _describe(settings: Settings) -> dict[str, object]:
    # Imported on first use: a gateway whose /docs nobody opens need not hold the models.
    from app.service.openapi import describe

    return describe(needs_key=settings.api_key is not None)
