"""Lengths of time from Python, numpy and pandas, in a form that the service takes."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np


def as_length(value: Any) -> Any:
    """Text for one length, and a list of texts for several. Anything else stays as it is.

    A bare number would do, but 15 hours would then be warned of as a slip for 15 minutes.
    """
    if getattr(getattr(value, "dtype", None), "kind", None) == "m":
        lengths = np.asarray(value)
        if np.datetime_data(lengths.dtype)[0] in ("Y", "M", "generic"):
            return str(value)  # Of no fixed length, and refused as such.
        seconds = lengths / np.timedelta64(1, "s")
        return [_text(each) for each in seconds.ravel()] if lengths.ndim else _text(float(seconds))
    if isinstance(value, timedelta):
        return _text(value.total_seconds())
    if isinstance(value, list | tuple) and any(
        isinstance(v, timedelta | np.generic) for v in value
    ):
        return [as_length(each) for each in value]
    if hasattr(type(value), "freqstr"):  # The `freq` of a pandas index.
        with suppress(ValueError, AttributeError):
            return _text(value.nanos / 1e9)
    return value


def _text(seconds: float) -> str:
    return f"{seconds:.6f}".rstrip("0").rstrip(".") + "s"
