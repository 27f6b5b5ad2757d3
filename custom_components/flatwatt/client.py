"""Requests to the service."""

from collections.abc import Mapping
from datetime import datetime
from http import HTTPStatus
from typing import Any

import orjson
from aiohttp import ClientError, ClientTimeout
from homeassistant.const import CONF_API_KEY, CONF_URL
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.util.json import json_loads_object

from .plan import ReceivedPlan, read_plan
from .problems import ShownProblem

TIMEOUT = ClientTimeout(total=60, connect=10)
SMALLEST_REQUEST = {
    "start": "2026-01-01T00:00:00Z",
    "dt": "1min",
    "load": [0],
    "buy_price": 1,
    "capacity": 1,
    "power_min": -1,
    "power_max": 1,
    "soc_start": 0,
}


class Client:
    def __init__(self, hass: HomeAssistant, address: Mapping[str, str]) -> None:
        self._hass = hass
        self._url, self._key = address[CONF_URL], address.get(CONF_API_KEY)

    async def check(self) -> None:
        """/health needs no key and older services have it too, so only a plan proves both."""
        await self.plan(SMALLEST_REQUEST)

    async def plan(self, request: Mapping[str, Any]) -> ReceivedPlan:
        reply = await self._post("/v1/control", request)
        try:
            return read_plan(reply)
        except (LookupError, TypeError, ValueError) as error:
            raise ShownProblem("not_flatwatt", url=self._url, status=HTTPStatus.OK.value) from error

    async def why_no_price(self, prices: object, time: datetime) -> str | None:
        """Only the service reads feeds. A schedule, unlike control, repeats no earlier day."""
        start = time.replace(second=0, microsecond=0).isoformat()
        question = {"start": start, "timezone": self._hass.config.time_zone, "buy_price": prices}
        try:
            await self._post("/v1/schedule", SMALLEST_REQUEST | question)
        except ShownProblem as problem:
            if problem.key != "refused":
                raise
            return problem.details["detail"]
        return None

    async def _post(self, route: str, request: Mapping[str, Any]) -> dict[str, Any]:
        url, headers = self._url, {"Content-Type": "application/json"}
        try:
            async with async_get_clientsession(self._hass).post(
                url + route,
                # Other integrations' attributes may hold any type, such as Decimal.
                data=orjson.dumps(request, default=str, option=orjson.OPT_NON_STR_KEYS),
                headers=headers | ({"Authorization": f"Bearer {self._key}"} if self._key else {}),
                timeout=TIMEOUT,
                allow_redirects=False,
            ) as response:
                status, body = response.status, await response.read()
        except (ClientError, TimeoutError) as error:
            # The text of some errors repeats the request's headers, and so the key.
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise ShownProblem("cannot_connect", url=url, cause=cause) from error
        if status == HTTPStatus.UNAUTHORIZED:
            raise ShownProblem("invalid_auth")
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            raise ShownProblem("cannot_connect", url=url, cause=f"HTTP {status}")
        try:
            reply = json_loads_object(body)
        except ValueError as error:
            raise ShownProblem("not_flatwatt", url=url, status=status) from error
        if status == HTTPStatus.OK:
            return reply
        is_refusal = status in (
            HTTPStatus.UNPROCESSABLE_ENTITY,
            HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        )
        if is_refusal and "detail" in reply:
            raise ShownProblem("refused", detail=reply["detail"])
        raise ShownProblem("not_flatwatt", url=url, status=status)
