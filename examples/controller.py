"""A controller: ask for commands, follow them on what the meter reads, and ask again.

It runs a simulated home for three days, from no history: python examples/controller.py [URL]
"""

import json
import random
import sys
from datetime import datetime, timedelta
from pathlib import Path

import httpx


def ask(client, request):
    """The command for the coming interval. Without one, the safe thing is self-consumption."""
    try:
        return client.post("/v1/control", json=request).raise_for_status().json()["now"]
    except httpx.HTTPError as error:
        full = request["capacity"]
        plain = {"charge_to": 0, "reserve": 0, "store_to": full, "export_to": full}
        return plain | {"grid_min": None, "grid_max": None, "reason": f"Self-consuming: {error}"}


def follow(command, battery, soc, net, hours_left=None):
    """The battery power for the measured load less PV. Call it as often as the meter is read.

    `hours_left` is what remains of the command's interval, by default all of it.
    """

    def reaching(level):
        rate = (level - soc) / (hours_left or battery["dt"])
        if rate > 0:
            return rate / battery["charge_efficiency"]
        return rate * battery["discharge_efficiency"]

    power = max(-net, min(reaching(command["reserve"]), 0))
    power = min(power, max(reaching(command["store_to"]), 0))
    if soc < command["charge_to"]:
        power = max(power, reaching(command["charge_to"]))
    if soc > command["export_to"]:
        power = min(power, reaching(command["export_to"]))
    if command["grid_min"] is not None:
        power = max(power, command["grid_min"] - net)
    if command["grid_max"] is not None:
        power = min(power, command["grid_max"] - net)
    lowest, highest = battery.get("soc_min", 0), battery.get("soc_max", battery["capacity"])
    power = max(power, battery["power_min"], min(reaching(lowest), 0))
    return min(power, battery["power_max"], max(reaching(highest), 0))


def simulate(client, battery, start, readings, soc=0.0):
    """For each reading of load and PV, yield the time, the power, the energy and the reason."""
    history = {"load": [], "pv": []}
    for step, (load, pv) in enumerate(readings):
        now = start + timedelta(hours=step * battery["dt"])
        command = ask(
            client, battery | {"start": now.isoformat(), "soc_start": soc, "history": history}
        )
        power = follow(command, battery, soc, load - pv)
        # A real controller sends `power` to the inverter, waits, and reads the state of charge.
        gain = battery["charge_efficiency"] if power > 0 else 1 / battery["discharge_efficiency"]
        soc = min(max(soc + battery["dt"] * gain * power, 0.0), battery["capacity"])
        for name, value in (("load", load), ("pv", pv)):
            history[name] = [*history[name], value][-round(28 * 24 / battery["dt"]) :]
        yield now, power, soc, command["reason"]


def main(url="http://127.0.0.1:8000"):
    day = json.loads((Path(__file__).parent / "day.json").read_text())
    battery = {name: day[name] for name in ("dt", "capacity", "power_min", "power_max")}
    battery |= {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
    battery |= {"buy_price": {"00:00": 0.09, "05:00": 0.29}, "sell_price": 0.05}
    chance = random.Random(1).uniform
    readings = [
        (load * chance(0.6, 1.4), pv * chance(0.0, 0.4))
        for load, pv in zip(day["load"] * 3, day["pv"] * 3, strict=True)
    ]
    with httpx.Client(base_url=url, timeout=5) as client:
        for now, power, soc, reason in simulate(
            client, battery, datetime.fromisoformat(day["start"]), readings
        ):
            if now.minute == 0:
                print(f"{now:%a %H:%M}  {power:+.2f} kW  {soc:5.2f} kWh  {reason}")


if __name__ == "__main__":
    main(*sys.argv[1:])
