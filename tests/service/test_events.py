"""A replay that tells its progress and each size, in one streamed reply."""

import json
import time

from tests.service.asking import answer, post, refusal

EVENTS = {"Accept": "text/event-stream"}
PAST = {"load": [0, 2] * 120, "pv": [2, 0] * 120, "dt": 1, "capacity": [1, 2, 3]}
TARIFFS = [{"name": "Low", "buy_price": 0.2}, {"name": "High", "buy_price": 0.4}]


def events_of(response):
    assert (response.status_code, response.headers["content-type"]) == (200, "text/event-stream")
    lines = response.iter_lines()
    for event, data, _ in zip(lines, lines, lines, strict=True):
        yield event.removeprefix("event: "), json.loads(data.removeprefix("data: "))


def counted(client, status):
    line = f'flatwatt_requests_total{{route="/v1/savings",status="{status}"}} '
    return float(client.get("/metrics").text.partition(line)[2].partition("\n")[0] or 0)


def test_progress_and_each_size_come_before_the_same_reply(client):
    body = PAST | {"tariffs": TARIFFS, "series": True}
    *told, (last, reply) = events_of(post(client, body, "savings", headers=EVENTS))
    assert (last, reply) == ("reply", answer(client, body, "savings"))
    percents = [data["percent"] for event, data in told if event == "progress"]
    assert percents == sorted(set(percents))
    assert (percents[0], percents[-1]) == (0, 100)
    sizes = [data for event, data in told if event == "size"]
    assert len(sizes) == 6
    for data in sizes:
        tariff, (size,) = reply["tariffs"][data["position"]], data["batteries"]
        whole = tariff["batteries"][int(size["capacity"]) - 1]["flatwatt"]
        assert (data["name"], size["flatwatt"]["bill"]) == (tariff["name"], whole["bill"])
        assert "grid" not in size["flatwatt"]


def test_a_refusal_keeps_its_status_until_the_first_event(client):
    assert (
        refusal(client, PAST, 422, "savings", headers=EVENTS)["errors"][0]["field"] == "buy_price"
    )
    before = counted(client, 422)
    conflict = PAST | {"buy_price": 0.3, "import_limit": 0, "pv": 0, "on_infeasible": "error"}
    *_, (last, problem) = events_of(post(client, conflict, "savings", headers=EVENTS))
    assert (last, problem["status"], problem["code"]) == ("problem", 422, "infeasible")
    assert counted(client, 422) == before + 1


def test_a_size_arrives_while_the_others_run_and_they_stop_when_the_client_leaves(client):
    year = {"load": [0, 2] * 4380, "dt": 1, "buy_price": 0.3, "capacity": [*range(1, 21)]}
    before = counted(client, 200), counted(client, 499)
    with client.stream("POST", "/v1/savings", json=year, headers=EVENTS) as response:
        next(data for event, data in events_of(response) if event == "size")
    for _ in range(1500):
        if (now := (counted(client, 200), counted(client, 499))) != before:
            break
        time.sleep(0.02)
    assert now == (before[0], before[1] + 1)
