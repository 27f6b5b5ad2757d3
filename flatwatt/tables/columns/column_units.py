"""Which unit a column is in: by an option, its heading, the title, a counter, or a guess."""

from dataclasses import replace
from statistics import median_low

import numpy as np

from flatwatt.tables.cells import vocabulary
from flatwatt.tables.cells.headings import ENERGY_FIELDS, PRICE_FIELDS, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.channels import MOST_KILOWATTS, Channel
from flatwatt.tables.columns.counters import find_counters
from flatwatt.tables.columns.duplicates import unit_by_counter
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, choice, refusal, shown
from flatwatt.time.stamps import HOUR
from flatwatt.units import REQUEST_UNITS, Quantity, Scaling, Unit, parse_unit, scaling

_PRICE_UNITS = {"kWh": "prices per kWh", "ct/kWh": "cents per kWh", "MWh": "prices per MWh"}


def with_units(
    readings: list[Readings], others: list[Channel], instants: Integers, unit: str, context: Context
) -> list[Readings]:
    """Scaled to the request's `unit`. `instants` put the table's rows in order of time."""
    electric = (each for each in readings if each.series not in PRICE_FIELDS)
    units = {each: _electric_unit(each, others, context) for each in electric}
    flows = {each: own for each, own in units.items() if each.is_flow}
    counters = find_counters(flows, instants, context)
    beside = next(filter(None, flows.values()), None)

    def scaled(each: Readings) -> Readings:
        what = each.series.replace("_to_", " to ")
        what = "the export, to subtract" if what == "export" else what
        subject = f"The column {shown(each.channel.name)} gives {what}"
        if each.series in PRICE_FIELDS:
            return replace(each, scaling=_price_scaling(each, subject, context))
        named, each = units[each], replace(each, is_counter=each in counters)
        own = named or _guessed_unit(each, instants, unit, beside)
        found = scaling(own, _quantity(each), unit) or Scaling()
        how = " read from a counter" if each.is_counter else " per interval" * found.is_per_record
        if named:
            context.assume(f"{subject}, in {own.name}{how}.")
        else:
            guess = f"{subject}. It names no unit and is taken as {own.name}{how}"
            _mention_guess(each, guess, beside, context)
        return replace(_with_factor(each, own, context), scaling=found)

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


def _with_factor(readings: Readings, unit: Unit, context: Context) -> Readings:
    """A factor of 0.001 beside Wh only gives kWh. `column_unit` overrules a unit and its factor."""
    factor, name = readings.channel.factor, shown(readings.channel.name)
    is_overruled = context.options.column_unit and readings.unit
    if factor == 1 or (factor, unit.scale) == (1e-3, 1) or is_overruled or not readings.is_flow:
        return readings
    as_written = choice("Take the numbers as they stand", column_unit=unit.name)
    sentence = f"{name} was multiplied by the factor {factor:g} beside it."
    context.warn("factor_applied", sentence, *[as_written] * bool(readings.unit))
    return replace(readings, values=readings.values * factor)


def _quantity(readings: Readings) -> Quantity:
    return Quantity.ENERGY if readings.series in ENERGY_FIELDS else Quantity.POWER


def _guessed_unit(readings: Readings, instants: Integers, name: str, beside: Unit | None) -> Unit:
    """`beside` is the unit of another flow. It tells energy from power, but not W from kW."""
    heading, sheet = readings.channel.heading, readings.channel.sheet
    beside = None if heading.field else beside
    if sheet.is_state_log or beside:
        values = readings.known_in_order(instants)
        if readings.is_counter:  # Glitches rule out the mean rate, and a burst of rows the highest.
            hours = max(np.ptp(instants[readings.rows]) / HOUR, 1e-3)
            rises = [step for step in np.diff(values).tolist() if step > 0] or [0.0]
            is_watts = median_low(rises) * len(rises) / hours > MOST_KILOWATTS
        else:
            is_watts = np.abs(values).max() > 2 * MOST_KILOWATTS
        name = "W" if is_watts else "kW"
    is_energy = heading.says(vocabulary.ENERGY) or (beside and beside.quantity is Quantity.ENERGY)
    is_power = heading.says(vocabulary.POWER) or sheet.is_state_log
    is_metered = is_energy and readings.is_flow and not is_power
    if readings.is_counter or is_metered or readings.series in ENERGY_FIELDS:
        return Unit(f"{name}h", Quantity.ENERGY, REQUEST_UNITS[name].scale)
    return REQUEST_UNITS[name]


