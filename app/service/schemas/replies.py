"""The replies. Powers are in kW and energies in kWh, or in W and Wh by `unit`."""

from typing import Literal

from app.service.schemas.members import Choice, Closed, sometimes, told


class Certificate(Closed):
    lower_bound: float = told("No valid solution has a lower objective.")
    gap: float = told("The objective minus the bound. Rounding can make it a hair negative.")
    max_violation: float = told("The most by which the result breaks a bound.")


class Profile(Closed):
    peak_import: float = told("In kW, at least 0.")
    peak_export: float = told("In kW, at least 0.")
    rms: float = told("Root mean square of the grid power over time, in kW.")
    cost: float = sometimes("With prices: what is paid for energy, peak and wear.")
    peak_phase_import: float = sometimes("With phases: the highest import on one phase, in kW.")
    peak_unbalance: float = sometimes("With phases: the neutral's peak current × voltage, in kW.")


class Run(Closed):
    first: int = told("The first interval.")
    last: int = told("The last interval.")


class Tight(Closed):
    index: int = told("The interval that ends at the bound, from 0 to n-2.")
    bound: Literal["empty", "full"] = told("At soc_min, or at soc_max.")
    shadow_price: float = told("The fall in the objective per kWh by which it is loosened.")


class Block(Run):
    marginal_value: float = told("The fall in the objective per extra kWh stored.")
    level: float = sometimes("For lossless flattening: grid - target where no power limit binds.")


class PowerLimited(Run):
    bound: Literal["power_min", "power_max"] = told("The limit that the battery is at.")


class Sensitivity(Closed):
    """The objective's derivatives. Without convexity, for the chosen directions of flow."""

    capacity: float = told("Per kWh. Negative if a bigger battery would help.")
    power_max: float = told("Per kW. Negative if faster charging would help.")
    power_min: float = told("Per kW. Positive if faster discharging would help.")
    soc_end: float = told("Per kWh that must be stored at the end.")


class Shortfall(Closed):
    constraint: Literal[
        "drain", "import_limit", "export_limit", "soc_min", "soc_max", "soc_end", "energy"
    ] = told("The limit that was missed.")
    index: int = told("The interval.")
    amount: float = told("In kW or kWh, above 0.")


class PhaseShortfall(Closed):
    constraint: Literal["phases.import_limit", "phases.export_limit"] = told("The limit missed.")
    index: int = told("The interval.")
    amount: float = told("In kW, above 0.")
    phase: Literal["L1", "L2", "L3"] = told("The phase on which it is missed.")


class InputWarning(Closed):
    code: str = told("The kind of warning, for programs, such as mixed_units.")
    message: str = told("What looks odd, and what to send instead.")
    choices: list[Choice] = sometimes("Where a file is ambiguous: other ways to read it.")


class Evidence(Closed):
    before: Profile = told("The grid profile without storage.")
    after: Profile = told("The grid profile under this plan.")
    certificate: Certificate = told("The proof.")


class Diagnostics(Evidence):
    summary: str = told("What was gained, and what limits it.")
    tight: list[Tight] = told("The energy bounds that the plan touches.")
    tight_count: int = told("Their number.")
    tight_share: float = told("Their number over that of the intervals.")
    blocks: list[Block] = told("The runs that share one multiplier.")
    power_limited: list[PowerLimited] = told("The runs at a power limit.")
    sensitivity: Sensitivity = told("Would a bigger battery or inverter help?")


class Outcome(Closed):
    status: Literal["optimal", "feasible", "relaxed"] = told(
        "optimal: proved to within 1e-6 × max(1, |objective|). feasible: valid, with the gap in "
        "the certificate. relaxed: a schedule that misses the limits in shortfalls."
    )
    objective: float = told("Money with buy_price, and else a weighted sum of squares.")


class Flows(Closed):
    power: list[float] = told("Battery power per interval, in kW. Positive is charging.")
    soc: list[float] = told("Energy stored at the end of each interval, in kWh.")


class Connection(Outcome):
    time: list[str] = sometimes("With a start: each interval's start, in ISO 8601.")
    grid: list[float] = told("Grid power per interval, in kW. Positive is importing.")
    warnings: list[InputWarning] = told("Input that is valid, but probably a mistake.")


class PhaseFlows(Closed):
    power: list[list[float]] = told("Battery power on L1, L2 and L3: three lists, in kW.")
    grid: list[list[float]] = told("Grid power on L1, L2 and L3: three lists, in kW.")


class ScheduleReply(Flows, Connection):
    curtailed: list[float] = sometimes("With curtail: PV turned down per interval, in kW.")
    phases: PhaseFlows = sometimes("With phases: how power and grid are split.")
    shortfalls: list[Shortfall | PhaseShortfall] = told("Each limit that was missed.")
    assumptions: list[str] = sometimes("For a table: how it was understood.")
    table: dict[str, float | list[float]] = sometimes("For a table: the series read, and dt.")
    diagnostics: Diagnostics = told("What binds, what it costs, and the proof.")


class BatteryPlan(Flows):
    id: str | int | None = told("As in the request.")


class FleetDiagnostics(Evidence):
    rounds: int = told("How often each battery planned, or with prices how many plans were tried.")
    summary: str = sometimes("With prices: the same as the reply's summary.")


class AppliancePlan(Closed):
    id: str | int | None = told("As in the request.")
    first: int = sometimes("With a profile: the interval in which it starts.")
    power: list[float] = told("Its power in every interval, in kW.")


class FleetShortfall(Shortfall):
    battery: int = sometimes("The position of the battery whose limit is missed.")
    appliance: int = sometimes("The position of the appliance whose energy is missed.")


class Cost(Closed):
    before: float = told("The bill without any of the devices.")
    after: float = told("The bill under this plan, with the peak and the wear.")


class FleetReply(Connection):
    batteries: list[BatteryPlan] = told("In the order of the request.")
    appliances: list[AppliancePlan] = sometimes("With prices: in the order of the request.")
    curtailed: list[float] = sometimes("With prices: PV turned down per interval, in kW.")
    shortfalls: list[FleetShortfall] = sometimes("With prices: each limit that was missed.")
    cost: Cost = sometimes("With prices: what is paid.")
    summary: str = sometimes("With prices: the plan in a few sentences.")
    diagnostics: FleetDiagnostics = told("The gain and the proof.")


class TightSum(Closed):
    index: int = told("The last variable of the running sum.")
    bound: Literal["lower", "upper"] = told("The nested bound that it is at.")
    shadow_price: float = told("The fall in the objective per unit by which it is loosened.")


class AllocationDiagnostics(Closed):
    tight: list[TightSum] = told("The nested bounds that x touches.")
    certificate: Certificate = told("The proof.")


class AllocationReply(Outcome):
    x: list[float] = told("The optimum.")
    diagnostics: AllocationDiagnostics = told("What binds, and the proof.")


class Health(Closed):
    status: Literal["ok"] = told("The service is answering.")
    version: str = told("Of flatwatt.")
    kernel: Literal["compiled", "interpreted"] = told("Both give the same answers.")
