"""Where a request is solved, so that none waits behind one far larger.

A job is tried on the event loop, then on the small queue, then on the large one. Each gives it
tighter limits than the next, and a job that passes them moves on. It finds that out while reading,
which is a small part of its time. Only limits that refuse are tightened, never one that cuts a
search short, so the answer is the same in every place.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from enum import IntEnum, auto
from typing import NamedTuple, TypeVar

from app.errors import Busy
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits

Result = TypeVar("Result")


class Place(IntEnum):
    EVENT_LOOP = auto()
    SMALL_QUEUE = auto()
    LARGE_QUEUE = auto()


# On the event loop a job takes about a millisecond at most, as a change of thread can.
TIGHTER_LIMITS = {
    Place.EVENT_LOOP: {"max_body_bytes": 32 * 2**10, "max_intervals": 1_000},
    Place.SMALL_QUEUE: {
        "max_body_bytes": 2**20,  # A month of history with timestamps.
        "max_intervals": 1_500,
        "max_fleet_size": 20_000,
        "max_home_size": 1_200,
        "max_savings_work": 1_500,
    },
    Place.LARGE_QUEUE: {},
}
SMALL_THREADS = 2
SMALL_PER_LARGE = 8


class NeedsTime(Exception):
    """The job is small, but its time does not follow from its size."""


class Allowance(NamedTuple):
    place: Place
    limits: Limits


class Queue:
    def __init__(self, allowance: Allowance, threads: int, length: int) -> None:
        self.allowance, self._length, self._taken = allowance, length, 0
        self._threads = ThreadPoolExecutor(threads, "solve")

    async def run(self, job: Callable[[Allowance], Result]) -> Result:
        if self._taken >= self._length:
            raise Busy(
                f"{self._length} solves of this size are in progress; try again shortly, "
                "or raise FLATWATT_MAX_SOLVES"
            )
        self._taken += 1
        try:
            loop = asyncio.get_running_loop()
            return await loop.run_in_executor(self._threads, job, self.allowance)
        finally:
            self._taken -= 1


class Queues:
    def __init__(self, limits: Limits) -> None:
        self._on_loop, small, large = (_allowance(place, limits) for place in Place)
        self._small = Queue(small, SMALL_THREADS, SMALL_PER_LARGE * limits.max_solves)
        # One at a time: the largest solve takes most of a gateway's memory.
        self._large = Queue(large, 1, limits.max_solves)

    def run_at_once(self, job: Callable[[Allowance], Result], body_bytes: int) -> Result | None:
        """None if the job needs a thread."""
        if body_bytes <= self._on_loop.limits.max_body_bytes:
            try:
                return job(self._on_loop)
            except (NeedsTime, TooLarge):
                pass
        return None

    async def run_on_thread(self, job: Callable[[Allowance], Result], body_bytes: int) -> Result:
        if body_bytes <= self._small.allowance.limits.max_body_bytes:
            try:
                return await self._small.run(job)
            except (NeedsTime, TooLarge):
                pass
        return await self._large.run(job)


def _allowance(place: Place, limits: Limits) -> Allowance:
    most = {name: min(getattr(limits, name), n) for name, n in TIGHTER_LIMITS[place].items()}
    return Allowance(place, replace(limits, **most))
