"""Let a flatwatt service plan a home battery and a car. This is a client: it solves nothing."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .actions import register_actions
from .const import DOMAIN
from .coordinator import FlatwattEntry, PlanCoordinator
from .memory import MemoryFile
from .migration import options_of_version_2

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [Platform.IMAGE, Platform.NUMBER, Platform.SENSOR, Platform.SWITCH, Platform.TIME]


async def async_setup(hass: HomeAssistant, _: ConfigType) -> bool:
    register_actions(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: FlatwattEntry) -> bool:
    """This succeeds without the service too, so that the mode can say `self_consume`."""
    await (file := MemoryFile(hass, entry.entry_id)).load()
    entry.runtime_data = PlanCoordinator(hass, entry, file)
    await entry.runtime_data.start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: FlatwattEntry) -> bool:
    await entry.runtime_data.file.save()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: FlatwattEntry) -> None:
    await MemoryFile(hass, entry.entry_id).remove()


async def async_migrate_entry(hass: HomeAssistant, entry: FlatwattEntry) -> bool:
    if entry.version == 1:
        options = options_of_version_2(entry.options)
        hass.config_entries.async_update_entry(entry, options=options, version=2, minor_version=1)
    return entry.version == 2
