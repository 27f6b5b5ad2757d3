"""Lengths of time as text: "15min", "1 h 30 min", "PT15M" and "00:15:00"."""

import re

from flatwatt.time.stamps import HOUR, MILLISECOND, MINUTE, SECOND

_AMOUNT = r"(\d{1,9}(?:\.\d{1,9})?) ?"
_FORMS = [
    re.compile(form, re.ASCII | re.IGNORECASE)
    for form in (
        rf"(?:{_AMOUNT}d(?:ays?)? ?)?(?:{_AMOUNT}h(?:(?:ou)?rs?)? ?)?"
        rf"(?:{_AMOUNT}m(?:in(?:ute)?s?)? ?)?(?:{_AMOUNT}s(?:ec(?:ond)?s?)?)?",
        rf"P(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?",
        r"()(\d\d?):([0-5]\d):([0-5]\d)",
    )
]
_SECONDS = (86_400, 3_600, 60, 1)


def hours_in(text: str) -> float | None:
    """None unless `text` is a length of time with its unit."""
    for form in _FORMS:
        if (match := form.fullmatch(text.strip())) and any(match.groups()):
            parts = zip(match.groups(), _SECONDS, strict=True)
            return sum(float(amount) * size for amount, size in parts if amount) / 3600
    return None


def describe_length(length: float) -> str:
    for size, name in ((HOUR, "h"), (MINUTE, "min")):
        if length % size == 0:
            return f"{length / size:.0f} {name}"
    return f"{length / SECOND:.10g} s"


def to_the_millisecond(length: float) -> int:
    """Files are no more exact than that, and their equal steps must compare equal."""
    return round(length / MILLISECOND) * MILLISECOND
