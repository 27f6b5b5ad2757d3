"""When to plan, and what holds when planning fails."""

import asyncio
from datetime import datetime, timedelta
from typing import Any, TypeAlias

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import (
    async_track_state_change_event,
    async_track_time_interval,
    async_track_utc_time_change,
)
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .client import Client
from .const import DOMAIN, LOGGER
from .forcing import Forced
from .home import ConfiguredHome
from .memory import MemoryFile
from .plan import ReceivedPlan
from .problems import ShownProblem
from .sources.readings import finite
from .steering import Steering

FlatwattEntry: TypeAlias = ConfigEntry["PlanCoordinator"]
NOTICE = "planning"
NOTICE_AFTER = timedelta(hours=1)
RECONNECT_AFTER = timedelta(minutes=2)
# The entities change when planning ends, so a source that hangs must not keep the mode as it is.
GATHERING_SECONDS = 120
# Between plans: how often the car's current is checked, and whether a forced time is over.
TICK = timedelta(seconds=10)
# Tells the live entities that a reading has changed.
LIVE_SIGNAL = f"{DOMAIN}_live"


class PlanCoordinator(DataUpdateCoordinator[ReceivedPlan | None]):
    """No update fails, since the entities must stay available: a failure keeps the last plan."""

    config_entry: FlatwattEntry

    def __init__(self, hass: HomeAssistant, entry: FlatwattEntry, file: MemoryFile) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=DOMAIN)
        self.file, self._client = file, Client(hass, entry.data)
        self.home = ConfiguredHome(hass, self._client, entry.options, file.memory)
        self.steering = Steering(self.home)
        self.request: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.problem: str | None = None
        self._planned_under: Forced | None = None

    async def start(self) -> None:
        self.steering.take(None, False, dt_util.utcnow())
        self.config_entry.async_on_unload(lambda: ir.async_delete_issue(self.hass, DOMAIN, NOTICE))
        if self.hass.state is CoreState.running:
            await self._begin()
        else:  # The sensors' own integrations may still be loading.
            self.config_entry.async_on_unload(async_at_started(self.hass, self._begin))

    async def follow_the_user(self) -> None:
        """After a change to the memory. It takes effect at once, also without the service."""
        self.async_update_listeners()
        await self.file.save()
        await self.async_request_refresh()

    @callback
    def async_update_listeners(self) -> None:
        self.steering.take(self.data, self.problem is not None, dt_util.utcnow())
        super().async_update_listeners()

    async def _begin(self, _: object = None) -> None:
        hass, home = self.hass, self.home
        self._feeds = [tariff.feed for tariff in home.tariffs.values() if tariff.feed]
        listing = {entity for feed in self._feeds for entity in feed.listing_entities()}
        of_the_car = home.car.entity_ids if home.car else []
        for cancel in (
            async_track_utc_time_change(hass, self._on_quarter, minute="/15", second=0),
            async_track_time_interval(hass, self._on_tick, TICK, cancel_on_shutdown=True),
            async_track_state_change_event(hass, listing, self._on_prices),
            async_track_state_change_event(hass, home.live_entities, self._on_reading),
            async_track_state_change_event(hass, of_the_car, self._on_car),
            hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self.file.save),
        ):
            self.config_entry.async_on_unload(cancel)
        await self.async_refresh()

    async def _on_quarter(self, _: datetime) -> None:
        await self.async_refresh()

    @callback
    def _on_tick(self, _: datetime) -> None:
        now, memory = dt_util.utcnow(), self.file.memory
        if 0 < memory.forced_until <= now.timestamp():
            memory.forced_until = 0.0
            self.config_entry.async_create_task(self.hass, self.follow_the_user())
        if self.home.car:
            self._on_car()
            self.steering.steer_car(now, is_news=False)
            async_dispatcher_send(self.hass, LIVE_SIGNAL)

    @callback
    def _on_prices(self, _: object) -> None:
        if any(feed.has_news() for feed in self._feeds):
            self._plan_soon()

    @callback
    def _on_reading(self, event: Event[EventStateChangedData]) -> None:
        states = event.data["old_state"], event.data["new_state"]
        old, new = (finite(state.state) if state else None for state in states)
        if self.problem and old is None and new is not None:
            self._plan_soon()
        async_dispatcher_send(self.hass, LIVE_SIGNAL)

    @callback
    def _on_car(self, _: object = None) -> None:
        if self._observe_car(dt_util.utcnow()):
            self._plan_soon()

    def _observe_car(self, now: datetime) -> bool:
        car, charging = self.home.car, self.steering.charging
        return bool(car and charging and car.observe(now, charging.power))

    def _plan_soon(self) -> None:
        self.config_entry.async_create_task(self.hass, self.async_request_refresh())

    async def _async_update_data(self) -> ReceivedPlan | None:
        now, entry = dt_util.utcnow(), self.config_entry
        forced = self.home.forced(now)
        try:
            self._observe_car(now)
            async with asyncio.timeout(GATHERING_SECONDS):
                self.request, doubts = await self.home.request(now)
            plan = await self._client.plan(self.request)
        except ShownProblem as problem:
            return await self._carry_on(problem, now)
        except Exception as error:
            LOGGER.exception("Planning failed unexpectedly")
            return await self._carry_on(ShownProblem("unexpected", cause=type(error).__name__), now)
        finally:
            await self.file.save()
        warnings = list(dict.fromkeys([await doubt.describe(self.hass) for doubt in doubts]))
        if self.problem:
            LOGGER.info("Planning works again")
            ir.async_delete_issue(self.hass, DOMAIN, NOTICE)
            for flow in entry.async_get_active_flows(self.hass, {SOURCE_REAUTH}):
                self.hass.config_entries.flow.async_abort(flow["flow_id"])
        self.problem, self.warnings, self.update_interval = None, warnings + plan.warnings, None
        self._planned_under = forced
        return plan

    async def _carry_on(self, problem: ShownProblem, now: datetime) -> ReceivedPlan | None:
        """With the last plan, unless that would go on with what the user has stopped forcing."""
        if (
            (forced := self._planned_under)
            and now < forced.until
            and forced != self.home.forced(now)
        ):
            self.data = None
        await self._report(problem, now)
        return self.data

    async def _report(self, problem: ShownProblem, now: datetime) -> None:
        text = await problem.describe(self.hass)
        if text != self.problem:
            LOGGER.warning("No new plan: %s", text)
        self.problem = text
        self.update_interval = RECONNECT_AFTER if problem.key == "cannot_connect" else None
        if problem.key == "invalid_auth":
            self.config_entry.async_start_reauth(self.hass)
        if self.data is None or self.data.at(now) is None:
            key, severity = "no_plan", ir.IssueSeverity.ERROR
        elif now - self.data.intervals[0].start >= NOTICE_AFTER:
            key, severity = "old_plan", ir.IssueSeverity.WARNING
        else:
            return
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            NOTICE,
            is_fixable=False,
            severity=severity,
            translation_key=key,
            translation_placeholders={"problem": text},
        )
