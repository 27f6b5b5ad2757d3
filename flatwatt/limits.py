"""Limits on size and work, from the environment: FLATWATT_ plus a field's name in capitals."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache

from solver.allocation import integer
from solver.battery import engines
from solver.fleet import steering
from solver.home import highs

PREFIX = "FLATWATT_"


class BadSetting(ValueError):
    """An environment variable cannot be used. Running on without it could drop a limit."""


@dataclass(frozen=True)
class Limits:
    """`docs/deployment.md` says what each one bounds."""

    max_body_bytes: int = 16 * 2**20
    max_intervals: int = 200_000
    max_fleet_size: int = 1_000_000
    max_fleet_work: int = steering.DEFAULT_WORK
    max_home_devices: int = 20
    max_home_size: int = 4_000
    max_home_work: int = highs.DEFAULT_WORK
    max_nonconvex_work: int = engines.DEFAULT_WORK
    max_integer_work: int = integer.DEFAULT_WORK
    max_control_intervals: int = 2_000
    max_savings_work: int = 2_000_000
    max_solves: int = 16
    max_stall_seconds: int = 10


def read_limits(environment: Mapping[str, str], defaults: Limits) -> Limits:
    """An empty variable counts as unset, as Compose passes on those that it was not given."""
    given = {}
    for limit in fields(Limits):
        if text := environment.get(variable := PREFIX + limit.name.upper(), "").strip():
            given[limit.name] = _count(variable, text)
    return replace(defaults, **given)


@cache
def library_limits() -> Limits:
    """Its sizes only stop a slip, such as a dt of a millisecond, from filling the memory."""
    wide = Limits(
        max_body_bytes=2**30,
        max_intervals=20_000_000,
        max_fleet_size=200_000_000,
        max_savings_work=200_000_000,
    )
    return read_limits(os.environ, wide)


def _count(name: str, text: str) -> int:
    try:
        count = int(text)
    except ValueError:
        count = 0
    if not 0 < count < 2**62:
        raise BadSetting(f'{name} must be a whole number above 0, but is "{text}"')
    return count
