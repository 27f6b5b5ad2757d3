"""Time zones from the `tzdata` package. A gateway's own copy is often years old."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        return load_zone, (self.key,)  # A zone that was read from a file refuses to be pickled.


def zone_named(name: str) -> ZoneInfo | None:
    """The zone with a name such as "Europe/Vienna", in any case. None if there is none."""
    # Looking the name up first keeps the user's text away from the file system.
    key = _keys().get(name.strip().lower().replace(" ", "_"))
    return load_zone(key) if key else None


@cache
def load_zone(key: str) -> ZoneInfo:
    """`key` must be exact, and must not come from a user."""
    with files("tzdata").joinpath("zoneinfo", *key.split("/")).open("rb") as file:
        return _PackagedZone.from_file(file, key)


@cache
def _keys() -> dict[str, str]:
    return {key.lower(): key for key in files("tzdata").joinpath("zones").read_text().split()}
