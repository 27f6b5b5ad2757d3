"""The car's departure time, unless the user has chosen another entity for it."""

from datetime import time

from homeassistant.components.time import TimeEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import FlatwattEntry
from .entity import FlatwattEntity, offer_only

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: FlatwattEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    planner, car = entry.runtime_data, entry.runtime_data.home.car
    own = [CarDeparture(planner, "car_departure")] if car and car.has_own_departure else []
    offer_only(hass, entry, add_entities, own)


class CarDeparture(FlatwattEntity, TimeEntity):
    @property
    def native_value(self) -> time:
        return time.fromisoformat(self.coordinator.file.memory.car_departure)

    async def async_set_value(self, value: time) -> None:
        self.coordinator.file.memory.car_departure = value.isoformat("seconds")
        await self.coordinator.follow_the_user()
