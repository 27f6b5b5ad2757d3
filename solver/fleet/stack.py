"""A fleet's batteries as arrays, so that checking and replaying them takes no call for each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver import checks
from solver.arrays import Array
from solver.battery.problem import DEVICE_FIELDS
from solver.errors import InvalidInput
from solver.fields import by_field_name
from solver.fleet.devices import read_battery

_KNOWN = frozenset([*DEVICE_FIELDS, "id"])
# Powers this close, as a share of the interval's powers, are the same but for rounding.
SNAP = 1e-14
# A replay holds ten temporary arrays of this many values.
VALUES_AT_ONCE = 50_000


class Stack(NamedTuple):
    """Each has a row per battery, and a column per interval or one for all."""

    capacity: Array
    power_min: Array
    power_max: Array
    soc_start: Array
    soc_end: Array
    soc_min: Array
    soc_max: Array
    charge_efficiency: Array
    discharge_efficiency: Array
    drain: Array

    def power_range(self, dt: Array) -> tuple[Array, Array]:
        """Without losses. As for one battery, limits far beyond the store are drawn in."""
        ample = (2.0 * self.capacity + 1.0) / dt + np.abs(self.drain)
        low, high = self.power_min, self.power_max
        return np.minimum(np.maximum(-ample, low), high), np.minimum(np.maximum(ample, low), high)

    def windows(self, count: int) -> Array:
        """The least and the most energy after each interval."""
        windows = np.empty((2, len(self.capacity), count))
        windows[0], windows[1], windows[:, :, -1:] = self.soc_min, self.soc_max, self.soc_end
        return windows

    def replay(self, powers: Array, dt: Array) -> tuple[Array, Array]:
        """Without losses: tidy `powers`, and return the energies and each battery's violation."""
        socs, violations = np.empty_like(powers), np.empty(len(powers))
        step = max(VALUES_AT_ONCE // len(dt), 1)
        for first in range(0, len(powers), step):
            rows = slice(first, first + step)
            some = Stack(*(field[rows] for field in self))
            socs[rows], violations[rows] = some._replay_at_once(powers[rows], dt)
        return socs, violations

    def _replay_at_once(self, powers: Array, dt: Array) -> tuple[Array, Array]:
        low, high = self.power_range(dt)
        near = SNAP * (high - low + np.abs(self.drain))
        for mark in (np.zeros(1), low, high):
            np.copyto(powers, mark, where=np.abs(powers - mark) <= near)
        np.clip(powers, low, high, out=powers)
        socs = dt * (powers - self.drain)
        socs[:, :1] += self.soc_start
        np.cumsum(socs, axis=1, out=socs)
        low, high = self.windows(len(dt))
        violations = np.maximum(low - socs, socs - high).max(axis=1, initial=0.0)
        near = SNAP * np.abs(socs) + dt * near
        np.copyto(socs, low, where=socs <= low + near)
        np.copyto(socs, high, where=socs >= high - near)
        return socs, violations


def read_stack(batteries: Sequence[Mapping[str, Any]], site: Mapping[str, Any]) -> Stack:
    """Only if the arrays show a fault is each battery read alone, which puts it into words."""
    try:
        if (stack := _stacked(batteries, len(site["load"]))) is not None:
            return stack
    except (InvalidInput, OverflowError):
        pass
    problems = (read_battery(battery, position, site) for position, battery in enumerate(batteries))
    valid = [{name: getattr(problem, name) for name in DEVICE_FIELDS} for problem in problems]
    stack = _stacked(valid, len(site["load"]))
    assert stack is not None
    return stack


def _stacked(batteries: Sequence[Mapping[str, Any]], count: int) -> Stack | None:
    batteries = list(map(by_field_name, batteries))
    if not all(map(_KNOWN.issuperset, batteries)):
        return None
    rows: dict[str, Array] = {}
    for name in (*(name for name in DEVICE_FIELDS if name != "soc_end"), "soc_end"):
        field, values = DEVICE_FIELDS[name], [battery.get(name) for battery in batteries]
        if name == "soc_max":
            default = rows["capacity"]
        elif name == "soc_end":
            default = np.clip(rows["soc_start"], rows["soc_min"][:, -1:], rows["soc_max"][:, -1:])
        else:
            default = np.array(np.nan if field.is_required else field.default)
        rows[name] = stacked = _field_rows(name, values, default, count)
        if not field.allowed.lowest <= stacked.min() <= stacked.max() <= field.allowed.highest:
            return None
    stack = Stack(**rows)
    energies = stack.soc_start, stack.soc_end, stack.soc_max
    ordered = [(stack.power_min, stack.power_max), (stack.soc_min, stack.soc_max)]
    ordered += [(energy, stack.capacity) for energy in energies]
    return stack if all((low <= high).all() for low, high in ordered) else None


def _field_rows(name: str, values: list[Any], default: Array, count: int) -> Array:
    given = [row for row, value in enumerate(values) if value is not None]
    odd = [row for row in given if not (isinstance(v := values[row], float) or type(v) is int)]
    field, lists = DEVICE_FIELDS[name], {}
    for row in odd:
        if field.kind == "series" and checks.is_list(values[row]):
            lists[row], values[row] = checks.vector(name, values[row], field.allowed, count), 0.0
        else:
            values[row] = checks.number(name, values[row], field.allowed)
    rows = np.empty((len(values), count if lists else 1))
    rows[:] = default
    rows[given] = np.array([values[row] for row in given], float)[:, None]
    for row, series in lists.items():
        rows[row] = series
    return rows
