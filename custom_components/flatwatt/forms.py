"""The forms' fields. Their names are stored in the config entry, so renaming needs a migration."""

from calendar import day_name, month_name
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from homeassistant.const import CONF_API_KEY, CONF_URL, WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector
from homeassistant.helpers.selector import NumberSelector, NumberSelectorConfig, NumberSelectorMode

from .sources.solar import forecast_providers

# Newer versions of Home Assistant validate with probatio, and serve it under the old name too.
if TYPE_CHECKING:
    import probatio as vol
else:
    import voluptuous as vol

NO_FIELDS = vol.Schema({})


def _number(unit: str, low: float | None = None, high: float | None = None) -> NumberSelector:
    config = NumberSelectorConfig(mode=NumberSelectorMode.BOX, step="any")
    if unit:
        config["unit_of_measurement"] = unit
    if low is not None:
        config["min"] = low
    if high is not None:
        config["max"] = high
    return NumberSelector(config)


def _choice(options: list[str], name: str) -> selector.SelectSelector:
    return selector.SelectSelector({"options": options, "translation_key": name})


def _some_of(labels: Iterable[tuple[object, str]]) -> selector.SelectSelector:
    """Within a row of a list, Home Assistant does not translate the options."""
    options = [selector.SelectOptionDict(value=str(key), label=label) for key, label in labels]
    return selector.SelectSelector({"options": options, "multiple": True})


def _entity(*domains: str, multiple: bool = False) -> selector.EntitySelector:
    """By domain alone, as a template helper often has no device class."""
    return selector.EntitySelector({"domain": list(domains), "multiple": multiple})


def service_form() -> vol.Schema:
    secret = selector.TextSelector({"type": selector.TextSelectorType.PASSWORD})
    return vol.Schema(
        {vol.Required(CONF_URL): selector.TextSelector(), vol.Optional(CONF_API_KEY): secret}
    )


def devices_form() -> vol.Schema:
    devices = _choice(["battery", "car", "battery_and_car"], "devices")
    return vol.Schema({vol.Required("devices", default="battery"): devices})


def battery_form(hass: HomeAssistant) -> vol.Schema:
    """The upper limits catch a figure in W or Wh."""
    return vol.Schema(
        {
            vol.Required("soc"): _entity("sensor", "number"),
            vol.Required("capacity"): _number("kWh", 0, 999),
            vol.Required("charge_power"): _number("kW", 0, 499),
            vol.Required("discharge_power"): _number("kW", 0, 499),
            vol.Required("reserve", default=10): _number("%", 0, 100),
            vol.Required("round_trip_efficiency", default=90): _number("%", 30, 100),
            vol.Required("grid_charging", default=True): selector.BooleanSelector(),
            vol.Required("grid_discharging", default=False): selector.BooleanSelector(),
            vol.Optional("wear_cost"): _number(f"{hass.config.currency}/kWh", 0),
            vol.Optional("inverter_limit"): _number("kW", 0.1, 499),
        }
    )


def car_form() -> vol.Schema:
    return vol.Schema(
        {
            vol.Required("plugged"): _entity("binary_sensor", "input_boolean", "switch"),
            vol.Optional("soc"): _entity("sensor", "number"),
            vol.Optional("capacity"): _number("kWh", 0, 999),
            vol.Optional("energy"): _number("kWh", 0, 999),
            vol.Required("meter"): _entity("sensor"),
            vol.Required("is_in_load", default=True): selector.BooleanSelector(),
            vol.Required("power", default=11): _number("kW", 0, 499),
            vol.Required("phases", default="3"): _choice(["1", "2", "3"], "phases"),
            vol.Required("least_current", default=6): _number("A", 1, 99),
            vol.Required("voltage", default=230): _number("V", 100, 280),
            vol.Optional("target"): _entity("number", "input_number", "sensor"),
            vol.Optional("departure"): _entity("time", "datetime", "input_datetime", "sensor"),
        }
    )


def grid_form(hass: HomeAssistant) -> vol.Schema:
    return vol.Schema(
        {
            vol.Optional("import_limit"): _number("kW", 0, 999),
            vol.Optional("export_limit"): _number("kW", 0, 999),
            vol.Required("curtail", default=False): selector.BooleanSelector(),
            vol.Optional("peak_price"): _number(f"{hass.config.currency}/kW", 0),
            vol.Optional("peak_meter"): _entity("sensor"),
            vol.Required("peak_minutes", default="15"): _choice(["15", "30", "60"], "minutes"),
        }
    )


def sensors_form(hass: HomeAssistant, chosen_forecasts: list[str]) -> vol.Schema:
    meters = _entity("sensor", multiple=True)
    fields: dict[vol.Marker, object] = {vol.Required("load"): meters, vol.Optional("pv"): meters}
    # A provider that is away for now stays chosen.
    chosen = filter(None, map(hass.config_entries.async_get_entry, chosen_forecasts))
    providers = {entry.entry_id: entry for entry in chosen} | forecast_providers(hass)
    options = [
        selector.SelectOptionDict(value=entry_id, label=f"{entry.title} ({entry.domain})")
        for entry_id, entry in providers.items()
    ]
    if options:
        fields[vol.Optional("solar_forecast")] = selector.SelectSelector(
            {"options": options, "multiple": True}
        )
    return vol.Schema(fields)


def price_form(hass: HomeAssistant) -> vol.Schema:
    price = _number(f"{hass.config.currency}/kWh")
    columns: dict[str, selector.Selector[Any]] = {
        "price": price,
        "from": selector.TimeSelector(),
        "to": selector.TimeSelector(),
        "days": _some_of(zip(WEEKDAYS, day_name, strict=True)),
        "months": _some_of(enumerate(month_name[1:], 1)),
    }
    periods = selector.ObjectSelector(
        {
            "fields": {
                name: {"selector": column.serialize()["selector"], "required": name == "price"}
                for name, column in columns.items()
            },
            "multiple": True,
            "translation_key": "periods",
        }
    )
    return vol.Schema(
        {
            vol.Optional("entity"): _entity("sensor", "event"),
            vol.Optional("factor"): _number("", 0),
            vol.Optional("fixed"): price,
            vol.Optional("periods"): periods,
            vol.Optional("tax"): _number("%", 0, 100),
        }
    )
