"""A price per kWh: (an entity's price × factor + the fixed price or a period's) × (1 + tax)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..client import Client
from ..const import HORIZON
from ..problems import ShownProblem
from .currency import is_in_currency
from .price_feed import PriceFeed
from .readings import unit_of

MIDNIGHT = time()


@dataclass(frozen=True)
class PricePeriod:
    """With equal times it lasts all day. Without days or months it holds on all of them."""

    start: time
    end: time
    days: list[str]
    months: list[str]
    price: float

    def covers(self, day: date, clock: time) -> bool:
        if self.start < self.end:
            is_within = self.start <= clock < self.end
        else:
            is_within = not self.end <= clock < self.start
        is_on_day = not self.days or WEEKDAYS[day.weekday()] in self.days
        return is_within and is_on_day and (not self.months or str(day.month) in self.months)


class EnteredTariff:
    def __init__(self, hass: HomeAssistant, client: Client, options: Mapping[str, Any]) -> None:
        self._hass = hass
        self.feed = PriceFeed(hass, client, options["entity"]) if "entity" in options else None
        self._factor: float | None = options.get("factor")
        self._fixed: float = options.get("fixed", 0.0)
        self._periods = [_read_period(row) for row in options.get("periods", [])]
        self._with_tax: float = 1 + options.get("tax", 0.0) / 100

    def check_currency(self) -> None:
        """A factor may be an exchange rate."""
        state = self.feed and self._hass.states.get(self.feed.entity_id)
        currency = self._hass.config.currency
        if state and self._factor is None and not is_in_currency(unit_of(state), currency):
            details = {"entity": state.entity_id, "unit": unit_of(state), "currency": currency}
            raise ShownProblem("other_currency", **details)

    async def read(self, now: datetime) -> dict[str, Any]:
        """A series for the service. If an entity's prices end early, it repeats their last day."""
        series = await self.feed.read(now) if self.feed else {"series": 0.0}
        factor = 1.0 if self._factor is None else self._factor
        series = series | {"multiply": factor * self._with_tax, "add": self._fixed * self._with_tax}
        return series | ({"periods": periods} if (periods := self._surcharges(now)) else {})

    def _surcharges(self, now: datetime) -> list[dict[str, Any]]:
        """Of our periods the last one wins, but the service adds up. So these do not overlap."""
        edges = sorted({MIDNIGHT}.union(*((each.start, each.end) for each in self._periods)))
        today = dt_util.as_local(now).date()
        dates: dict[tuple[time, time, float], list[str]] = defaultdict(list)
        for day in (today + timedelta(days=ahead) for ahead in range(HORIZON.days + 2)):
            for start, end in zip(edges, [*edges[1:], MIDNIGHT], strict=True):
                prices = [each.price for each in self._periods if each.covers(day, start)]
                if prices:
                    dates[start, end, prices[-1] - self._fixed].append(day.isoformat())
        return [
            {"from": str(start), "to": str(end), "days": days, "add": extra * self._with_tax}
            for (start, end, extra), days in dates.items()
        ]


def _read_period(row: Mapping[str, Any]) -> PricePeriod:
    start, end = (dt_util.parse_time(row.get(name) or "") or MIDNIGHT for name in ("from", "to"))
    return PricePeriod(start, end, row.get("days", []), row.get("months", []), float(row["price"]))
