"""The sensors. Powers are in W and positive when charging; levels are in percent of capacity."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeAlias

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorEntityDescription
from homeassistant.const import (
    MAX_LENGTH_STATE_STATE,
    PERCENTAGE,
    UnitOfElectricCurrent,
    UnitOfPower,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .car.charging import CarCharging
from .const import MODES
from .coordinator import LIVE_SIGNAL, FlatwattEntry, PlanCoordinator
from .entity import FlatwattEntity, offer_only
from .home import ConfiguredHome
from .plan import Interval

PARALLEL_UPDATES = 0
# A state, and its attributes.
Shown: TypeAlias = tuple[str | float | datetime | None, dict[str, Any]]


def _watts(kilowatts: float) -> int:
    return round(1000 * kilowatts)


def _level(planner: PlanCoordinator, now: datetime, name: str) -> float:
    assert planner.home.battery
    return planner.home.battery.level(getattr(planner.steering.command(now), name))


def _charging(planner: PlanCoordinator) -> CarCharging:
    assert planner.steering.charging
    return planner.steering.charging


def _mode(planner: PlanCoordinator, now: datetime) -> Shown:
    """Only two modes have attributes, since each change makes the blueprint write."""
    mode, levels = planner.steering.mode, {"charge": "charge_to", "export": "export_to"}
    if mode not in levels:
        return mode, {}
    target = round(_level(planner, now, levels[mode]))
    return mode, {"power": _watts(planner.steering.mode_power), "target": target}


def _setpoint(planner: PlanCoordinator, now: datetime) -> Shown:
    readings = planner.steering.readings(now)
    return _watts(planner.steering.setpoint(readings, now)), {"estimated": readings.estimated}


def _solar_limit(planner: PlanCoordinator, now: datetime) -> Shown:
    limit = planner.steering.solar_limit(now)
    return None if limit is None else _watts(limit), {}


def _export_limit(planner: PlanCoordinator, now: datetime) -> Shown:
    limit = min(-planner.steering.command(now).curtail_below, planner.home.grid.most_export)
    return None if limit == math.inf else _watts(max(limit, 0.0)), {}


def _reason(planner: PlanCoordinator, now: datetime) -> Shown:
    plan, problem, forced = planner.data, planner.problem, planner.home.forced(now)
    if planner.home.memory.is_paused:
        reason = "Paused: nothing follows the plan."
    elif forced:
        reason = forced.reason
    elif plan is None or plan.at(now) is None:
        doing = "Self-consumption, without a plan." if planner.home.battery else "There is no plan."
        reason = f"{doing} {problem or 'Waiting for one.'}"
    elif problem:
        reason = f"Following the plan of {plan.made}. {problem}"
    else:
        reason = plan.reason if planner.home.battery else plan.car_reason
    return reason[:MAX_LENGTH_STATE_STATE], {
        "problem": problem,
        "warnings": planner.warnings,
        "forced_until": forced and forced.until.isoformat(),
    }


def _car_current(planner: PlanCoordinator, now: datetime) -> Shown:
    """The attributes are for the blueprint, which must see them change with the current."""
    charging, is_plugged = _charging(planner), planner.home.memory.car_is_plugged
    return charging.current, {"power": _watts(charging.power), "plugged_in": is_plugged}


def _car_reason(planner: PlanCoordinator, now: datetime) -> Shown:
    return _charging(planner).reason[:MAX_LENGTH_STATE_STATE] or None, {}


def _plan(planner: PlanCoordinator, now: datetime) -> Shown:
    if (plan := planner.data) is None:
        return None, {"summary": None, "intervals": []}
    intervals = [_row(planner, each) for each in plan.intervals if each.end > now]
    return plan.intervals[-1].end, {"summary": plan.summary, "intervals": intervals}


def _row(planner: PlanCoordinator, interval: Interval) -> dict[str, Any]:
    row: dict[str, Any] = {"start": dt_util.as_local(interval.start).isoformat()}
    if battery := planner.home.battery:
        forced = planner.home.forced(interval.start)
        row["mode"] = (forced and forced.mode) or interval.command.mode
        row |= {"power": _watts(interval.power), "soc": round(battery.percent(interval.soc), 1)}
    if planner.home.car:
        row["car"] = _watts(interval.car)
    row |= {name: _watts(getattr(interval, name)) for name in ("load", "pv", "grid")}
    money = ("buy_price", "sell_price", "cost")
    return row | {name: round(getattr(interval, name), 5) + 0.0 for name in money}


@dataclass(frozen=True, kw_only=True)
class Description(SensorEntityDescription):
    show: Callable[[PlanCoordinator, datetime], Shown]
    is_live: bool = False


WATTS: dict[str, Any] = {
    "device_class": SensorDeviceClass.POWER,
    "native_unit_of_measurement": UnitOfPower.WATT,
}
OF_EVERY_HOME = (
    Description(key="reason", show=_reason),
    Description(key="plan", show=_plan, device_class=SensorDeviceClass.TIMESTAMP),
)
OF_A_BATTERY = (
    Description(key="mode", show=_mode, device_class=SensorDeviceClass.ENUM, options=MODES),
    Description(key="setpoint", show=_setpoint, is_live=True, **WATTS),
    Description(
        key="reserve",
        show=lambda planner, now: (_level(planner, now, "reserve"), {}),
        native_unit_of_measurement=PERCENTAGE,
    ),
    Description(
        key="charge_target",
        show=lambda planner, now: (_level(planner, now, "charge_to"), {}),
        native_unit_of_measurement=PERCENTAGE,
    ),
)
OF_A_CAR = (
    Description(
        key="car_power",
        show=lambda planner, _: (_watts(_charging(planner).power), {}),
        is_live=True,
        **WATTS,
    ),
    Description(
        key="car_current",
        show=_car_current,
        is_live=True,
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.AMPERE,
        suggested_display_precision=0,
    ),
    Description(key="car_reason", show=_car_reason, is_live=True),
)
OF_CURTAILING = (
    Description(key="export_limit", show=_export_limit, **WATTS),
    Description(key="solar_limit", show=_solar_limit, is_live=True, **WATTS),
)
OF_A_PEAK_PRICE = (
    Description(
        key="peak", show=lambda planner, _: (_watts(planner.home.memory.peak), {}), **WATTS
    ),
)


def _descriptions(home: ConfiguredHome) -> list[Description]:
    return [
        *OF_EVERY_HOME,
        *(OF_A_BATTERY if home.battery else ()),
        *(OF_A_CAR if home.car else ()),
        *(OF_CURTAILING if home.grid.curtail else ()),
        *(OF_A_PEAK_PRICE if home.grid.peak_price else ()),
    ]


async def async_setup_entry(
    hass: HomeAssistant, entry: FlatwattEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    planner = entry.runtime_data
    sensors = [FlatwattSensor(planner, each) for each in _descriptions(planner.home)]
    offer_only(hass, entry, add_entities, sensors)


class FlatwattSensor(FlatwattEntity, SensorEntity):
    entity_description: Description
    _unrecorded_attributes = frozenset({"intervals", "summary", "warnings"})

    def __init__(self, planner: PlanCoordinator, description: Description) -> None:
        super().__init__(planner, description.key)
        self.entity_description = description

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._read()
        if self.entity_description.is_live:
            self.async_on_remove(
                async_dispatcher_connect(self.hass, LIVE_SIGNAL, self._handle_coordinator_update)
            )

    @callback
    def _handle_coordinator_update(self) -> None:
        self._read()
        self.async_write_ha_state()

    def _read(self) -> None:
        shown = self.entity_description.show(self.coordinator, dt_util.utcnow())
        self._attr_native_value, self._attr_extra_state_attributes = shown
