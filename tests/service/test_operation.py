"""The service as an unattended process: limits, access, overload, logs and stopping."""

import json
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection, HTTPResponse

import httpx
import pytest

from app.settings import read_settings, stray_variables
from flatwatt.limits import BadSetting
from tests.service.asking import BATTERY, HOME, answer, half_sent, post, refusal
from tests.serving import running_service

BODY = json.dumps(HOME).encode()


@contextmanager
def started(*arguments, **settings):
    environment = {f"FLATWATT_{name.upper()}": str(value) for name, value in settings.items()}
    with (
        running_service(*arguments, **environment) as service,
        httpx.Client(base_url=service.url, trust_env=False, timeout=60) as client,
    ):
        yield service, client


def status_on(connection):
    with closing(HTTPResponse(connection)) as response:
        response.begin()
        return response.status


def test_each_limit_names_its_setting():
    limits = {"max_body_bytes": 2000, "max_intervals": 50, "max_fleet_size": 120}
    limits |= {"max_integer_work": 4, "max_control_intervals": 40, "max_home_size": 40}
    with started(**limits) as (_, client):
        priced = {"dt": 1, "buy_price": 0.3}
        stamps = {"2026-06-01T00:00Z": 1, "2026-06-02T00:00Z": 2}
        allocation = {"weights": [1, 1], "lower": [0, 0], "upper": [99, 99], "total": 77}
        cases = [
            ("BODY_BYTES", "schedule", b" " * 2001),
            ("BODY_BYTES", "schedule", iter([b" " * 1500] * 2)),
            ("INTERVALS", "schedule", HOME | {"load": [1] * 51}),
            ("INTERVALS", "schedule", HOME | {"load": stamps, "dt": "1s"}),
            ("INTERVALS", "allocate", allocation | {"weights": [1] * 51}),
            ("FLEET_SIZE", "fleet", {"load": [1] * 41, "dt": 1, "batteries": [BATTERY] * 3}),
            ("CONTROL_INTERVALS", "control", HOME | {"load": [1] * 41}),
            ("HOME_SIZE", "fleet", priced | {"load": [1] * 41, "batteries": [BATTERY]}),
            ("INTEGER_WORK", "allocate", allocation | {"integer": True}),
        ]
        for name, route, body in cases:
            problem = refusal(client, body, 413, route)
            assert problem["setting"] == f"FLATWATT_MAX_{name}"
            assert problem["setting"] in problem["detail"]
        answer(client, HOME | {"load": [1] * 50})
        answer(client, {"load": [1] * 40, "dt": 1, "batteries": [BATTERY] * 3}, "fleet")


def test_a_client_that_is_still_sending_gets_to_see_the_refusal(service):
    with closing(HTTPConnection("127.0.0.1", service.port, timeout=30)) as connection:
        connection.request("POST", "/v1/schedule", b" " * 2**25, {"Connection": "close"})
        assert json.load(connection.getresponse())["code"] == "too_large"
    with half_sent(service, b"", 2**25) as waiting:
        assert status_on(waiting) == 413


def test_a_setting_that_cannot_be_used_is_not_passed_over():
    with pytest.raises(BadSetting, match="FLATWATT_MAX_SOLVES must be a whole number"):
        read_settings({"FLATWATT_MAX_SOLVES": "many"})
    assert read_settings({"FLATWATT_API_KEY": "", "FLATWATT_MAX_SOLVES": ""}) == read_settings({})
    assert "did you mean FLATWATT_API_KEY" in stray_variables({"FLATWATT_APIKEY": "x"})[0]


