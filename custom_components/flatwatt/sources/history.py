"""The past load, PV and peak, from the recorder's statistics."""

from collections import defaultdict
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, Literal

from homeassistant.components.recorder.statistics import StatisticsRow, statistics_during_period
from homeassistant.core import HomeAssistant

from ..quarters import HOUR, Quarters, TimedValue, added, averaged

# Hourly statistics are kept for ever. Those of five minutes add the hour that is not over yet.
SPANS: dict[Literal["hour", "5minute"], timedelta] = {
    "hour": timedelta(days=28),
    "5minute": timedelta(hours=3),
}
UNITS = {"power": "kW", "energy": "kWh"}
KINDS: set[Any] = {"mean", "sum"}


def read_history(
    hass: HomeAssistant, load_ids: list[str], pv_ids: list[str], wallbox: str | None, now: datetime
) -> dict[str, Quarters]:
    """This blocks, and belongs in the recorder's executor."""
    entity_ids = [*load_ids, *pv_ids, *([wallbox] if wallbox else [])]
    powers: dict[str, Quarters] = {entity_id: {} for entity_id in entity_ids}
    for period, span in SPANS.items():
        found = statistics_during_period(hass, now - span, now, set(powers), period, UNITS, KINDS)
        for entity_id, rows in found.items():
            powers[entity_id] |= averaged(_powers(rows))
    history = {"load": (load := added([powers[entity_id] for entity_id in load_ids]))}
    if pv_ids:
        history["pv"] = added([_produced(powers[each], load) for each in pv_ids])
    if wallbox:  # Many report nothing while no car is plugged in.
        history["appliances"] = {q: max(powers[wallbox].get(q, 0.0), 0.0) for q in load}
    return history


def read_peak(
    hass: HomeAssistant, entity_id: str, since: datetime, now: datetime, seconds: int
) -> float:
    """The highest mean over `seconds`, in steps by the clock. This blocks too."""
    peak = 0.0
    for period in SPANS:
        earlier = since - timedelta(hours=1)  # A counter's first rise needs the row before it.
        found = statistics_during_period(hass, earlier, now, {entity_id}, period, UNITS, KINDS)
        means: dict[float, float] = defaultdict(float)
        for start, end, power in _powers(found.get(entity_id, [])):
            if start >= since.timestamp():
                means[start // seconds] += power * min((end - start) / seconds, 1)
        peak = max([peak, *means.values()])
    return peak


def _powers(rows: list[StatisticsRow]) -> list[TimedValue]:
    """A power sensor has means, and an energy counter has sums that survive its resets."""
    periods = [
        TimedValue(row["start"], row["end"], mean)
        for row in rows
        if (mean := row.get("mean")) is not None
    ]
    for before, row in pairwise(rows):
        first, last = before.get("sum"), row.get("sum")
        # After a gap, the rise holds the energy of the whole gap.
        if first is not None and last is not None and before["end"] == row["start"]:
            hours = (row["end"] - row["start"]) / HOUR
            periods.append(TimedValue(row["start"], row["end"], (last - first) / hours))
    return periods


def _produced(pv: Quarters, load: Quarters) -> Quarters:
    """An inverter that was silent while the load was recorded was asleep. Standby is no yield."""
    if not pv:
        return {}
    installed = min(pv)
    asleep = {quarter: 0.0 for quarter in load if quarter > installed}
    return asleep | {quarter: max(power, 0.0) for quarter, power in pv.items()}
