"""What the sensors say now."""

import math
from datetime import timedelta

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE, UnitOfPower
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import EnergyConverter, PowerConverter

from ..problems import ShownProblem

HIGHEST_PERCENT = 105  # Some batteries report a little over 100.
STANDBY_KILOWATTS = 0.3  # No PV inverter draws more than this.


def finite(value: object) -> float | None:
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def unit_of(state: State) -> str:
    return str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "")


def state_of(hass: HomeAssistant, entity_id: str) -> State:
    if (state := hass.states.get(entity_id)) is None:
        raise ShownProblem("entity_missing", entity=entity_id)
    return state


def state_of_charge(hass: HomeAssistant, entity_id: str) -> float:
    """In percent."""
    state = state_of(hass, entity_id)
    if (percent := finite(state.state)) is None:
        raise ShownProblem("entity_unavailable", entity=entity_id, state=state.state)
    if unit_of(state) != PERCENTAGE or not 0 <= percent <= HIGHEST_PERCENT:
        raise ShownProblem(
            "not_a_percentage", entity=entity_id, state=f"{percent:g} {unit_of(state)}"
        )
    return min(percent, 100)


def live_charge(hass: HomeAssistant, entity_id: str) -> float | None:
    """In percent, or None while the entity has no such reading."""
    try:
        return state_of_charge(hass, entity_id)
    except ShownProblem:
        return None


def live_power(hass: HomeAssistant, entity_ids: list[str]) -> float | None:
    """The sum in kW, or None if a sensor is away or counts energy."""
    total = 0.0
    for state in map(hass.states.get, entity_ids):
        if state is None or unit_of(state) not in PowerConverter.VALID_UNITS:
            return None
        if (power := finite(state.state)) is None:
            return None
        total += PowerConverter.convert(power, unit_of(state), UnitOfPower.KILO_WATT)
    return total


def check_meter(hass: HomeAssistant, entity_id: str, *, is_pv: bool = False) -> None:
    """Many PV inverters switch off at night, and their sensors with them."""
    state = state_of(hass, entity_id)
    if finite(state.state) is None:
        if is_pv and dt_util.utcnow() - state.last_changed < timedelta(days=1):
            return
        raise ShownProblem("entity_unavailable", entity=entity_id, state=state.state)
    if unit_of(state) in PowerConverter.VALID_UNITS:
        state_classes = ["measurement"]
    elif unit_of(state) in EnergyConverter.VALID_UNITS:
        state_classes = ["total_increasing", "total"]
    else:
        raise ShownProblem("not_a_meter", entity=entity_id, unit=unit_of(state))
    if is_pv and (live_power(hass, [entity_id]) or 0) < -STANDBY_KILOWATTS:
        raise ShownProblem("negative_pv", entity=entity_id, state=f"{state.state} {unit_of(state)}")
    if state.attributes.get("state_class") not in state_classes:
        raise ShownProblem("no_statistics", entity=entity_id, state_class=state_classes[0])
    if (is_recorded := get_instance(hass).entity_filter) and not is_recorded(entity_id):
        raise ShownProblem("not_recorded", entity=entity_id)
