"""Where the commands miss a limit, even if the forecast comes true."""

import numpy as np

from solver.arrays import Array
from solver.battery.closest import Shortfall
from solver.battery.kernel_input import step_of
from solver.battery.problem import BatteryProblem
from solver.series import largest

_ROUNDING = 1e-9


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
