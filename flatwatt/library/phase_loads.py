"""The forms that `phases.load` may have in Python."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flatwatt.library.files import Table
from flatwatt.library.indexed import is_frame
from flatwatt.tables.cells.headings import read_heading
from solver import checks
from solver.battery.phases import PHASE_NAMES
from solver.errors import invalid, quoted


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
        loads = _in_order(loads)
    if checks.is_list(loads) and len(loads) == len(PHASE_NAMES):
        loads = dict(zip(PHASE_NAMES, loads, strict=True))
    fields["phases"] = {**phases, "load": loads}


def _in_order(frame: Any) -> list[Any]:
    """The columns by the phases that they name, or else as they stand."""
    names, columns = list(map(str, frame.columns)), [column for _, column in frame.items()]
    if len(names) != len(PHASE_NAMES):
        return columns
    named = [read_heading(name).phase for name in names]
    for phases in (named, [read_heading(f"phase {name}").phase for name in names]):  # "A" alone.
        if sorted(phases) == [1, 2, 3]:
            return [columns[phases.index(phase)] for phase in (1, 2, 3)]
    for place, (name, phase) in enumerate(zip(names, named, strict=True), 1):
        if phase not in (0, place):
            complaint = f"has the column {quoted(name)} in the place of L{place}"
            raise invalid("phases.load", f"{complaint}; name the three columns L1, L2 and L3")
    return columns