def test_the_key_guards_solving_and_metrics_and_nothing_private_is_logged():
    with started(api_key="sésame", cors_origins="http://home.test") as (service, client):
        at_start = service.log.read_text()
        routes = ("schedule", "control", "savings", "fleet", "allocate")
        for route in routes:
            for offered in ("", "Bearer sesam", "Basic sesame"):
                refusal(client, HOME, 401, route, headers={"authorization": offered})
        assert client.get("/metrics").status_code == 401
        for path in ("/health", "/docs", "/openapi.json"):
            assert client.get(path).status_code == 200
        asking = {"origin": "http://home.test", "access-control-request-method": "POST"}
        allowed = client.options("/v1/schedule", headers=asking).headers
        assert allowed["access-control-allow-origin"] == "http://home.test"

        headers = post(client, HOME, headers={"origin": "http://home.test"}).headers
        exposed = set(headers["access-control-expose-headers"].split(", "))
        assert exposed == {"Retry-After", "Flatwatt-Status", "Flatwatt-Warnings"}

        client.headers.update({b"authorization": "bearer sésame".encode()})
        answer(client, HOME)
        refusal(client, HOME | {"load": [4321.5, 1], "import_limit": 1})
        metrics = client.get("/metrics").text
        assert 'flatwatt_requests_total{route="/v1/schedule",status="200"} 1.0' in metrics
        log = service.log.read_text()
    assert not any(key in log for key in ("sesam", "sésame"))
    # Every line is accounted for. A search for the load's digits would also find times and ports.
    messages = [line.split(" ", 3)[-1] for line in log.removeprefix(at_start).splitlines()]
    assert messages == [
        *(f"refused /v1/{route}: 401 unauthorized" for route in routes for _ in range(3)),
        "refused /metrics: 401 unauthorized",
        "refused /v1/schedule: 401 unauthorized",
        "refused /v1/schedule: 422 infeasible",
    ]


def test_cors_is_off_by_default(client):
    response = post(client, HOME, headers={"origin": "http://home.test"})
    assert "access-control-allow-origin" not in response.headers


def test_overload_is_refused_while_small_requests_go_on():
    load = [j * j % 7 - 4 for j in range(20_000)]
    slow = HOME | {"load": load, "charge_efficiency": 0.9}
    with started(max_solves=1) as (_, client), ThreadPoolExecutor(6) as pool:
        large = [pool.submit(post, client, slow) for _ in range(6)]
        answer(client, HOME | {"buy_price": -1, "charge_efficiency": 0.9})
        responses = {future.result().status_code: future.result() for future in large}
        assert responses.keys() == {200, 503}
        assert (responses[503].json()["code"], responses[503].headers["retry-after"]) == (
            "busy",
            "1",
        )
        answer(client, slow)


def test_stalled_clients_lose_their_place_to_others(service, client):
    """Together they fill the memory that is kept for bodies."""
    with ExitStack() as stack:
        size = 16 * 2**20
        stalled = [stack.enter_context(half_sent(service, b" " * (size - 1), size)) for _ in "abc"]
        half_sent(service, BODY[:9], len(BODY)).close()
        answer(client, HOME)
        time.sleep(1.5)
        answer(client, BODY + b" " * 2**20)
        assert status_on(stalled[0]) == 408


def test_a_stalled_client_is_dropped_and_sigterm_lets_the_rest_finish():
    with (
        started(max_stall_seconds=2) as (service, client),
        half_sent(service, BODY[:9], len(BODY)) as stalled,
        half_sent(service, BODY[:9], len(BODY)) as in_flight,
    ):
        answer(client, HOME)
        service.process.send_signal(signal.SIGTERM)
        while "Shutting down" not in service.log.read_text() and service.process.poll() is None:
            time.sleep(0.02)
        in_flight.sendall(BODY[9:])
        assert (status_on(in_flight), status_on(stalled)) == (200, 408)
        assert service.process.wait(30) == 0
        assert "Traceback" not in service.log.read_text()


def test_workers_share_their_metrics():
    with started("--workers", "2") as (_, client):
        for _ in range(12):
            answer(client, HOME, headers={"connection": "close"})
        assert 'status="200"} 12.0' in client.get("/metrics").text


def test_a_small_machine_says_once_that_it_is_interpreted_and_answers_alike(client, tmp_path):
    for accelerator in ("orjson", "uvloop", "httptools"):
        (tmp_path / f"{accelerator}.py").write_text("raise ModuleNotFoundError")
    request = HOME | {"buy_price": [-0.1, 0.3], "charge_efficiency": 0.9, "soc_min": "1%"}
    with (
        running_service(FLATWATT_KERNEL="interpreted", PYTHONPATH=str(tmp_path)) as small,
        httpx.Client(base_url=small.url, trust_env=False) as other,
    ):
        assert answer(other, request) == answer(client, request)
        assert other.get("/health").json()["kernel"] == "interpreted"
        assert small.log.read_text().count("interpreted") == 1
