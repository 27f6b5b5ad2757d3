"""The car's target, unless the user has chosen another entity for it."""

from homeassistant.components.number import NumberEntity
from homeassistant.const import PERCENTAGE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import FlatwattEntry
from .entity import FlatwattEntity, offer_only

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: FlatwattEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    planner, car = entry.runtime_data, entry.runtime_data.home.car
    own = [CarTarget(planner, "car_target")] if car and car.has_own_target else []
    offer_only(hass, entry, add_entities, own)


class CarTarget(FlatwattEntity, NumberEntity):
    _attr_native_unit_of_measurement = PERCENTAGE

    @property
    def native_value(self) -> float:
        return self.coordinator.file.memory.car_target

    async def async_set_native_value(self, value: float) -> None:
        self.coordinator.file.memory.car_target = value
        await self.coordinator.follow_the_user()