def _mention_guess(readings: Readings, guess: str, beside: Unit | None, context: Context) -> None:
    """A bare list, or a column named like a field, is in the request's unit by convention."""
    heading = readings.channel.heading
    is_bare = not heading.text and readings.channel.wall[-1] < len(readings.channel.wall)
    has_warned = any(warning.code == "unit_guessed" for warning in context.warnings)
    if has_warned or not readings.is_flow or readings.channel.is_blank:
        context.assume(f"{guess}.")
    elif heading.field or is_bare:
        context.assume(f"{guess}; {context.option('column_unit', 'UNIT')} changes that.")
    else:
        units = [] if heading.says(vocabulary.POWER) and not readings.is_counter else ["kWh", "Wh"]
        units += [] if readings.is_counter or (units and heading.is_flow) else ["kW", "W"]
        units = [beside.name] if beside else units  # The option would overrule that unit too.
        choices = (choice(f"Read {unit}", column_unit=unit) for unit in units)
        context.warn("unit_guessed", f"{guess}. Check the total.", *choices)


def _price_scaling(readings: Readings, subject: str, context: Context) -> Scaling:
    chosen, heading = chosen_units(context)[1], readings.channel.heading
    # As with `column_unit`, the option overrules the main column's heading and no other.
    unit = (chosen or readings.unit) if readings.series == "buy_price" else readings.unit or chosen
    stated = readings.channel.sheet.price_unit
    if stated and not (chosen or (unit and unit.quantity is Quantity.PRICE)):
        context.assume(f"The unit {stated.name} is named above the header.")
        unit = stated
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
    guess = f"{subject}. It names {named} and is taken per {per}"
    if heading.field:
        context.assume(f"{guess}; {context.option('price_unit', 'UNIT')} changes that.")
    else:
        choices = (choice(f"Read {label}", price_unit=name) for name, label in _PRICE_UNITS.items())
        context.warn("unit_guessed", f"{guess}.", *choices)
    return found or Scaling()


def _electric_unit(readings: Readings, channels: list[Channel], context: Context) -> Unit | None:
    series, sheet = readings.series, readings.channel.sheet
    chosen = chosen_units(context)[0] if readings.is_flow else None
    if chosen and (series == "load" or readings.unit is None):
        return chosen
    name = shown(readings.channel.name)
    advice = ""
    if series == "load":
        advice = f"; choose another with {context.option('column', 'NAME')}"
        advice += f", or correct it with {context.option('column_unit', 'UNIT')}"
    if readings.channel.heading.role is Role.PRICE:
        raise refusal(readings.field, f"the column {name} holds prices, not {series}{advice}")
    if readings.unit and not scaling(readings.unit, _quantity(readings)):
        wanted = "Wh or kWh" if series in ENERGY_FIELDS else "W, kW, Wh or kWh"
        message = f"the column {name} is in {readings.unit.name}, but {series} needs {wanted}"
        raise refusal(readings.field, message + advice)
    if readings.unit or not readings.is_flow:
        return readings.unit
    if sheet.unit:
        context.assume(f"The unit {sheet.unit.name} is named above the header.")
        return sheet.unit
    if readings.channel.heading.field or not readings.channel.heading.text:
        return None
    if proof := unit_by_counter(readings.channel, channels):
        context.assume(f"The steps of the counter {shown(proof[1].name)} show the unit of {name}.")
    return proof[0] if proof else None
