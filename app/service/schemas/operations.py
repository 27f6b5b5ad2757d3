"""What `/docs` says about each route, in the order in which it shows them."""

from collections.abc import Mapping
from typing import NamedTuple

from pydantic import BaseModel

from app.service.schemas import control, examples, replies, savings
from flatwatt.requests.phases import FLAT_FIELDS
from flatwatt.requests.savings import SAVINGS_FIELDS
from solver.fields import Field

INTRODUCTION = """When to charge and discharge a battery.

- To run a battery in a real home, where the forecast is wrong, use `/v1/control`.
- To learn what a battery would save, send a meter file to `/v1/savings`.
- For the exact optimum on a known load, use `/v1/schedule`, or `/v1/fleet` for several devices.

Power is in kW, energy in kWh, time in hours and prices per kWh. Battery power is positive when
charging, and grid power when importing. Indices start at 0. A number may be sent as text, and a
body may be compressed with gzip."""
FILES = """Send JSON, or a meter file with the other fields in the query: CSV as `text/csv`, or a
workbook, Green Button XML or NEM12 with any type. To add a price file, send a form. With JSON the
query may stay empty; a field in it replaces that in the body. `Accept: text/csv` gets a table."""

EVENTS = """`Accept: text/event-stream` gets server-sent events while the replay runs: `progress`
with a `percent`, and `size` with a tariff's `position`, `name`, `no_battery` and one of its
`batteries`. The last event is the whole `reply`, or a `problem`."""
COMPARING = """With `tariffs`, it does so on each of several tariffs, and names the `best` pair of a
tariff and a size. Beside a meter file, send that list as JSON text in the query, or send a form
with a `tariff` file for each."""


class Operation(NamedTuple):
    name: str
    """Its request is the schema of this name with "Request" added."""
    summary: str
    description: str
    reply: type[BaseModel]
    examples: Mapping[str, object]
    fields_beside_files: Mapping[str, Field] | None = None
    is_replay: bool = False
    """It also takes tariff files, and can answer in events."""


OPERATIONS = {
    "/v1/control": Operation(
        "Control",
        "What should the battery and the car do now?",
        "Commands that hold for whatever the load and PV turn out to be. Call it every quarter of "
        "an hour, and apply `now`: its four energy levels and grid bounds, or just its `mode`.\n\n"
        "A `history` of the meter is enough to forecast from. If the limits conflict, the reply "
        "is the closest plan. It claims no optimum.",
        control.ControlReply,
        examples.CONTROL,
    ),
    "/v1/savings": Operation(
        "Savings",
        "What would a battery save?",
        "Replays a measured past with each battery size: by plain self-consumption, by the "
        "commands of `/v1/control`, and with perfect foresight.\n\n"
        f"{COMPARING}\n\n{FILES}\n\n{EVENTS}",
        savings.SavingsReply,
        examples.SAVINGS,
        SAVINGS_FIELDS,
        is_replay=True,
    ),
    "/v1/schedule": Operation(
        "Schedule",
        "Plan one battery for a known load",
        "The flattest grid profile or, with `buy_price`, the cheapest, with a proof.\n\n"
        "**This plans for a known load.** Applied as a fixed power, the plan buys from the grid "
        f"whenever a cloud passes. A controller should call `/v1/control`.\n\n{FILES}",
        replies.ScheduleReply,
        examples.SCHEDULE,
        FLAT_FIELDS,
    ),
    "/v1/fleet": Operation(
        "Fleet",
        "Plan a whole home, or many batteries together",
        "Without prices, the batteries flatten their connection. With `buy_price`, batteries, "
        "cars, heat stores and appliances share the lowest bill, within the grid limits.",
        replies.FleetReply,
        examples.FLEET,
    ),
    "/v1/allocate": Operation(
        "Allocation",
        "Solve QRAP-NC",
        "Quadratic resource allocation with nested constraints: the problem behind a schedule.",
        replies.AllocationReply,
        examples.ALLOCATION,
    ),
}
