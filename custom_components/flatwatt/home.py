"""The home that the options describe, and the request that it makes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance

from .battery import Battery
from .car.needs import Car
from .client import Client
from .const import HORIZON
from .forcing import Forced
from .grid import Grid
from .memory import LastingMemory
from .problems import ShownProblem
from .quarters import HOUR, QUARTER, added, stamped
from .sources.history import read_history
from .sources.readings import check_meter, state_of_charge
from .sources.solar import read_forecast
from .sources.tariff import EnteredTariff

PRICES = ("buy_price", "sell_price")


class Sensors:
    def __init__(self, hass: HomeAssistant, options: Mapping[str, Any]) -> None:
        self._hass = hass
        self.load: list[str] = options["load"]
        self.pv: list[str] = options.get("pv", [])
        self.forecasts: list[str] = options.get("solar_forecast", [])

    def check(self) -> None:
        if not self.load:
            raise ShownProblem("no_load")
        if self.forecasts and not self.pv:
            raise ShownProblem("forecast_without_pv")
        if twice := set(self.load) & set(self.pv):
            raise ShownProblem("load_is_pv", entity=min(twice))
        for entity_id in self.load + self.pv:
            check_meter(self._hass, entity_id, is_pv=entity_id in self.pv)


class ConfiguredHome:
    """It has a battery, a car, or both."""

    def __init__(
        self, hass: HomeAssistant, client: Client, options: Mapping[str, Any], memory: LastingMemory
    ) -> None:
        self.hass, self.memory = hass, memory
        self.battery = Battery(**options["battery"]) if "battery" in options else None
        self.car = Car(hass, options["car"], memory) if "car" in options else None
        self.grid = Grid(**options["grid"])
        self.sensors = Sensors(hass, options["sensors"])
        self.tariffs = {name: EnteredTariff(hass, client, options[name]) for name in PRICES}
        soc = [self.battery.soc] if self.battery else []
        self.live_entities = [*soc, *self.sensors.load, *self.sensors.pv]

    def forced(self, now: datetime) -> Forced | None:
        return Forced.at(self.memory, now) if self.battery and not self.memory.is_paused else None

    async def request(self, now: datetime) -> tuple[dict[str, Any], list[ShownProblem]]:
        """The body for /v1/control, and what it has to do without or finds odd."""
        hass, battery, doubts = self.hass, self.battery, self.car.doubts() if self.car else []
        self.sensors.check()
        await self.grid.track_peak(hass, self.memory, now)
        request: dict[str, Any] = {
            "start": now.replace(microsecond=0).isoformat(),
            "timezone": hass.config.time_zone,
            "dt": QUARTER / HOUR,
            "horizon": f"{HORIZON / timedelta(hours=1):g}h",
            **self.grid.request_fields(self.memory),
            **(battery.request_fields(state_of_charge(hass, battery.soc)) if battery else {}),
            **{name: await tariff.read(now) for name, tariff in self.tariffs.items()},
            "history": await get_instance(hass).async_add_executor_job(self._history, now),
        }
        if forced := self.forced(now):
            request |= forced.limiting(request, now)
        if self.car:
            request["appliances"] = [self.car.appliance(now)]
        if self.sensors.forecasts:
            with _noted_in(doubts):
                request["pv"] = stamped(await read_forecast(hass, self.sensors.forecasts, now))
        with _noted_in(doubts):
            self.grid.check(hass)
        for tariff in self.tariffs.values():
            with _noted_in(doubts):
                tariff.check_currency()
        return {name: value for name, value in request.items() if value is not None}, doubts

    def _history(self, now: datetime) -> dict[str, object]:
        sensors, car = self.sensors, self.car
        history = read_history(self.hass, sensors.load, sensors.pv, car.meter if car else None, now)
        if car and not car.is_in_load:
            history["load"] = added([history["load"], history["appliances"]])
        # One timestamp would not tell the service how long its value holds.
        return {name: stamped(past) if len(past) > 1 else [] for name, past in history.items()}


@contextmanager
def _noted_in(doubts: list[ShownProblem]) -> Iterator[None]:
    try:
        yield
    except ShownProblem as problem:
        doubts.append(problem)
