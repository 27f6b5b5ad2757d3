"""The pause switch."""

from typing import Any

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import FlatwattEntry
from .entity import FlatwattEntity

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: FlatwattEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    add_entities([PauseSwitch(entry.runtime_data, "pause")])


class PauseSwitch(FlatwattEntity, SwitchEntity):
    @property
    def is_on(self) -> bool:
        return self.coordinator.file.memory.is_paused

    async def async_turn_on(self, **_: Any) -> None:
        await self._pause(True)

    async def async_turn_off(self, **_: Any) -> None:
        await self._pause(False)

    async def _pause(self, is_paused: bool) -> None:
        self.coordinator.file.memory.is_paused = is_paused
        await self.coordinator.follow_the_user()
