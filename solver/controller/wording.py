"""Times, energies and prices as people say them."""

from dataclasses import dataclass

from solver.arrays import Array, Series
from solver.controller.clock import LocalClock
from solver.series import at


@dataclass
class Words:
    clock: LocalClock
    dt: Array
    unit: str

    def when(self, index: int, word: str, hours_later: float = 0.0) -> str:
        """The start of an interval: "at 17:00" by the clock, or "in 3 h" if there is none."""
        hours = float(self.dt[:index].sum()) + hours_later
        if (moment := self.clock.moment(hours)) is None:
            if not hours:
                return "for use now" if word == "for" else "now"
            return {"for": "for use in", "until": "for"}.get(word, "in") + f" {short(hours)} h"
        day = f" on {moment.day} {moment:%B}" if hours >= 7 * 24 else f" on {moment:%A}"
        return f"{word} {moment:%H:%M}" + (day if hours >= 24 else "")

    def energy(self, energy: float) -> str:
        return f"{short(energy)} {self.unit}h"

    def power(self, power: float) -> str:
        return f"{short(power)} {self.unit}"


def price(prices: Series, index: int) -> str:
    return f"{at(prices, index) + 0.0:.3f}".removesuffix("0")


def short(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{round(value, 2) + 0.0:.3g}"
