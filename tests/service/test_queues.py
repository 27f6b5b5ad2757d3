"""Where each kind of request is solved, and what goes on meanwhile."""

import asyncio
import json
import time
from functools import partial

import pytest

from app.service.queues import Place, Queues
from app.service.route_call import RouteCall
from app.service.routes import ROUTES
from flatwatt.limits import Limits
from tests.service.asking import BATTERY, HOME, answer, half_sent, refusal
from tests.service.test_events import counted

PRICED = HOME | {"buy_price": [0.1, 0.3]}
FLEET = {"load": [1, 5], "dt": 1, "batteries": [BATTERY]}
WHOLE_HOME = FLEET | {"buy_price": [0.1, 0.3]}
YEAR = {"load": [0, 2] * 17_520, "dt": 0.25, "buy_price": 0.3, "capacity": [*range(1, 21)]}
CASES = {
    "the paper's call": ("schedule", HOME, Place.EVENT_LOOP),
    "prices": ("schedule", PRICED, Place.EVENT_LOOP),
    "a least power": ("schedule", PRICED | {"min_charge_power": 1}, Place.SMALL_QUEUE),
    "a taper": ("schedule", PRICED | {"taper_from": 8, "taper_power": 1}, Place.SMALL_QUEUE),
    "many intervals": ("schedule", HOME | {"load": [1] * 2000}, Place.LARGE_QUEUE),
    "control": ("control", PRICED, Place.SMALL_QUEUE),
    "savings": ("savings", PRICED, Place.SMALL_QUEUE),
    "many sizes": ("savings", YEAR | {"load": [1] * 96}, Place.LARGE_QUEUE),
    "a fleet": ("fleet", FLEET, Place.SMALL_QUEUE),
    "a home": ("fleet", WHOLE_HOME, Place.SMALL_QUEUE),
    "a home to be proved": ("fleet", WHOLE_HOME | {"tolerance": 0}, Place.LARGE_QUEUE),
}


@pytest.mark.parametrize(("route", "fields", "place"), CASES.values(), ids=CASES)
def test_a_search_never_holds_up_what_is_quicker(route, fields, place):
    body = json.dumps(fields).encode()

    def job(allowance):
        ROUTES[f"/v1/{route}"](RouteCall({}, b"", body, allowance))
        return allowance.place

    queues = Queues(Limits())
    found = queues.run_at_once(job, len(body)) or asyncio.run(queues.run_on_thread(job, len(body)))
    assert found is place


def test_others_are_answered_during_a_replay_which_ends_when_its_client_leaves(service, client):
    count = partial(counted, client)
    finished, left, body = count(200), count(499), json.dumps(YEAR).encode()
    with half_sent(service, body, len(body), "savings"):
        answer(client, PRICED, "control")
        answer(client, WHOLE_HOME, "fleet")
        assert client.get("/health").status_code == 200
    for _ in range(1500):
        if count(499) > left or count(200) > finished:
            break
        time.sleep(0.02)
    assert (count(499), count(200)) == (left + 1, finished)


def test_a_replay_past_its_limit_is_refused(client):
    for more in ({"load": YEAR["load"] * 3}, {"series": True}):
        problem = refusal(client, YEAR | more, 413, "savings")
        assert (problem["setting"], problem["limit"]) == ("FLATWATT_MAX_SAVINGS_WORK", 2_000_000)
