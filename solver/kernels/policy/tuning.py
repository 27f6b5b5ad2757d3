"""The figures of control that are a judgement, and do not follow from physics or the tariff.

They are round figures that were compared on the homes of the benchmarks. None is set per home.
"""

from typing import NamedTuple

import numpy as np

# Reading the history.

HISTORY_DAYS = 28
"""Older days tell less than they cost, and belong to another season."""
GLITCH = 5.0
"""A reading is a glitch at this many times a busy day's peak, or at its square if it lasts."""
LEAST_BUSY_KW = 1.0
"""No day counts as busy below this, or after a long holiday all of daily life would be a glitch."""
OUTAGE_DAYS, SHUTDOWN_DAYS = 0.9, 3.0
"""A sensor that reads 0 for the first length was away, unless it still does after the second."""
HELD_DOWN = 0.03
"""PV within this share of what the home and the grid could take was probably turned down."""

# Weighing the past days as scenarios.

HALF_LIFE_DAYS = 10.0
"""A day this old counts half."""
SAME_WEEKDAY = 2.0
"""A day that was the same weekday counts this many times."""
LIKENESS = 0.25
"""How much less a day counts if it began otherwise than today, per variance of the difference."""
LATE_HOURS = 3.0
"""How a day began is judged by about this many hours before it."""
HABIT_HOURS, HABIT_CONTRAST = 12.0, 0.2
"""The load's course in about these hours before a day shows whether anyone was at home. A day whose
course is further from today's than the closest by this contrast counts about a third."""


class Persistence(NamedTuple):
    """How a past day is bent towards today."""

    sudden: float
    """The share of the last hours' difference that carries on."""
    hours: float
    """The time over which that fades."""
    steady: float
    """The share of the whole last day's difference that stays."""


PERSISTENCE = {"load": Persistence(0.5, 4.0, 0.3), "pv": Persistence(0.8, 8.0, 0.0)}
"""Clouds last, and habits return."""
MOST_BEND = 0.6
"""As a contrast, (a - b) / (a + b). No day is bent to over four times or under a quarter."""
STEADY_CONTRAST = 0.25
"""No reading adds more than this to a day's difference, so one evening does not lift a day."""
SMALL_READING = 0.2
"""Below this share of the usual reading, a difference between two readings says little."""

# Doubting a forecast that was given.

DAYS_FOR_ERRORS, DAYS_FOR_SUN = 2, 7
"""So many measured days are needed to say how wrong it may be, and whether its PV is believable."""
ERROR_SHARE = {"load": 1.0, "pv": 0.5}
"""It is taken to be wrong by this share of how far the past days are from their mean."""
UNSEEN_SUN = 2.0
"""PV of this many times the best measured day gets a warning, and is only half believed."""
FACTORS = {
    "load": np.array([1.0, 0.7, 1.3, 0.85, 1.15, 1.0, 1.0]),
    "pv": np.array([1.0, 1.15, 0.85, 0.55, 1.45, 0.7, 1.3]),
}
"""Without a history, there is a scenario for each of these factors on it."""
LOAD_DELAYS = np.array([0.0, -0.5, 0.5, 1.0, -1.0, 0.0, 0.0])
"""The hours by which the load comes late in each of those scenarios."""

# Valuing stored energy.

CELLS, FEWEST_CELLS = 400, 16
"""Many scenarios blur the value of energy more than coarse cells do, so they share the first."""
MEMORY_HOURS = 10.0
"""A scenario stays as it is for about this long, and then turns into any of them."""
MARGIN = 0.005
"""The battery leaves self-consumption only for a gain of this share of the mean price."""
CERTAIN_MARGIN = 0.0005
"""The same, for a forecast that is taken as certain."""
JITTER = 0.06
"""Prices that jump about within this share of their mean are taken as equal."""
JITTER_HOURS, JITTER_DEVIATIONS = 0.25, 4.0
"""Shorter intervals make more changes, each of which earns less. So for them that share grows in
proportion, but only up to this many standard deviations of the noise."""

# Keeping limits.

SPARE_OF_LIMIT, SPARE_OF_LOAD = 0.1, 0.25
"""A day can be worse than all that are known, so this much of an import limit is not counted on."""
FAILING = 0.1
"""The share of the days on which a cap on the peak may fail. To hold the worst would cost more."""
PEAK_HOURS = 15 * 24.0
"""How long a peak that is paid for can be used, if the date is not known: half a month."""
LATEST_LOAD_HOURS = 1.0
"""A limit should also hold if the load stays as it was last measured for this long."""
GRACE = 0.05
"""A battery up to this share of its capacity below its `soc_min` waits for cheap power."""
CHEAP = 0.1
"""Power is cheap in this share of the hours."""
SPREAD_HOURS = 12.0
"""At equal prices, charging begins up to this long before its energy is due."""

# Planning appliances.

START_COST_KWH = 0.1
"""One more start of a car must save what this much energy costs at the mean price."""
CATCH_UP_HOURS = 2.0
"""Where an import limit may hold a car back, its last hours are kept for catching up."""
CATCH_UP_SHARE = 0.25
"""In those hours, only this share of its power is counted on."""
