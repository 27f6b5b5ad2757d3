"""The reply of /v1/savings."""

from pydantic import Field

from app.service.schemas.members import Closed, sometimes, told
from app.service.schemas.replies import InputWarning


class SavingsOutcome(Closed):
    bill: float = told("For the days replayed: energy, peaks, wear and the standing charge.")
    bill_per_year: float = told("The bill, scaled to 365 days.")
    saving_per_year: float = told("The bill without a battery minus this one, per 365 days.")
    payback_years: float | None = sometimes("With battery_cost. Null if it never pays back.")
    import_: float = Field(alias="import", description="Energy bought, in kWh.")
    export: float = told("Energy sold, in kWh.")
    peak_import: float = told("The highest import, in kW.")
    cycles: float = told("The energy taken out of the battery, divided by its capacity.")
    monthly_bills: list[float] = told("The bill in each of the reply's months.")
    power: list[float] = sometimes("With series: battery power per interval, in kW.")
    soc: list[float] = sometimes("With series: energy at the end of each interval, in kWh.")
    grid: list[float] = sometimes("With series: grid power per interval, in kW.")


class BatterySize(Closed):
    capacity: float = told("In kWh.")
    power_min: float = told("The fastest discharge, in kW. It is negative.")
    power_max: float = told("The fastest charge, in kW.")
    self_consumption: SavingsOutcome = told("Storing any surplus, and covering any load.")
    flatwatt: SavingsOutcome = told("Following /v1/control, which sees only the past load and PV.")
    perfect_foresight: SavingsOutcome = told("The optimum, which no controller can beat.")


class Advice(Closed):
    capacity: float = told("The size that the message is about, in kWh.")
    message: str = told("Whether it is worth buying, and why.")


class SeriesRead(Closed):
    time: list[str] = sometimes("Where known: each interval's start, in ISO 8601.")
    dt: float | list[float] = told("Length of the intervals, in hours.")
    buy_price: float | list[float] = told("Per kWh, with fees and tax.")
    sell_price: float | list[float] = told("Per kWh.")
    soc_start: list[float] = told("For each size: the energy at the start, in kWh.")


class TariffOutcomes(Closed):
    name: str = told("As in the request.")
    advice: Advice = told("Which size to choose on this tariff.")
    no_battery: SavingsOutcome = told("The days on this tariff without a battery.")
    batteries: list[BatterySize] = told("Each size on this tariff. It saves against no_battery.")
    series: SeriesRead = sometimes("With series: the times and prices as they were read.")


class BestChoice(Closed):
    tariff: str = told("The name of the tariff to choose.")
    capacity: float = told("The size to buy with it, in kWh. It is 0 if no battery pays.")
    bill_per_year: float = told("The bill of this pair, without the price of the battery.")
    saving_per_year: float = told("Against the first tariff without a battery.")
    message: str = told("The choice in a sentence.")
    reason: str = told("What it is compared with, and whether the battery pays.")


class SavingsReply(Closed):
    """With `tariffs`, the members `advice`, `no_battery` and `batteries` are those of the first."""

    summary: str = told("The result in a few sentences.")
    advice: Advice = told("Which size to choose.")
    days: float = told("The days replayed.")
    assumptions: list[str] = told("What the figures rest on, and how a file was read.")
    warnings: list[InputWarning] = told("What looks odd, or makes the figures less certain.")
    months: list[str] = told('The calendar months replayed, such as "2026-03".')
    no_battery: SavingsOutcome = told("The same days without a battery.")
    batteries: list[BatterySize] = told("One for each capacity, in the order of the request.")
    series: SeriesRead = sometimes("With series: the times and prices as they were read.")
    tariffs: list[TariffOutcomes] = sometimes("With tariffs: each one, in the request's order.")
    best: BestChoice = sometimes("With tariffs: the best pair of a tariff and a size.")
