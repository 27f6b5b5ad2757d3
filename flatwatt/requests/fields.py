"""The fields that only the service and the command line take, beside those of the solver."""

from solver.battery.problem import FIELDS_WITH_PHASES
from solver.fields import Field

TIME_FIELDS = {
    "start": Field(
        "other", "Start of the first interval, in ISO 8601 with an offset or as Unix time.", None
    ),
    "align": Field(
        "flag",
        "End the intervals on whole multiples of dt by the clock, so that the first is shorter.",
        False,
    ),
    "timezone": Field(
        "other",
        'A zone such as "Europe/Vienna": the clock of daily patterns and periods, of align, of '
        "timestamps without an offset, and of the reply.",
        None,
        unset="the offset of start",
    ),
}
SCHEDULE_FIELDS = FIELDS_WITH_PHASES | TIME_FIELDS
