"""Bringing the rows of a price file onto those of the load, by time and never by position."""

import numpy as np

from flatwatt.requests.documents.document import Contents
from flatwatt.tables import Spell
from flatwatt.time.calendar import moves_to_same_date
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, Instants
from solver.errors import Fault, InvalidInput
from solver.warnings import InputWarning

MOST_DAYS_BORROWED = 0.25


def priced_spans(
    contents: Contents, load: Horizon, prices: Horizon, dates: str, spell: Spell
) -> tuple[slice, Instants, Instants, Instants]:
    """The part of the load that is kept, the prices' edges, and where its rows start and end there.

    What is assumed or doubtful about that is added to `contents`.
    """
    edges, price_edges = load.edges, prices.edges
    if not (load.has_offset and prices.has_offset):
        price_edges = price_edges + _shift_to_one_clock(load, prices, spell)
        advice = f"if not, give {spell(_lacks_zone(load), 'ZONE')}"
        contents.assumptions.append(f"The load and the prices share one local clock; {advice}.")
    first = int(np.searchsorted(edges, price_edges[0]))
    stop = int(np.searchsorted(edges, price_edges[-1], "right")) - 1
    if stop - first < load.size:
        if dates == "calendar":
            return slice(0, load.size), *_by_calendar(load, prices, contents.warnings)
        if dates == "exact" or stop <= first:
            shared = edges[stop] - edges[first] if stop > first else 0
            raise _other_dates(load, prices, shared, spell)
        used = load.cut(first, stop).span()
        message = f"Only {used} is used, as the price file covers no more of the load."
        contents.warnings.append(InputWarning("load_cut", message))
    return slice(first, stop), price_edges, edges[first:stop], edges[first + 1 : stop + 1]


def _lacks_zone(load: Horizon) -> str:
    return "price_timezone" if load.has_offset else "timezone"


def _shift_to_one_clock(load: Horizon, prices: Horizon, spell: Spell) -> int:
    """What to add to the prices' instants, so that both clocks show the same at each."""
    option = _lacks_zone(load)
    bare, other = ("price file", "load") if load.has_offset else ("meter file", "price file")
    zone = spell(option, "Europe/Vienna")
    if load.is_in_utc or prices.is_in_utc:  # That may be a server's clock, and not the home's.
        message = f"the {other} is in UTC, and the {bare} names no time zone; give it, as in {zone}"
        raise InvalidInput(Fault(option, message))
    walls, clock = load.walls[:-1], np.maximum.accumulate(prices.walls[:-1])
    is_shared = (walls >= clock[0]) & (walls <= clock[-1])
    row = np.clip(np.searchsorted(clock, walls, "right") - 1, 0, None)
    shifts = prices.offsets[row] - load.offsets
    if not is_shared.any():
        return int(shifts[0])
    values, counts = np.unique(shifts[is_shared], return_counts=True)
    shift = int(values[np.argmax(counts)])
    # Around a clock change, the clock alone cannot tell two rows apart.
    hours_apart = np.diff(load.edges)[is_shared & (shifts != shift)].sum() / DAY * 24
    if hours_apart > 2 * np.count_nonzero(np.diff(load.offsets)) + 2:
        fixed = " and ".join(
            spell(name, "UTC+1" if not np.ptp(rows.offsets) else "Europe/Vienna")
            for name, rows in (("timezone", load), ("price_timezone", prices))
            if not rows.has_offset
        )
        cause = "the clocks of the meter file and the price file differ in summer time"
        raise InvalidInput(Fault(option, f"{cause}; give the time zone, as in {fixed}"))
    return shift


def _by_calendar(
    load: Horizon, prices: Horizon, warnings: list[InputWarning]
) -> tuple[Instants, Instants, Instants]:
    """A day takes its own prices, else its date's in the latest year, else the nearest date's."""
    starts, edges = load.edges[:-1], prices.edges
    if not (load.has_offset and prices.has_offset):
        starts, edges = load.walls[:-1], np.maximum.accumulate(prices.walls)
    ends = starts + np.diff(load.edges)
    days, firsts, day_of = np.unique(load.walls[:-1] // DAY, return_index=True, return_inverse=True)
    # By how many days each day may move, and still lie within the prices.
    least = -((np.minimum.reduceat(starts, firsts) - edges[0]) // DAY)
    most = (edges[-1] - np.maximum.reduceat(ends, firsts)) // DAY
    moves = moves_to_same_date(days, int(edges[-1]) // DAY)
    allowed = np.clip(moves, least, most)
    best = np.argmin(np.abs(allowed - moves), axis=0), np.arange(len(days))
    borrowed = np.count_nonzero(allowed[best] != moves[best])
    if np.any(least > most) or borrowed > MOST_DAYS_BORROWED * len(days):
        lacking = len(days) if np.any(least > most) else borrowed
        cause = f"lacks {lacking:,} of the load's {len(days):,} calendar days"
        message = f"the price file runs from {prices.span()}, and {cause}; use a longer one"
        raise InvalidInput(Fault("price_dates", f"{message}, as the load runs from {load.span()}"))
    message = (
        f"The load runs from {load.span()}, and the prices from {prices.span()}. They are matched "
        "by calendar day, so their weather and weekdays differ."
    )
    if borrowed:
        message += f" The price file lacks {borrowed:,} of the days, which take its nearest day."
    move = allowed[best][day_of] * DAY
    warnings.append(InputWarning("prices_moved", message))
    return edges, starts + move, ends + move


def _other_dates(load: Horizon, prices: Horizon, shared: int, spell: Spell) -> InvalidInput:
    ranges = f"the prices run from {prices.span()}, but the load from {load.span()}"
    ways = f"{spell('price_dates', 'calendar')} to lay them over the same calendar days"
    if shared:
        overlap = spell("price_dates", "overlap")
        ways += f", or {overlap} to keep the {shared / DAY:,.4g} days they share"
    message = f"{ranges}; use prices of those dates, or give {ways}"
    return InvalidInput(Fault("price_dates", message))
