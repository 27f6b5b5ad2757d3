"""QRAP-NC whose variables arrive one at a time."""

import math
from array import array

import numpy as np

from solver import checks
from solver.allocation.problem import FORGIVEN, LOWER_BOUND, UPPER_BOUND, unreachable
from solver.allocation.solution import Allocation
from solver.allocation.solve import solve_qrap_nc
from solver.errors import invalid
from solver.kernels.corridor import Corridor
from solver.kernels.sequential import sequential
from solver.kernels.sequential.response import Response


class OnlineAllocation:
    """The sequential algorithm, paused after each variable. Not for several threads at once.

    >>> online = OnlineAllocation()
    >>> online.add(weight=1, lower=0, upper=4, nested_upper=1)
    >>> online.add(weight=1, lower=0, upper=4)
    >>> online.reachable
    (0.0, 5.0)
    >>> online.solve(total=4).x
    array([1., 3.])
    """

    def __init__(self) -> None:
        self._curve = Response(0.0)
        self._records = array("d")  # Per variable: a, l, u, L, U, κ and λ.
        self._least = self._most = self._least_size = self._most_size = 0.0

    def __len__(self) -> int:
        return len(self._records) // 7

    def __reduce__(self) -> tuple[object, ...]:
        """A copy is fed the same variables, as the kernel's curve is memory of its own."""
        return _fed, (np.frombuffer(self._records).reshape(-1, 7)[:, :5].tolist(),)

    @property
    def reachable(self) -> tuple[float, float]:
        """The lowest and the highest total of the variables so far."""
        return self._least, self._most

    def add(
        self,
        weight: float,
        lower: float,
        upper: float,
        nested_lower: float | None = None,
        nested_upper: float | None = None,
    ) -> None:
        """Add a variable, and bounds on the sum that ends with it, in amortised O(log n).

        After `InvalidInput` or `Infeasible` nothing has changed.
        """
        weight = checks.number("weight", weight, checks.POSITIVE)
        lower = checks.number("lower", lower, checks.ANY)
        upper = checks.number("upper", upper, checks.ANY)
        low, high = -math.inf, math.inf
        if nested_lower is not None:
            low = checks.number("nested_lower", nested_lower, LOWER_BOUND)
        if nested_upper is not None:
            high = checks.number("nested_upper", nested_upper, UPPER_BOUND)
        checks.ordered("lower", lower, "upper", upper)
        checks.ordered("nested_lower", low, "nested_upper", high)
        least, most = self._least + lower, self._most + upper
        if low - most > FORGIVEN * self._most_size:
            raise unreachable("nested_lower", low, len(self), (least, most))
        if least - high > FORGIVEN * self._least_size:
            raise unreachable("nested_upper", high, len(self), (least, most))

        kappa, lam = sequential.extend(self._curve, weight, lower, upper, low, high)
        self._records.extend((weight, lower, upper, low, high, kappa, lam))
        self._least, self._most = min(max(low, least), most), min(max(high, least), most)
        self._least_size = max(abs(self._least), self._least_size if least > low else 0.0)
        self._most_size = max(abs(self._most), self._most_size if most < high else 0.0)

    def solve(self, total: float) -> Allocation:
        """The optimum of the variables so far for this total. More can be added afterwards."""
        total = checks.number("total", total, checks.ANY)
        if not self._records:
            raise invalid("total", "needs variables to be shared among; add one first")
        above, below = total - self._most, self._least - total
        if above > FORGIVEN * self._most_size or below > FORGIVEN * self._least_size:
            raise unreachable("total", total, len(self) - 1, self.reachable)

        columns = np.frombuffer(self._records).reshape(-1, 7).T.copy()
        weights, lower, upper, lows, highs, multipliers, lambdas = columns
        bounds = Corridor(lower, upper, lows, highs, 0.0, total, total)
        sequential.conclude(self._curve, bounds, multipliers, lambdas)
        x = np.clip(weights * multipliers, lower, upper)
        solution = Allocation(weights, bounds, x, multipliers.copy())
        if solution.status == "optimal":
            return solution
        # Bounds far wider than the optimum cost digits. Only hindsight can draw them in.
        return solve_qrap_nc(weights, lower, upper, lows[:-1], highs[:-1], total)


def _fed(variables: list[list[float]]) -> OnlineAllocation:
    online = OnlineAllocation()
    for variable in variables:
        online.add(*variable)
    return online
