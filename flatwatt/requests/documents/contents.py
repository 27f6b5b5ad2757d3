"""A document once it is read."""

from dataclasses import dataclass
from typing import Any

from flatwatt.requests.documents.rows import Rows
from solver.warnings import InputWarning


@dataclass
class Contents:
    fields: dict[str, Any]
    """As the solver takes them."""
    rows: Rows | None
    times: list[str] | None
    warnings: list[InputWarning]
    assumptions: list[str]
