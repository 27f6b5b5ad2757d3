"""Hardware and appliances that would be planned otherwise than meant."""

import math
from collections.abc import Sequence

import numpy as np

from flatwatt.requests.warnings.powers import ONE_UNIT
from solver.battery.problem import BatteryProblem
from solver.home.appliances import Appliance, ProfileAppliance
from solver.home.problem import Home
from solver.series import largest
from solver.warnings import InputWarning

_WATTS = 100  # Times the powers beside it.


def on_hardware(battery: BatteryProblem) -> list[InputWarning]:
    warnings = []
    if (start := battery.taper_from) and start <= 1 and battery.capacity >= 2.5:
        message = f'taper_from is an energy: {start:g}. For a share, send "{100 * start:g}%".'
        warnings.append(InputWarning("share_as_energy", message))
    if (limit := battery.inverter_limit) < math.inf:
        others = max(map(largest, (battery.power_min, battery.power_max, battery.pv)))
        if limit > _WATTS * others > 0 or others > _WATTS * limit > 0:
            beside = f"inverter_limit is {limit:g}, beside powers of {others:g} {battery.unit}"
            warnings.append(InputWarning("mixed_units", f"{beside}. {ONE_UNIT}"))
    return warnings


def on_appliances(home: Home) -> list[InputWarning]:
    warnings = on_appliance_units(home.appliances, home.site, home.batteries)
    usual = float(np.median(home.dt))
    for position, own in enumerate(home.appliances):
        if not isinstance(own, ProfileAppliance) or len(own.starts) == 1:
            continue
        if home.dt[first := own.starts[0]] < usual * (1 - 1e-9):
            message = (
                f"appliances[{position}] may start in interval {first}, which is shorter than the "
                f'others, and would then draw less energy. "earliest": {first + 1} avoids that.'
            )
            warnings.append(InputWarning("short_interval", message))
    return warnings


def on_appliance_units(
    appliances: Sequence[Appliance], site: BatteryProblem, batteries: Sequence[BatteryProblem]
) -> list[InputWarning]:
    doubts, unit = [], site.unit
    others = max(map(largest, (site.load, *(own.power_max for own in batteries))))
    for position, own in enumerate(appliances):
        peak = largest(own.profile if isinstance(own, ProfileAppliance) else own.power_max)
        if peak > _WATTS * max(others, 1.0 / site.kilo):
            doubts.append(f"appliances[{position}] draws {peak:g} {unit}")
        if not isinstance(own, ProfileAppliance) and own.energy > _WATTS * peak > 0.0:
            needs = f"appliances[{position}] needs {own.energy:g} {unit}h"
            doubts.append(f"{needs}, at a power of {peak:g} {unit}")
    return [InputWarning("mixed_units", f"{doubt}. {ONE_UNIT}") for doubt in doubts]
