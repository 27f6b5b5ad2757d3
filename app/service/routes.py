"""The routes. They read raw bytes and write arrays, which is several times quicker than models."""

from collections.abc import Callable

from app.service.calls import Call, Written
from app.service.negotiation import prefers_csv
from app.writing import as_csv, savings_as_csv
from flatwatt.answers.allocation import answer_allocation
from flatwatt.answers.control import answer_control
from flatwatt.answers.fleet import answer_fleet
from flatwatt.answers.savings import answer_savings
from flatwatt.answers.schedule import answer_schedule
from flatwatt.errors import TooLarge
from flatwatt.requests.allocation import read_allocation_request
from flatwatt.requests.control import read_control_request
from flatwatt.requests.documents import read_schedule_document
from flatwatt.requests.fleet import read_fleet_request
from flatwatt.requests.savings import read_savings_document
from solver.estimate.savings import work_of
from solver.home.problem import Home
from solver.warnings import InputWarning

# Nine numbers for each interval and size take more memory as text than their replay does.
WORK_OF_SERIES = 5


def schedule(call: Call) -> Written:
    request = call.read_document(read_schedule_document)
    if not request.problem.needs_one_sweep:
        call.leave_event_loop()
    reply = answer_schedule(request, call.limits)
    if not prefers_csv(call.headers.get("accept", "")):
        return call.json(reply)
    # Rows have no place for these, and a relaxed plan must not pass for an ordinary one.
    headers = {"Flatwatt-Status": reply["status"]} | _warning_header(request.warnings)
    return Written(as_csv(reply), "text/csv", headers)


def control(call: Call) -> Written:
    call.leave_event_loop()
    return call.json(answer_control(read_control_request(call.fields(), call.limits)))


def savings(call: Call) -> Written:
    call.leave_event_loop()
    request = call.read_document(read_savings_document)
    work, most = WORK_OF_SERIES * work_of(request.problem), call.limits.max_savings_work
    if request.problem.keeps_series and work > most:
        what = f"with series, the replay counts as {work:,} intervals, so ask for fewer sizes"
        raise TooLarge(what, most, "FLATWATT_MAX_SAVINGS_WORK")
    reply = answer_savings(request, call.limits, lambda *_: call.stop_if_abandoned())
    if not prefers_csv(call.headers.get("accept", "")):
        return call.json(reply)
    return Written(savings_as_csv(reply), "text/csv", _warning_header(reply["warnings"]))


def fleet(call: Call) -> Written:
    call.leave_event_loop()
    request = read_fleet_request(call.fields(), call.limits)
    if isinstance(request.fleet, Home) and request.fleet.tolerance is not None:
        call.join_large_queue()
    reply = answer_fleet(request, call.limits)
    del request  # The batteries' bounds take as much memory as the reply will.
    return call.json(reply)


def allocate(call: Call) -> Written:
    arguments = read_allocation_request(call.fields(), call.limits)
    if arguments["integer"]:
        call.leave_event_loop()
    return call.json(answer_allocation(arguments, call.limits))


def _warning_header(warnings: list[InputWarning]) -> dict[str, str]:
    return {"Flatwatt-Warnings": ", ".join(each.code for each in warnings)} if warnings else {}


ROUTES: dict[str, Callable[[Call], Written]] = {
    "/v1/schedule": schedule,
    "/v1/control": control,
    "/v1/savings": savings,
    "/v1/fleet": fleet,
    "/v1/allocate": allocate,
}
