"""What a request's headers say about formats."""

import re

from starlette.types import Scope

_TABLES = (
    *("text/csv", "application/csv", "text/tab-separated-values"),
    "application/vnd.ms-excel",  # Windows calls a .csv file this too.
)
_CHARSET = re.compile(r';\s*charset\s*=\s*"?([\w.:-]{1,40})', re.ASCII | re.IGNORECASE)
_QUALITY = re.compile(r";\s*q=([01](?:\.\d*)?)")


def read_headers(scope: Scope) -> dict[str, str]:
    """A header that is repeated counts as one list, as RFC 9110 has it."""
    headers: dict[str, str] = {}
    for raw_name, raw_value in scope["headers"]:
        name, value = raw_name.decode("latin-1"), raw_value.decode("latin-1")
        if headers.setdefault(name, value) != value:
            headers[name] += f", {value}"
    return headers


def names_a_table(content_type: str) -> bool:
    return content_type.lower().startswith(_TABLES)


def declared_charset(content_type: str) -> str | None:
    return found[1] if (found := _CHARSET.search(content_type)) else None


def prefers(media_type: str, accept: str) -> bool:
    """Over JSON. It must be named, and wins a tie with a wildcard, but not with JSON by name."""
    if media_type not in (accept := accept.lower()):
        return False
    qualities = {
        entry.partition(";")[0].strip(): float(q[1]) if (q := _QUALITY.search(entry)) else 1.0
        for entry in accept.split(",")
    }
    quality = qualities.get(media_type, 0.0)
    if "application/json" in qualities:
        return quality > qualities["application/json"]
    return quality > 0 and quality >= qualities.get("application/*", qualities.get("*/*", 0.0))
