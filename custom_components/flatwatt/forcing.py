"""A mode or a reserve that the user has forced. It holds without the service too."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util

from .battery import Battery, share
from .grid import Grid
from .memory import LastingMemory
from .plan import BatteryCommand

NEVER_DISCHARGING = ("hold", "idle", "charge")
NEVER_CHARGING = ("feed_in", "idle", "export")
CLOSE_PERCENT = 1.0  # Most batteries report whole percents.


@dataclass(frozen=True)
class Forced:
    mode: str | None
    level: float | None
    """In percent: the target of `charge` or `export`. Without a mode, it is a reserve."""
    until: datetime

    @classmethod
    def at(cls, memory: LastingMemory, now: datetime) -> "Forced | None":
        if now.timestamp() >= memory.forced_until:
            return None
        until = dt_util.as_local(dt_util.utc_from_timestamp(memory.forced_until))
        return cls(memory.forced_mode, memory.forced_level, until)

    def command(
        self, planned: BatteryCommand, battery: Battery, grid: Grid, soc: float | None
    ) -> BatteryCommand:
        """`soc` is the stored energy, if it is known."""
        level, close = battery.energy(self.level or 0.0), battery.energy(CLOSE_PERCENT)
        if self.mode is None:
            mode = planned.mode
            if soc is not None and soc < level - close and battery.grid_charging:
                mode = "charge"
            elif mode not in NEVER_DISCHARGING and (soc is None or soc < level + close):
                mode = "hold"
            levels = ("charge_to", "reserve", "store_to", "export_to")
            raised = {name: max(getattr(planned, name), level) for name in levels}
            return replace(planned, mode=mode, **raised)
        mode = self.mode
        if soc is not None and mode == "charge" and soc >= level:
            mode = "hold"
        if soc is not None and mode == "export" and soc <= level:
            mode = "idle"
        return BatteryCommand(
            mode,
            charge_to=level if mode == "charge" else -math.inf,
            reserve=math.inf if mode in NEVER_DISCHARGING else max(level, 0.0),
            store_to=-math.inf if mode in NEVER_CHARGING else math.inf,
            export_to=level if mode == "export" else math.inf,
            grid_min=-grid.most_export,
            grid_max=grid.most_import,
            curtail_below=planned.curtail_below,
        )

    def limiting(self, request: dict[str, Any], now: datetime) -> dict[str, Any]:
        """The request's limits for that time, so that the car and the later hours allow for it."""
        limits: dict[str, object] = {}
        if self.mode in NEVER_DISCHARGING:
            limits["power_min"] = 0
        if self.mode in NEVER_CHARGING:
            limits["power_max"] = 0
        if self.level is not None:
            limits["soc_max" if self.mode == "export" else "soc_min"] = share(self.level)
        span = {"from": now.replace(microsecond=0).isoformat(), "to": self.until.isoformat()}
        return {
            name: {"series": request.get(name, "100%"), "periods": [span | {"value": value}]}
            for name, value in limits.items()
        }

    @property
    def reason(self) -> str:
        forced = f"The mode {self.mode}" if self.mode else f"A reserve of {self.level:g}%"
        return f"{forced} is forced until {self.until:%H:%M on %A}."
