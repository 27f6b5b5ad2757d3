"""A request's appliances: text and feeds become numbers, and times become intervals."""

import datetime
from typing import Any

import numpy as np

from flatwatt.requests.numbers import Numbers
from flatwatt.series.literals import is_number
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, is_stamp, read_stamp, time_of_day
from solver.errors import blaming_entry, invalid, quoted
from solver.fleet.devices import FURTHEST
from solver.fleet.fields import APPLIANCE_FIELDS


def with_intervals(given: Any, numbers: Numbers, may_overrun: bool = False) -> Any:
    """The list for `read_appliances`, which also refuses whatever is passed on here unread.

    With `may_overrun`, the intervals go on after the horizon, each as long as the last.
    """
    if not isinstance(given, list | tuple):
        return given
    appliances = list(given)
    for position, appliance in enumerate(appliances):
        if isinstance(appliance, dict):
            with blaming_entry("appliances", position, appliance.get("id")):
                appliances[position] = _with_window(appliance, numbers, may_overrun)
    return appliances


def _with_window(appliance: dict[str, Any], numbers: Numbers, may_overrun: bool) -> dict[str, Any]:
    """A time becomes the first interval that starts from then on, or the last to end by it."""
    fields, deadline = numbers.part(appliance, APPLIANCE_FIELDS), None
    for name in ("latest", "earliest"):
        value = fields.get(name)
        if isinstance(value, datetime.time):
            if value.tzinfo is not None:
                raise invalid(name, "is a time of day with a zone; give the zone as timezone")
            value = value.isoformat("seconds")
        if isinstance(value, str) and is_number(value):
            fields[name] = value = float(value.replace("−", "-"))
        if not (isinstance(value, str) or is_stamp(value)):
            continue
        time = time_of_day(value)
        if time is None and not is_stamp(value):
            forms = 'a time of day such as "07:00", a timestamp, or the index of an interval'
            raise invalid(name, f"must be {forms}, but is {quoted(value)}")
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
        beyond = max(instant - int(edges[-1]), 0) if may_overrun else 0
        step = int(edges[-1] - edges[-2])
        if name == "earliest":
            index = int(np.searchsorted(edges[:-1], instant)) - (-beyond // step)
        else:
            index = int(np.searchsorted(edges[1:], instant, "right")) - 1 + beyond // step
        if not (may_overrun or 0 <= index < len(edges) - 1):
            raise invalid(name, f"is {quoted(value)}, which leaves no interval of the plan")
        fields[name] = min(index, FURTHEST)
    return fields


def _next_at(time: int, since: int, horizon: Horizon) -> int:
    """A time that the clock skips in spring comes when it jumps."""
    clock = horizon.clock()
    changes, jumps = clock.changes[1:], np.diff(clock.offsets)
    skips = (changes >= since) & ((time - changes - clock.offsets[:-1]) % DAY < jumps)
    shown = clock.when_it_shows(np.array([time]), DAY, since, since + 3 * DAY)
    return int(np.append(shown, changes[skips]).min())
