"""A measured series as whole days, without its glitches and with its gaps filled."""

from __future__ import annotations

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.memory import Memory
from solver.kernels.policy.tuning import (
    GLITCH,
    LATE_HOURS,
    OUTAGE_DAYS,
    SHUTDOWN_DAYS,
    SMALL_READING,
    STEADY_CONTRAST,
)

try:
    import cython
except ImportError:
    from solver.kernels import native as cython


class Past:
    """The last `days` days of `samples[:end]`, which has `slots` a day and NaN for a gap.

    Day 0 is the latest. Nothing from `end` on is read, so a replay cannot see its future.
    """

    def __init__(self, samples: Array, end: int, slots: int, days: int, least_busy: float) -> None:
        if end < 0 or slots < 1 or days < 1:
            raise ValueError("a past needs at least a day, of at least a slot")
        self.slots, self.days, self.count = slots, days, slots * days
        self.memory = Memory()
        self.values = self.memory.zeros(self.count)
        # At each time of day: the number of readings, the highest and their mean.
        self.seen = self.memory.zeros(slots)
        self.highest, self.usual = self.memory.zeros(slots), self.memory.zeros(slots)
        self.coverage = self.memory.zeros(days)  # The share of each day that is known.
        self.peaks = self.memory.zeros(days)  # Of all days, the highest first.
        self.late = self.memory.zeros(days)  # The mean of each day's last hours.
        self.known_days = self.size = 0.0
        self.latest = -native.INF
        self._read(samples, end, least_busy)

    def _read(self, samples: Array, end: int, least_busy: float) -> None:
        given = native.doubles(samples, end)
        with cython.nogil:
            for i in range(self.count):
                source = end - self.count + i
                value = given[source] if source >= 0 else native.INF
                self.values[i] = value if value == value else native.INF  # INF marks a gap.
            self._drop_outages()
            self._drop_glitches(least_busy)
            self._fill_gaps()
            self._average_days()
        self.latest = max(self.latest, self.values[self.count - 1])

    def _drop_outages(self) -> None:
        since = 0
        for i in range(self.count + 1):
            if i < self.count and (self.values[i] == 0.0 or self.values[i] == native.INF):
                continue
            is_shut_down = i == self.count and (
                since == 0 or i - since > SHUTDOWN_DAYS * self.slots
            )
            if i - since >= OUTAGE_DAYS * self.slots and not is_shut_down:
                zeros = 0
                for k in range(since, i):
                    zeros += self.values[k] == 0.0
                if zeros >= OUTAGE_DAYS * self.slots:
                    for k in range(since, i):
                        self.values[k] = native.INF
            since = i + 1

    def _drop_glitches(self, least_busy: float) -> None:
        """A busy day is the one with the third highest peak, so that no glitch sets it."""
        active, tempered, highest = 0, 0.0, 0.0
        for day in range(self.days):
            first, second, known = 0.0, 0.0, 0
            for i in range(day * self.slots, (day + 1) * self.slots):
                if self.values[i] != native.INF:
                    size = native.fabs(self.values[i])
                    first, second = max(first, size), max(second, min(first, size))
                    known += 1
            peak = first if 2 * known > self.slots else 0.0  # A night alone says nothing of a day.
            tempered, highest = max(tempered, min(peak, GLITCH * second)), max(highest, first)
            place = day
            while place > 0 and self.peaks[place - 1] < peak:
                self.peaks[place] = self.peaks[place - 1]
                place -= 1
            self.peaks[place] = peak
            active += peak > 0.0
        if active == 0:
            return
        # A lone day has no others to outvote a glitch, so its second highest reading must.
        busy = tempered if active == 1 and tempered > 0.0 else self.peaks[min(2, active // 2)]
        threshold = GLITCH * max(busy, least_busy)
        # A car that is seldom charged is also far above a quiet home's peaks, but it lasts.
        before = 0.0
        for i in range(self.count if highest > threshold else 0):
            size = native.fabs(self.values[i])
            after = native.fabs(self.values[i + 1]) if i + 1 < self.count else 0.0
            lasts = 0.5 * size <= before <= 2.0 * size or 0.5 * size <= after <= 2.0 * size
            if size > threshold * (GLITCH if lasts else 1.0):
                if i + 1 == self.count and size <= threshold * GLITCH:
                    self.latest = self.values[i]  # It may yet last, so the limits allow for it.
                self.values[i] = native.INF
            before = size

    def _fill_gaps(self) -> None:
        """With the mean at that time of day, or with that of all readings if there is none."""
        total = known = size = 0.0
        for day in range(self.days):
            own, before = native.row(self.values, day, self.slots), known
            for slot in range(self.slots):
                if own[slot] != native.INF:
                    self.usual[slot] += own[slot]
                    self.seen[slot] += 1.0
                    self.highest[slot] = max(self.highest[slot], own[slot])
                    size, known = size + native.fabs(own[slot]), known + 1.0
            self.coverage[self.days - 1 - day] = (known - before) / self.slots
        self.known_days, self.size = known / self.slots, size / max(known, 1.0)
        for slot in range(self.slots):
            total += self.usual[slot]
        for slot in range(self.slots):
            seen = self.seen[slot]
            self.usual[slot] = self.usual[slot] / seen if seen > 0.0 else total / max(known, 1.0)
            self.highest[slot] = max(self.highest[slot], self.usual[slot])
            for day in range(self.days if seen < self.days else 0):
                if self.values[day * self.slots + slot] == native.INF:
                    self.values[day * self.slots + slot] = self.usual[slot]

    def _average_days(self) -> None:
        kept = LATE_HOURS / (LATE_HOURS + 24.0 / self.slots)
        weight = 0.0
        for slot in range(self.slots):  # All days at once, as each step waits for the one before.
            weight = weight * kept + 1.0
            for day in range(self.days):
                value = self.values[(self.days - 1 - day) * self.slots + slot]
                self.late[day] = self.late[day] * kept + value
        for day in range(self.days):
            self.late[day] /= weight

    def contrast(self, day: int, hours: float) -> native.Contrast:
        """How the last day differs from an earlier one, time of day by time of day.

        The last `hours` count most, and so do the times at which there is usually much to measure.
        """
        kept, small = hours / (hours + 24.0 / self.slots), SMALL_READING * self.size
        today, then = (self.days - 1) * self.slots, (self.days - 1 - day) * self.slots
        steady = recent = distance = weight = 0.0
        for slot in range(self.slots):
            one, other = self.values[today + slot], self.values[then + slot]
            each = (one - other) / (native.fabs(one) + native.fabs(other) + small)
            share = native.fabs(self.usual[slot])
            steady += native.clip(each, -STEADY_CONTRAST, STEADY_CONTRAST)
            recent, distance = (
                kept * recent + share * each,
                kept * distance + share * native.fabs(each),
            )
            weight = kept * weight + share + 0.5 * small
        return native.contrast(steady / self.slots, recent / weight, distance / weight)
