"""What a bug report needs. It has no key, and no history, which shows when people are at home."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_API_KEY
from homeassistant.core import HomeAssistant
from homeassistant.helpers.json import json_bytes
from homeassistant.util.json import json_loads

from .coordinator import FlatwattEntry


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: FlatwattEntry
) -> dict[str, Any]:
    planner = entry.runtime_data
    history = planner.request.get("history", {})
    return {
        "service": async_redact_data(entry.data, {CONF_API_KEY}),
        "options": dict(entry.options),
        "memory": asdict(planner.file.memory),
        "problem": planner.problem,
        "warnings": planner.warnings,
        "request": planner.request | {"history": {name: len(history[name]) for name in history}},
        "plan": json_loads(json_bytes(planner.data)),  # An absent bound becomes null.
    }
