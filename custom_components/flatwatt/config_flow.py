"""Setting up, by hand or from the add-on, changing the options, and a new address or key.

The entry's data has the address and the key. Its options have each form's answers, by step.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from homeassistant.config_entries import (
    SOURCE_REAUTH,
    ConfigEntry,
    ConfigEntryBaseFlow,
    ConfigFlow,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.const import CONF_API_KEY, CONF_URL
from homeassistant.core import callback
from homeassistant.helpers.service_info.hassio import HassioServiceInfo
from homeassistant.util import dt as dt_util
from yarl import URL

from . import forms
from .car.needs import Car
from .client import Client
from .const import DOMAIN
from .grid import Grid
from .home import Sensors
from .memory import LastingMemory
from .problems import ShownProblem
from .sources.readings import state_of_charge
from .sources.tariff import EnteredTariff

if TYPE_CHECKING:
    from probatio import Schema

Answers: TypeAlias = dict[str, Any]
DEVICES = ["battery", "car"]
STEPS_OF_EVERY_HOME = ["sensors", "grid", "buy_price", "sell_price"]


class HomeSteps(ConfigEntryBaseFlow):
    """The forms that setting up and the options share."""

    async def async_step_battery(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._step("battery", forms.battery_form(self.hass), answers)

    async def async_step_car(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._step("car", forms.car_form(), answers)

    async def async_step_sensors(self, answers: Answers | None = None) -> ConfigFlowResult:
        chosen = self._saved("sensors").get("solar_forecast", [])
        return await self._step("sensors", forms.sensors_form(self.hass, chosen), answers)

    async def async_step_grid(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._step("grid", forms.grid_form(self.hass), answers)

    async def async_step_buy_price(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._step("buy_price", forms.price_form(self.hass), answers)

    async def async_step_sell_price(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._step("sell_price", forms.price_form(self.hass), answers)

    async def _step(self, step: str, form: "Schema", answers: Answers | None) -> ConfigFlowResult:
        if answers is None:
            return await self._show(step, form, self._saved(step))
        try:
            await self._check(step, answers)
        except ShownProblem as problem:
            return await self._show(step, form, answers, problem)
        return await self._accept(step, answers)

    async def _check(self, step: str, answers: Answers) -> None:
        if step == "battery":
            # The browser fills these in with their lowest value, which must not pass for an answer.
            if not all(answers[name] for name in ("capacity", "charge_power", "discharge_power")):
                raise ShownProblem("no_battery")
            state_of_charge(self.hass, answers["soc"])
        elif step == "car":
            Car(self.hass, answers, LastingMemory()).check()
        elif step == "sensors":
            Sensors(self.hass, answers).check()
        elif step == "grid":
            Grid(**answers).check(self.hass)
        else:
            if "factor" in answers and "entity" not in answers:
                raise ShownProblem("factor_without_entity")
            # With periods alone, power would be free at all other times.
            has_fixed = answers.get("fixed") or ("fixed" in answers and answers.get("periods"))
            if step == "buy_price" and not ("entity" in answers or has_fixed):
                raise ShownProblem("no_tariff")
            tariff = EnteredTariff(self.hass, self._client(), answers)
            await tariff.read(dt_util.utcnow())
            tariff.check_currency()

    async def _show(
        self,
        step: str,
        form: "Schema",
        values: Mapping[str, Any],
        problem: ShownProblem | None = None,
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(form, values),
            errors={"base": "problem"} if problem else None,
            description_placeholders={
                "problem": await problem.describe(self.hass) if problem else ""
            },
        )

    def _saved(self, step: str) -> Mapping[str, Any]:
        return {}

    def _client(self) -> Client:
        raise NotImplementedError

    async def _accept(self, step: str, answers: Answers) -> ConfigFlowResult:
        raise NotImplementedError


class FlatwattConfigFlow(HomeSteps, ConfigFlow, domain=DOMAIN):
    VERSION = 2
    MINOR_VERSION = 1

    def __init__(self) -> None:
        self._service: Answers = {}
        self._options: dict[str, Answers] = {}
        self._steps: list[str] = []

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> "FlatwattOptionsFlow":
        return FlatwattOptionsFlow()

    async def async_step_user(self, answers: Answers | None = None) -> ConfigFlowResult:
        if self._entry():
            return self.async_abort(reason="single_instance_allowed")
        return await self._connect("user", answers)

    async def async_step_hassio(self, discovery_info: HassioServiceInfo) -> ConfigFlowResult:
        config = discovery_info.config
        url = f"http://{config['host']}:{config['port']}"
        self._service = {CONF_URL: url, CONF_API_KEY: config["api_key"]}
        if (entry := self._entry()) and entry.data[CONF_URL] == url:
            # An add-on that is installed anew has a new key.
            return self.async_update_reload_and_abort(
                entry,
                data=self._service,
                reason="already_configured",
                reload_even_if_entry_is_unchanged=False,
            )
        # With the announcement's own id, removing the add-on would delete the user's options.
        await self.async_set_unique_id(discovery_info.slug)
        self._abort_if_unique_id_configured()
        return await self.async_step_hassio_confirm()

    async def async_step_hassio_confirm(self, answers: Answers | None = None) -> ConfigFlowResult:
        if answers is None:
            return await self._show("hassio_confirm", forms.NO_FIELDS, {})
        try:
            await self._client().check()
        except ShownProblem as problem:
            return await self._show("hassio_confirm", forms.NO_FIELDS, {}, problem)
        return await self._connected()

    async def async_step_devices(self, answers: Answers | None = None) -> ConfigFlowResult:
        if answers is None:
            return await self._show("devices", forms.devices_form(), {})
        self._steps = [*answers["devices"].split("_and_"), *STEPS_OF_EVERY_HOME]
        return await self._next_step()

    async def async_step_reconfigure(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._connect("reconfigure", answers)

    async def async_step_reauth(self, _: Mapping[str, Any]) -> ConfigFlowResult:
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._connect("reauth_confirm", answers)

    async def _connect(self, step: str, answers: Answers | None) -> ConfigFlowResult:
        if answers is None:
            known = {CONF_URL: entry.data[CONF_URL]} if (entry := self._entry()) else {}
            return await self._show(step, forms.service_form(), known)
        try:
            self._service = _read_service(answers)
            await self._client().check()
        except ShownProblem as problem:
            return await self._show(step, forms.service_form(), answers, problem)
        return await self._connected()

    async def _connected(self) -> ConfigFlowResult:
        if entry := self._entry():
            reason = (
                "reauth_successful" if self.source == SOURCE_REAUTH else "reconfigure_successful"
            )
            return self.async_update_reload_and_abort(entry, data=self._service, reason=reason)
        return await self.async_step_devices()

    def _entry(self) -> ConfigEntry | None:
        """There is one at most. The manifest cannot say so, as that would turn discovery off."""
        return next(iter(self._async_current_entries(include_ignore=False)), None)

    def _client(self) -> Client:
        return Client(self.hass, self._service)

    async def _accept(self, step: str, answers: Answers) -> ConfigFlowResult:
        self._options[step] = answers
        return await self._next_step()

    async def _next_step(self) -> ConfigFlowResult:
        if left := self._steps[len(self._options) :]:
            shown: ConfigFlowResult = await getattr(self, f"async_step_{left[0]}")()
            return shown
        if self._entry():
            return self.async_abort(reason="single_instance_allowed")
        await self.async_set_unique_id(None)  # The entry may move to another service later.
        return self.async_create_entry(title="flatwatt", data=self._service, options=self._options)


class FlatwattOptionsFlow(HomeSteps, OptionsFlowWithReload):
    async def async_step_init(self, _: Answers | None = None) -> ConfigFlowResult:
        has_both = all(device in self.config_entry.options for device in DEVICES)
        removals = [f"remove_{device}" for device in DEVICES if has_both]
        return self.async_show_menu(
            step_id="init", menu_options=[*DEVICES, *STEPS_OF_EVERY_HOME, *removals]
        )

    async def async_step_remove_battery(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._remove("battery", answers)

    async def async_step_remove_car(self, answers: Answers | None = None) -> ConfigFlowResult:
        return await self._remove("car", answers)

    async def _remove(self, device: str, answers: Answers | None) -> ConfigFlowResult:
        if answers is None:
            return await self._show(f"remove_{device}", forms.NO_FIELDS, {})
        kept = {step: form for step, form in self.config_entry.options.items() if step != device}
        return self.async_create_entry(data=kept)

    def _saved(self, step: str) -> Mapping[str, Any]:
        return dict(self.config_entry.options.get(step, {}))

    def _client(self) -> Client:
        return Client(self.hass, self.config_entry.data)

    async def _accept(self, step: str, answers: Answers) -> ConfigFlowResult:
        return self.async_create_entry(data={**self.config_entry.options, step: answers})


def _read_service(answers: Answers) -> Answers:
    text, key = answers[CONF_URL].strip(), answers.get(CONF_API_KEY, "").strip()
    try:
        url = URL(text if "://" in text else f"http://{text}")
    except ValueError as error:
        raise ShownProblem("bad_url") from error
    # A password or a query in the address would end up in logs and diagnostics.
    has_extras = url.user or url.password or url.query_string or url.fragment
    if url.scheme not in ("http", "https") or not url.host or has_extras:
        raise ShownProblem("bad_url")
    if not key.isprintable():
        raise ShownProblem("invalid_auth")
    return {CONF_URL: str(url).rstrip("/")} | ({CONF_API_KEY: key} if key else {})
