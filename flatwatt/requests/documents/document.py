"""What a user hands in, on the command line or over HTTP."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from flatwatt.tables import Spell
from flatwatt.tables.options import spell_as_query
from flatwatt.time.horizon import Horizon
from solver.warnings import InputWarning

# Behind any byte-order mark, and the zero bytes of UTF-16. A table may start with "[kW]".
_STARTS_AS_JSON = re.compile(rb'[\xef\xbb\xbf\xff\xfe\0\s]*(?:\{|\[[\0\s]*[-\d{\["\]])')


class File(NamedTuple):
    data: bytes | bytearray
    charset: str | None = None

    def looks_like_json(self) -> bool:
        return _STARTS_AS_JSON.match(self.data) is not None


class Document(NamedTuple):
    file: File
    is_table: bool
    beside: Mapping[str, str]
    """Flags, or a query. They replace the fields of a JSON request."""
    prices: File | None = None
    spell: Spell = spell_as_query


@dataclass
class Contents:
    """A document once it is read. Its `fields` are as the solver takes them."""

    fields: dict[str, Any]
    horizon: Horizon | None
    warnings: list[InputWarning]
    assumptions: list[str]

    def times(self) -> list[str] | None:
        return self.horizon and self.horizon.times()
