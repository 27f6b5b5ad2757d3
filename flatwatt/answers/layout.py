"""What all replies share."""

from typing import Any, TypeAlias

from solver.battery.diagnostics import Diagnostics
from solver.controller.appliance_commands import ApplianceCommands
from solver.fleet.result import ApplianceSchedule, FleetDiagnostics

Reply: TypeAlias = dict[str, Any]
"""Its values may be arrays and dataclasses."""


def laid_out(found: Diagnostics | FleetDiagnostics) -> Reply:
    """A profile without prices has no cost."""
    before, after = without_none(vars(found.before)), without_none(vars(found.after))
    return vars(found) | {"before": before, "after": after}


def without_none(fields: Reply) -> Reply:
    return {name: value for name, value in fields.items() if value is not None}


def laid_out_appliance(own: ApplianceSchedule | ApplianceCommands) -> Reply:
    """Only a profile has a `first`."""
    return {"id": own.id} | without_none(vars(own))
