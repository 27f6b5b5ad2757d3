"""The errors, and an example of each."""

from typing import Literal

from app.errors import Busy, Stalled, Unauthorized, Unsupported
from app.service.schemas.members import Choice, Closed, sometimes, told
from flatwatt.errors import Malformed, TooLarge
from flatwatt.limits import Limits
from solver.errors import Infeasible, invalid

MEANINGS = {
    400: "The body is not JSON or a table.",
    401: "An API key is configured, and is missing or wrong.",
    408: "The body stopped arriving.",
    413: "The request is larger than a limit allows.",
    415: "The body's compression or character set is not supported.",
    422: "A field is invalid, or the limits conflict.",
    503: "Too many solves or bodies are in progress, or the service is stopping.",
}
EXAMPLES = (
    Malformed("the body stops being JSON at line 1, column 15: Expecting ',' delimiter"),
    Unauthorized("the API key is not the one in FLATWATT_API_KEY"),
    Stalled("the body stopped arriving; see FLATWATT_MAX_STALL_SECONDS"),
    TooLarge("load has 250,000 intervals", Limits.max_intervals, "FLATWATT_MAX_INTERVALS"),
    Unsupported("the body is compressed with br; send it plain or with gzip"),
    invalid("load", "must be a number, but is null", 3),
    Infeasible("soc_end is 8 kWh, but only 0 to 6 kWh can be reached", "soc_end", 1, (0, 6)),
    Busy("16 solves of this size are in progress; try again shortly"),
)


class Fault(Closed):
    field: str = told("The field, option or unknown name at fault.")
    index: int = sometimes("The place within a list.")
    message: str = told("The cause.")
    choices: list[Choice] = sometimes("Where a file is ambiguous: the ways to read it.")


class Problem(Closed):
    """RFC 9457."""

    title: str = told("The kind of error.")
    status: int = told("The HTTP status.")
    code: Literal[
        "malformed",
        "unauthorized",
        "not_found",
        "method_not_allowed",
        "stalled",
        "too_large",
        "unsupported",
        "invalid",
        "infeasible",
        "internal",
        "busy",
    ] = told("The kind of error, for programs.")
    detail: str = told("What is wrong, and what to do about it.")
    errors: list[Fault] = sometimes("With invalid: at most 20 faults.")
    choices: list[Choice] = sometimes("Where a file is ambiguous: the ways to read it.")
    constraint: str = sometimes("With infeasible: the first limit that cannot be met.")
    index: int = sometimes("With infeasible: where it cannot be met.")
    reachable: list[float] = sometimes("For a bound on a sum: the lowest and highest there.")
    phase: Literal["L1", "L2", "L3"] = sometimes("For a limit of the phases: the phase.")
    battery: int = sometimes("In a fleet: the position of the battery at fault.")
    appliance: int = sometimes("With infeasible: the position of the appliance at fault.")
    limit: int = sometimes("With too_large: the limit.")
    setting: str = sometimes("With too_large: the variable that raises it.")
