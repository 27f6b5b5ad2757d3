"""Time zones from the `tzdata` package. A gateway's own copy is often years old."""

import re
from collections.abc import Callable
from datetime import timezone, tzinfo
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from flatwatt.time.stamps import HOUR, MICROSECOND, MINUTE
from solver.errors import invalid, quoted
from solver.spelling import one_slip_from

_OFFSET = re.compile(r"(?:UTC|GMT)?([-+])([01]?\d)(?::?([0-5]\d))?", re.ASCII | re.IGNORECASE)


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        return load_zone, (self.key,)  # A zone that was read from a file refuses to be pickled.


def read_zone(field: str, name: object) -> tzinfo | None:
    if name is None or isinstance(name, tzinfo):
        return name
    if (zone := parse_zone(name) if isinstance(name, str) else None) is None:
        forms = '"Europe/Vienna", "UTC" or "+01:00"'
        meant = _probably_meant(name) if isinstance(name, str) else []
        advice = f"; did you mean {quoted(_keys()[meant[0]])}?" if len(meant) == 1 else ""
        complaint = f"has {quoted(name)}, which is not a time zone such as {forms}"
        raise invalid(field, complaint + advice)
    return zone


def parse_zone(text: str) -> tzinfo | None:
    """A zone's name, or a fixed offset such as "UTC+1"."""
    if match := _OFFSET.fullmatch(text.strip()):
        size = int(match[2]) * HOUR + int(match[3] or 0) * MINUTE
        return fixed_zone(-size if match[1] == "-" else size)
    return zone_named("UTC" if text in ("Z", "z") else text)


def fixed_zone(offset: int) -> tzinfo:
    return timezone(offset * MICROSECOND)


def zone_named(name: str) -> ZoneInfo | None:
    """The zone with a name such as "Europe/Vienna", in any case. None if there is none."""
    # Looking the name up first keeps the user's text away from the file system.
    key = _keys().get(_plain(name))
    return load_zone(key) if key else None


@cache
def load_zone(key: str) -> ZoneInfo:
    """`key` must be exact, and must not come from a user."""
    with files("tzdata").joinpath("zoneinfo", *key.split("/")).open("rb") as file:
        return _PackagedZone.from_file(file, key)


def _probably_meant(name: str) -> list[str]:
    """Only places are guessed at, as one letter or digit turns "CST" or "GMT+1" into another."""
    places = [key for key in _keys() if "/" in key and not key.startswith("etc/")]
    plain = _plain(name)
    return [key for key in places if key.endswith(f"/{plain}")] or one_slip_from(plain, places)


def _plain(name: str) -> str:
    return name.strip().lower().replace(" ", "_")


@cache
def _keys() -> dict[str, str]:
    return {key.lower(): key for key in files("tzdata").joinpath("zones").read_text().split()}
