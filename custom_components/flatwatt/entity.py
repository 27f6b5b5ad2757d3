"""What the entities share."""

from collections.abc import Sequence

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import FlatwattEntry, PlanCoordinator


class FlatwattEntity(CoordinatorEntity[PlanCoordinator]):
    _attr_has_entity_name = True

    def __init__(self, planner: PlanCoordinator, key: str) -> None:
        super().__init__(planner)
        entry_id = planner.config_entry.entry_id
        # The same in every language, for the blueprints and the dashboard card.
        self.entity_id = f"{async_get_current_platform().domain}.{DOMAIN}_{key}"
        self._attr_translation_key = key
        self._attr_unique_id = f"{entry_id}_{key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry_id)}, name="flatwatt", entry_type=DeviceEntryType.SERVICE
        )


def offer_only(
    hass: HomeAssistant,
    entry: FlatwattEntry,
    add_entities: AddConfigEntryEntitiesCallback,
    entities: Sequence[FlatwattEntity],
) -> None:
    """The entities of a device that the user has removed would stay behind as unavailable."""
    registry, domain = er.async_get(hass), async_get_current_platform().domain
    wanted = {entity.unique_id for entity in entities}
    for each in er.async_entries_for_config_entry(registry, entry.entry_id):
        if each.domain == domain and each.unique_id not in wanted:
            registry.async_remove(each.entity_id)
    add_entities(entities)
