"""Hardware and appliances that would be planned otherwise than meant."""

import math

import numpy as np

from flatwatt.requests.warnings.powers import ONE_UNIT
from solver.battery.problem import BatteryProblem
from solver.home.appliances import ProfileAppliance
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
    warnings, usual = [], float(np.median(home.dt))
    others = max(map(largest, (home.load, *(own.power_max for own in home.batteries))))
    for position, own in enumerate(home.appliances):
        peak = largest(own.profile if isinstance(own, ProfileAppliance) else own.power_max)
        if peak > _WATTS * max(others, 1.0 / home.site.kilo):
            beside = f"appliances[{position}] draws {peak:g} {home.site.unit}"
            warnings.append(InputWarning("mixed_units", f"{beside}. {ONE_UNIT}"))
        if not isinstance(own, ProfileAppliance):
            if own.energy > _WATTS * peak > 0.0:
                beside = f"appliances[{position}] needs {own.energy:g} {home.site.unit}h"
                message = f"{beside}, at a power of {peak:g} {home.site.unit}. {ONE_UNIT}"
                warnings.append(InputWarning("mixed_units", message))
        elif home.dt[first := own.starts[0]] < usual * (1 - 1e-9) and len(own.starts) > 1:
            message = (
                f"appliances[{position}] may start in interval {first}, which is shorter than the "
                f'others, and would then draw less energy. "earliest": {first + 1} avoids that.'
            )
            warnings.append(InputWarning("short_interval", message))
    return warnings
