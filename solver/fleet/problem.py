"""From a fleet's fields to a valid problem: one that flattens, or with prices a home."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Array, Series
from solver.battery.engines import DEFAULT_WORK, optimise
from solver.battery.kernel_input import corridor_of, to_intervals
from solver.battery.plan import Plan
from solver.battery.problem import BatteryProblem
from solver.battery.reachability import FORGIVEN, first_conflict
from solver.battery.rules import to_problem
from solver.certificate import OPTIMALITY
from solver.errors import invalid
from solver.fields import Reader, by_field_name
from solver.fleet import devices
from solver.fleet.fields import FIELDS, SITE_FIELDS
from solver.fleet.stack import Stack, read_stack
from solver.home.appliances import Id
from solver.home.problem import Home
from solver.kernels.corridor import Corridor
from solver.series import table

NO_BATTERY = {"capacity": 0.0, "power_min": 0.0, "power_max": 0.0, "soc_start": 0.0}
_reader = Reader(FIELDS)


class Member(NamedTuple):
    bounds: Corridor
    drain: Array
    reach: float
    """No two of its powers, less the drain, are further apart."""
    lossy: BatteryProblem | None
    """Only a battery with losses needs more than its corridor."""

    def plan(self, **changes: Any) -> Plan:
        """The best plan of a battery with losses, if these fields of its site were changed."""
        assert self.lossy is not None
        problem = replace(self.lossy, **changes)
        return optimise(problem, to_intervals(problem), self.bounds, DEFAULT_WORK)


class FleetProblem(NamedTuple):
    """A feasible fleet that flattens its connection."""

    load: Array
    dt: Array
    target: Series
    tolerance: float
    site: dict[str, Any]
    ids: list[Id]
    stack: Stack
    members: list[Member]


def read_fleet(
    given: Mapping[str, object], also_known: tuple[str, ...] = ()
) -> FleetProblem | Home:
    fields = _reader.read(by_field_name(given), also_known)
    if "buy_price" not in fields:
        devices.refuse_priced(fields, FIELDS)
    batteries = devices.listed_objects("batteries", fields.get("batteries"))
    appliances = devices.listed_objects("appliances", fields.get("appliances"))
    if not (batteries or appliances):
        empty = "must be a list of at least one battery, but is empty"
        raise invalid("batteries", empty if "batteries" in fields else "is required")
    site = {name: value for name, value in fields.items() if name in SITE_FIELDS}
    if "buy_price" in site:
        return _read_home(site, batteries, appliances, fields.get("tolerance"))

    load, target = site["load"], site.pop("target", 0.0)
    stack, ids = read_stack(batteries, site), devices.read_battery_ids(batteries)
    dt, tolerance = table(len(load), site["dt"])[0], fields.get("tolerance", OPTIMALITY)
    return FleetProblem(load, dt, target, tolerance, site, ids, stack, _members(stack, site, dt))


def problem_of(stack: Stack, position: int, site: Mapping[str, Any]) -> BatteryProblem:
    rows = {name: values[position] for name, values in stack._asdict().items()}
    own = {name: row.item() if len(row) == 1 else row for name, row in rows.items()}
    return to_problem(own | dict(site))


def _members(stack: Stack, site: Mapping[str, Any], dt: Array) -> list[Member]:
    lower, upper = (dt * (power - stack.drain) for power in stack.power_range(dt))
    lows, highs = stack.windows(len(dt))
    reaches = (np.abs(lower / dt).max(axis=1) + np.abs(upper / dt).max(axis=1)).tolist()
    starts, ends = stack.soc_start[:, 0].tolist(), stack.soc_end[:, 0].tolist()
    lossless = ((stack.charge_efficiency == 1.0) & (stack.discharge_efficiency == 1.0))[:, 0]
    ends_inside = np.logical_and(stack.soc_min <= stack.soc_end, stack.soc_end <= stack.soc_max)
    members = []
    for row, is_plain in enumerate((lossless & ends_inside[:, -1]).tolist()):
        end, lossy = ends[row], None
        bounds = Corridor(lower[row], upper[row], lows[row], highs[row], starts[row], end, end)
        if not is_plain or bounds.first_unreachable(0.0, FORGIVEN)[0] >= 0:
            problem = problem_of(stack, row, site)
            bounds = corridor_of(problem)
            if (conflict := first_conflict(problem, bounds)) is not None:
                conflict.battery = row
                raise conflict
            lossy = None if problem.is_lossless else problem
        members.append(Member(bounds, stack.drain[row], reaches[row], lossy))
    return members


def _read_home(
    site: dict[str, Any],
    batteries: Sequence[Mapping[str, Any]],
    appliances: Sequence[Mapping[str, Any]],
    tolerance: float | None,
) -> Home:
    if np.any(site.pop("target", 0.0)):
        raise invalid("target", "is for flattening, so it cannot go with buy_price")
    hybrids = [k for k, own in enumerate(batteries) if own.get("inverter_limit") is not None]
    if len(hybrids) > 1:
        with devices.blaming(hybrids[1]):
            taken = f"battery {hybrids[0]} has it, and only one can share the PV's inverter"
            raise invalid("inverter_limit", f"is given twice: {taken}")
    site.setdefault("curtail", bool(hybrids))
    return Home(
        to_problem(NO_BATTERY | site),
        [devices.read_battery(own, position, site) for position, own in enumerate(batteries)],
        devices.read_battery_ids(batteries),
        devices.read_appliances(appliances, np.full(len(site["load"]), site["dt"])),
        tolerance,
    )
