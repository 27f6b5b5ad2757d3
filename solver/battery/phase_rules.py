"""Reading the field `phases`, and the rules that tie it to a battery problem."""

import math
import re
from collections.abc import Mapping
from typing import Any

from solver import checks
from solver.arrays import Array, Series
from solver.battery.least_powers import CANCELLATION
from solver.battery.phases import PHASE_FIELDS, PHASE_NAMES, WIRING, Phases
from solver.battery.problem import BatteryProblem
from solver.errors import invalid, quoted
from solver.fields import Reader
from solver.kernels.tariffs.unbalance import Unbalance
from solver.series import clip, largest, table

# With this weight, flattening minimises the losses in the three lines.
LINE_LOSSES = 2.0
LOAD_NAMES = tuple(f"phases.load[{position}]" for position in range(3))

_TAPER = "a taper needs a general solver, whose model has no phases"
_NOT_BESIDE = {
    "load": "phases.load takes its place",
    "curtail": "it is not known on which phase PV would be turned down",
    "inverter_limit": "a shared inverter turns PV down, and it is not known on which phase",
    "taper_from": _TAPER,
    "taper_power": _TAPER,
}
_CURRENT = re.compile(r"\s*(-?(?:\d+\.?\d*|\.\d+))\s*A\s*", re.ASCII | re.IGNORECASE)
_POWERS = [f"phases.{name}" for name, field in PHASE_FIELDS.items() if field.quantity == "power"]
_reader = Reader({f"phases.{name}": field for name, field in PHASE_FIELDS.items()})


def three_loads(request: Mapping[str, Any]) -> list[Any]:
    """The series of L1, L2 and L3 as they are given, if the request may have `phases` at all."""
    phases = request["phases"]
    for name, reason in _NOT_BESIDE.items():
        if request.get(name) is not None and request[name] is not False:
            raise invalid("phases", f"cannot go with {name}: {reason}")
    if not isinstance(phases, Mapping):
        raise invalid("phases", f"must be an object with load and battery, but is {quoted(phases)}")
    if (loads := phases.get("load")) is None:
        raise invalid("phases.load", "is required: three series, for L1, L2 and L3")
    if isinstance(loads, Mapping) and loads.keys() == {*PHASE_NAMES}:
        return [loads[name] for name in PHASE_NAMES]
    if not checks.is_list(loads) or len(loads) != 3:
        found = f"holds {len(loads)}" if checks.is_list(loads) else f"is {quoted(loads)}"
        raise invalid("phases.load", f"must list three series, for L1, L2 and L3, but {found}")
    return list(loads)


def read_loads(request: Mapping[str, Any]) -> Array:
    """A row for each phase. One number stands for all intervals, but one series must be a list."""
    count = None
    rows: list[Series] = []
    for name, load in zip(LOAD_NAMES, three_loads(request), strict=True):
        rows.append(row := checks.series(name, load, checks.ANY, count))
        count = count if isinstance(row, float) else len(row)
    if count is None:
        raise invalid("phases.load", "must list three series, but holds three single numbers")
    return table(count, *rows)


def read_phases(given: Mapping[str, object], loads: Array, problem: BatteryProblem) -> Phases:
    named = {f"phases.{name}": value for name, value in given.items()}
    amperes = {
        name: _amperes(name, text) for name in _POWERS if type(text := named.get(name)) is str
    }
    fields = _reader.read(named | amperes)
    power_per_ampere = fields.get("phases.voltage", PHASE_FIELDS["voltage"].default) * 1e-3
    power_per_ampere /= problem.kilo
    for name in amperes:
        fields[name] = float(f"{fields[name] * power_per_ampere:.15g}")  # 5.75, not 5.750000000001.

    battery = fields["phases.battery"]
    wires = 1 if battery in PHASE_NAMES else 3
    total_limit = wires * fields.get("phases.power_limit", math.inf)
    for name in ("min_charge_power", "min_discharge_power"):
        if (least := getattr(problem, name)) > total_limit * (1.0 + CANCELLATION):
            checks.ordered(name, least, "what phases.power_limit allows", total_limit)
    widest = max(largest(problem.power_min), largest(problem.power_max))
    power_limit = fields.get("phases.power_limit", widest / wires)
    if problem.buy_price is None:
        weight = fields.get("phases.unbalance_weight", LINE_LOSSES) / problem.mean_dt
    else:
        weight = fields.get("phases.unbalance_weight", 0.0) * problem.kilo**2
    reaches = WIRING[battery] * (0.0 if battery == "balanced" else power_limit)
    phases = Phases(
        loads,
        loads - problem.pv / 3.0 if largest(problem.pv) else loads,
        battery,
        Unbalance(loads, reaches, weight),
        power_limit,
        total_limit,
        fields.get("phases.import_limit", math.inf),
        fields.get("phases.export_limit", math.inf),
        power_per_ampere,
        tuple(amperes),
    )
    if min(phases.import_limit, phases.export_limit) < math.inf:
        phases.wishes = wishes = phases.least_missing_powers()
        excess = phases.excess(clip(0.0, wishes[0], wishes[1])).max(axis=(0, 1))
        overloads = excess > CANCELLATION * (abs(loads).max() + largest(problem.pv))
        phases.first_overload = int(overloads.argmax()) if overloads.any() else -1
    return phases


def _amperes(name: str, text: str) -> float:
    if (current := _CURRENT.fullmatch(text)) is None:
        raise invalid(name, f'must be a power, or a current such as "25A", but is {quoted(text)}')
    return float(current[1])
