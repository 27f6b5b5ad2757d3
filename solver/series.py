"""Arithmetic on series that leaves a single number single, and stacking them for a kernel."""

from solver.arrays import Series
from solver.kernels.series import at, clip, largest, table

__all__ = ["at", "clip", "largest", "table", "usual_length"]


def usual_length(dt: Series) -> float:
    """The first interval may be a short one, up to the clock's next quarter of an hour."""
    return dt if isinstance(dt, float) else float(dt[:2].max())
