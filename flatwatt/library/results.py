"""The solver's results, with the times and the warnings of their request."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from flatwatt.answers.advice import Advice
from flatwatt.answers.best_choice import BestChoice
from flatwatt.answers.layout import without_none
from flatwatt.answers.savings import FIGURES, OUTCOMES, laid_out_outcome
from flatwatt.library.frames import Times, frame
from solver import checks
from solver.allocation.solution import AllocationDiagnostics
from solver.arrays import Array
from solver.battery.closest import Shortfall
from solver.battery.diagnostics import Diagnostics
from solver.battery.phases import PhaseFlows
from solver.certificate import Status
from solver.controller.appliance_commands import ApplianceCommands
from solver.controller.commands import Commands, Now
from solver.controller.control import Forecast
from solver.errors import invalid
from solver.estimate.outcomes import Outcome, Size, TariffOutcomes
from solver.fleet.result import ApplianceSchedule, BatterySchedule, FleetDiagnostics
from solver.warnings import InputWarning

if TYPE_CHECKING:
    import pandas


class Result:
    """Each subclass names the members that it takes from the solver's result."""

    _SHOWN: tuple[str, ...] = ("status", "objective")

    def __init__(
        self, solved: object, times: Times | None = None, warnings: Iterable[InputWarning] = ()
    ) -> None:
        self._solved, self._times, self.warnings = solved, times, list(warnings)

    @cached_property
    def time(self) -> list[datetime] | None:
        """The start of each interval, if the request had times."""
        return None if self._times is None else self._times.datetimes()

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each interval, indexed by time where that is known. Needs pandas."""
        return frame(self._columns(), self._times)

    def _columns(self) -> dict[str, Any]:
        raise NotImplementedError

    if not TYPE_CHECKING:  # Or a type checker would accept any name.

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):  # Unpickling asks before `_solved` is there.
                raise AttributeError(name)
            return getattr(self._solved, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *type(self).__annotations__})

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._SHOWN)
        notes = "".join(f"\nWarning: {warning.message}" for warning in self.warnings)
        return f"{type(self).__name__}({shown}){notes}"


class Schedule(Result):
    """`power`, `soc`, `grid` and `curtailed` hold one number per interval."""

    status: Status
    objective: float
    power: Array
    soc: Array
    grid: Array
    curtailed: Array
    phases: PhaseFlows | None
    shortfalls: list[Shortfall]
    diagnostics: Diagnostics
    _SHOWN = ("status", "objective", "power")

    def _columns(self) -> dict[str, Any]:
        columns = {name: getattr(self, name) for name in ("power", "soc", "grid", "curtailed")}
        for name, rows in self.phases._asdict().items() if self.phases else ():
            columns |= {f"{name}_L{number}": row for number, row in enumerate(rows, 1)}
        return columns


class Control(Result):
    """`power`, `soc`, `grid` and `shortfalls` are what the commands give on the `forecast`."""

    now: Now
    commands: Commands
    summary: str
    shortfalls: list[Shortfall]
    forecast: Forecast
    dt: Array
    power: Array
    soc: Array
    grid: Array
    appliances: list[ApplianceCommands]
    _SHOWN = ("now",)

    def _columns(self) -> dict[str, Any]:
        flows = {name: getattr(self, name) for name in ("power", "soc", "grid", "dt")}
        for name, own in zip(_names("appliance", self.appliances), self.appliances, strict=True):
            flows[f"{name}_power"] = own.power
        return {**self.commands, **without_none(vars(self.forecast)), **flows}


class Savings(Result):
    """Each of `batteries` has the outcomes `self_consumption`, `flatwatt`, `perfect_foresight`.

    Where `tariffs` are compared, `advice`, `no_battery` and `batteries` are those of the first.
    """

    summary: str
    advice: Advice
    days: float
    assumptions: list[str]
    months: list[str]
    no_battery: Outcome
    batteries: list[Size]
    tariffs: list[TariffOutcomes]
    best: BestChoice | None
    _SHOWN = ("summary",)

    def to_frame(self, by: Literal["size", "interval"] = "size") -> "pandas.DataFrame":
        """The figures of each size and outcome, or else their flows in time. Needs pandas."""
        levels = ["tariff", "capacity", "outcome"] if self.tariffs else ["capacity", "outcome"]
        if checks.choice("by", by, ("size", "interval")) == "interval":
            return super().to_frame().rename_axis(columns=[*levels, "series"])
        outcomes = self._outcomes()
        rows = [laid_out_outcome(each) for each in outcomes.values()]
        names = (*FIGURES, "bill_per_year") if self.tariffs else FIGURES
        figures = {name: [row.get(name) for row in rows] for name in names}
        keys = dict(zip(levels, zip(*outcomes, strict=True), strict=True))
        return frame(keys | figures, None).set_index(list(keys)).astype(float)

    def _columns(self) -> dict[Any, Any]:
        if self.no_battery.grid is None:
            raise invalid("by", 'is "interval", which needs savings(..., series=True)')
        return {
            (*key, name): getattr(outcome, name)
            for key, outcome in self._outcomes().items()
            for name in ("power", "soc", "grid")
        }

    def _outcomes(self) -> dict[tuple[Any, ...], Outcome]:
        outcomes: dict[tuple[Any, ...], Outcome] = {}
        for tariff in self.tariffs or [TariffOutcomes("", self.no_battery, self.batteries)]:
            key = (tariff.name,) if self.tariffs else ()
            outcomes[*key, 0.0, "no_battery"] = tariff.no_battery
            for size in tariff.batteries:
                outcomes |= {(*key, size.capacity, name): getattr(size, name) for name in OUTCOMES}
        return outcomes


class FleetSchedule(Result):
    """The devices are in the order of the request. Only a fleet with prices has a `summary`."""

    status: Status
    objective: float
    grid: Array
    batteries: list[BatterySchedule]
    appliances: list[ApplianceSchedule]
    curtailed: Array | None
    shortfalls: list[Shortfall]
    summary: str | None
    diagnostics: FleetDiagnostics

    def _columns(self) -> dict[str, Any]:
        columns = {"grid": self.grid}
        for name, battery in zip(_names("battery", self.batteries), self.batteries, strict=True):
            columns |= {f"{name}_power": battery.power, f"{name}_soc": battery.soc}
        for name, run in zip(_names("appliance", self.appliances), self.appliances, strict=True):
            columns[f"{name}_power"] = run.power
        return columns if self.curtailed is None else columns | {"curtailed": self.curtailed}


class Allocation(Result):
    """`x` minimises sum(x² / (2 * weights)). `multipliers` is the paper's χ."""

    status: Status
    objective: float
    x: Array
    multipliers: Array
    diagnostics: AllocationDiagnostics
    _SHOWN = ("status", "objective", "x")

    def _columns(self) -> dict[str, Any]:
        return {"x": self.x, "multiplier": self.multipliers}


def _names(kind: str, devices: Sequence[Any]) -> list[str]:
    ids = [position if each.id is None else each.id for position, each in enumerate(devices)]
    names = [name if isinstance(name, str) else f"{kind}{name}" for name in ids]
    is_clear = len(set(names)) == len(names)
    return names if is_clear else [f"{kind}{position}" for position in range(len(devices))]
