"""Each call reads its fields as its route does, and runs the same solver."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

from numpy.typing import ArrayLike

import solver
from flatwatt.answers.control import plan_control
from flatwatt.answers.fleet import plan_fleet
from flatwatt.answers.savings import conclusions
from flatwatt.library.arguments import read_arguments
from flatwatt.library.lengths import as_length
from flatwatt.library.results import Allocation, Control, FleetSchedule, Savings, Schedule
from flatwatt.limits import library_limits
from flatwatt.requests.allocation import ALLOCATION_FIELDS
from flatwatt.requests.control import CONTROL_FIELDS, read_control_request
from flatwatt.requests.fields import SCHEDULE_FIELDS, TIME_FIELDS
from flatwatt.requests.fleet import FLEET_FIELDS, read_fleet_request
from flatwatt.requests.savings import SAVINGS_FIELDS, read_savings_request
from flatwatt.requests.schedule import read_schedule_request
from flatwatt.series.literals import read_literals
from solver.allocation.solve import NestedBounds
from solver.battery.problem import HARDWARE
from solver.battery.rules import NEED_BUY_PRICE
from solver.battery.schedule import solve_problem
from solver.estimate.savings import Progress, solve_savings
from solver.fields import by_field_name, takes

_ONLY_FOR_PLANS = {"history", "scenarios", "horizon", "buy_price", "target", "peak_window"}
_ONLY_FOR_PLANS |= {"appliances", "planned_load", *TIME_FIELDS, *NEED_BUY_PRICE} - {*HARDWARE}


@takes(SCHEDULE_FIELDS)
def schedule(data: object = None, /, **fields: Any) -> Schedule:
    """The best plan for a known load: the flattest grid profile or, given prices, the cheapest.

    `data` may be a `Table`, a DataFrame whose columns are fields, or a dict of fields. A series may
    be a pandas Series, or in any form that the service takes. Raises `InvalidInput`, `Infeasible`.
    """
    given = read_arguments(data, fields)
    request = read_schedule_request(given.fields, library_limits())
    plan = solve_problem(
        request.problem, library_limits().max_nonconvex_work, library_limits().max_home_work
    )
    return Schedule(plan, given.times(request.times), given.warnings + request.warnings)


@takes(CONTROL_FIELDS)
def control(data: object = None, /, **fields: Any) -> Control:
    """What to do now and next, by commands that hold for whatever the load and PV turn out to be.

    It takes `data` and series as `schedule` does. `history` may also be a `Table`, or a DataFrame
    with the columns load and pv. Carry the commands out with `follow`.
    """
    given = read_arguments(data, fields)
    request = read_control_request(given.fields, library_limits())
    plan = plan_control(request)
    return Control(plan, given.times(request.times), given.warnings + plan.warnings)


def follow(
    command: Mapping[str, Any],
    *,
    soc: float | str,
    load: float | str,
    pv: float | str = 0.0,
    **battery: Any,
) -> float:
    """The battery power that carries a command out, for the energy, load and PV as measured.

    `command` is a result's `now` or `commands.at(i)`, or the same from the service's reply.
    `battery` takes the fields of `control`, with one number for each limit of the device.
    `dt` is the time that is left of the command's interval.
    """
    fields = {name: v for name, v in by_field_name(battery).items() if name not in _ONLY_FOR_PLANS}
    fields |= {"soc_start": soc, "load": load, "pv": pv}
    fields["dt"] = as_length(fields.get("dt"))
    read_literals(fields, CONTROL_FIELDS)
    return solver.follow(command, soc=fields.pop("soc_start"), **fields)


@takes(SAVINGS_FIELDS)
def savings(data: object = None, /, *, progress: Progress | None = None, **fields: Any) -> Savings:
    """What batteries would have saved on a measured past: plain, run by `control`, and at best.

    It takes `data` and series as `schedule` does. `progress` is called with the intervals that have
    been replayed so far, and their total.
    """
    given = read_arguments(data, fields)
    request = read_savings_request(given.fields, library_limits())
    found = solve_savings(request.problem, library_limits().max_savings_work, progress)
    solved = SimpleNamespace(**vars(found) | conclusions(request, found))
    return Savings(solved, given.times(request.times), given.warnings + solved.warnings)


@takes(FLEET_FIELDS)
def schedule_fleet(data: object = None, /, **fields: Any) -> FleetSchedule:
    """Plan several devices together: a flat grid profile or, given prices, a whole home's bill.

    It takes `data` and series as `schedule` does. Each battery is a dict of its own fields.
    """
    given = read_arguments(data, fields)
    request = read_fleet_request(given.fields, library_limits())
    plan = plan_fleet(request, library_limits())
    return FleetSchedule(plan, given.times(request.times), given.warnings + request.warnings)


def solve_qrap_nc(
    weights: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    nested_lower: NestedBounds = None,
    nested_upper: NestedBounds = None,
    total: float | str | None = None,
    *,
    integer: bool = False,
) -> Allocation:
    """Minimise sum(x² / (2 * weights)), subject to

        lower <= x <= upper,    nested_lower <= cumsum(x)[:-1] <= nested_upper,    sum(x) == total

    A nested bound is absent where it is None or infinite. With `integer`, x holds whole numbers.
    """
    values = (weights, lower, upper, total, nested_lower, nested_upper, integer)
    fields: dict[str, Any] = dict(zip(ALLOCATION_FIELDS, values, strict=True))
    read_literals(fields, ALLOCATION_FIELDS)
    return Allocation(solver.solve_qrap_nc(**fields, max_work=library_limits().max_integer_work))
