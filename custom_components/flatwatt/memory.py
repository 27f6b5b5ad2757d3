"""What must outlast a restart, apart from the options."""

from dataclasses import asdict, dataclass
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from .const import DOMAIN


@dataclass
class LastingMemory:
    """These names are stored, so renaming needs a migration. Times are Unix time."""

    is_paused: bool = False
    forced_mode: str | None = None
    forced_level: float | None = None
    """In percent: the target of the forced mode, or else a reserve."""
    forced_until: float = 0.0

    car_target: float = 80.0
    car_departure: str = "07:00:00"
    car_is_plugged: bool = False
    car_soc: float | None = None
    car_drawn: float = 0.0
    """In kWh, since the car was plugged in or last reported another charge."""

    peak: float = 0.0
    peak_basis: str = ""
    """The month, the meter and the minutes for which `peak` holds."""


class MemoryFile:
    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store = Store[dict[str, Any]](hass, 1, f"{DOMAIN}.{entry_id}")
        self.memory = LastingMemory()
        self._saved = asdict(self.memory)

    async def load(self) -> None:
        self.memory = LastingMemory(**await self._store.async_load() or {})
        self._saved = asdict(self.memory)

    async def save(self, _: object = None) -> None:
        """Only after a change, as many homes run from an SD card."""
        if (present := asdict(self.memory)) != self._saved:
            self._saved = present
            await self._store.async_save(present)

    async def remove(self) -> None:
        await self._store.async_remove()
