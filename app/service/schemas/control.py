"""The reply of /v1/control."""

from typing import Any, Literal, TypeAlias

from pydantic import create_model

from app.service.schemas.members import Closed, sometimes, told
from app.service.schemas.replies import AppliancePlan, InputWarning, Shortfall

Mode: TypeAlias = Literal["self_consume", "hold", "feed_in", "idle", "charge", "export"]

_COMMAND: dict[str, tuple[Any, str]] = {
    "charge_to": (float, "Charge, from the grid if need be, while fewer kWh than this are stored."),
    "reserve": (float, "Cover the load only while more kWh than this are stored."),
    "store_to": (float, "Store a surplus only while fewer kWh than this are stored."),
    "export_to": (float, "Discharge, into the grid if need be, while more kWh are stored."),
    "grid_min": (float | None, "The least grid power in kW, whatever the levels say, or null."),
    "grid_max": (float | None, "The most grid power in kW, whatever the levels say, or null."),
    "curtail_below": (float | None, "Turn PV down to keep the grid power above this, or null."),
    "mode": (Mode, "The same command for an inverter that takes only a mode."),
    "mode_power": (float, "The power of the modes charge and export in kW, and otherwise 0."),
}
_ONE: dict[str, Any] = {name: (kind, told(text)) for name, (kind, text) in _COMMAND.items()}
_EACH: dict[str, Any] = {
    name: (list[kind], told(text))  # type: ignore[valid-type]
    for name, (kind, text) in _COMMAND.items()
}
Now = create_model(
    "Now",
    __base__=Closed,
    **_ONE,
    power=(float, told("mode_power in the modes that have one, and else as forecast.")),
    reason=(str, told("Why, in one sentence.")),
)
Commands = create_model("Commands", __base__=Closed, **_EACH)


class Forecast(Closed):
    load: list[float] = told("Per interval, in kW.")
    pv: list[float] = told("Per interval, in kW.")
    buy_price: list[float] = sometimes("With prices: per interval, as they were read.")
    sell_price: list[float] = sometimes("With prices: per interval, as they were read.")


_SURPLUS = "Where the measured surplus is above power, a wallbox may follow it up to this, in kW."


class ApplianceNow(Closed):
    power: float = told("What it should draw, in kW.")
    surplus_power: float = told(_SURPLUS)
    reason: str = told("Why, and whether it will be ready in time.")


class ApplianceCommands(AppliancePlan):
    surplus_power: list[float] = told(_SURPLUS)
    now: ApplianceNow = told("The command for the first interval.")


class ControlShortfall(Shortfall):
    appliance: int = sometimes("The position of the appliance whose energy is missed.")


class ControlReply(Closed):
    now: Now = told("The command for the first interval.")  # type: ignore[valid-type]
    commands: Commands = told("The command for each interval.")  # type: ignore[valid-type]
    appliances: list[ApplianceCommands] = told("In the order of the request.")
    summary: str = told("The plan in a few sentences.")
    warnings: list[InputWarning] = told("What looks odd, or was missing and made up for.")
    shortfalls: list[ControlShortfall] = told("Each limit that the commands miss on the forecast.")
    forecast: Forecast = told("The load and PV that are expected.")
    power: list[float] = told("Battery power on the forecast, in kW. Not a setpoint.")
    soc: list[float] = told("Energy at the end of each interval on the forecast, in kWh.")
    grid: list[float] = told("Grid power on the forecast, in kW. It includes the appliances.")
    time: list[str] = sometimes("With a start: each interval's start, in ISO 8601.")
    dt: list[float] = told("Each interval's length in hours. The first may be shorter.")
