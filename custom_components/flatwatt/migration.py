"""Stored options of an earlier version, as today's forms would have stored them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from homeassistant.util import dt as dt_util


def options_of_version_2(options: Mapping[str, Any]) -> dict[str, Any]:
    """Version 1 always had a battery, and no form for the grid."""
    battery, sensors = dict(options["battery"]), dict(options["sensors"])
    battery["soc"] = sensors.pop("soc")
    grid = {name: battery.pop(name) for name in ("import_limit", "export_limit") if name in battery}
    prices = {name: _with_periods(options[name]) for name in ("buy_price", "sell_price")}
    return {"battery": battery, "sensors": sensors, "grid": grid, **prices}


def _with_periods(stored: Mapping[str, Any]) -> dict[str, Any]:
    """A `daily` row held until the next one and was added to `fixed`. A period replaces `fixed`."""
    tariff = dict(stored)
    rows = sorted(tariff.pop("daily", []), key=lambda row: str(dt_util.parse_time(row["from"])))
    prices = [round(float(row["price"]) + tariff.get("fixed", 0.0), 10) for row in rows]
    if rows:
        tariff["fixed"] = prices[-1]
        tariff["periods"] = [
            {"from": row["from"], "to": following["from"], "price": price}
            for (row, following), price in zip(pairwise(rows), prices, strict=False)
        ]
    return tariff
