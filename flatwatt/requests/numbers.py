"""What every route does first: text and delivered series become numbers and arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from flatwatt.errors import require_interval_count
from flatwatt.limits import Limits
from flatwatt.requests.choose_horizon import Defaults, take_horizon
from flatwatt.requests.fields import SCHEDULE_FIELDS
from flatwatt.requests.warnings.written import warnings_on_dt, warnings_on_shares
from flatwatt.series.delivered import Delivered, is_delivered, read_delivered
from flatwatt.series.literals import read_literals, text_reader
from flatwatt.series.on_intervals import (
    place,
    place_limit,
    place_price,
    place_switch,
    warnings_on_holes,
)
from flatwatt.series.repeated_prices import ends_early, place_repeated
from flatwatt.series.sampling import pieces
from flatwatt.series.timed import TimedSeries
from flatwatt.series.values import Wanted
from flatwatt.time.averaging import means_with_gaps
from flatwatt.time.horizon import Horizon, Start
from flatwatt.time.stamps import Instants
from flatwatt.time.zones import read_zone
from solver import checks
from solver.arrays import Array, Series
from solver.battery.phase_rules import LOAD_NAMES
from solver.errors import invalid
from solver.fields import Field, by_field_name
from solver.warnings import InputWarning

_PRICES = ("buy_price", "sell_price")


class Numbers:
    """A request's `fields` as the solver takes them, its `horizon`, and `warnings` so far.

    The horizon is None if the request has no times. `start`, `align` and `timezone` are taken out
    of the fields, and what was given is left unchanged.
    """

    def __init__(
        self,
        given: Mapping[str, Any],
        limits: Limits,
        declared: Mapping[str, Field] = SCHEDULE_FIELDS,
        defaults: Defaults = Defaults(),  # noqa: B008
        horizon: Horizon | None = None,
    ) -> None:
        """Give `horizon` where the intervals are already known, as those of a table are."""
        checks.refuse_phases(given)  # A schedule hands them over as flat fields.
        self.fields = fields = dict(by_field_name(given))
        self.warnings: list[InputWarning] = warnings_on_dt(fields.get("dt"))
        self.warnings += warnings_on_shares(fields)
        self.horizon, self._defaults = horizon, defaults
        self.zone = read_zone("timezone", fields.pop("timezone")) if "timezone" in fields else None
        self.zone = self.zone or (horizon and horizon.zone)
        nested = read_literals(fields, declared)
        delivered = self._read(fields, declared, nested) if nested else {}
        load: Any = fields.get("load")
        if type(load) is list or ("load" not in delivered and checks.is_list(load)):
            require_interval_count("load", len(load), limits.max_intervals)
        if horizon is not None:
            self.horizon = horizon._replace(zone=self.zone)
        elif delivered or "start" in fields or "align" in fields:
            self.horizon = take_horizon(
                fields, declared, delivered, self.zone, defaults, limits, self.warnings
            )
        if delivered:
            self._place(fields, delivered)

    def times(self) -> list[str] | None:
        return None if self.horizon is None else self.horizon.times()

    def part(self, given: Mapping[str, Any], declared: Mapping[str, Field]) -> dict[str, Any]:
        """The fields of an object within the request, such as a battery or a scenario."""
        fields = dict(by_field_name(given))
        for warning in warnings_on_shares(fields):
            if all(known.code != warning.code for known in self.warnings):
                self.warnings.append(warning)
        if nested := read_literals(fields, declared):
            self._place(fields, self._read(fields, declared, nested))
        return fields

    def measured(self, name: str, given: object, field: Field, dt: object) -> Delivered | Series:
        """A delivered series of the past, where null, text and missing records are gaps (NaN)."""
        return read_delivered(self._wanted(name, field, {}, allows_gaps=True), given, dt)

    def averaged(self, name: str, series: Delivered, edges: Instants) -> Array:
        """A `measured` series over any intervals, and NaN in those of which nothing is known."""
        start = Start(int(edges[0]), self.horizon.offset if self.horizon else 0, self.zone)
        cuts, values = pieces(name, series, edges, lambda: start.horizon(edges).clock())
        return means_with_gaps(values, cuts, edges)

    def _read(
        self, fields: dict[str, Any], declared: Mapping[str, Field], names: list[str]
    ) -> dict[str, Delivered]:
        """Read what needs no horizon in place, and return the series that need one."""
        delivered = {}
        for name in names:
            field = declared[name]
            if field.kind == "series" and name != "dt" and is_delivered(fields[name]):
                wanted = self._wanted(name, field, fields)
                fields[name] = series = read_delivered(wanted, fields[name], self.fields.get("dt"))
                if isinstance(series, Delivered):
                    delivered[name] = series
        return delivered

    def _wanted(
        self, name: str, field: Field, fields: Mapping[str, Any], allows_gaps: bool = False
    ) -> Wanted:
        unit = self.fields.get("unit")
        unit = "kW" if unit is None else checks.choice("unit", unit, ("kW", "W"))
        # With phases, `load` is a copy of one of them, which is warned of under its own name.
        warnings = [] if name == "load" and LOAD_NAMES[0] in fields else self.warnings
        read_text = text_reader(name, field, fields)
        return Wanted(name, field, unit, self.zone, read_text, warnings, allows_gaps)

    def _place(self, fields: dict[str, Any], delivered: dict[str, Delivered]) -> None:
        buy_price = fields.get("buy_price")
        for name, series in delivered.items():
            horizon = self._horizon_for(name, series)
            if name == "planned_load" and isinstance(series, TimedSeries):
                # Where nothing is listed, nothing is planned.
                extend = "zero" if series.extend == "error" else series.extend
                series = series._replace(values=np.nan_to_num(series.values), extend=extend)
            if name == "pv" or name in (LOAD_NAMES if LOAD_NAMES[0] in fields else ["load"]):
                self.warnings += warnings_on_holes(name, series, horizon)
            if name in _PRICES:
                may_repeat = self._defaults.repeats_prices
                if may_repeat and isinstance(series, TimedSeries) and ends_early(series, horizon):
                    fields[name] = place_repeated(name, series, buy_price, horizon, self.warnings)
                else:
                    fields[name] = place_price(name, series, horizon, self.warnings)
            elif name.endswith(("_min", "_max", "_limit")):
                fields[name] = place_limit(name, series, horizon, self.warnings)
            else:
                fields[name] = (place_switch if name == "peak_window" else place)(
                    name, series, horizon
                )

    def _horizon_for(self, name: str, series: Delivered) -> Horizon:
        is_timed = isinstance(series, TimedSeries)
        if self.horizon is None:
            what = "timestamps" if is_timed else "times"
            raise invalid("start", f"is required, to place the {what} of {name}")
        if not self.horizon.has_offset and (is_timed or any(p.names_zone for p in series.periods)):
            cause = f"{name} has an offset or a zone, and the table's timestamps have none"
            raise invalid("timezone", f"is required, as {cause}")
        return self.horizon
