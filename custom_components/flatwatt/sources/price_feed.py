"""Where an entity's prices are: in its attributes, in its siblings', or in an action's response.

This only finds the lists. The service reads them.
"""

import asyncio
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..client import Client
from ..problems import ShownProblem
from .readings import state_of, unit_of

# An action may call the supplier's servers, which have nothing new before noon.
ASK_WITHIN = timedelta(hours=12)
ACTION_SECONDS = 30
NORD_POOL_ZONE = "Europe/Oslo"
OCTOPUS_LISTS = ("_current_day_rates", "_next_day_rates")
# Beside one of these, a sensor's other lists are something else, such as its cheapest hours.
LISTS = ("raw_today", "raw_tomorrow", "prices_today", "prices_tomorrow", "prices", "rates", "data")


class PriceFeed:
    """It keeps the last good lists, since published prices outlast an outage of their source."""

    def __init__(self, hass: HomeAssistant, client: Client, entity_id: str) -> None:
        self._hass, self._client, self.entity_id = hass, client, entity_id
        self._known: dict[str, Any] | None = None
        self._last_listed: dict[str, Any] = {}

    @property
    def _registered(self) -> er.RegistryEntry | None:
        return er.async_get(self._hass).async_get(self.entity_id)

    def listing_entities(self) -> list[str]:
        """Those whose attributes may hold the prices."""
        match self._registered:
            case er.RegistryEntry(platform="octopus_energy", device_id=str(device)):
                siblings = er.async_entries_for_device(er.async_get(self._hass), device)
                return [
                    each.entity_id for each in siblings if each.unique_id.endswith(OCTOPUS_LISTS)
                ]
            case er.RegistryEntry(platform="amberelectric", unique_id=unique_id):
                channel = unique_id.rpartition("-")[2]
                both = (f"-current-{channel}", f"-forecasts-{channel}")
                return [
                    each.entity_id for each in self._siblings() if each.unique_id.endswith(both)
                ]
        return [self.entity_id]

    def has_news(self) -> bool:
        return self._listed() not in ({}, self._last_listed)

    async def read(self, now: datetime) -> dict[str, Any]:
        """A series for the service, which has a price for the present."""
        if self._is_behind_an_action() and await self._known_at(now + ASK_WITHIN):
            assert self._known
            return self._known
        try:
            lists, unit = await self._find(now)
            found = {"series": lists, "unit": unit, "gaps": "hold"}
            if detail := await self._client.why_no_price(found, now):
                raise ShownProblem("unread_prices", entity=self.entity_id, detail=detail)
        except ShownProblem:
            if not await self._known_at(now):
                raise
        else:
            self._known = found
        assert self._known
        return self._known

    async def _known_at(self, time: datetime) -> bool:
        return self._known is not None and not await self._client.why_no_price(self._known, time)

    def _is_behind_an_action(self) -> bool:
        platform = self._registered and self._registered.platform
        # The custom Nord Pool integration has the same name, but not this action.
        has_action = self._hass.services.has_service("nordpool", "get_prices_for_date")
        return platform == "tibber" or (platform == "nordpool" and has_action)

    async def _find(self, now: datetime) -> tuple[object, str]:
        """The lists and their unit."""
        state, entity = state_of(self._hass, self.entity_id), self._registered
        if entity and self._is_behind_an_action():
            if entity.platform == "tibber":
                return await self._ask_tibber(state, now), "EUR/kWh"
            return await self._ask_nord_pool(entity, now), "EUR/MWh"
        self._last_listed = self._listed()
        if not self._last_listed:
            raise self._no_list(state)
        if state.domain == "event" or (entity and entity.platform == "octopus_energy"):
            return self._last_listed, "GBP/kWh"  # Octopus lists them in entities without a unit.
        if "/" not in unit_of(state):
            raise ShownProblem("not_a_price", entity=self.entity_id, unit=unit_of(state))
        return self._last_listed, unit_of(state).replace("./", "/")

    def _listed(self) -> dict[str, Any]:
        states = filter(None, map(self._hass.states.get, self.listing_entities()))
        return {state.entity_id: lists for state in states if (lists := _lists_in(state))}

    def _no_list(self, state: State) -> ShownProblem:
        """ENTSO-e, for one, lists its prices in the sensor of their average."""
        for other in filter(None, (self._hass.states.get(e.entity_id) for e in self._siblings())):
            if unit_of(other) == unit_of(state) and _lists_in(other):
                return ShownProblem(
                    "prices_elsewhere", entity=self.entity_id, other=other.entity_id
                )
        return ShownProblem("no_prices", entity=self.entity_id)

    def _siblings(self) -> list[er.RegistryEntry]:
        entry_id = self._registered.config_entry_id if self._registered else None
        return er.async_entries_for_config_entry(er.async_get(self._hass), entry_id or "")

    async def _ask_nord_pool(self, entity: er.RegistryEntry, now: datetime) -> list[Any]:
        """It answers per MWh, whatever its sensors show, and by the market's own calendar."""
        device = dr.async_get(self._hass).async_get(entity.device_id or "")
        if device is None:
            raise ShownProblem("no_prices", entity=self.entity_id)
        area, records = dict(device.identifiers)["nordpool"], []
        today = now.astimezone(await dt_util.async_get_time_zone(NORD_POOL_ZONE)).date()
        for day in (today, today + timedelta(days=1)):
            asked = {"config_entry": entity.config_entry_id, "date": day, "areas": area}
            try:
                records += (await self._call("nordpool", "get_prices_for_date", asked)).get(
                    area, []
                )
            except ShownProblem:
                if day == today:
                    raise
        return records

    async def _ask_tibber(self, state: State, now: datetime) -> object:
        """It answers per kWh, for every home of the account by its nickname."""
        start = dt_util.start_of_local_day(dt_util.as_local(now))
        asked = {"start": start.isoformat(), "end": (start + timedelta(days=2)).isoformat()}
        homes = (await self._call("tibber", "get_prices", asked)).get("prices", {})
        name = next(iter(homes)) if len(homes) == 1 else state.attributes.get("app_nickname")
        return homes.get(name, [])

    async def _call(self, domain: str, action: str, data: dict[str, Any]) -> dict[Any, Any]:
        try:
            async with asyncio.timeout(ACTION_SECONDS):
                response = await self._hass.services.async_call(
                    domain, action, data, blocking=True, return_response=True
                )
        except Exception as error:  # It runs another integration's code, which may raise anything.
            cause = str(error) or type(error).__name__
            raise ShownProblem("action_failed", action=f"{domain}.{action}", cause=cause) from error
        return response or {}


def _lists_in(state: State) -> dict[str, Any]:
    """Copies, since some integrations change their lists in place."""
    attributes = state.attributes
    if {"start_time", "per_kwh"} <= attributes.keys():  # Amber's forecasts leave out the present.
        return {"forecasts": [dict(attributes)]}
    lists = {
        name: dict(value) if isinstance(value, Mapping) else list(value)
        for name, value in attributes.items()
        if value and isinstance(value, Mapping | list | tuple) and name != "event_types"
    }
    return {name: lists[name] for name in LISTS if name in lists} or lists
