"""What the devices should do now: the plan, the user's say and the live readings, in kW and kWh."""

import math
from datetime import datetime
from typing import NamedTuple

from .car.charging import CarCharging, Surroundings
from .forcing import NEVER_DISCHARGING
from .home import ConfiguredHome
from .plan import BatteryCommand, Interval, ReceivedPlan
from .quarters import HOUR, QUARTER
from .sources.readings import live_charge, live_power

FULL_SUN = 1e6  # More than any roof yields.


class LiveReadings(NamedTuple):
    """The plan's expected value stands in for a sensor that is away or counts energy."""

    soc: float | None
    load: float | None
    """With the car."""
    pv: float
    estimated: list[str]


class Steering:
    def __init__(self, home: ConfiguredHome) -> None:
        self._home = home
        self.charging = CarCharging(home.car) if home.car else None
        self.plan: ReceivedPlan | None = None
        self.is_plan_old = False
        self.mode, self.mode_power = BatteryCommand().mode, 0.0
        """They change only in `take`, since each change makes the blueprint write."""

    def take(self, plan: ReceivedPlan | None, is_old: bool, now: datetime) -> None:
        """After each attempt to plan, and after a change by the user."""
        self.plan, self.is_plan_old = plan, is_old
        interval, readings = self.interval(now), self.readings(now)
        self.mode = self.command(now).mode
        self.mode_power = interval.mode_power if interval else 0.0
        if self._home.forced(now):
            load = max(readings.load or 0.0, interval.load + interval.car if interval else 0.0)
            self.mode_power = self.setpoint(readings._replace(load=load), now)
        self.steer_car(now, is_news=True)

    def interval(self, now: datetime) -> Interval | None:
        """The one in force, if any."""
        return self.plan.at(now) if self.plan else None

    def command(self, now: datetime) -> BatteryCommand:
        home, interval = self._home, self.interval(now)
        command = interval.command if interval and not home.memory.is_paused else BatteryCommand()
        if home.battery and (forced := home.forced(now)):
            return forced.command(command, home.battery, home.grid, self.readings(now).soc)
        return command

    def readings(self, now: datetime) -> LiveReadings:
        hass, battery, car = self._home.hass, self._home.battery, self._home.car
        percent = live_charge(hass, battery.soc) if battery else 0.0
        soc = battery.energy(percent) if battery and percent is not None else percent
        load, pv = (
            live_power(hass, ids) for ids in (self._home.sensors.load, self._home.sensors.pv)
        )
        estimated = [name for name, x in {"soc": soc, "load": load, "pv": pv}.items() if x is None]
        if car and load is not None and not car.is_in_load:
            load += car.power
        if interval := self.interval(now):
            if battery and soc is None:
                soc = interval.soc - battery.stored_by(interval.power, interval.hours_left(now))
            load = interval.load + (car.power if car else 0.0) if load is None else load
            pv = interval.pv if pv is None else pv
        return LiveReadings(soc, load, pv or 0.0, estimated)

    def solar_limit(self, now: datetime) -> float | None:
        """PV that is turned down hides its surplus, so this asks what the battery could take."""
        readings, lowest_grid = self.readings(now), self.command(now).curtail_below
        if lowest_grid == -math.inf or readings.load is None:
            return None
        charging = self.setpoint(readings._replace(pv=FULL_SUN), now)
        return max(readings.load + charging - lowest_grid, 0.0)

    def steer_car(self, now: datetime, is_news: bool) -> None:
        home, readings, interval = self._home, self.readings(now), self.interval(now)
        if not (home.car and self.charging):
            return
        rest = max((readings.load or 0.0) - home.car.power, 0.0)
        # An inverter that takes only a mode does not give way to the car, and helps only if it may.
        battery = self.mode_power if self.mode == "charge" else 0.0
        if interval and self.mode not in NEVER_DISCHARGING:
            battery = min(self.setpoint(readings._replace(load=rest + interval.car), now), 0.0)
        around = Surroundings(
            surplus=readings.pv - rest,
            room=home.grid.most_import + readings.pv - rest - battery,
            is_paused=home.memory.is_paused,
            is_plan_old=self.is_plan_old,
            has_peak_price=bool(home.grid.peak_price),
        )
        self.charging.steer(self.plan, around, now, is_news)

    def setpoint(self, readings: LiveReadings, now: datetime) -> float:
        battery, (soc, load, pv, _) = self._home.battery, readings
        if battery is None or soc is None or load is None:
            return 0.0
        hours = (QUARTER - now.timestamp() % QUARTER) / HOUR
        has_levels = self.interval(now) or self._home.forced(now)
        return battery.follow(self.command(now), soc, load, pv, hours if has_levels else 0.0)
