"""The API key."""

import hashlib
import hmac
from collections.abc import Mapping

from starlette.types import ASGIApp, Receive, Scope, Send

from app.errors import Unauthorized


def require_key(headers: Mapping[str, str], api_key: str | None) -> None:
    if api_key is None:
        return
    scheme, _, offered = headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthorized('this service needs its API key, sent as "Authorization: Bearer KEY"')
    # Digests have one length, so the time taken does not even tell that of the key.
    digests = (
        hashlib.sha256(key).digest()
        for key in (offered.strip().encode("latin-1"), api_key.encode(errors="surrogateescape"))
    )
    if not hmac.compare_digest(*digests):
        raise Unauthorized("the API key is not the one in FLATWATT_API_KEY")


def admit_peer(app: ASGIApp, peer: str, api_key: str) -> ASGIApp:
    """Middleware that adds the key to the requests of a proxy that has signed its users in."""
    name = b"authorization"
    with_key = (name, b"Bearer " + api_key.encode(errors="surrogateescape"))

    async def dispatch(scope: Scope, receive: Receive, send: Send) -> None:
        if (client := scope.get("client")) and client[0] == peer:
            scope["headers"] = [*(each for each in scope["headers"] if each[0] != name), with_key]
        await app(scope, receive, send)

    return dispatch
