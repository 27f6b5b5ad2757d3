"""The forms that `phases.load` may have in Python."""

from collections.abc import Mapping
from typing import Any

from flatwatt.library.indexed import is_frame
from solver import checks
from solver.battery.phases import PHASE_NAMES


def name_phase_loads(fields: dict[str, Any]) -> None:
    """Put each phase's load under its name, where it is converted like any other series."""
    phases = fields.get("phases")
    if not isinstance(phases, Mapping):
        return
    loads: Any = phases.get("load")
    if is_frame(loads):
        is_named = {*loads.columns} == {*PHASE_NAMES}
        loads = [loads[n] for n in PHASE_NAMES] if is_named else [s for _, s in loads.items()]
    if checks.is_list(loads) and len(loads) == len(PHASE_NAMES):
        loads = dict(zip(PHASE_NAMES, loads, strict=True))
    fields["phases"] = {**phases, "load": loads}
