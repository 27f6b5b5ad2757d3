"""The measured load and PV, on a grid of local time."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver import checks
from solver.arrays import Array
from solver.controller.clock import LocalClock
from solver.errors import Fault, InvalidInput, invalid, quoted
from solver.kernels.policy.tuning import HISTORY_DAYS
from solver.warnings import InputWarning

MOST_VALUES = 200_000
_MOST_SLOTS = 1440
_OLD_DAYS = 2
MEASURED = ("load", "pv", "appliances")


class History(NamedTuple):
    """Each series has `slots` values a day, and NaN for a gap. One that is not given is None.

    Their first slot begins when the clock shows `origin` hours past its start.
    """

    load: Array | None
    pv: Array | None
    appliances: Array | None
    """What the appliances drew, which is a part of the load."""
    slots: int
    origin: float
    kilo: float = 1.0
    """kW per unit of power."""
    has_negative_pv: bool = False
    """Whether the PV was mostly below 0, which now counts as 0."""

    def slots_until(self, shown: Array) -> Array:
        return (shown - self.origin) * (self.slots / 24)

    def without_appliances(self) -> "History":
        """A gap in what they drew counts as nothing drawn."""
        if self.load is None or self.appliances is None:
            return self
        # Two meters that are read a moment apart must not make a surplus.
        lowest = np.fmin.reduce(self.load, initial=0.0)
        return self._replace(load=np.maximum(self.load - np.fmax(self.appliances, 0.0), lowest))

    def warnings(self, clock: LocalClock) -> list[InputWarning]:
        found = []
        if self.has_negative_pv:
            message = "history.pv is mostly negative, which counts as 0. Production is positive."
            found.append(InputWarning("negative_pv", message))
        if self.load is not None and self.appliances is not None:
            excess = np.nansum(np.maximum(self.appliances - self.load, 0))
            if excess > 0.5 * np.nansum(self.appliances) > 0.0:
                message = "history.appliances is mostly above history.load, which must include it."
                found.append(InputWarning("appliances_above_load", message))
        if self.appliances is not None and np.nansum(self.appliances) < 0.0:
            message = (
                "history.appliances is negative, which counts as 0. What they draw is positive."
            )
            found.append(InputWarning("negative_appliances", message))
        known = np.flatnonzero(np.zeros(0) if self.load is None else ~np.isnan(self.load))
        now = self.slots_until(clock.shows(np.zeros(1))).item()
        if len(known) and (days := (now - known[-1]) / self.slots) > _OLD_DAYS:
            message = f"history.load ends {days:.0f} days before the plan, so check its sensor."
            found.append(InputWarning("old_history", message))
        return found


def on_local_grid(series: Mapping[str, Array | None], edges: Array, clock: LocalClock) -> History:
    """Value i was measured from `edges[i]` to `edges[i + 1]`, in true hours from the start.

    A slot takes the value that held at its middle. Of an hour that the clock repeats, that is the
    first, and an hour that it skips is a gap.
    """
    lengths = np.diff(edges)
    usual = float(max(np.median(lengths), lengths.mean() / 2))
    slots = min(math.ceil(24 / usual - 1e-6), _MOST_SLOTS)
    begins = clock.shows(edges[:-1])
    ends = np.maximum.accumulate(begins + lengths)
    origin = float(begins[0])
    count = int((ends[-1] - origin) * slots / 24 + 1e-6)
    middles = origin + (np.arange(count) + 0.5) * (24 / slots)
    source = np.minimum(np.searchsorted(ends, middles), len(ends) - 1)
    is_skipped = begins[source] > middles
    load, pv, appliances = (
        None if values is None else np.where(is_skipped, math.nan, values[source])
        for values in map(series.get, MEASURED)
    )
    if pv is None:
        return History(load, pv, appliances, slots, origin)
    # An inverter draws a little at night, so a negative sum needs most of a day to mean anything.
    is_negative = np.nansum(pv) < 0.0 and np.count_nonzero(~np.isnan(pv)) >= slots
    return History(
        load, np.maximum(pv, 0.0), appliances, slots, origin, has_negative_pv=bool(is_negative)
    )


def read_history(given: object, dt: float, clock: LocalClock) -> History:
    """The field `history`, whose lists end where the plan starts."""
    if isinstance(given, History):
        return given
    if not isinstance(given, Mapping):
        raise invalid("history", f"must be an object with load and pv, but is {quoted(given)}")
    require_known_names(given)
    if given.get("dt") is not None:
        dt = checks.number("history.dt", given["dt"], checks.POSITIVE)
    lists = {n: measured(f"history.{n}", given[n]) for n in MEASURED if given.get(n) is not None}
    dt = min(dt, 24.0 * HISTORY_DAYS)
    count = min(max([1, *map(len, lists.values())]), math.ceil((24 * HISTORY_DAYS + 1) / dt))
    padded = {n: np.append(np.full(count, math.nan), v[-count:])[-count:] for n, v in lists.items()}
    return on_local_grid(padded, np.arange(-count, 1.0, dtype=float) * dt, clock)


def require_known_names(history: Mapping[str, object]) -> None:
    unknown = checks.unknown_fields(history, (*MEASURED, "dt"))
    checks.refuse_any([Fault(f"history.{f.field}", f"history: {f.message}") for f in unknown])


def measured(field: str, given: object) -> Array:
    """Numbers, where None, NaN and whatever no meter can read are gaps."""
    if not checks.is_list(given):
        raise invalid(field, f"must be a list of numbers, but is {quoted(given)}")
    if (count := len(given)) > MOST_VALUES:  # type: ignore[arg-type]
        complaint = f"holds {count:,} values, but may hold {MOST_VALUES:,}"
        raise invalid(field, f"{complaint}; only the last {HISTORY_DAYS} days are used")
    try:
        values = checks.to_array(field, given)
    except InvalidInput:
        items = given.tolist() if hasattr(given, "tolist") else given
        values = checks.to_array(field, [math.nan if v is None else v for v in items])  # type: ignore[union-attr]
    return np.where(np.abs(values) <= checks.LARGEST, values, math.nan)
