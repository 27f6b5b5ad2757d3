"""Whether the day, the month or the year comes first."""

from collections.abc import Iterable

import numpy as np

from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.context import Choice, Context, choice, refusal
from flatwatt.tables.layout.sheet import Column

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def settle_days(
    written: Integers, orders: tuple[str, ...], has_times: bool, column: Column, context: Context
) -> Integers:
    """Days since 1970, in the one order of day and month that makes sense of every row."""
    is_open = len(orders) > 1
    is_spelt_out = orders == ("ymd",) or any(map(str.isalpha, column.sample[0][:6]))
    if context.options.date_order and (is_open or not is_spelt_out):
        orders = (context.options.date_order,)
    readings = {order: _days(written, order) for order in orders}
    valid = {order: days for order, days in readings.items() if days.min() >= 0}
    if not valid:
        row, order = max((int(np.argmax(days < 0)), order) for order, days in readings.items())
        raise refusal(
            "date_order",
            f"{column.place(row)} is not a date from 1970 to 2199 with the {_ORDER_NAMES[order]}",
            *_choices(other for other in _ORDER_NAMES if other != order),
        )
    if has_times:  # Hours run on into the next day, not into the next month.
        unbroken = {o: d for o, d in valid.items() if (np.diff(np.unique(d)) == 1).all()}
        valid = unbroken or valid
    order, days = next(iter(valid.items()))
    if differing := [other for other in valid.values() if (other != days).any()]:
        row = int(np.argmax(differing[0] != days))
        message = f"{column.place(row)} may have the day or the month first"
        raise refusal("date_order", message, *_choices(valid))
    if not is_spelt_out:
        context.assume(f"Dates have the {_ORDER_NAMES[order]}.")
    return days


def _choices(orders: Iterable[str]) -> list[Choice]:
    return [choice(f"Read dates with the {_ORDER_NAMES[o]}", date_order=o) for o in orders]


def _days(written: Integers, order: str) -> Integers:
    """Days since 1970, or -1 where there is no such date."""
    year, month, day = (written[:, order.index(letter)] for letter in "ymd")
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    exists = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
    return np.where(exists & (year >= 1970) & (year < 2200), days.astype(np.int64), -1)
