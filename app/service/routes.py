"""The routes. They read raw bytes and write arrays, which is several times quicker than models."""

from collections.abc import Callable
from functools import partial

from app.service.events import EVENT_STREAM
from app.service.route_call import RouteCall, Written
from app.writing import as_csv, savings_as_csv
from flatwatt.answers.allocation import answer_allocation
from flatwatt.answers.control import answer_control
from flatwatt.answers.fleet import answer_fleet
from flatwatt.answers.layout import Reply
from flatwatt.answers.savings import answer_savings
from flatwatt.answers.schedule import answer_schedule
from flatwatt.errors import TooLarge
from flatwatt.requests.allocation import read_allocation_request
from flatwatt.requests.control import read_control_request
from flatwatt.requests.documents import read_schedule_document
from flatwatt.requests.fleet import read_fleet_request
from flatwatt.requests.savings import read_savings_document
from solver.estimate.savings import Progress, work_of
from solver.home.problem import Home

# Nine numbers for each interval and size take more memory as text than their replay does.
WORK_OF_SERIES = 5


def schedule(call: RouteCall) -> Written:
    request = call.read_document(read_schedule_document)
    if not request.problem.needs_one_sweep:
        call.leave_event_loop()
    reply = answer_schedule(request, call.limits)
    return _as_json_or_csv(call, reply, as_csv)


def control(call: RouteCall) -> Written:
    call.leave_event_loop()
    return call.json(answer_control(read_control_request(call.fields(), call.limits)))


def savings(call: RouteCall) -> Written:
    call.leave_event_loop()
    request = call.read_document(read_savings_document)
    work, most = WORK_OF_SERIES * work_of(request.problem), call.limits.max_savings_work
    if request.problem.keeps_series and work > most:
        what = f"with series, the replay counts as {work:,} intervals, so ask for fewer sizes"
        raise TooLarge(what, most, "FLATWATT_MAX_SAVINGS_WORK")
    if call.prefers(EVENT_STREAM):
        on_size = partial(call.tell, "size")
        return call.json(answer_savings(request, call.limits, _telling_progress(call), on_size))
    reply = answer_savings(request, call.limits, lambda *_: call.stop_if_abandoned())
    return _as_json_or_csv(call, reply, savings_as_csv)


def fleet(call: RouteCall) -> Written:
    call.leave_event_loop()
    request = read_fleet_request(call.fields(), call.limits)
    if isinstance(request.fleet, Home) and request.fleet.tolerance is not None:
        call.join_large_queue()
    reply = answer_fleet(request, call.limits)
    del request  # The batteries' bounds take as much memory as the reply will.
    return call.json(reply)


def allocate(call: RouteCall) -> Written:
    arguments = read_allocation_request(call.fields(), call.limits)
    if arguments["integer"]:
        call.leave_event_loop()
    return call.json(answer_allocation(arguments, call.limits))


def _telling_progress(call: RouteCall) -> Progress:
    told = None

    def advance(done: int, total: int) -> None:
        nonlocal told
        call.stop_if_abandoned()
        if (percent := 100 * done // total) != told:
            told = percent
            call.tell("progress", {"percent": percent})

    return advance


def _as_json_or_csv(call: RouteCall, reply: Reply, as_rows: Callable[[Reply], bytes]) -> Written:
    if not call.prefers("text/csv"):
        return call.json(reply)
    # Rows have no place for these, and a relaxed plan must not pass for an ordinary one.
    codes = ", ".join(each.code for each in reply["warnings"])
    headers = {"Flatwatt-Status": reply.get("status"), "Flatwatt-Warnings": codes}
    return Written(as_rows(reply), "text/csv", {n: text for n, text in headers.items() if text})


ROUTES: dict[str, Callable[[RouteCall], Written]] = {
    "/v1/schedule": schedule,
    "/v1/control": control,
    "/v1/savings": savings,
    "/v1/fleet": fleet,
    "/v1/allocate": allocate,
}
