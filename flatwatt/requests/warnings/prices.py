"""Prices per MWh, or in cents beside whole units."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Series
from solver.battery.problem import BatteryProblem
from solver.series import largest
from solver.warnings import InputWarning


def on_prices(buy: Series, sell: Series, batteries: Sequence[BatteryProblem]) -> list[InputWarning]:
    dearest, best_sale, wear, end_value = largest(buy), largest(sell), 0.0, 0.0
    for battery in batteries:
        wear, end_value = max(wear, battery.wear_cost), max(end_value, abs(battery.soc_end_value))
    if dearest <= 5 and max(best_sale, wear, end_value) <= max(1, dearest):
        return []
    warnings = {
        name: _per_mwh(name, mean)
        for name, series in (("buy_price", buy), ("sell_price", sell))
        if (mean := float(np.abs(series).mean())) > 10
    }
    # Medians, as a price may well spike for an hour.
    buying, selling = float(np.median(np.abs(buy))), float(np.median(np.abs(sell)))
    if buying > max(5, 60 * best_sale) and selling > 0:
        warnings.setdefault("buy_price", _in_cents("buy_price", buying, "sell_price", selling))
    for name, size in (("sell_price", selling), ("wear_cost", wear), ("soc_end_value", end_value)):
        if size > max(1, 8 * buying, dearest) and buying > 0:
            warnings.setdefault(name, _in_cents(name, size, "buy_price", buying))
    return list(warnings.values())


def _per_mwh(name: str, mean: float) -> InputWarning:
    advice = "If it is per MWh, divide it by 1000, and if it is in cents, by 100."
    return InputWarning("price_per_mwh", f"{name} averages {mean:.4g} per kWh. {advice}")


def _in_cents(name: str, size: float, other: str, other_size: float) -> InputWarning:
    message = (
        f"{name} is about {size:.4g} and {other} about {other_size:.4g}. "
        f"If {name} is in cents, divide it by 100: all prices must be in one unit."
    )
    return InputWarning("price_in_cents", message)
