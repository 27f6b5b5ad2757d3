"""The object `phases` as flat fields, which are read like any other and then put together again.

Its members are called `phases_battery` and so on, as they are in a query and as flags.
"""

from operator import itemgetter
from typing import Any

from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.series.delivered import is_delivered
from flatwatt.series.options import read_options
from flatwatt.series.patterns import is_pattern
from solver import checks
from solver.battery.phase_rules import LOAD_NAMES, read_loads, three_loads
from solver.battery.phases import PHASE_FIELDS
from solver.errors import invalid
from solver.fields import by_field_name

PHASE_FLAGS = {f"phases_{name}": f for name, f in PHASE_FIELDS.items() if name != "load"}
FLAT_FIELDS = {name: field for name, field in SCHEDULE_FIELDS.items() if name != "phases"}
FLAT_FIELDS |= PHASE_FLAGS | dict.fromkeys(LOAD_NAMES, SCHEDULE_FIELDS["load"])
# The forms of a series, by how much they say about the horizon.
_TIMESTAMPS, _LIST, _PATTERN, _NUMBER = range(4)


def spread_phases(fields: dict[str, Any]) -> None:
    """A flat field that is already there replaces the member. `load` only sets the horizon."""
    if fields.get("phases") is None:
        for name in sorted(PHASE_FLAGS.keys() & fields.keys()):
            raise invalid(name, "needs the load of each phase, as phases.load")
        return
    loads = dict(zip(LOAD_NAMES, three_loads(by_field_name(fields)), strict=True))
    form, leading = min((_form(name, load) for name, load in loads.items()), key=itemgetter(0))
    if form == _NUMBER:
        read_loads(fields)  # Refuses, as nothing shows how long the horizon is.
    for name, value in fields.pop("phases").items():
        fields.setdefault(f"phases_{name}", value)
    fields.pop("load", None)
    fields |= loads | {"load": leading}


def gather_phases(fields: dict[str, Any]) -> None:
    """The inverse of `spread_phases`."""
    if "phases_load" not in fields:
        return
    names = [name for name in fields if str(name).startswith("phases_")]
    phases = {name.removeprefix("phases_"): fields.pop(name) for name in names}
    fields.pop("load", None)
    fields["phases"] = phases | {"load": [fields.pop(name, None) for name in LOAD_NAMES]}


def _form(name: str, given: object) -> tuple[int, object]:
    """Its form, and a load with the same horizon. A list's faults are left to its own name."""
    series: Any = read_options(name, given).series
    if is_delivered(series):
        return _PATTERN if is_pattern(series) else _TIMESTAMPS, given
    if checks.is_list(series):
        return _LIST if len(series) else _NUMBER, [0.0] * len(series)
    return _PATTERN if is_delivered(given) else _NUMBER, given
