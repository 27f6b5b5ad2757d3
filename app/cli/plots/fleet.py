"""A picture of several devices' plan: a whole home's, a fleet's, or that of control."""

import numpy as np

from app.cli.devices import Device, devices_of
from app.cli.plots.panels import BLUE, GREY, Panels
from flatwatt.answers.layout import Reply
from solver.arrays import Array, Series
from solver.battery.problem import BatteryProblem
from solver.fleet.problem import FleetProblem
from solver.home.problem import Home

COLOURS = ("#2e7d32", "#7b4fb0", "#c62828", "#00919e", "#c79a00", "#d6559b", "#6d4c41", "#37474f")


def draw_fleet(fleet: FleetProblem | Home, unit: str, reply: Reply, path: str) -> None:
    starts, bare, prices = [], fleet.load, None
    if isinstance(fleet, Home):
        starts, bare = [each.soc_start for each in fleet.batteries], fleet.site.net_load
        prices = fleet.buy_price, fleet.site.sell_price
    _draw(reply, devices_of(reply), starts, bare, prices, fleet.dt, unit).save(path)


def draw_control(battery: BatteryProblem, reply: Reply, path: str) -> None:
    """What the commands give on the forecast."""
    own = [Device("battery", reply["power"], reply["soc"], None)] * (battery.capacity > 0)
    bare = reply["forecast"]["load"] - reply["forecast"]["pv"]
    prices = None if battery.buy_price is None else (battery.buy_price, battery.sell_price)
    devices = own + devices_of(reply)
    _draw(reply, devices, [battery.soc_start], bare, prices, battery.dt, battery.unit).save(path)


def _draw(
    reply: Reply,
    devices: list[Device],
    starts: list[float],
    net_load: Array,
    prices: tuple[Series, Series] | None,
    dt: Series,
    unit: str,
) -> Panels:
    if len(devices) > len(COLOURS):
        socs = [each.soc for each in devices if each.soc is not None]
        total = np.sum([each.power for each in devices], axis=0)
        devices = [
            Device(f"all {len(devices):,}", total, np.sum(socs, axis=0) if socs else None, None)
        ]
        starts = [sum(starts)] if starts else []
    labels = [f"grid ({unit})", f"devices ({unit})"]
    labels += [f"stored ({unit}h)"] * any(each.soc is not None for each in devices)
    labels += ["price per kWh"] * bool(prices)
    panels = Panels(reply.get("summary", ""), labels, dt, len(net_load), reply.get("time"))
    panels.steps(0, net_load, GREY, "without the devices")
    panels.steps(0, reply["grid"], BLUE, "with the devices")

    # What draws power is stacked above zero, and what supplies it below.
    above = below = np.zeros(len(panels.edges))
    for position, (device, colour) in enumerate(zip(devices, COLOURS, strict=False)):
        power = np.append(device.power, 0.0)
        floor = np.where(power > 0, above, below)
        style = {"step": "post", "color": colour, "alpha": 0.75, "lw": 0}
        panels.axes[1].fill_between(panels.edges, floor, floor + power, label=device.name, **style)
        above, below = above + np.maximum(power, 0), below + np.minimum(power, 0)
        if device.soc is not None:
            stored = [starts[position] if starts else np.nan, *device.soc]
            panels.axes[2].plot(panels.edges, stored, color=colour, lw=1.4, label=device.name)
    if prices:
        panels.prices(*prices)
    return panels
