"""The tariffs that an estimate compares: their fields, their names, and whose fault an error is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solver import checks
from solver.battery.problem import FIELDS as BATTERY_FIELDS
from solver.errors import invalid, quoted
from solver.fields import Field

MOST_TARIFFS = 10
LONGEST_NAME = 60

PRICE_FIELDS = {
    "buy_price": replace(BATTERY_FIELDS["buy_price"], meaning="Price of import, per kWh."),
    **{name: BATTERY_FIELDS[name] for name in ("sell_price", "peak_so_far", "peak_window")},
    "peak_price": replace(
        BATTERY_FIELDS["peak_price"],
        meaning="Cost per kW by which each calendar month's highest import exceeds peak_so_far.",
    ),
    "standing_charge": Field(
        "number", "A fixed charge per day, which is added to every bill.", 0.0, checks.ANY
    ),
}


def named_tariffs(given: object) -> dict[str, dict[str, Any]]:
    """The fields of each tariff by its name, in order. A field that is None counts as left out."""
    if not isinstance(given, list | tuple):
        form = 'a list such as [{"name": "Flat", "buy_price": 0.3}]'
        raise invalid("tariffs", f"must be {form}, but is {quoted(given)}")
    if not 1 <= len(given) <= MOST_TARIFFS:
        raise invalid("tariffs", f"must hold 1 to {MOST_TARIFFS} tariffs, but holds {len(given):,}")
    tariffs: dict[str, dict[str, Any]] = {}
    for position, tariff in enumerate(given):
        if not isinstance(tariff, Mapping):
            raise invalid("tariffs", f"must be an object, but is {quoted(tariff)}", position)
        fields = {field: value for field, value in tariff.items() if value is not None}
        name = fields.pop("name", f"Tariff {position + 1}")
        if not (isinstance(name, str) and name.strip() and len(name) <= LONGEST_NAME):
            form = f"text of 1 to {LONGEST_NAME} characters"
            raise invalid("tariffs", f"needs {form} as its name, but has {quoted(name)}", position)
        if (name := " ".join(name.split())) in tariffs:
            raise invalid("tariffs", f"has the name {quoted(name)}, like an earlier one", position)
        tariffs[name] = fields
    return tariffs
