"""What a `Site` is made from, in the units of its problem."""

from typing import NamedTuple

from solver.arrays import Array


class Timetable(NamedTuple):
    """A value for each interval. The members without a note are the fields of that name."""

    dt: Array
    drain: Array
    gain: Array
    """The energy stored per unit charged."""
    power_min: Array
    power_max: Array
    soc_min: Array
    soc_max: Array
    due_min: Array
    due_max: Array
    """With `due_min`, the window to bring the energy into. It is wider for a start outside."""
    grid_low: Array
    grid_high: Array
    """With `grid_low`, the range that the export and import limits leave for the grid power."""
    buy: Array
    sell: Array
    """With `buy`, the prices per unit of energy. They are 0 for flattening."""
    target: Array
    peak_window: Array
    spare: Array
    """How much of the import limit is not counted on, as a day can be worse than all scenarios."""


class Hardware(NamedTuple):
    """What is the same in all intervals."""

    capacity: float
    discharge_efficiency: float
    wear: float
    flatten_weight: float
    """The cost of the squared distance of the grid power from its target, per hour."""
    inverter_limit: float
    curtails: bool
    least_charge: float
    least_discharge: float
    taper_intercept: float
    taper_slope: float
    """Charging is limited to the intercept, less this slope times the stored energy."""
    grid_charging: bool
    grid_discharging: bool
