"""Price integrations. Those in Home Assistant run their own code, with only the cloud replaced."""

from datetime import datetime, timedelta
from itertools import pairwise
from types import SimpleNamespace
from unittest.mock import AsyncMock, MagicMock
from zoneinfo import ZoneInfo

from homeassistant.components.tibber.sensor import TibberSensorElPrice
from homeassistant.components.tibber.services import async_setup_services
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pynordpool import NordPoolError
from pytest_homeassistant_custom_component.common import MockConfigEntry, MockEntityPlatform
from tibber import TibberHome

MARKET = ZoneInfo("Europe/Oslo")


def spot(time):
    """Per kWh. No two quarters of a week have the same price."""
    return round(0.05 + time.timestamp() // 900 % 672 / 10_000, 4)


def slots(day, minutes=15, zone=None):
    """The starts and ends within a local day, of which a clock change makes more or fewer."""
    midnight = datetime.combine(day, datetime.min.time(), zone or dt_util.get_default_time_zone())
    start, end = dt_util.as_utc(midnight), dt_util.as_utc(midnight + timedelta(days=1))
    step = timedelta(minutes=minutes)
    edges = [dt_util.as_local(start + i * step) for i in range((end - start) // step + 1)]
    return list(pairwise(edges))


def days_published():
    now = dt_util.now(MARKET)
    return [now.date() + timedelta(days=ahead) for ahead in range(-1, 2 if now.hour >= 13 else 1)]


class NordPoolCloud:
    """Stands for `NordPoolClient._get`."""

    def __init__(self):
        self.calls, self.is_down = 0, False

    async def __call__(self, path, params):
        self.calls += 1
        if self.is_down:
            raise NordPoolError
        day = datetime.fromisoformat(params["date"]).date()
        if day not in days_published():
            return None
        areas = params["deliveryArea"].split(",")
        return {
            "deliveryDateCET": params["date"],
            "updatedAt": "2026-01-01T12:00:00Z",
            "currency": params["currency"],
            "exchangeRate": 1,
            "areaStates": [{"state": "Final", "areas": areas}],
            "areaAverages": [{"areaCode": area, "price": 80} for area in areas],
            "blockPriceAggregates": [],
            "multiAreaEntries": [
                {
                    "deliveryStart": dt_util.as_utc(start).isoformat(),
                    "deliveryEnd": dt_util.as_utc(end).isoformat(),
                    "entryPerArea": {a: 1000 * spot(start) if a == "FI" else 999 for a in areas},
                }
                for start, end in slots(day, zone=MARKET)
            ],
        }


async def add_tibber(hass, nicknames):
    """Tibber's own action and price sensors. The last home has the prices of `spot`."""
    entry = MockConfigEntry(domain="tibber")
    entry.add_to_hass(hass)
    homes, shown = [], {}
    for number, nickname in enumerate(nicknames):
        home = TibberHome(f"home-{number}", MagicMock())
        home.info = {"viewer": {"home": {"appNickname": nickname, "address": {"address1": "Road"}}}}
        home.price_total = {
            start.isoformat(timespec="milliseconds"): spot(start)
            if nickname == nicknames[-1]
            else 9
            for day in days_published()[1:]
            for start, _ in slots(day)
        }
        figures = "max_price avg_price min_price off_peak_1 peak off_peak_2 current_price"
        shown[home.home_id] = dict.fromkeys(figures.split(), 0.1) | {
            "app_nickname": nickname,
            "price_unit": "EUR/kWh",
            "grid_company": None,
            "estimated_annual_consumption": None,
        }
        homes.append(home)
    client = SimpleNamespace(get_homes=lambda only_active: homes)
    entry.runtime_data = SimpleNamespace(async_get_client=AsyncMock(return_value=client))
    async_setup_services(hass)
    sensors = [TibberSensorElPrice(MagicMock(data=shown), home) for home in homes]
    platform = MockEntityPlatform(hass, domain="sensor", platform_name="tibber")
    platform.config_entry = entry
    await platform.async_add_entities(sensors)
    return sensors[-1].entity_id


def publish_custom_nord_pool(hass, unit="EUR/kWh", factor=1, tomorrow=False):
    """As in `_add_raw` of sensor.py in custom-components/nordpool. Early on, tomorrow has None."""
    entity = er.async_get(hass).async_get_or_create("sensor", "nordpool", "nordpool_kwh_nl_eur")
    today = dt_util.now().date()
    attributes = {"unit_of_measurement": unit, "today": [1] * 96, "tomorrow_valid": tomorrow}
    for name, ahead, known in (("raw_today", 0, True), ("raw_tomorrow", 1, tomorrow)):
        attributes[name] = [
            {"start": start, "end": end, "value": factor * spot(start) if known else None}
            for start, end in slots(today + timedelta(days=ahead))
        ]
    hass.states.async_set(entity.entity_id, factor * spot(dt_util.utcnow()), attributes)
    return entity.entity_id


def publish_octopus(hass, entry, meter, factor=1, tomorrow=False):
    """As in electricity/rates_*_day.py and `private_rates_to_public_rates` of
    BottlecapDave/HomeAssistant-OctopusEnergy: one device per meter, and pounds per half hour."""
    device = dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={("octopus_energy", f"electricity_{meter}")}
    )

    def publish_on_meter(domain, name, state, attributes):
        unique_id = f"octopus_energy_electricity_{meter}_{name}"
        entity = er.async_get(hass).async_get_or_create(
            domain, "octopus_energy", unique_id, config_entry=entry, device_id=device.id
        )
        hass.states.async_set(entity.entity_id, state, attributes)
        return entity.entity_id

    for name, ahead in (("previous", -1), ("current", 0), ("next", 1)):
        rates = [
            {"start": start, "end": end, "value_inc_vat": factor * spot(start), "is_capped": False}
            for start, end in slots(dt_util.now().date() + timedelta(days=ahead), 30)
            if ahead < 1 or tomorrow
        ]
        publish_on_meter(
            "event", f"{name}_day_rates", "2026-01-13T23:00:00+00:00", {"rates": rates}
        )
    return publish_on_meter("sensor", "current_rate", 0.2, {"unit_of_measurement": "GBP/kWh"})


def publish(hass, entry, unique_id, unit, **attributes):
    entity = er.async_get(hass).async_get_or_create(
        "sensor", entry.domain, unique_id, config_entry=entry
    )
    hass.states.async_set(entity.entity_id, 0.1, attributes | {"unit_of_measurement": unit})
    return entity.entity_id


def add_entry(hass, domain):
    (entry := MockConfigEntry(domain=domain)).add_to_hass(hass)
    return entry


def publish_frank_energie(hass):
    """As in sensor.py of bajansen/home-assistant-frank_energie, with `PriceData.asdict`."""
    prices = [
        {"from": dt_util.as_utc(start), "till": dt_util.as_utc(end), "price": spot(start)}
        for start, end in slots(dt_util.now().date(), 60)
    ]
    return publish(hass, add_entry(hass, "frank_energie"), "elec_markup", "€/kWh", prices=prices)


def publish_entso_e(hass):
    """As in sensor.py of JaccoR/hass-entso-e: the current price, and the average with the lists."""
    entry = add_entry(hass, "entsoe")
    today = [
        {"time": str(time), "price": spot(time)} for time, _ in slots(dt_util.now().date(), 60)
    ]
    lists = {"prices_today": today, "prices_tomorrow": [], "prices": today}
    current = publish(hass, entry, "entsoe.current_price", "€/kWh")
    return current, publish(hass, entry, "entsoe.avg_price", "€/kWh", **lists)


def publish_amber(hass):
    """As in Home Assistant's amberelectric/sensor.py. Each start is a second late."""
    entry, now, entities = add_entry(hass, "amberelectric"), dt_util.utcnow(), {}
    for channel, name, factor in (("general", "general", 1), ("feed_in", "feedIn", 0.5)):
        present, *coming = [
            {
                "duration": 30,
                "date": start.date().isoformat(),
                "nem_date": end.isoformat(),
                "per_kwh": factor * spot(start),
                "spot_per_kwh": 0.01,
                "start_time": dt_util.as_utc(start + timedelta(seconds=1)).isoformat(),
                "end_time": dt_util.as_utc(end).isoformat(),
                "renewables": 45,
                "spike_status": "none",
            }
            for start, end in slots(dt_util.now().date(), 30)
            if end > now
        ]
        present |= {"estimate": True, "channel_type": name}
        coming = [each | {"descriptor": "low", "range_min": 0, "range_max": 1} for each in coming]
        entities[channel] = (
            publish(hass, entry, f"01-current-{channel}", "$/kWh", **present),
            publish(hass, entry, f"01-forecasts-{channel}", "$/kWh", forecasts=coming),
        )
    return entities
