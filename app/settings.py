"""The service's settings, from the environment."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from flatwatt.limits import PREFIX, Limits, read_limits
from solver import checks


@dataclass(frozen=True)
class Settings:
    limits: Limits = Limits()
    api_key: str | None = field(default=None, repr=False)
    cors_origins: tuple[str, ...] = ()
    ingress_peer: str | None = None
    """Needs no key. Only an add-on sets it, as plain uvicorn lets a header name the peer."""


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    origins = environment.get(PREFIX + "CORS_ORIGINS", "").replace(",", " ").split()
    return Settings(
        read_limits(environment, Limits()),
        environment.get(PREFIX + "API_KEY", "").strip() or None,
        tuple(origin.rstrip("/") for origin in origins),
    )


def stray_variables(environment: Mapping[str, str] = os.environ) -> list[str]:
    """A sentence for each FLATWATT_ variable that sets nothing, such as a misspelt key."""
    names = [limit.name.upper() for limit in fields(Limits)]
    names += ["API_KEY", "CORS_ORIGINS", "KERNEL", "ADDON_DATA", "SUPERVISOR"]
    known = [PREFIX + name for name in names]
    return [
        f"{name} is not a setting and is ignored; did you mean {checks.nearest(name, known)}?"
        for name in environment
        if name.startswith(PREFIX) and name not in known
    ]
