"""What an unknown name stands for. A wrong guess misleads more than none."""

import difflib
import re
from collections.abc import Collection

# The likeness from which two names differ only by a slip of the finger.
CLOSE = 0.8

# What other tools and data sheets call a field, in any order of the words and without a unit.
SYNONYMS = {
    "load": "consumption, demand, usage, load_forecast, base_load, house_load",
    "dt": "interval, step, time_step, timestep, resolution, duration",
    "capacity": "size, battery_size, battery_capacity, usable_capacity",
    "power_max": "max_charge, max_charge_power, charge_power, charge_limit, charge_rate, p_max",
    "power_min": "max_discharge, max_discharge_power, discharge_power, discharge_limit, "
    "discharge_rate, p_min",
    "soc_start": "soc, initial_soc, soc_init, current_soc, soc_now, state_of_charge",
    "soc_end": "final_soc, target_soc",
    "soc_min": "reserve, minimum_soc, backup_reserve",
    "soc_max": "maximum_soc",
    "charge_efficiency": "efficiency, eta, round_trip_efficiency",
    "min_charge_power": "min_charge",
    "min_discharge_power": "min_discharge",
    "inverter_limit": "inverter, inverter_power, inverter_size, max_inverter_power",
    "drain": "self_discharge, standby, standby_loss, heat_demand",
    "pv": "solar, production, generation, pv_forecast, solar_forecast, pv_power",
    "import_limit": "max_import, grid_limit, max_grid_import",
    "export_limit": "max_export, feed_in_limit, max_grid_export",
    "buy_price": "price, prices, tariff, import_price, grid_price, electricity_price",
    "sell_price": "export_price, feed_in, feed_in_price, feed_in_tariff",
    "wear_cost": "degradation, degradation_cost, cycle_cost",
    "peak_price": "demand_charge, capacity_tariff",
    "phases.import_limit": "phases_fuse, phases_fuse_limit, phases_max_current",
    "start": "start_time, begin",
    "timezone": "tz, time_zone",
}
UNITS = {"w", "kw", "wh", "kwh"}
# One of these for the other is few letters, but the opposite meaning.
OPPOSITES = (("min", "max"), ("import", "export"), ("charge", "discharge"))


def probably_meant(name: str, known: Collection[str]) -> str | None:
    words = _words(name)
    for field in sorted(known):
        spellings = [field, *SYNONYMS.get(field, "").split(", ")]
        if words and any(sorted(words) == sorted(_words(one)) for one in spellings):
            return field
    candidates = [field for field in known if not _are_opposed(words, _words(field))]
    return next(iter(difflib.get_close_matches("_".join(words), candidates, 1, CLOSE)), None)


def one_slip_from(word: str, known: Collection[str]) -> list[str]:
    """Those that differ by one letter or by two swapped ones, but not in their first."""
    return [one for one in known if one[:1] == word[:1] and _is_slip(one, word)]


def _is_slip(one: str, other: str) -> bool:
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    while one and one[-1:] == other[-1:]:
        one, other = one[:-1], other[:-1]
    return max(len(one), len(other)) <= 1 or (len(one) == 2 and one == other[::-1])


def _words(name: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", name).lower()
    return [word for word in re.findall(r"[^\W_]+", parted) if word not in UNITS]


def _are_opposed(words: list[str], others: list[str]) -> bool:
    return any(
        (one in words and other in others) or (other in words and one in others)
        for one, other in OPPOSITES
    )
