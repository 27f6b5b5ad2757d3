"""Where a kernel's pointers point."""

from __future__ import annotations

import numpy as np

from solver.arrays import Array
from solver.kernels import native


class Memory:
    """It keeps each array alive for as long as it lives itself."""

    def __init__(self) -> None:
        self.arrays: list[Array] = []

    def of(self, array: Array, count: int) -> native.Doubles:
        self.arrays.append(array)
        return native.doubles(array, count)

    def zeros(self, count: int) -> native.Doubles:
        return self.of(np.zeros(count), count)
