"""Whether energies are the readings of a running counter, or each interval's own."""

from enum import Enum, auto

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import MOST_WATTS, runs_both_ways
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.time.stamps import HOUR
from flatwatt.units import Quantity, Unit
from solver.arrays import Array

_CONVINCING_RISES = 12


class _Look(Enum):
    COUNTER = auto()
    PERHAPS = auto()
    STILL = auto()
    NO = auto()


def find_counters(
    units: dict[Readings, Unit | None], instants: Integers, context: Context
) -> set[Readings]:
    """The flows are judged together, as a counter that stands still does not show what it is."""
    energies = [r for r, unit in units.items() if not unit or unit.quantity is Quantity.ENERGY]
    if context.options.counter == "yes" and units and not energies:
        raise refusal(
            "counter",
            f"{context.option('counter', 'yes')} needs energy, but the load is a power; "
            f"if it is not, give {context.option('column_unit', 'Wh', 'kWh')}",
        )
    if context.options.counter:
        return set(energies if context.options.counter == "yes" else ())
    known = {readings: readings.known_in_order(instants) for readings in energies}
    never_fall = all((np.diff(values) >= 0).all() for values in known.values())
    looks = {r: _look(r, known[r], units[r], never_fall) for r in energies}
    if _Look.COUNTER in looks.values():
        return {readings for readings, look in looks.items() if look is not _Look.NO}
    as_counter = choice("Take its differences", counter="yes")
    for readings, look in looks.items():
        values = known[readings]
        if look is _Look.PERHAPS:
            how = "moves in small steps" if runs_both_ways(values) else "keeps rising"
            how += f", from {values[0]:.10g} to {values.max():.10g}"
        elif look is _Look.STILL and _is_too_high(readings, values, units[readings], instants):
            how = f"stands at {values[0]:.10g}"
        else:
            continue
        raise refusal(
            "counter",
            f"the column {shown(readings.channel.name)} {how}, as a meter's counter does",
            as_counter,
            choice("Take it as it is", counter="no"),
        )
    for readings, values in known.items():
        is_constant = len(values) >= 4 and values[0] > 0 and np.ptp(values) == 0
        if is_constant and not _is_plain(readings, units[readings]):
            context.warn(
                "constant_column",
                f"{shown(readings.channel.name)} is {values[0]:.10g} on every row, as a "
                "counter that stands still is.",
                as_counter,
            )
    return set()


def _look(readings: Readings, values: Array, unit: Unit | None, never_fall: bool) -> _Look:
    heading, steps = readings.channel.heading, np.diff(values)
    if runs_both_ways(values) and (readings.channel.rises or heading.says(vocabulary.COUNTER)):
        # A factory's load may be steady too, but not within a hundredth.
        is_net = heading.role is Role.NET and np.abs(values).max() > 100 * np.abs(steps).max()
        return _Look.COUNTER if is_net or heading.says(vocabulary.COUNTER) else _Look.PERHAPS
    if not len(steps) or values.min() < 0:
        return _Look.NO
    rises, falls = int(np.sum(steps > 0)), int(np.sum(steps < 0))
    # A counter stands high above its steps, or climbs with a rare fall where it is reset.
    stands_high = falls == 0 and rises >= (1 if unit else 2) and values[0] > 20 * steps.max()
    climbs = rises >= 5 and falls <= rises / 8
    if heading.says(vocabulary.COUNTER) and (falls == 0 or climbs):
        return _Look.COUNTER
    if heading.says(vocabulary.COUNTER_CODE) and never_fall and (values[0] > 0 or climbs):
        return _Look.COUNTER
    if readings.channel.sheet.is_state_log and not heading.says(vocabulary.POWER):
        is_energy = unit or heading.says(vocabulary.ENERGY)
        if stands_high or climbs or (is_energy and falls <= rises / 2):
            return _Look.COUNTER
    restarts = values[1:][steps < 0] < values[:-1][steps < 0] / 4  # Such as "Energy today".
    if climbs and falls and rises >= 3 * _CONVINCING_RISES and restarts.all() and unit:
        return _Look.COUNTER
    is_plain = _is_plain(readings, unit)
    is_convincing = rises >= _CONVINCING_RISES * (1 if stands_high else 8)
    if is_convincing and not falls and not is_plain:
        return _Look.COUNTER
    if stands_high or (climbs and not is_plain):
        return _Look.PERHAPS
    return _Look.NO if falls else _Look.STILL


def _is_plain(readings: Readings, unit: Unit | None) -> bool:
    """A series as a request has it, or a bare list."""
    heading = readings.channel.heading
    return unit is None and bool(heading.field or not heading.text)


def _is_too_high(readings: Readings, values: Array, unit: Unit | None, instants: Integers) -> bool:
    if len(values) < 3 or unit is None or unit.name == "MWh":  # That is no home's meter.
        return False
    hours = np.ptp(instants[readings.rows]) / (len(readings.rows) - 1) / HOUR
    return bool(values[0] * unit.scale > MOST_WATTS * hours)
