"""A car and a wallbox that know only their settings, and the blueprint's automation for them."""

from homeassistant.core import callback


class Garage:
    """The car of `house.CAR`, in kW and kWh. It loses more in charging than flatwatt assumes."""

    def __init__(self, hass, percent=30):
        self.percent, self.current, self.writes = percent, 0, []
        hass.services.async_register("wallbox", "set", self._set)
        given = {
            "charge": {"current": "{{ current }}", "power": "{{ power }}"},
            "stop": {"current": 0},
            "fallback": {"current": 6},
        }
        inputs = {name: [{"action": "wallbox.set", "data": data}] for name, data in given.items()}
        self.automation = {"use_blueprint": {"path": "flatwatt/charge_car.yaml", "input": inputs}}

    @callback
    def _set(self, call):
        self.writes.append(dict(call.data))
        self.current = call.data["current"]

    @property
    def power(self):
        return 0.69 * self.current if self.current >= 6 and self.percent < 100 else 0

    def run(self, hours):
        self.percent = min(self.percent + 100 * 0.88 * self.power * hours / 54, 100)
