"""What a fleet is told to do, with or without prices."""

from dataclasses import dataclass, field

from solver.arrays import Array
from solver.battery.profile import Profile
from solver.certificate import Certificate, Status
from solver.home.appliances import Id
from solver.home.problem import HomeShortfall


@dataclass
class BatterySchedule:
    id: Id
    power: Array
    soc: Array


@dataclass
class ApplianceSchedule:
    """`power` has a number for every interval, and a profile starts in interval `first`."""

    id: Id
    first: int | None
    """None for an appliance with an energy."""
    power: Array


@dataclass
class FleetDiagnostics:
    rounds: int
    before: Profile
    after: Profile
    certificate: Certificate


@dataclass
class FleetSchedule:
    """The devices are in the order of the request. `curtailed` and `summary` need prices."""

    status: Status
    objective: float
    grid: Array
    batteries: list[BatterySchedule]
    diagnostics: FleetDiagnostics
    appliances: list[ApplianceSchedule] = field(default_factory=list)
    curtailed: Array | None = None
    shortfalls: list[HomeShortfall] = field(default_factory=list)
    summary: str | None = None
