"""The picture of the plan, as an entity that Home Assistant's own cards can show."""

from datetime import datetime

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import FlatwattEntry, PlanCoordinator
from .entity import FlatwattEntity
from .picture import draw_plan

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: FlatwattEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    add_entities([PlanImage(entry.runtime_data)])


class PlanImage(FlatwattEntity, ImageEntity):
    _attr_content_type = "image/svg+xml"

    def __init__(self, planner: PlanCoordinator) -> None:
        FlatwattEntity.__init__(self, planner, "picture")
        ImageEntity.__init__(self, planner.hass)

    @property
    def image_last_updated(self) -> datetime | None:
        return plan.intervals[0].start if (plan := self.coordinator.data) else None

    async def async_image(self) -> bytes:
        plan, now = self.coordinator.data, dt_util.utcnow()
        coming = [each for each in plan.intervals if each.end > now] if plan else []
        return draw_plan(coming, self.coordinator.home).encode()
