"""A battery problem: every field with its range, its default and its meaning."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.phases import Phases
from solver.checks import ANY, NON_NEGATIVE, POSITIVE, Range
from solver.fields import Field, choice, declared, flag, number, series

EFFICIENCY = Range(1e-6, 1.0, "must be above 0 and at most 1 (write 95% as 0.95)")
COP = Range(1e-6, 1e3, "must be above 0 and at most 1000")
SWITCH = Range(0.0, 1.0, "must be 0 or 1")
POWER, PRICE = {"quantity": "power"}, {"quantity": "price"}
OWN_POWER = {"quantity": "power", "of_device": True}
OWN_ENERGY = {"quantity": "energy", "of_device": True}
OWN_SHARE = {"quantity": "share", "of_device": True}
TARIFF = {"needs_price": True}


class Taper(NamedTuple):
    """power[i] <= intercept - slope * soc[i]"""

    intercept: float
    slope: float


@dataclass(slots=True)
class BatteryProblem:
    """In the caller's units. `read_problem` makes a valid one, where no `soc_end` is a free end."""

    load: Array = series("Power drawn without the battery, in kW; may be negative.", ANY, **POWER)
    dt: Series = series(
        'Length of an interval, in hours or as text such as "15min" or "PT15M".',
        POSITIVE,
        quantity="time",
    )
    capacity: float = number("Usable energy of the battery, in kWh.", NON_NEGATIVE, **OWN_ENERGY)
    power_min: Series = series(
        "Lowest battery power, in kW on the grid side; negative to allow discharging.",
        ANY,
        **OWN_POWER,
    )
    power_max: Series = series(
        "Highest battery power, in kW on the grid side; positive is charging.", ANY, **OWN_POWER
    )
    soc_start: float = number(
        'Energy stored at the start, in kWh or as a share such as "55%".',
        NON_NEGATIVE,
        **OWN_ENERGY,
    )
    soc_end: float | None = number(
        "Energy stored at the end, exactly, in kWh or as a share.",
        NON_NEGATIVE,
        None,
        unset="soc_start, moved into the last interval's window",
        **OWN_ENERGY,
    )
    soc_end_value: float = number(
        "Instead of soc_end: the end is free, and each kWh left is worth this much.",
        ANY,
        0.0,
        unset="",
        **PRICE,
    )
    soc_min: Series = series(
        "Least energy at the end of an interval, in kWh or as a share: a reserve, or a "
        "car's departure.",
        NON_NEGATIVE,
        0.0,
        **OWN_ENERGY,
    )
    soc_max: Series = series(
        "Most energy at the end of an interval, in kWh or as a share.",
        NON_NEGATIVE,
        math.inf,
        unset="capacity",
        **OWN_ENERGY,
    )
    charge_efficiency: float = number(
        "Share of the charging power that is stored, above 0 and at most 1.",
        EFFICIENCY,
        1.0,
        **OWN_SHARE,
    )
    discharge_efficiency: float = number(
        "Share of the energy taken out that reaches the grid side, above 0 and at most 1.",
        EFFICIENCY,
        1.0,
        **OWN_SHARE,
    )
    drain: Series = series(
        "Power that leaves the store, in kW: standby loss, heat demand, driving.",
        ANY,
        0.0,
        **OWN_POWER,
    )
    inverter_limit: float = number(
        "Rating of an inverter that the battery shares with the PV, in kW: "
        "pv - curtailed - power stays within this, in either direction.",
        NON_NEGATIVE,
        math.inf,
        unset="none",
        **POWER,
    )
    min_charge_power: float = number(
        "The device charges at this power or more, in kW, or not at all.",
        NON_NEGATIVE,
        0.0,
        **POWER,
    )
    min_discharge_power: float = number(
        "The device discharges at this power or more, in kW and at least 0, or not at all.",
        NON_NEGATIVE,
        0.0,
        **POWER,
    )
    taper_from: float | None = number(
        "Energy from which charging slows, in kWh or as a share. The limit falls in a straight "
        "line from the highest power_max here to taper_power at capacity.",
        NON_NEGATIVE,
        None,
        quantity="energy",
        **TARIFF,
    )
    taper_power: float | None = number(
        "Highest charging power of a full battery, in kW. Goes with taper_from.",
        NON_NEGATIVE,
        None,
        **POWER,
        **TARIFF,
    )
    cop: Series = series(
        "Heat stored per unit of electricity, for a device that never discharges. capacity and "
        "drain are then heat.",
        COP,
        1.0,
    )
    target: Series = series(
        "Grid power to follow, in kW: a coordinator's steering signal.", ANY, 0.0, **POWER
    )
    pv: Series = series(
        "PV production, in kW, at least 0. It is subtracted from load.", NON_NEGATIVE, 0.0, **POWER
    )
    curtail: bool = flag(
        "Whether PV may be turned down.", False, unset="true with inverter_limit, else false"
    )
    import_limit: Series = series(
        "Highest import, in kW.", NON_NEGATIVE, math.inf, unset="none", **POWER
    )
    export_limit: Series = series(
        "Highest export, in kW, at least 0.", NON_NEGATIVE, math.inf, unset="none", **POWER
    )
    grid_charging: bool = flag("If false, the battery charges only from surplus PV.", True)
    grid_discharging: bool = flag("If false, the battery discharges only into the load.", True)
    buy_price: Series | None = series(
        "Price of import, per kWh. Its presence makes the objective money.", ANY, None, **PRICE
    )
    sell_price: Series = series(
        "Price of export, per kWh; may be negative or above buy_price.", ANY, 0.0, **PRICE, **TARIFF
    )
    wear_cost: float = number("Cost per kWh discharged.", NON_NEGATIVE, 0.0, **PRICE, **TARIFF)
    peak_price: float = number(
        "Cost per kW by which the highest import exceeds peak_so_far.", NON_NEGATIVE, 0.0, **TARIFF
    )
    peak_so_far: float = number(
        "The peak import that is already paid for, in kW.", NON_NEGATIVE, 0.0, **POWER, **TARIFF
    )
    peak_window: Series = series(
        "1 for the intervals that count towards peak_price, and 0 for the others.",
        SWITCH,
        1.0,
        **TARIFF,
    )
    flatten_weight: float = number(
        "Cost per kW²·h of distance from target.", NON_NEGATIVE, 0.0, **TARIFF
    )
    on_infeasible: str = choice(
        'If the limits conflict: "error", or "closest" for the closest plan and its shortfalls.',
        "error",
        "closest",
    )
    unit: str = choice(
        '"W" makes every power W and every energy Wh, also in the reply. Prices and weights '
        "stay per kWh and per kW.",
        "kW",
        "W",
    )
    soc_end_is_default: bool = False
    phases: Phases | None = None
    """With phases, `load` is the sum of theirs."""

    @property
    def net_load(self) -> Array:
        return self.load if isinstance(self.pv, float) and not self.pv else self.load - self.pv

    @property
    def curtailable(self) -> Series:
        return self.pv if self.curtail else 0.0

    def peak_of(self, grid: Array) -> float:
        """The highest grid power that counts towards the peak price."""
        return float((grid * self.peak_window).max())

    @property
    def mean_dt(self) -> float:
        return self.dt if isinstance(self.dt, float) else float(self.dt.mean())

    @property
    def lengths(self) -> Array:
        """`dt` for each interval."""
        return np.full(len(self.load), self.dt)

    @property
    def kilo(self) -> float:
        """kW per unit of power. Prices are per kWh and per kW, whatever the unit."""
        return 1e-3 if self.unit == "W" else 1.0

    @property
    def end_value(self) -> float:
        return self.soc_end_value and self.soc_end_value * self.kilo

    @property
    def charge_gain(self) -> Series:
        """The energy stored per unit charged."""
        return self.charge_efficiency * self.cop

    @property
    def is_lossless(self) -> bool:
        gain = self.charge_efficiency * self.cop
        return isinstance(gain, float) and gain == self.discharge_efficiency == 1.0

    @property
    def has_least_powers(self) -> bool:
        return self.min_charge_power > 0.0 or self.min_discharge_power > 0.0

    @property
    def taper(self) -> Taper | None:
        """None where charging never slows."""
        if self.taper_from is None or self.taper_power is None:
            return None
        fall = float(np.max(self.power_max)) - self.taper_power
        if fall < POSITIVE.lowest or self.taper_from >= self.capacity:
            return None
        slope = fall / max(self.capacity - self.taper_from, POSITIVE.lowest)
        return Taper(self.taper_power + slope * self.capacity, slope)

    @property
    def minds_peaks(self) -> bool:
        """Whether a high import breaks a limit or has a price of its own."""
        return bool(self.peak_price or np.min(self.import_limit) < math.inf)

    @property
    def has_grid_limits(self) -> bool:
        into, out = self.import_limit, self.export_limit
        return not (isinstance(into, float) and isinstance(out, float) and into == out == math.inf)

    @property
    def has_only_power_limits(self) -> bool:
        """Whether each power from `power_min` to `power_max` is allowed, whatever the load."""
        return (
            self.grid_charging
            and self.grid_discharging
            and self.inverter_limit == math.inf
            and self.min_charge_power == self.min_discharge_power == 0.0
            and not self.has_grid_limits
            and (self.phases is None or not self.phases.limits_power)
        )

    @property
    def pays_for_unbalance(self) -> bool:
        return self.phases is not None and self.phases.unbalance.weight > 0.0

    @property
    def is_qrap(self) -> bool:
        """Whether this is the paper's problem: every interval's cost is a single parabola,
        but for any unbalance."""
        has_gaps = self.min_charge_power or self.min_discharge_power
        return self.buy_price is None and not (self.curtail or has_gaps) and self.is_lossless

    @property
    def needs_one_sweep(self) -> bool:
        """Whether it is plain at a glance that no search and no dynamic program is needed."""
        if self.has_least_powers or self.taper_from is not None:
            return False
        if self.buy_price is None:
            return self.is_lossless
        if self.peak_price or np.any(np.greater(self.sell_price, self.buy_price)):
            return False
        is_linear = not (self.flatten_weight or self.pays_for_unbalance)
        return self.is_lossless or (is_linear and bool(np.min(self.sell_price) >= 0))


FIELDS = declared(BatteryProblem)
# Only a single battery's schedule takes phases.
FIELDS_WITH_PHASES = FIELDS | {
    "load": replace(FIELDS["load"], default=None, unset="required, unless phases is given"),
    "phases": Field("other", "Instead of load: the load and the limits of three phases.", None),
}
SERIES = {name: f.allowed for name, f in FIELDS.items() if f.kind == "series" and name != "load"}
DEVICE_FIELDS = {name: field for name, field in FIELDS.items() if field.of_device}
HARDWARE = (
    *("inverter_limit", "min_charge_power", "min_discharge_power"),
    *("taper_from", "taper_power", "cop"),
)
