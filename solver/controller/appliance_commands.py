"""What an appliance is told, and why."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.appliances import Run
from solver.controller.commands import Named
from solver.controller.wording import Words, price
from solver.home.appliances import Appliance, EnergyAppliance, Id, ProfileAppliance
from solver.series import at, usual_length


@dataclass
class ApplianceNow(Named):
    power: float
    surplus_power: float
    reason: str


@dataclass(eq=False)
class ApplianceCommands:
    """`first` is the interval in which a profile starts, if that is within the horizon."""

    id: Id
    power: Array
    surplus_power: Array
    """Where the measured surplus is above `power`, a wallbox may follow it up to this."""
    first: int | None
    now: ApplianceNow


def commands_for(own: Appliance, run: Run, home: BatteryProblem, words: Words) -> ApplianceCommands:
    """The load of `home` includes all appliances."""
    if isinstance(own, ProfileAppliance):
        reason = _profile_reason(own, run, home, words)
    else:
        reason = _energy_reason(own, run, home, words)
    now = ApplianceNow(float(run.power[0]), float(run.surplus_power[0]), reason)
    return ApplianceCommands(own.id, run.power, run.surplus_power, run.first, now)


def _profile_reason(own: ProfileAppliance, run: Run, home: BatteryProblem, words: Words) -> str:
    if run.first is None:
        return "Waiting, as it cannot run within the hours that are planned."
    # A short first interval does not shorten the run.
    longer = 0.0 if run.first else usual_length(words.dt) - words.dt[0]
    done = f"It will be done {words.when(run.first + len(own.profile), 'at', longer)}"
    if own.overdue:
        return f"Starting now, as it is late. {done}, after its time."
    doing = (
        f"Waiting {words.when(run.first, 'until')}, when" if run.first else "Starting now, while"
    )
    return f"{doing} {_supply(home, run, run.first)}. {done}."


def _energy_reason(own: EnergyAppliance, run: Run, home: BatteryProblem, words: Words) -> str:
    if not own.energy:
        return "It needs no more energy."
    later = own.hours_away + own.hours_beyond
    deadline = words.when(own.window.stop, "at" if run.missing else "by", later)
    outcome = f"{words.energy(own.energy)} will be in {deadline}."
    if own.window.stop == 0:
        outcome = f"It is due now, and {words.energy(run.missing)} is still missing."
    elif run.missing:
        outcome = f"{words.energy(run.missing)} will be missing {deadline}."
    if own.window.start == len(run.power):
        opens = words.when(own.window.start, "until", own.hours_away)
        return f"Waiting {opens}, when it can charge. {outcome}"
    if not run.power.any():
        cause = "it cannot charge" if run.missing else "power is expected to be as cheap later"
        return f"Waiting, as {cause}. {outcome}"
    first = int(np.flatnonzero(run.power)[0])
    if first:
        cause = "it can charge" if run.is_urgent else _supply(home, run, first)
        return f"Waiting {words.when(first, 'until')}, when {cause}. {outcome}"
    cause = "as fast as it can" if run.is_urgent else f"while {_supply(home, run, 0)}"
    return f"Charging at {words.power(run.power[0])}, {cause}. {outcome}"


def _supply(home: BatteryProblem, run: Run, index: int) -> str:
    assert home.buy_price is not None
    if home.net_load[index] < 0.5 * run.power[index] and at(home.buy_price, index) > 0.0:
        return "there is a surplus of solar power"
    return f"power costs {price(home.buy_price, index)}"
