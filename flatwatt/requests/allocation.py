"""An allocation request, within the limits."""

import math
from typing import Any

from flatwatt.errors import require_interval_count
from flatwatt.limits import Limits
from flatwatt.series.literals import read_literals
from solver import checks
from solver.fields import REQUIRED, Field

ALLOCATION_FIELDS = {
    "weights": Field("series", "One for each of the n variables, above 0.", REQUIRED),
    "lower": Field("series", "The least of each variable.", REQUIRED),
    "upper": Field("series", "The most of each variable.", REQUIRED),
    "total": Field("number", "The sum of all variables.", REQUIRED),
    "nested_lower": Field("series", "The least of the first n-1 running sums, or null.", None),
    "nested_upper": Field("series", "The most of the first n-1 running sums, or null.", None),
    "integer": Field("flag", "Whether x is whole numbers.", False),
}
_REQUIRED = [name for name, field in ALLOCATION_FIELDS.items() if field.is_required]
_DEFAULTS = {name: f.default for name, f in ALLOCATION_FIELDS.items() if not f.is_required}


def read_allocation_request(given: dict[str, Any], limits: Limits) -> dict[str, Any]:
    """The arguments of `solve_qrap_nc`."""
    checks.refuse_any(
        checks.unknown_fields(given, ALLOCATION_FIELDS) + checks.missing_fields(given, _REQUIRED)
    )
    if isinstance(given["weights"], list):
        require_interval_count("weights", len(given["weights"]), limits.max_intervals, "variables")
    read_literals(given, ALLOCATION_FIELDS)
    for name, values in given.items():
        # Python may write an absent bound as infinity, but JSON has null for that.
        for endless in (math.inf, -math.inf) if isinstance(values, list) else ():
            if endless in values:
                checks.number(name, endless, checks.ANY, values.index(endless))
    return _DEFAULTS | {name: value for name, value in given.items() if value is not None}
