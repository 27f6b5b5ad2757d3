"""The options that settle what a table leaves open."""

from collections.abc import Callable
from dataclasses import dataclass, field

Spell = Callable[[str, str], str]
"""Writes an option's name and value as the user would type them."""


def spell_as_query(name: str, value: str) -> str:
    return f"{name}={value}"


def _option(sentence: str, *choices: str) -> str | None:
    return field(default=None, metadata={"help": sentence, "choices": choices})


@dataclass(frozen=True)
class TableOptions:
    """Each is text, as it arrives in a query or a flag. Unset, the table itself decides.

    A field's metadata holds its `help`, and its `choices` if there is a fixed set.
    """

    column: str | None = _option(
        "The load column, by its name, a part of it, or its position. Several, comma-separated, "
        "are added up."
    )
    pv_column: str | None = _option("The column of PV production, or none.")
    export_column: str | None = _option("The column of export to subtract from the load, or none.")
    price_column: str | None = _option("The column to use as buy_price, or none.")
    existing_battery: str | None = _option(
        "Whether to remove the effect of a battery that the table shows, or to keep it.",
        *("remove", "keep"),
    )
    battery_positive: str | None = _option(
        "What positive numbers mean in a battery's column that has both signs.",
        *("charging", "discharging"),
    )
    column_unit: str | None = _option(
        "The load column's unit: W, kW or MW, or Wh, kWh or MWh per interval."
    )
    price_unit: str | None = _option("The prices' unit, such as EUR/kWh, ct/kWh or EUR/MWh.")
    counter: str | None = _option(
        "Whether the energies are readings of a running counter: yes or no.", "yes", "no"
    )
    gaps: str | None = _option(
        "How to fill missing values and rows: zero, hold or interpolate.",
        *("zero", "hold", "interpolate"),
    )
    resample: str | None = _option(
        "An interval to average the rows over, such as 15min, or none to keep uneven rows."
    )
    stamps: str | None = _option(
        "Whether a timestamp marks the start or the end of its interval.", "start", "end"
    )
    timezone: str | None = _option("The time zone of the timestamps, such as Europe/Vienna or UTC.")
    date_order: str | None = _option(
        "The order of day, month and year in dates: dmy, mdy or ymd.", "dmy", "mdy", "ymd"
    )
    decimal: str | None = _option("The decimal mark: point or comma.", "point", "comma")
    sheet: str | None = _option("The worksheet or table to read, by its name or its position.")
    encoding: str | None = _option("The text encoding, such as cp1250, if the file marks none.")
