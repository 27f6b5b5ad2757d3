"""The energy balance of a home, which turns any columns into its net load, and checks them.

Energy takes seven paths between the grid, the PV, a battery and the home. Each role is a sum of
paths. So the net load is a sum of the columns at hand, whose weights follow by linear algebra.
A column that is not needed for that sum must agree with it, and so shows wrong signs and roles.
"""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from flatwatt.tables.cells.headings import BATTERY_PATHS, BATTERY_ROLES, INFLOWS, PATHS, Role
from flatwatt.tables.cells.timestamps import Integers
from flatwatt.tables.columns.sources import at_night
from flatwatt.time.stamps import DAY, HOUR
from solver.arrays import Array


def _paths(role: Role) -> Array:
    terms = role.value.split()
    return np.array([(p.value in terms) - (f"-{p.value}" in terms) for p in PATHS], dtype=float)


class Sum(NamedTuple):
    """The weight of each column. `assumed` are paths that no column shows, and are taken as 0."""

    weights: dict[Role, int]
    assumed: set[Role]


class Balance:
    """Of `roles` that tell the same, the earlier ones are used and the later ones are `spare`."""

    def __init__(self, roles: Collection[Role]) -> None:
        has_battery = not BATTERY_ROLES.isdisjoint(roles)
        unseen = [Role.PV_TO_GRID] if {*INFLOWS} & {*roles} else [Role.GRID_TO_HOME]
        # Few batteries trade with the grid, so that is the first thing to assume.
        self._harmless = BATTERY_PATHS[:2] if has_battery else BATTERY_PATHS
        known = [(path, False) for path in ([] if has_battery else BATTERY_PATHS)]
        known += [(role, True) for role in roles]
        known += [(path, False) for path in (*BATTERY_PATHS, *unseen, Role.PV_TO_HOME, *PATHS)]
        self._basis: list[tuple[Role, bool]] = []
        rows: list[Array] = []
        for role, is_column in known:
            if np.linalg.matrix_rank(np.array([*rows, _paths(role)])) > len(rows):
                self._basis.append((role, is_column))
                rows.append(_paths(role))
        self._inverse = np.linalg.inv(rows)
        self.spare = [role for role in roles if (role, True) not in self._basis]

    def sum_for(self, role: Role) -> Sum:
        weights = map(round, (_paths(role) @ self._inverse).tolist())
        terms = [(*known, w) for known, w in zip(self._basis, weights, strict=True) if w]
        assumed = {path for path, is_column, _ in terms if not is_column} - {*self._harmless}
        return Sum({role: weight for role, is_column, weight in terms if is_column}, assumed)

    def total(self, role: Role, powers: dict[Role, Array]) -> Array:
        weights = self.sum_for(role).weights
        result: Array = np.dot([weights.get(each, 0) for each in powers], list(powers.values()))
        return result

    def mismatch(self, powers: dict[Role, Array], wall: Integers) -> float:
        """The share of the energy that breaks the balance, or flows where it cannot."""
        total = partial(self.total, powers=powers)
        errors = [np.abs(powers[role] - total(role)) for role in self.spare]
        is_known = {role: not self.sum_for(role).assumed for role in (Role.LOAD, Role.PV)}
        errors += [np.maximum(-total(role), 0) for role in is_known if is_known[role]]
        if Role.PV not in powers:  # There is no sun at night, and so nothing to spare.
            night = at_night(wall)
            errors.append(night * np.maximum(-total(Role.NET_LOAD), 0))
            errors.append(night * is_known[Role.PV] * np.abs(total(Role.PV)))
        size = np.abs(total(Role.LOAD if is_known[Role.LOAD] else Role.NET_LOAD)).sum()
        size = max(size, (size + np.sum(powers.get(Role.PV, 0))) / 2)  # Losses grow with the PV.
        return float(np.sum(errors) / size) if size else float(np.any(errors))

    def surplus_out_of_hours(self, powers: dict[Role, Array], wall: Integers) -> float:
        """The share of the surplus that comes early or late in the day, when PV gives little."""
        net_load = self.total(Role.NET_LOAD, powers)
        surplus, is_off = np.maximum(-net_load, 0), (wall - 17 * HOUR) % DAY < 14 * HOUR
        share = surplus[is_off].sum() / (surplus.sum() + np.abs(net_load).sum() / 100 or 1)
        # Beside a large PV that share is always small, so the rows of the night count too.
        nightly = surplus[at_night(wall)] > np.abs(net_load).mean() / 50
        return float(max(share, nightly.sum() / max(len(nightly), 1)))
