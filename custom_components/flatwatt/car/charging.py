"""The current that the wallbox gets now. Powers are in kW."""

from datetime import datetime, timedelta
from typing import NamedTuple

from ..plan import ReceivedPlan
from .needs import Car

# The home's and the wallbox's meters report at different times, so they disagree after a change.
SETTLING = timedelta(seconds=30)
# Each stop and start wears the wallbox's relay, and some cars give up after many.
RESTING = timedelta(minutes=3)
BEHIND_KWH = 0.5


class Surroundings(NamedTuple):
    surplus: float
    """PV less the rest of the home's load, before the battery."""
    room: float
    """What the import limit leaves for the car."""
    is_paused: bool
    is_plan_old: bool
    has_peak_price: bool


class CarCharging:
    def __init__(self, car: Car) -> None:
        self._car = car
        self.current, self.reason = 0, ""
        self._changed: datetime | None = None

    @property
    def power(self) -> float:
        return self._car.wallbox.power_at(self.current)

    def steer(
        self, plan: ReceivedPlan | None, around: Surroundings, now: datetime, is_news: bool
    ) -> None:
        """`is_news` is for a new plan, or a change by the user."""
        wanted, reason = self._wanted(plan, around, now)
        current = min(wanted, self._car.wallbox.current_within(around.room))
        if current < wanted:
            reason = f"{'Charging slowly' if current else 'Waiting'}, to keep the import limit."
        if current != self.current:
            is_final = not wanted and (is_news or not self._car.need)
            wait = SETTLING if self.current or is_news else RESTING
            if self._changed and now - self._changed < wait and not is_final:
                return
            self._changed = None if is_final else now
        self.current, self.reason = current, reason

    def _wanted(
        self, plan: ReceivedPlan | None, around: Surroundings, now: datetime
    ) -> tuple[int, str]:
        car, wallbox = self._car, self._car.wallbox
        if not car.is_plugged:
            return 0, "The car is not plugged in."
        if around.is_paused:
            return wallbox.highest_current, "Charging at once, as flatwatt is paused."
        if not car.need:
            return 0, "The car has the charge that it needs."
        coming = plan.car_energy_after(now) if plan else 0.0
        if around.is_plan_old and (not coming or coming < car.need - BEHIND_KWH):
            return wallbox.highest_current, "Charging at once, as there is no plan for the car."
        if plan is None or (interval := plan.at(now)) is None:
            return 0, "Waiting for a plan."
        current = wallbox.current_for(interval.car)
        if around.has_peak_price and plan.car_energy_after(interval.end):
            # Rounded up, each plan would raise the month's peak for the next one to fill.
            current = wallbox.current_within(interval.car) or current
        from_the_sun = wallbox.current_within(min(around.surplus, interval.car_from_surplus))
        if from_the_sun > current:
            return from_the_sun, "Charging from the solar surplus."
        is_old = around.is_plan_old
        return current, f"Following the plan of {plan.made}." if is_old else plan.car_reason
