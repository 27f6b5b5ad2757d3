"""A replay in a few figures."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.estimate.months import Months
from solver.estimate.problem import SavingsProblem, Tariff

DAYS_A_YEAR = 365.0


@dataclass(eq=False)
class Outcome:
    """Over the days replayed. The bill is for energy, peaks, wear and the standing charge.
    `import_` and `export` are energies. `cycles` is the energy taken out, in capacities."""

    bill: float
    bill_per_year: float
    saving_per_year: float
    import_: float
    export: float
    peak_import: float
    cycles: float
    monthly_bills: Array
    payback_years: float | None = None
    """Needs `battery_cost`. Infinite for a battery that saves nothing."""
    power: Array | None = None
    soc: Array | None = None
    grid: Array | None = None


@dataclass
class Size:
    """One battery, and what it does in three hands. The powers are the highest that it may use."""

    capacity: float
    power_min: float
    power_max: float
    self_consumption: Outcome
    flatwatt: Outcome
    perfect_foresight: Outcome

    @property
    def is_a_load(self) -> bool:
        """A car or a heat pump only adds to the bill, so what counts is by how little."""
        return self.power_min >= 0.0 and self.self_consumption.saving_per_year < 0.0


@dataclass
class TariffOutcomes:
    """What the past would have cost on one tariff."""

    name: str
    no_battery: Outcome
    batteries: list[Size]


def outcome_of(
    problem: SavingsProblem,
    tariff: Tariff,
    battery: BatteryProblem,
    months: Months,
    flows: Array,
    baseline: Outcome | None,
) -> Outcome:
    """`baseline` is the outcome without a battery, and None for that one itself."""
    assert battery.buy_price is not None
    power, soc, grid = flows.T
    bought, sold = battery.dt * np.maximum(grid, 0.0), battery.dt * np.maximum(-grid, 0.0)
    discharged = battery.dt * np.maximum(-power, 0.0)
    paid = bought * battery.buy_price - sold * battery.sell_price + discharged * battery.wear_cost
    peaks = np.maximum.reduceat(grid * battery.peak_window, months.firsts[:-1])
    bills = np.add.reduceat(paid, months.firsts[:-1])
    bills = (bills + battery.peak_price * np.maximum(peaks - battery.peak_so_far, 0)) * battery.kilo
    bills += tariff.standing_charge * np.diff(problem.edges[months.firsts]) / 24
    bill, taken = float(bills.sum()), float(discharged.sum()) / battery.discharge_efficiency
    outcome = Outcome(
        bill,
        bill * DAYS_A_YEAR / problem.days,
        0.0 if baseline is None else (baseline.bill - bill) * DAYS_A_YEAR / problem.days,
        float(bought.sum()),
        float(sold.sum()),
        max(float(grid.max()), 0.0),
        taken / battery.capacity if battery.capacity else 0.0,
        bills,
    )
    if baseline is not None and problem.battery_cost is not None:
        price, saving = (
            problem.battery_cost * battery.capacity * battery.kilo,
            outcome.saving_per_year,
        )
        outcome.payback_years = price / saving if saving > 0 else np.inf
    if problem.keeps_series:
        outcome.power, outcome.soc, outcome.grid = power.copy(), soc.copy(), grid.copy()
    return outcome
