"""A home inside Home Assistant: its sensors, its past and its clock."""

from datetime import datetime, timedelta

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.home_assistant.service import KEY

WATTS = {"unit_of_measurement": "W", "device_class": "power", "state_class": "measurement"}
KILOWATTS = WATTS | {"unit_of_measurement": "kW"}
COUNTER = {"unit_of_measurement": "Wh", "device_class": "energy", "state_class": "total_increasing"}
PERCENT = {"unit_of_measurement": "%"}
ATTRIBUTES = {"soc": PERCENT, "load": WATTS, "pv": KILOWATTS}
ATTRIBUTES |= {"car": PERCENT, "wallbox": WATTS, "grid": WATTS}
BATTERY = {
    "soc": "sensor.soc",
    "capacity": 10,
    "charge_power": 4,
    "discharge_power": 5,
    "reserve": 10,
    "round_trip_efficiency": 90.25,
    "grid_charging": True,
    "grid_discharging": False,
}
CAR = {
    "plugged": "binary_sensor.plug",
    "soc": "sensor.car",
    "capacity": 54,  # So each percent takes 0.6 kWh at the wallbox.
    "meter": "sensor.wallbox",
    "is_in_load": True,
    "power": 11,
    "phases": "3",
    "least_current": 6,
    "voltage": 230,
}
SENSORS = {"load": ["sensor.load"], "pv": ["sensor.pv"]}
CHEAP_NIGHTS = {"fixed": 0.4, "periods": [{"from": "02:00:00", "to": "05:00:00", "price": 0.1}]}
OPTIONS = {
    "battery": BATTERY,
    "sensors": SENSORS,
    "grid": {"curtail": False, "peak_minutes": "15"},
    "buy_price": CHEAP_NIGHTS,
    "sell_price": {"fixed": 0.05},
}


def usual_load(time):
    """In kW."""
    return 1.5 if 17 <= dt_util.as_local(time).hour < 21 else 0.4


def usual_pv(time):
    """In kW, on a dull winter's day."""
    return max(0, 0.8 - 0.2 * abs(dt_util.as_local(time).hour - 12))


def by_time(series):
    """A series of the request, by datetime."""
    return {datetime.fromisoformat(stamp): value for stamp, value in series.items()}


def at(text):
    return dt_util.as_utc(datetime.fromisoformat(text))


class House:
    def __init__(self, hass, clock, service):
        self.hass, self.clock, self.service = hass, clock, service
        self.entry = None
        self.measure(soc=50, load=400, pv=0, car=30, wallbox=0, grid=400)
        self.plug(False)

    def plug(self, is_in):
        self.hass.states.async_set("binary_sensor.plug", "on" if is_in else "off")

    def measure(self, **readings):
        for name, value in readings.items():
            self.hass.states.async_set(f"sensor.{name}", value, ATTRIBUTES[name])

    async def record_past(self, days=3):
        last = dt_util.utcnow().replace(minute=0, second=0)
        hours = [last - timedelta(hours=ago) for ago in range(24 * days, 0, -1)]
        await self.import_means("sensor.load", "W", {t: 1000 * usual_load(t) for t in hours})
        await self.import_means("sensor.pv", "kW", {t: usual_pv(t) for t in hours})

    async def import_means(self, entity_id, unit, means):
        metadata = {
            "statistic_id": entity_id,
            "source": "recorder",
            "name": None,
            "unit_of_measurement": unit,
            "unit_class": "power",
            "mean_type": StatisticMeanType.ARITHMETIC,
            "has_sum": False,
        }
        rows = [{"start": start, "mean": mean} for start, mean in means.items()]
        async_import_statistics(self.hass, metadata, rows)
        await async_wait_recording_done(self.hass)

    async def install(self, service=None, **options):
        data = {"url": (service or self.service).url, "api_key": KEY}
        options = {step: form for step, form in (OPTIONS | options).items() if form is not None}
        self.entry = MockConfigEntry(domain="flatwatt", version=2, data=data, options=options)
        self.entry.add_to_hass(self.hass)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.wait(seconds=0)  # The clock stands on a quarter, whose timer is then due.

    async def restart(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)
        await self.settle()

    async def call(self, action, **data):
        await self.hass.services.async_call(*action.split("."), data, blocking=True)
        await self.settle()

    async def settle(self):
        await self.hass.async_block_till_done(wait_background_tasks=True)

    async def wait(self, **duration):
        await self.settle()
        self.clock.tick(timedelta(**duration))
        async_fire_time_changed(self.hass)
        await self.settle()

    @property
    def request(self):
        """The last one made."""
        return self.entry.runtime_data.request

    @property
    def notice(self):
        return ir.async_get(self.hass).async_get_issue("flatwatt", "planning")

    def state(self, key):
        return self.hass.states.get(f"sensor.flatwatt_{key}").state

    def attribute(self, key, name):
        return self.hass.states.get(f"sensor.flatwatt_{key}").attributes[name]

    def planned(self, name):
        """One column of the plan, by the start of each interval."""
        return {at(each["start"]): each[name] for each in self.attribute("plan", "intervals")}
