"""The service's reply, as one command per interval. Powers are in kW and energies in kWh."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from homeassistant.util import dt as dt_util

from .const import MODES, SELF_CONSUME

CAR_POWERS = {"car": "power", "car_from_surplus": "surplus_power"}


@dataclass(frozen=True)
class BatteryCommand:
    """The defaults are plain self-consumption."""

    mode: str = SELF_CONSUME
    charge_to: float = -math.inf
    reserve: float = -math.inf
    store_to: float = math.inf
    export_to: float = math.inf
    grid_min: float = -math.inf
    grid_max: float = math.inf
    curtail_below: float = -math.inf


@dataclass(frozen=True)
class Interval:
    """A command, and what the service expects under it. `soc` is the energy at the end."""

    start: datetime
    end: datetime
    command: BatteryCommand
    mode_power: float
    """Of the modes charge and export. It also fits the limits on a bad day."""
    power: float
    soc: float
    grid: float
    load: float
    """Without the car."""
    pv: float
    buy_price: float
    sell_price: float
    car: float
    car_from_surplus: float
    """Above `car`, the wallbox may follow the measured surplus up to this."""

    def hours_left(self, now: datetime) -> float:
        return (self.end - now) / timedelta(hours=1)

    @property
    def cost(self) -> float:
        price = self.buy_price if self.grid > 0 else self.sell_price
        return self.hours_left(self.start) * self.grid * price


@dataclass(frozen=True)
class ReceivedPlan:
    intervals: list[Interval]
    reason: str
    summary: str
    warnings: list[str]
    car_reason: str

    @property
    def made(self) -> str:
        return f"{dt_util.as_local(self.intervals[0].start):%H:%M}"

    def at(self, now: datetime) -> Interval | None:
        return next((each for each in self.intervals if each.start <= now < each.end), None)

    def car_energy_after(self, now: datetime) -> float:
        coming = (each for each in self.intervals if each.end > now)
        return sum(each.car * each.hours_left(max(now, each.start)) for each in coming)


def read_plan(reply: dict[str, Any]) -> ReceivedPlan:
    """Raises LookupError, TypeError or ValueError for anything that is not a plan."""
    starts = [dt_util.as_utc(datetime.fromisoformat(stamp)) for stamp in reply["time"]]
    ends = [*starts[1:], starts[-1] + timedelta(hours=reply["dt"][-1])]
    no_car = dict.fromkeys(CAR_POWERS.values(), [0] * len(starts)) | {"now": {"reason": ""}}
    (car,) = reply.get("appliances") or [no_car]
    expected = {name: reply[name] for name in ("power", "soc", "grid")}
    expected |= {name: car[key] for name, key in CAR_POWERS.items()}
    expected |= {"mode_power": reply["commands"]["mode_power"]}
    expected |= {
        name: reply["forecast"][name] for name in ("load", "pv", "buy_price", "sell_price")
    }
    intervals = [
        Interval(
            start,
            end,
            _read_command(reply["commands"], index),
            **{name: float(values[index]) for name, values in expected.items()},
        )
        for index, (start, end) in enumerate(zip(starts, ends, strict=True))
    ]
    return ReceivedPlan(
        intervals,
        reply["now"]["reason"],
        reply["summary"],
        # A forced mode may end inside an interval. Steering keeps it to the end all the same.
        [each["message"] for each in reply["warnings"] if each["code"] != "limit_blended"],
        car["now"]["reason"],
    )


def _read_command(commands: dict[str, list[Any]], index: int) -> BatteryCommand:
    if (mode := commands["mode"][index]) not in MODES:
        raise ValueError(f"unknown mode {mode}")
    bounds = {name: commands[name][index] for name in vars(BatteryCommand()) if name != "mode"}
    return BatteryCommand(mode, **{name: float(x) for name, x in bounds.items() if x is not None})
