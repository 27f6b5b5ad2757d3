"""A fuse's rating in amperes that was sent as a power."""

from solver.battery.phases import PHASE_LIMITS, Phases
from solver.warnings import InputWarning

_RATINGS = {10, 13, 16, 20, 25, 32, 35, 40, 50, 63, 80, 100}


def on_fuses(phases: Phases, unit: str) -> list[InputWarning]:
    for name, limit in zip(PHASE_LIMITS, (phases.import_limit, phases.export_limit), strict=True):
        is_like_a_fuse = limit in _RATINGS and name not in phases.currents
        if is_like_a_fuse and limit > abs(phases.net_load).max() + phases.power_limit:
            message = (
                f"{name} is {limit:g} {unit} on each phase, which is never reached. "
                f'For a current, write "{limit:g}A".'
            )
            return [InputWarning("mixed_units", message)]
    return []
