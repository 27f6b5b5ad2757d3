"""An inverter that knows only its own settings, and the blueprint's automation that sets them."""

from homeassistant.core import callback
from homeassistant.setup import async_setup_component

MODES = {
    "self_consume": lambda surplus, power: surplus,
    "hold": lambda surplus, power: max(surplus, 0),
    "feed_in": lambda surplus, power: min(surplus, 0),
    "idle": lambda surplus, power: 0,
    "charge": lambda surplus, power: max(surplus, power),
    "export": lambda surplus, power: min(surplus, -power),
}


class Inverter:
    """The battery of `house.BATTERY`, in kW and kWh."""

    def __init__(self, energy=5.0):
        self.energy, self.mode, self.power = energy, "self_consume", 0.0
        self.writes = []

    async def automate(self, hass, others=(), **inputs):
        hass.services.async_register("inverter", "set", self._set)
        variables = {"power": "{{ power }}", "target": "{{ target }}"}
        actions = {
            mode: [{"action": "inverter.set", "data": {"mode": mode} | variables}] for mode in MODES
        }
        use = {"path": "flatwatt/follow_mode.yaml", "input": actions | inputs}
        automations = [{"use_blueprint": use}, *others]
        assert await async_setup_component(hass, "automation", {"automation": automations})
        await hass.async_block_till_done()

    @callback
    def _set(self, call):
        self.writes.append(dict(call.data))
        self.mode, self.power = call.data["mode"], call.data["power"] / 1000

    def run(self, surplus, hours, setpoint=None):
        """The grid's power."""
        power = MODES[self.mode](surplus, self.power) if setpoint is None else setpoint
        power = min(power, 4, (10 - self.energy) / 0.95 / hours)
        power = max(power, -5, (1 - self.energy) * 0.95 / hours)
        self.energy += hours * (power * 0.95 if power > 0 else power / 0.95)
        return power - surplus
