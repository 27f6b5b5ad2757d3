"""A command for each interval, in arrays that Python can read."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native
from solver.kernels.policy.memory import Memory


class CommandTable:
    """`columns` has an array for each member of `native.Command`, by its name."""

    def __init__(self, count: int) -> None:
        self.count, self.memory = count, Memory()
        self.columns: dict[str, Array] = {}
        self.charge_to = self._column("charge_to")
        self.reserve = self._column("reserve")
        self.store_to = self._column("store_to")
        self.export_to = self._column("export_to")
        self.grid_min = self._column("grid_min")
        self.grid_max = self._column("grid_max")
        self.curtail_below = self._column("curtail_below")

    def _column(self, name: str) -> native.Doubles:
        self.columns[name] = np.zeros(self.count)
        return self.memory.of(self.columns[name], self.count)

    def get(self, t: int) -> native.Command:
        return native.command(
            self.charge_to[t],
            self.reserve[t],
            self.store_to[t],
            self.export_to[t],
            self.grid_min[t],
            self.grid_max[t],
            self.curtail_below[t],
        )

    def set(self, t: int, order: native.Command) -> None:
        self.charge_to[t], self.reserve[t] = order.charge_to, order.reserve
        self.store_to[t], self.export_to[t] = order.store_to, order.export_to
        self.grid_min[t], self.grid_max[t] = order.grid_min, order.grid_max
        self.curtail_below[t] = order.curtail_below
