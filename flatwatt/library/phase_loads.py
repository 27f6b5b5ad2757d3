"""The forms that `phases.load` may have in Python."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flatwatt.library.files import Table
from flatwatt.library.indexed import is_frame
from solver import checks
from solver.battery.phases import PHASE_NAMES
from solver.errors import invalid


def name_phase_loads(fields: dict[str, Any]) -> None:
    """Put each phase's load under its name, where it is converted like any other series."""
    phases = fields.get("phases")
    if not isinstance(phases, Mapping):
        return
    loads: Any = phases.get("load")
    if loads is None and isinstance(fields.get("load"), Table):
        loads = fields.pop("load")
    if isinstance(loads, Table):
        if loads.phases is None:
            advice = "read_table(..., by_phase=True) looks for them, or says why it cannot"
            raise invalid("phases.load", f"needs a table with a column for each phase; {advice}")
        named = dict(zip(PHASE_NAMES, loads.phases, strict=True))
        table = replace(loads, series=loads.series | named)
        fields |= {name: table for name, value in fields.items() if value is loads}
        loads = [table] * len(PHASE_NAMES)
    elif is_frame(loads):
        is_named = {*loads.columns} == {*PHASE_NAMES}
        loads = [loads[n] for n in PHASE_NAMES] if is_named else [s for _, s in loads.items()]
    if checks.is_list(loads) and len(loads) == len(PHASE_NAMES):
        loads = dict(zip(PHASE_NAMES, loads, strict=True))
    fields["phases"] = {**phases, "load": loads}
