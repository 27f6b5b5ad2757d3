"""The unit of each channel, and what turns its numbers into the request's."""

from dataclasses import dataclass
from statistics import median_low

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import ENERGY_FIELDS, PRICE_FIELDS, Role
from flatwatt.tables.cells.timestamps import HOUR, Integers
from flatwatt.tables.cells.units import Quantity, Unit, parse_unit
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.counters import find_counters
from flatwatt.tables.columns.duplicates import unit_by_counter
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, refusal, shown
from flatwatt.tables.layout.sheet import Sheet

_FLOWS = ("load", "export", "pv")
_ELECTRIC = (Quantity.POWER, Quantity.ENERGY)
_PRICES = (Quantity.PRICE, Quantity.MONEY)
_MOST_KILOWATTS = 50  # A home's sensor whose mean is higher reports watts.


@dataclass(frozen=True)
class Conversion:
    """`scale` leads to the request's unit. An amount is energy per row, and becomes power."""

    scale: float
    is_amount: bool = False
    is_counter: bool = False


def find_conversions(
    readings: list[Readings],
    channels: list[Channel],
    instants: Integers,
    request_unit: Unit,
    sheet: Sheet,
    context: Context,
) -> dict[Readings, Conversion]:
    """`channels` are all of the table's, and `instants` put its rows in order of time."""
    units = {
        each: _electric_unit(each, channels, sheet, context)
        for each in readings
        if each.series not in PRICE_FIELDS
    }
    flows = {each: unit for each, unit in units.items() if each.series in _FLOWS}
    counters = find_counters(flows, instants, sheet.is_state_log, context)
    conversions = {}
    for each in readings:
        what = "the export, to subtract" if each.series == "export" else each.series
        subject = f"The column {shown(each.channel.name)} gives {what}"
        if each.series in PRICE_FIELDS:
            conversions[each] = _price_conversion(each.series, each, subject, context)
            continue
        is_counter = each in counters
        unit = units[each] or _guessed_unit(each, is_counter, instants, request_unit, sheet)
        is_amount = unit.quantity is Quantity.ENERGY and each.series not in ENERGY_FIELDS
        how = unit.name + (" read from a counter" if is_counter else " per interval" * is_amount)
        if units[each]:
            context.assume(f"{subject}, in {how}.")
        else:
            _mention_guess(each, f"{subject}. It names no unit and is taken as {how}", context)
        conversions[each] = Conversion(unit.scale / request_unit.scale, is_amount, is_counter)
    return conversions


def _guessed_unit(
    readings: Readings, is_counter: bool, instants: Integers, request_unit: Unit, sheet: Sheet
) -> Unit:
    heading, unit = readings.channel.heading, request_unit
    if sheet.is_state_log:
        values = readings.known_in_order(instants)
        if is_counter:  # Glitches rule out the mean rate, and a burst of rows the highest.
            hours = max(np.ptp(instants[readings.rows]) / HOUR, 1e-3)
            rises = [step for step in np.diff(values).tolist() if step > 0] or [0.0]
            is_watts = median_low(rises) * len(rises) / hours > _MOST_KILOWATTS
        else:
            is_watts = np.abs(values).max() > 2 * _MOST_KILOWATTS
        unit = Unit("W", Quantity.POWER) if is_watts else Unit("kW", Quantity.POWER, 1e3)
    is_energy = heading.says(vocabulary.ENERGY) and not heading.says(vocabulary.POWER)
    is_metered = is_energy and readings.series in _FLOWS and not sheet.is_state_log
    if is_counter or is_metered or readings.series in ENERGY_FIELDS:
        return Unit(f"{unit.name}h", Quantity.ENERGY, unit.scale)
    return unit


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


def chosen_units(context: Context) -> tuple[Unit | None, Unit | None]:
    """The options `column_unit` and `price_unit`."""
    load_text, price_text = context.options.column_unit, context.options.price_unit
    load = parse_unit(load_text or "")
    price = parse_unit(price_text or "")
    if price and price.quantity is Quantity.ENERGY:
        price = parse_unit(f"per {price.name}")
    if load_text and not (load and load.quantity in _ELECTRIC):
        raise context.bad_option("column_unit", load_text, "W", "kW", "Wh", "kWh")
    if price_text and not (price and price.quantity in _PRICES):
        raise context.bad_option("price_unit", price_text, "EUR/kWh", "ct/kWh", "EUR/MWh")
    return load, price


def _price_conversion(
    series: str, readings: Readings, subject: str, context: Context
) -> Conversion:
    chosen = chosen_units(context)[1]
    # As with `column_unit`, the option overrules the main column's heading and no other.
    unit = (chosen or readings.unit) if series == "buy_price" else (readings.unit or chosen)
    if unit is None:
        advice = context.option("price_unit", "UNIT")
        sentence = f"{subject}. It names no unit and is taken per kWh; {advice} changes that."
        if readings.channel.heading.field:
            context.assume(sentence)
        else:
            context.warn("unit_guessed", sentence)
        return Conversion(1.0)
    if unit.quantity not in _PRICES:
        raise refusal(
            series,
            f"the column {shown(readings.channel.name)} is in {unit.name}, which is not a price; "
            f"if it holds prices, give {context.option('price_unit', 'EUR/kWh', 'EUR/MWh')}",
        )
    if unit.quantity is Quantity.MONEY and not chosen and not readings.channel.heading.field:
        advice = context.option("price_unit", "UNIT")
        guess = f"It names only {unit.name}, which is taken per kWh; {advice} changes that."
        context.warn("unit_guessed", f"{subject}. {guess}")
        return Conversion(unit.scale)
    conversion = "" if unit.scale == 1 else f", times {unit.scale:g} for a price per kWh"
    context.assume(f"{subject}, in {unit.name}{conversion}.")
    return Conversion(unit.scale)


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
    allowed = (Quantity.ENERGY,) if series in ENERGY_FIELDS else _ELECTRIC
    if readings.unit and readings.unit.quantity not in allowed:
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
