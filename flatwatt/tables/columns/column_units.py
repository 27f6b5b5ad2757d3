"""Which unit a column is in: by an option, its heading, the title, a counter, or a guess."""

from dataclasses import replace
from statistics import median_low

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import ENERGY_FIELDS, PRICE_FIELDS, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.counters import find_counters
from flatwatt.tables.columns.duplicates import unit_by_counter
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.layout.sheet import Sheet
from flatwatt.time.stamps import HOUR
from flatwatt.units import REQUEST_UNITS, Quantity, Scaling, Unit, parse_unit, scaling

_FLOWS = ("load", "export", "pv")
_MOST_KILOWATTS = 50  # A home's sensor whose mean is higher reports watts.


def with_units(
    readings: list[Readings],
    channels: list[Channel],
    instants: Integers,
    request_unit: str,
    sheet: Sheet,
    context: Context,
) -> list[Readings]:
    """`channels` are all of the table's, and `instants` put its rows in order of time."""
    electric = (each for each in readings if each.series not in PRICE_FIELDS)
    units = {each: _electric_unit(each, channels, sheet, context) for each in electric}
    flows = {each: unit for each, unit in units.items() if each.series in _FLOWS}
    counters = find_counters(flows, instants, sheet.is_state_log, context)

    def scaled(each: Readings) -> Readings:
        what = "the export, to subtract" if each.series == "export" else each.series
        subject = f"The column {shown(each.channel.name)} gives {what}"
        if each.series in PRICE_FIELDS:
            return replace(each, scaling=_price_scaling(each, subject, context))
        named, each = units[each], replace(each, is_counter=each in counters)
        unit = named or _guessed_unit(each, instants, request_unit, sheet)
        found = scaling(unit, _quantity(each), request_unit) or Scaling()
        how = " read from a counter" if each.is_counter else " per interval" * found.is_per_record
        if named:
            context.assume(f"{subject}, in {unit.name}{how}.")
        else:
            guess = f"{subject}. It names no unit and is taken as {unit.name}{how}"
            _mention_guess(each, guess, context)
        return replace(each, scaling=found)

    return list(map(scaled, readings))


def chosen_units(context: Context) -> tuple[Unit | None, Unit | None]:
    """The options `column_unit` and `price_unit`."""
    load_text, price_text = context.options.column_unit, context.options.price_unit
    load, price = parse_unit(load_text or ""), parse_unit(price_text or "")
    if load_text and not scaling(load, "power"):
        raise context.bad_option("column_unit", load_text, "W", "kW", "Wh", "kWh")
    if price_text and not scaling(price, "price"):
        raise context.bad_option("price_unit", price_text, "EUR/kWh", "ct/kWh", "EUR/MWh")
    return load, price


def _quantity(readings: Readings) -> Quantity:
    return Quantity.ENERGY if readings.series in ENERGY_FIELDS else Quantity.POWER


def _guessed_unit(readings: Readings, instants: Integers, name: str, sheet: Sheet) -> Unit:
    heading = readings.channel.heading
    if sheet.is_state_log:
        values = readings.known_in_order(instants)
        if readings.is_counter:  # Glitches rule out the mean rate, and a burst of rows the highest.
            hours = max(np.ptp(instants[readings.rows]) / HOUR, 1e-3)
            rises = [step for step in np.diff(values).tolist() if step > 0] or [0.0]
            is_watts = median_low(rises) * len(rises) / hours > _MOST_KILOWATTS
        else:
            is_watts = np.abs(values).max() > 2 * _MOST_KILOWATTS
        name = "W" if is_watts else "kW"
    is_energy = heading.says(vocabulary.ENERGY) and not heading.says(vocabulary.POWER)
    is_metered = is_energy and readings.series in _FLOWS and not sheet.is_state_log
    if readings.is_counter or is_metered or readings.series in ENERGY_FIELDS:
        return Unit(f"{name}h", Quantity.ENERGY, REQUEST_UNITS[name].scale)
    return REQUEST_UNITS[name]


def _mention_guess(readings: Readings, guess: str, context: Context) -> None:
    """A bare list, or a column named like a field, is in the request's unit by convention."""
    heading = readings.channel.heading
    is_bare = not heading.text and readings.channel.wall[-1] < len(readings.channel.wall)
    if readings.series not in _FLOWS or readings.channel.is_blank:
        context.assume(f"{guess}.")
    elif heading.field or is_bare:
        context.assume(f"{guess}; {context.option('column_unit', 'UNIT')} changes that.")
    else:
        advice = context.option("column_unit", "kWh", "Wh", "kW", "W")
        context.warn("unit_guessed", f"{guess}. Check the total, and say which with {advice}.")


def _price_scaling(readings: Readings, subject: str, context: Context) -> Scaling:
    chosen, heading = chosen_units(context)[1], readings.channel.heading
    # As with `column_unit`, the option overrules the main column's heading and no other.
    unit = (chosen or readings.unit) if readings.series == "buy_price" else readings.unit or chosen
    found = scaling(unit, "price")
    if unit and (not found or (unit.is_electric and not chosen and heading.role is not Role.PRICE)):
        raise refusal(
            readings.series,
            f"the column {shown(readings.channel.name)} is in {unit.name}, which is not a price; "
            f"if it holds prices, give {context.option('price_unit', 'EUR/kWh', 'EUR/MWh')}",
        )
    if unit and found and (unit.quantity is Quantity.PRICE or chosen or heading.field):
        times = "" if found.factor == 1 else f", times {found.factor:g} for a price per kWh"
        context.assume(f"{subject}, in {unit.name}{times}.")
        return found
    per = unit.name if unit and unit.is_electric else "kWh"
    named = f"only {unit.name}" if unit else "no unit"
    advice = context.option("price_unit", "UNIT")
    sentence = f"{subject}. It names {named} and is taken per {per}; {advice} changes that."
    if heading.field:
        context.assume(sentence)
    else:
        context.warn("unit_guessed", sentence)
    return found or Scaling()


def _electric_unit(
    readings: Readings, channels: list[Channel], sheet: Sheet, context: Context
) -> Unit | None:
    series = readings.series
    chosen = chosen_units(context)[0] if series in _FLOWS else None
    if chosen and (series == "load" or readings.unit is None):
        return chosen
    name = shown(readings.channel.name)
    advice = ""
    if series == "load":
        advice = f"; choose another with {context.option('column', 'NAME')}"
        advice += f", or correct it with {context.option('column_unit', 'UNIT')}"
    if readings.channel.heading.role is Role.PRICE:
        raise refusal(series, f"the column {name} holds prices, not {series}{advice}")
    if readings.unit and not scaling(readings.unit, _quantity(readings)):
        wanted = "Wh or kWh" if series in ENERGY_FIELDS else "W, kW, Wh or kWh"
        message = f"the column {name} is in {readings.unit.name}, but {series} needs {wanted}"
        raise refusal(series, message + advice)
    if readings.unit or series not in _FLOWS:
        return readings.unit
    if sheet.unit:
        context.assume(f"The unit {sheet.unit.name} is named above the header.")
        return sheet.unit
    if readings.channel.heading.field or not readings.channel.heading.text:
        return None
    if proof := unit_by_counter(readings.channel, channels):
        context.assume(f"The steps of the counter {shown(proof[1].name)} show the unit of {name}.")
    return proof[0] if proof else None
