"""The days of the past as scenarios: each begins at today's time, and is bent towards today."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.past import Past
from solver.kernels.policy.tuning import (
    HABIT_CONTRAST,
    HABIT_HOURS,
    HALF_LIFE_DAYS,
    LATE_HOURS,
    LIKENESS,
    MOST_BEND,
    SAME_WEEKDAY,
    Persistence,
)

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


def days_like_today(
    past: Past, begins: Array, lengths: Array, weights: Array, persistence: Persistence, is_pv: bool
) -> Array:
    """Row d is what came d days ago, and row 0 is the weighted mean of those.

    The intervals' `begins` and `lengths` are in slots from the end of the past. PV is never bent
    above the highest reading at its time of day, which is a clear sky.
    """
    count, size = len(begins), past.days + 1
    days, memory = np.zeros((size, count)), Memory()
    rows, shares = memory.of(days, size * count), memory.of(weights, size)
    since, length = memory.of(begins, count), memory.of(lengths, count)
    steady, sudden = memory.zeros(size), memory.zeros(size)
    sudden_share, hours, steady_share = persistence
    with cython.nogil:
        for day in range(1, past.days):  # Nothing is known of what led up to the oldest day.
            trust = min(past.coverage[0], past.coverage[day])
            contrast = past.contrast(day, LATE_HOURS)
            steady[day] = trust * steady_share * contrast.steady
            sudden[day] = sudden_share * (trust * contrast.recent - steady[day])
        for t in range(count):
            lead = max(since[t] + 0.5 * length[t], 0.0) * 24.0 / past.slots
            fading = hours / (hours + 0.5 * lead)
            slot = native.whole(native.floor(since[t] + 1e-6))
            part = slot + 1.0 - since[t]
            highest = _mean(past.highest, past.slots, past.slots, slot, part, length[t])
            excess = 0.0
            for day in range(1, size):
                value = _mean(past.values, past.count, day * past.slots, slot, part, length[t])
                bend = native.clip(
                    steady[day] + sudden[day] * fading * fading, -MOST_BEND, MOST_BEND
                )
                value += native.fabs(value) * 2.0 * bend / (1.0 - bend)
                rows[day * count + t] = min(value, highest) if is_pv else value
                excess += shares[day] * (rows[day * count + t] - rows[count + t])
            rows[t] = rows[count + t] + excess  # Exact where all days agree.
    return days


def weights_of_days(load: Past, pv: Past) -> Array:
    """A day counts more if it is recent, was the same weekday, and began as today did.

    Entry d is for d days ago. Entry 0 stands for the forecast, and is 0.
    """
    if load.days != pv.days:
        raise ValueError("the load and the PV must have the same days")
    days, weights, memory = load.days, np.zeros(load.days + 1), Memory()
    shares, differences = memory.of(weights, days + 1), memory.zeros(days + 1)
    habits = memory.of(_by_habits(load), days + 1)
    now, total, squares = load.late[0] - pv.late[0], 0.0, 0.0
    for day in range(1, days):
        differences[day] = difference = load.late[day] - pv.late[day] - now
        total, squares = total + difference, squares + difference * difference
    others = max(days - 1, 1)
    differences[days] = native.sqrt(squares / others)  # How the oldest began is not known.
    noise = 0.01 * (load.size + pv.size)
    variance = max(squares / others - (total / others) * (total / others), noise * noise)
    total, recency = 0.0, 1.0
    for day in range(1, days + 1):
        unlike = differences[day] * differences[day] / variance if variance > 0.0 else 0.0
        known = max(load.coverage[day - 1] if load.size > 0.0 else pv.coverage[day - 1], 1e-6)
        weekday = SAME_WEEKDAY if day % 7 == 0 else 1.0
        shares[day] = known * recency * weekday * habits[day] / (1.0 + LIKENESS * unlike)
        total += shares[day]
        recency *= HALF_LIFE_DAYS / (HALF_LIFE_DAYS + 0.7)  # 0.7 is about ln 2.
    for day in range(1, days + 1):
        shares[day] /= total
    return weights


def _by_habits(load: Past) -> Array:
    """For each day, how like the last hours' load the hours before it were, from 0 to 1.

    This tells days at home from those of a holiday, even where the holiday is the more recent.
    """
    distances = np.zeros(load.days + 1)
    if load.days < 2 or load.size == 0.0:
        return distances + 1.0
    distance, trust = native.doubles(distances, load.days + 1), 0.0
    mean, least = 0.0, native.INF
    for day in range(1, load.days):
        distance[day] = load.contrast(day, HABIT_HOURS).distance
        mean += distance[day] / (load.days - 1)
    for day in range(1, load.days + 1):
        trust = min(load.coverage[0], load.coverage[day]) if day < load.days else 0.0
        distance[day] = mean + trust * (distance[day] - mean)
        least = min(least, distance[day])
    for day in range(1, load.days + 1):
        # Near to a bell curve, whose exponential would not give the same bits on every platform.
        excess = (distance[day] - least) / HABIT_CONTRAST
        root = 1.0 / (1.0 + 0.125 * excess * excess)
        distance[day] = (root * root) * (root * root) * (root * root) * (root * root)
    return distances


def _mean(
    values: native.Doubles, end: int, cycle: int, slot: int, part: float, length: float
) -> float:
    """Over `length` slots, from the last `part` of `slot`. The `cycle` values before `end` repeat.

    So yesterday, which runs into the present after 24 hours, goes on as it began.
    """
    i = end - cycle + (slot if 0 <= slot < cycle else (slot % cycle + cycle) % cycle)
    if length <= part + 1e-6:
        return values[i]
    left, total = length, 0.0
    while left > 1e-6:
        total += min(part, left) * values[i]
        i, left, part = i + 1 if i + 1 < end else end - cycle, left - part, 1.0
    return total / length
