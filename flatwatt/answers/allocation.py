"""Solving an allocation request, and laying out the reply."""

from typing import Any

import numpy as np

from flatwatt.answers.layout import Reply
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from solver import WorkLimitExceeded, solve_qrap_nc


def answer_allocation(arguments: dict[str, Any], limits: Limits) -> Reply:
    try:
        found = solve_qrap_nc(**arguments, max_work=limits.max_integer_work)
    except WorkLimitExceeded as error:
        raise TooLarge(str(error), limits.max_integer_work, "FLATWATT_MAX_INTEGER_WORK") from None
    return {
        "status": found.status,
        "objective": found.objective,
        "x": found.x.astype(np.int64) if arguments["integer"] else found.x,
        "diagnostics": vars(found.diagnostics),
    }
