"""Where the commands miss a limit, even if the forecast comes true."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array
from solver.battery.closest import Shortfall
from solver.battery.kernel_input import step_of
from solver.battery.problem import BatteryProblem
from solver.controller.appliances import Run
from solver.controller.problem import ControlProblem
from solver.errors import Infeasible, quoted
from solver.home.appliances import EnergyAppliance
from solver.series import largest

_ROUNDING = 1e-9


@dataclass(slots=True)
class ApplianceShortfall(Shortfall):
    appliance: int
    """Its position in the request."""


def missing_energy(problem: ControlProblem, runs: list[Run]) -> list[Shortfall]:
    """Raises `Infeasible` instead, if the request asks for that."""
    found: list[Shortfall] = []
    for position, (own, run) in enumerate(zip(problem.appliances, runs, strict=True)):
        if run.missing:
            if problem.battery.on_infeasible == "error":
                name = quoted(own.id) if isinstance(own.id, str) else f"appliance {position}"
                drawn = float(np.sum(run.power * problem.battery.dt))
                energy = own.energy if isinstance(own, EnergyAppliance) else drawn
                fits, unit = energy - run.missing, f"{problem.battery.unit}h"
                message = f"{name} needs an energy of {energy:.6g} {unit}, but {fits:.6g} fit"
                conflict = Infeasible(message, "energy", own.due, (0.0, fits))
                conflict.appliance = position
                raise conflict
            found.append(ApplianceShortfall("energy", own.due, run.missing, position))
    return found


def shortfalls_of(
    problem: BatteryProblem, power: Array, soc: Array, grid: Array
) -> list[Shortfall]:
    before = np.append(problem.soc_start, soc[:-1])
    end = np.zeros(len(soc))
    end[-1] = 0.0 if problem.soc_end is None else abs(soc[-1] - problem.soc_end)
    missed = {
        "drain": (soc - before - step_of(problem, power)) / problem.dt,
        "inverter_limit": np.abs(grid - problem.load) - problem.inverter_limit,
        "import_limit": grid - problem.import_limit,
        "export_limit": -grid - problem.export_limit,
        "soc_min": problem.soc_min - soc,
        "soc_max": soc - problem.soc_max,
        "soc_end": end,
    }
    noise = _ROUNDING * (problem.capacity + largest(grid) + largest(power))
    return [
        Shortfall(constraint, index, float(amounts[index]))
        for constraint, amounts in missed.items()
        for index in np.flatnonzero(amounts > noise).tolist()
    ]
