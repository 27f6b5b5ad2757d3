"""The PV that a meter did not see, because the inverter turned it down."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Array
from solver.battery.problem import BatteryProblem
from solver.controller.history import History
from solver.kernels.policy import tuning


def with_hidden_sun(history: History, problem: BatteryProblem) -> History:
    """Where PV only followed the load, put what the rest of that day says the sun could give.

    Otherwise a full battery would look like a dull afternoon. That would fill the battery from the
    grid on the next night, so that it hides still more of the sun.
    """
    exports = {float(np.min(problem.export_limit)), 0.0 if problem.curtail else math.inf}
    load, pv = history.load, history.pv
    if load is None or pv is None or exports == {math.inf}:
        return history
    is_level = np.zeros(len(pv), bool)
    for export in exports - {math.inf}:
        is_level |= (pv > 0) & (np.abs(pv - load - export) <= tuning.HELD_DOWN * pv)
    # PV also passes the load by chance, but then only for a moment.
    is_held = is_level & (np.r_[False, is_level[:-1]] | np.r_[is_level[1:], False])
    if not is_held.any():
        return history

    day, shape = _clear_days(pv, history.slots)
    is_seen = ~is_held & ~np.isnan(pv)
    fits = np.bincount(day, np.where(is_seen, pv * shape, 0.0))
    squares = np.bincount(day, np.where(is_seen, shape * shape, 0.0))
    possible = (fits / np.maximum(squares, 1e-9))[day] * shape
    return history._replace(pv=np.where(is_held, np.maximum(pv, possible), pv))


def _clear_days(pv: Array, slots: int) -> tuple[NDArray[np.int64], Array]:
    """Each slot's solar day, and a sine from its dawn to its dusk, which both stay visible."""
    index = np.arange(len(pv))
    usual = np.bincount(index % slots, np.nan_to_num(pv), slots)
    is_light = usual > 0.01 * usual.max()
    angles = 2 * np.pi * np.flatnonzero(is_light) / slots
    noon = np.arctan2(np.sin(angles).sum(), np.cos(angles).sum()) * slots / (2 * np.pi)
    day, since_midnight = np.divmod(index - noon + 1.5 * slots, slots)
    phase = np.clip((since_midnight - slots / 2) / (is_light.sum() + 0.5), -0.5, 0.5)
    return day.astype(np.int64), np.cos(np.pi * phase)
