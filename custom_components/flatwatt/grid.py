"""The connection to the grid: its limits, and the price of the month's peak."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from .memory import LastingMemory
from .problems import ShownProblem
from .sources.history import read_peak
from .sources.readings import check_meter


@dataclass(frozen=True, kw_only=True)
class Grid:
    """As entered in the form. Powers are in kW."""

    import_limit: float | None = None
    export_limit: float | None = None
    curtail: bool = False
    peak_price: float | None = None
    peak_meter: str | None = None
    peak_minutes: str = "15"

    @property
    def most_import(self) -> float:
        return math.inf if self.import_limit is None else self.import_limit

    @property
    def most_export(self) -> float:
        return math.inf if self.export_limit is None else self.export_limit

    def check(self, hass: HomeAssistant) -> None:
        if self.peak_price:
            if self.peak_meter is None:
                raise ShownProblem("peak_without_meter")
            check_meter(hass, self.peak_meter)

    async def track_peak(self, hass: HomeAssistant, memory: LastingMemory, now: datetime) -> None:
        """The recorder soon drops its fine statistics, so the highest so far is remembered."""
        if not (self.peak_price and self.peak_meter):
            return
        month = dt_util.start_of_local_day(dt_util.as_local(now).date().replace(day=1))
        recorded = await get_instance(hass).async_add_executor_job(
            read_peak, hass, self.peak_meter, month, now, 60 * int(self.peak_minutes)
        )
        basis = f"{month:%Y-%m} {self.peak_meter} {self.peak_minutes}"
        memory.peak = max(round(recorded, 3), memory.peak if basis == memory.peak_basis else 0.0)
        memory.peak_basis = basis

    def request_fields(self, memory: LastingMemory) -> dict[str, Any]:
        fields = {
            "import_limit": self.import_limit,
            "export_limit": self.export_limit,
            "curtail": self.curtail or None,  # Left out, a shared inverter still cuts PV off.
        }
        if self.peak_price:
            fields |= {"peak_price": self.peak_price, "peak_so_far": memory.peak}
        return fields
