"""An appliance's window, from times to intervals."""

from typing import Any

import numpy as np

from flatwatt.requests.numbers import Numbers
from flatwatt.series.literals import is_number
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, is_stamp, read_stamp, time_of_day
from solver.errors import invalid, quoted
from solver.fleet.fields import APPLIANCE_FIELDS


def with_intervals(appliance: dict[str, Any], numbers: Numbers) -> dict[str, Any]:
    """A time becomes the first interval that starts from then on, or the last to end by it."""
    fields, deadline = numbers.part(appliance, APPLIANCE_FIELDS), None
    for name in ("latest", "earliest"):
        value = fields.get(name)
        if isinstance(value, str) and is_number(value):
            fields[name] = value = float(value.replace("−", "-"))
        if not (isinstance(value, str) or is_stamp(value)):
            continue
        time = time_of_day(value)
        instant = read_stamp(name, value, numbers.zone)[0] if time is None else 0
        if (horizon := numbers.horizon) is None:
            raise invalid("start", f"is required, to place the timestamp of {name}")
        edges = horizon.edges
        if time is not None:
            if name == "latest":
                instant = deadline = _next_at(time, int(edges[0]) + 1, horizon)
            elif deadline is None:
                instant = _next_at(time, int(edges[0]), horizon)
            else:  # The window may already be open, so its start is counted back from its end.
                instant = _next_at(time, deadline - DAY, horizon)
        if name == "earliest":
            fields[name] = index = int(np.searchsorted(edges, instant))
        else:
            fields[name] = index = int(np.searchsorted(edges, instant, "right")) - 2
        if not 0 <= index < len(edges) - 1:
            raise invalid(name, f"is {quoted(value)}, which leaves no interval of the plan")
    return fields


def _next_at(time: int, since: int, horizon: Horizon) -> int:
    return int(horizon.clock().when_it_shows(np.array([time]), DAY, since, since + 3 * DAY).min())
