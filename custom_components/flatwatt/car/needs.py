"""How much the car still has to draw, and by when."""

from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import Any

from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import PowerConverter

from ..memory import LastingMemory
from ..problems import ShownProblem
from ..sources.readings import check_meter, finite, live_charge, live_power, state_of, unit_of
from ..time_of_day import next_time_of_day
from .wallbox import Wallbox

CHARGING_EFFICIENCY = 0.9  # From the wallbox into the car's battery. Its next reading corrects it.
NEWS_KWH = 1.0
AWAY = (STATE_UNAVAILABLE, STATE_UNKNOWN)


class Car:
    """Cars report their charge seldom, so what the wallbox has delivered since is counted too."""

    def __init__(
        self, hass: HomeAssistant, options: Mapping[str, Any], memory: LastingMemory
    ) -> None:
        self._hass, self._options, self._memory = hass, options, memory
        self.wallbox = Wallbox(
            options["power"],
            int(options["phases"]),
            round(options["least_current"]),
            options["voltage"],
        )
        self.meter: str = options["meter"]
        self.is_in_load: bool = options["is_in_load"]
        self.has_own_target = "soc" in options and "target" not in options
        self.has_own_departure = "departure" not in options
        named = ("plugged", "meter", "soc", "target", "departure")
        self.entity_ids: list[str] = [options[name] for name in named if name in options]
        self.power = 0.0
        """What it draws, in kW."""
        self._observed: datetime | None = None
        self._last_news: tuple[object, float] = (None, 0.0)

    def check(self) -> None:
        """For the form. Later, a car or a wallbox that is asleep must not stop the planning."""
        hass, options = self._hass, self._options
        given = {name for name in ("soc", "capacity", "target", "energy") if options.get(name)}
        if given - {"target"} != {"soc", "capacity"} and given != {"energy"}:
            raise ShownProblem("no_car_energy")
        if self.wallbox.highest_current < self.wallbox.least_current:
            raise ShownProblem("weak_wallbox", current=self.wallbox.least_current)
        if (unit := unit_of(state_of(hass, self.meter))) not in PowerConverter.VALID_UNITS:
            raise ShownProblem("not_a_power", entity=self.meter, unit=unit)
        if live_power(hass, [self.meter]) is not None:
            check_meter(hass, self.meter)
        readings = {"soc": self._reported_charge(), "departure": self._chosen_departure()}
        for name, reading in (readings | {"target": self._chosen_target()}).items():
            state = state_of(hass, options[name]) if name in options else None
            if state and reading is None and state.state not in AWAY:
                shown = {"entity": state.entity_id, "state": f"{state.state} {unit_of(state)}"}
                if name == "departure":
                    raise ShownProblem("not_a_time", **shown)
                raise ShownProblem("not_a_percentage", **shown)

    def doubts(self) -> list[ShownProblem]:
        """What the plan has to do without."""
        states = {entity: self._hass.states.get(entity) for entity in self.entity_ids}
        doubts = [
            ShownProblem("entity_missing", entity=each) for each in states if not states[each]
        ]
        if self.is_plugged and "soc" in self._options and self._memory.car_soc is None:
            doubts.append(ShownProblem("car_charge_unknown", entity=self._options["soc"]))
        return doubts

    @property
    def is_plugged(self) -> bool:
        return self._memory.car_is_plugged

    @property
    def need(self) -> float:
        """In kWh at the wallbox. A car whose charge is unknown is taken to be empty."""
        memory, whole = self._memory, float(self._options.get("energy", 0.0))
        if "soc" in self._options:
            missing = (memory.car_target - (memory.car_soc or 0.0)) / 100
            whole = missing * self._options["capacity"] / CHARGING_EFFICIENCY
        return max(round(whole - memory.car_drawn, 3), 0.0) if self.is_plugged else 0.0

    def departure(self, now: datetime) -> datetime:
        """A date that has passed still gives the time of day."""
        if isinstance(chosen := self._chosen_departure(), datetime) and chosen > now:
            return chosen
        return next_time_of_day(time.fromisoformat(self._memory.car_departure), now)

    def observe(self, now: datetime, commanded: float) -> bool:
        """Whether there is news that calls for a new plan. What is away keeps its last value."""
        memory, before = self._memory, self.need
        if self._observed and self.is_plugged:
            memory.car_drawn += self.power * (now - self._observed) / timedelta(hours=1)
        delivered, measured = before - self.need, live_power(self._hass, [self.meter])
        self._observed, self.power = now, commanded if measured is None else max(measured, 0.0)

        plug = self._hass.states.get(self._options["plugged"])
        if plug and plug.state in (STATE_ON, STATE_OFF):
            memory.car_is_plugged = plug.state == STATE_ON
        if not self.is_plugged:
            memory.car_soc, memory.car_drawn = None, 0.0
        elif (charge := self._reported_charge()) not in (None, memory.car_soc):
            memory.car_soc, memory.car_drawn = charge, 0.0
        if (target := self._chosen_target()) is not None:
            memory.car_target = target
        if isinstance(chosen := self._chosen_departure(), datetime):
            memory.car_departure = dt_util.as_local(chosen).time().isoformat("seconds")
        elif chosen is not None:
            memory.car_departure = chosen.isoformat("seconds")

        stay, (last_stay, last_need) = self.is_plugged and self.departure(now), self._last_news
        self._last_news = stay, self.need
        return stay != last_stay or abs(self.need + delivered - last_need) > NEWS_KWH

    def appliance(self, now: datetime) -> dict[str, Any]:
        """As the service takes it."""
        wallbox = self.wallbox
        return {
            "id": "car",
            "energy": self.need,
            "power_max": wallbox.power_at(wallbox.highest_current),
            "min_power": wallbox.power_at(wallbox.least_current),
            "running": self.power > 0.5 * wallbox.power_at(wallbox.least_current),
        } | ({"latest": self.departure(now).isoformat()} if self.need else {})

    def _state(self, name: str) -> str:
        state = self._hass.states.get(self._options[name]) if name in self._options else None
        return state.state if state else ""

    def _reported_charge(self) -> float | None:
        return live_charge(self._hass, self._options["soc"]) if "soc" in self._options else None

    def _chosen_target(self) -> float | None:
        target = finite(self._state("target"))
        return target if target is not None and 0 <= target <= 100 else None

    def _chosen_departure(self) -> datetime | time | None:
        text = self._state("departure")
        if ":" in text and (moment := dt_util.parse_datetime(text)):
            return dt_util.as_local(moment)
        return dt_util.parse_time(text)
