"""The fields of a fleet, of its batteries and of its appliances. Most are a single battery's."""

from dataclasses import replace

from solver import checks
from solver.battery import problem as single
from solver.fields import Field


def _shared(*names: str) -> dict[str, Field]:
    return {name: single.FIELDS[name] for name in names}


def _priced(*names: str) -> dict[str, Field]:
    return {name: replace(single.FIELDS[name], needs_price=True) for name in names}


def _priced_as(name: str, meaning: str) -> dict[str, Field]:
    return {name: replace(single.FIELDS[name], meaning=meaning, needs_price=True)}


_ID = {"id": Field("other", "A unique name or whole number, returned with the plan.", None)}

SITE_FIELDS = (
    _shared("load", "dt", "target", "unit", "buy_price")
    | _priced("sell_price", "pv", "curtail", "import_limit", "export_limit")
    | _priced("peak_price", "peak_so_far", "peak_window", "on_infeasible")
)
FIELDS = SITE_FIELDS | {
    "batteries": Field(
        "other",
        "The batteries, cars and heat buffers. Required, unless there are appliances.",
        None,
    ),
    "appliances": Field(
        "other",
        "Loads that run at the best time. Each has a profile, or an energy as a car does.",
        None,
        needs_price=True,
    ),
    "tolerance": Field(
        "number",
        "The relative gap to a proved bound at which the search stops.",
        None,
        checks.Range(0.0, 1.0, "must be a relative gap from 0 to 1"),
        unset="1e-6, and with buy_price a brief search",
    ),
}
BATTERY_FIELDS = (
    _ID
    | single.DEVICE_FIELDS
    | _priced("soc_end_value", "wear_cost", *single.HARDWARE)
    | _priced_as("grid_charging", "If false, it charges only in intervals without import.")
    | _priced_as("grid_discharging", "If false, it discharges only in intervals without export.")
)
APPLIANCE_FIELDS = _ID | {
    "profile": Field(
        "other",
        "The power that it draws in each interval of its one unbroken run, in kW.",
        None,
        quantity="power",
    ),
    "energy": Field(
        "number",
        "Instead of a profile: what it still has to draw, in kWh. It may take that in pieces.",
        None,
        checks.NON_NEGATIVE,
    ),
    "power_max": Field(
        "series",
        "Required with energy: the most that it can draw, in kW.",
        None,
        checks.NON_NEGATIVE,
        quantity="power",
    ),
    "min_power": Field(
        "number",
        "With energy: its power is 0 or at least this, in kW. Only the last interval in which it "
        "draws may have less.",
        0.0,
        checks.NON_NEGATIVE,
        quantity="power",
    ),
    "running": Field(
        "flag", "With energy: whether it draws now. To go on is then no new start.", False
    ),
    "earliest": Field(
        "other",
        "The first interval that it may run in, or a timestamp or time of day for its first start.",
        None,
        unset="the first",
    ),
    "latest": Field(
        "other",
        "The last interval that it may run in, or a timestamp or time of day to finish by.",
        None,
        unset="the last",
    ),
}
