"""Why there is no new plan. Forms, repair notices and the reason sensor use the same words."""

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.translation import async_get_translations

from .const import DOMAIN


class ShownProblem(HomeAssistantError):
    """`key` names a message under "exceptions" in the translations."""

    def __init__(self, key: str, **details: object) -> None:
        self.key = key
        self.details = {name: str(detail) for name, detail in details.items()}
        super().__init__(
            translation_domain=DOMAIN, translation_key=key, translation_placeholders=self.details
        )

    async def describe(self, hass: HomeAssistant) -> str:
        texts = await async_get_translations(hass, hass.config.language, "exceptions", [DOMAIN])
        return texts[f"component.{DOMAIN}.exceptions.{self.key}.message"].format(**self.details)


class Mistake(ShownProblem, ServiceValidationError):
    """In a call of an action. Home Assistant shows it to the user, and logs no traceback."""
