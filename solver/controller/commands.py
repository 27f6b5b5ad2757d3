"""Commands, and the rule for following one."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from solver import checks
from solver.arrays import Array
from solver.battery.rules import read_problem
from solver.controller.problem import FULL
from solver.controller.sites import hardware_of, timetable_of
from solver.errors import invalid, quoted
from solver.kernels.policy.records import Timetable
from solver.kernels.policy.site import Site

LEVELS = ("charge_to", "reserve", "store_to", "export_to")
# A caller's own sums may leave an empty store a rounding error below 0.
_ENERGY = checks.Range(-1e-9, checks.LARGEST, checks.NON_NEGATIVE.rule)
_NO_BOUND = {"grid_min": -math.inf, "grid_max": math.inf}


class Named(Mapping[str, Any]):
    """Members can also be read by name, as those of the service's reply are."""

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


@dataclass
class Command(Named):
    """For one interval. The levels are energies, and a bound that does not apply is infinite."""

    charge_to: float
    """Charge, from the grid if need be, while the stored energy is below this."""
    reserve: float
    """Cover the load only while it is above this."""
    store_to: float
    """Store a surplus only while it is below this."""
    export_to: float
    """Discharge, into the grid if need be, while it is above this."""
    grid_min: float
    grid_max: float
    """Keep the grid power within these two, whatever the levels say."""
    curtail_below: float
    """Turn PV down rather than let the grid power fall below this."""
    mode: str
    """The same for an inverter that takes only a mode."""
    mode_power: float
    """The power of the modes charge and export, which fits the limits on every day. Otherwise 0."""


@dataclass
class Now(Command):
    power: float
    """In the modes charge and export `mode_power`, and else what the forecast gives."""
    reason: str


@dataclass(eq=False)
class Commands(Named):
    """The members of `Command`, each with a value for every interval."""

    charge_to: Array
    reserve: Array
    store_to: Array
    export_to: Array
    grid_min: Array
    grid_max: Array
    curtail_below: Array
    mode: list[str]
    mode_power: Array

    def at(self, index: int) -> Command:
        numbers = {name: float(values[index]) for name, values in self.items() if name != "mode"}
        return Command(**numbers, mode=self.mode[index])


def follow(
    command: Mapping[str, Any], *, soc: float, load: float, pv: float = 0.0, **battery: Any
) -> float:
    """The battery power that carries a command out, for the energy, load and PV as measured.

    >>> hold = dict(charge_to=0, reserve=4, store_to=10, export_to=10)
    >>> follow(hold, soc=4.5, load=2, dt=1, capacity=10, power_min=-5, power_max=5)
    -0.5

    `battery` takes the fields of a schedule for this one interval. `dt` is the time that is left of
    the command's interval, over which a level is reached. The result keeps to the power limits, the
    energy window and the hardware. A grid bound may be None or left out.
    """
    if not isinstance(command, Mapping):
        raise invalid("command", f"must be a mapping such as `now`, but is {quoted(command)}")
    checks.refuse_any(checks.missing_fields(command, LEVELS))
    order = {name: checks.number(name, command[name], checks.ANY) for name in LEVELS}
    for name, unbounded in _NO_BOUND.items():
        is_bound = command.get(name) not in (None, unbounded)
        order[name] = checks.number(name, command[name], checks.ANY) if is_bound else unbounded
    load, pv = checks.number("load", load, checks.ANY), checks.number("pv", pv, checks.ANY)
    soc = max(checks.number("soc", soc, _ENERGY), 0.0)
    # The taper asks for a price, which following a command has no use for.
    problem = read_problem({"buy_price": 0.0} | battery | {"load": [load], "soc_start": 0.0})
    if soc > FULL * problem.capacity:
        checks.ordered("soc", soc, "capacity", problem.capacity)
    site = Site(Timetable(*timetable_of(problem)), hardware_of(problem))
    return site.follow_once(order, min(soc, problem.capacity), load, pv)
