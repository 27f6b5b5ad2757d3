"""The one boundary at which errors become replies (RFC 9457) and log lines."""

import json
import logging
import traceback
from pathlib import Path
from typing import Any

from fastapi import Request, Response
from starlette.exceptions import HTTPException

from app.errors import Abandoned, Busy, Stalled, Unauthorized, Unsupported
from flatwatt.errors import Malformed, TooLarge
from solver import Infeasible, InvalidInput, Refusal

MEDIA_TYPE = "application/problem+json"
MOST_BYTES = 16_000
LONGEST_DETAIL = 1_000
KINDS: dict[type[Exception], tuple[int, str, str]] = {
    Malformed: (400, "malformed", "The body cannot be read"),
    Unauthorized: (401, "unauthorized", "The API key is missing or wrong"),
    Stalled: (408, "stalled", "The body did not arrive in time"),
    TooLarge: (413, "too_large", "The request is too large"),
    Unsupported: (415, "unsupported", "The body's encoding is not supported"),
    InvalidInput: (422, "invalid", "The request is not valid"),
    Infeasible: (422, "infeasible", "The request cannot be met"),
    Abandoned: (499, "abandoned", "The client left"),  # As nginx logs it. No client sees it.
    Busy: (503, "busy", "The service is busy"),
}
FAILURE = (500, "internal", "The service failed")
_OUR_FAULT = "this is a fault in flatwatt; please report it, with the request if you can"
HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    415: {"Accept-Encoding": "gzip, deflate"},
    503: {"Retry-After": "1"},
}

log = logging.getLogger("flatwatt")


def _kind_of(error: Exception) -> tuple[int, str, str]:
    return next((KINDS[kind] for kind in type(error).__mro__ if kind in KINDS), FAILURE)


def problem_response(route: str, error: Exception) -> Response:
    """Messages quote the request, so they stay out of the log."""
    status, code, _ = _kind_of(error)
    if status == 500:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}:{frame.lineno}"
        log.error("failed %s: %s at %s", route, type(error).__name__, place)
    else:
        setting = f" ({error.setting})" if isinstance(error, TooLarge) else ""
        log.warning("refused %s: %d %s%s", route, status, code, setting)
    # The frames hold the request's arrays, and a thread's future keeps them in a cycle.
    error.__traceback__ = error.__context__ = None
    return _response(as_problem(error), HEADERS.get(status))


def as_problem(error: Exception) -> dict[str, Any]:
    status, code, title = _kind_of(error)
    detail = _OUR_FAULT if status == 500 else str(error)
    if len(detail) > LONGEST_DETAIL:
        detail = detail[:LONGEST_DETAIL] + "..."
    return {"title": title, "status": status, "code": code, "detail": detail, **_members(error)}


async def unrouted(request: Request, error: HTTPException) -> Response:
    if error.status_code == 405:
        allowed = (error.headers or {}).get("Allow", "another method")
        code, detail = "method_not_allowed", f"this path takes {allowed}; /docs describes it"
    else:
        code, detail = "not_found", "there is no such path; /docs lists them"
    log.warning("refused a request outside the routes: %d %s", error.status_code, code)
    problem = {"title": error.detail, "status": error.status_code, "code": code, "detail": detail}
    return _response(problem, dict(error.headers or {}))


def _members(error: Exception) -> dict[str, Any]:
    members: dict[str, Any] = {}
    if isinstance(error, TooLarge):
        members = {"limit": error.limit, "setting": error.setting}
    elif isinstance(error, Infeasible):
        members = {n: getattr(error, n) for n in ("constraint", "index", "reachable", "phase")}
    elif isinstance(error, InvalidInput):
        faults = [vars(fault).items() for fault in error.errors]
        members = {"errors": [{k: v for k, v in fault if v is not None} for fault in faults]}
        members["choices"] = getattr(error.errors[0], "choices", None)
    if isinstance(error, Refusal):
        members |= {"battery": error.battery, "appliance": error.appliance}
    return {name: value for name, value in members.items() if value is not None}


def _response(problem: dict[str, Any], headers: dict[str, str] | None) -> Response:
    while len(body := json.dumps(problem)) > MOST_BYTES and len(problem.get("errors", ())) > 1:
        problem["errors"].pop()
    return Response(body, problem["status"], headers, MEDIA_TYPE)
