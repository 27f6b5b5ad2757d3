"""Three phases behind one meter: their fields, and how they reduce to the battery's total power.

The best split of a total power does not depend on the phases' limits, as those are the same for
all three. So the limits become a range of the total power, and the unbalance a cost on it.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.checks import NON_NEGATIVE, POSITIVE
from solver.fields import REQUIRED, Field
from solver.kernels.tariffs.unbalance import Unbalance

PHASE_NAMES = ("L1", "L2", "L3")
# For each kind of battery, a column with 1 for each phase that it is on.
WIRING = {name: np.eye(3)[:, [row]] for row, name in enumerate(PHASE_NAMES)}
WIRING |= dict.fromkeys(("balanced", "free"), np.ones((3, 1)))
PHASE_LIMITS = ("phases.import_limit", "phases.export_limit")


def _limit(meaning: str, unset: str = "none") -> Field:
    meaning += ', in kW or as a current such as "25A".'
    return Field("number", meaning, math.inf, NON_NEGATIVE, quantity="power", unset=unset)


PHASE_FIELDS = {
    "load": Field(
        "other",
        "Three series: the power drawn on L1, L2 and L3 without the battery, in kW. pv is spread "
        "evenly, so subtract single-phase PV from its phase here.",
        REQUIRED,
    ),
    "battery": Field(
        "choice",
        'The phase that the battery is on; or "balanced" for a third on each; or "free" for any '
        "split, also in opposite directions.",
        REQUIRED,
        options=tuple(WIRING),
    ),
    "power_limit": _limit(
        "The most that the battery moves on one phase",
        "its largest power limit, or a third of that if it is on three phases",
    ),
    "import_limit": _limit("Highest import on each phase"),
    "export_limit": _limit("Highest export on each phase"),
    "voltage": Field("number", "Turns a current into a power, in V.", 230.0, POSITIVE),
    "unbalance_weight": Field(
        "number",
        "Weight of the squared unbalance in the objective. With prices, money per kW²·h.",
        None,
        NON_NEGATIVE,
        unset="2 without prices, 0 with",
    ),
}


class PhaseFlows(NamedTuple):
    """The battery's power and the grid power, each with a row for L1, L2 and L3."""

    power: Array
    grid: Array


@dataclass(slots=True)
class Phases:
    """In the caller's units. `phase_rules.py` makes a valid one."""

    load: Array
    net_load: Array
    """`load` less a third of the PV."""
    battery: str
    unbalance: Unbalance
    power_limit: float
    total_limit: float
    """What `power_limit` allows in all. Infinite where it only follows the battery's own limits."""
    import_limit: float
    export_limit: float
    power_per_ampere: float
    currents: tuple[str, ...]
    """The limits that were written as currents."""
    wishes: Array | None = None
    """The rows of `least_missing_powers`, or None if no limit of a phase is to be kept."""
    first_overload: int = -1
    """The first interval in which every power misses a limit."""

    @property
    def wiring(self) -> Array:
        return WIRING[self.battery]

    @property
    def limits_power(self) -> bool:
        return self.wishes is not None or self.total_limit < math.inf

    def flows(self, power: Array) -> PhaseFlows:
        if self.battery == "free":
            parts = self.unbalance.split(power)
        else:
            parts = self.wiring * power / self.wiring.sum() + 0.0  # Not -0.0.
        return PhaseFlows(parts, self.net_load + parts)

    def excess(self, power: Series) -> Array:
        """By how much each of `PHASE_LIMITS` is missed, for each phase and interval."""
        grid = self.flows(np.full(self.load.shape[1], power)).grid
        return np.array([grid - self.import_limit, -grid - self.export_limit])

    def least_missing_powers(self) -> Array:
        """The first two rows bound the total powers that miss the limits least, summed over the
        phases. Each further pair bounds a wider range, outside which the sum rises more steeply."""
        lowest, highest = -self.export_limit - self.net_load, self.import_limit - self.net_load
        if self.battery == "balanced":  # The sum of the distances to three ranges.
            return 3.0 * np.sort(np.concatenate([lowest, highest]), axis=0)[[2, 3, 1, 4, 0, 5]]
        reach = self.wiring * self.power_limit
        ends = np.array([lowest, highest]).clip(-reach, reach).sum(axis=1)
        # Three thirds may fall short of the battery's own limit by rounding.
        ends[0, ends[0] == -reach.sum()], ends[1, ends[1] == reach.sum()] = -math.inf, math.inf
        return np.asarray(ends)

    def confined_to(self, wishes: Array | None) -> "Phases":
        """The same phases, whose limits count as kept by exactly these total powers."""
        return replace(self, wishes=wishes, first_overload=-1)
