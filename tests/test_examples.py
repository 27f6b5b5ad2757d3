"""The examples and the README do what the docs say."""

import json
import re
from ast import literal_eval
from contextlib import ExitStack
from datetime import UTC, datetime

import httpx
import jinja2
import numpy as np
import pytest
import yaml
from pytest import approx

import solver
from benchmarks.instances import unlike_batteries
from examples import controller, coordinator
from solver.controller.commands import LEVELS
from tests.control import homes
from tests.service.asking import answer
from tests.serving import ROOT, running_service


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


@pytest.mark.parametrize("name", ["day", "tariff", "car", "heat_buffer", "three_phases"])
def test_each_request_is_solved_without_a_warning(client, name):
    reply = answer(client, example(name))
    assert (reply["status"], reply["warnings"]) == ("optimal", [])


def test_the_car_leaves_charged_and_keeps_to_the_fuse(client):
    reply = answer(client, example("car"))
    assert reply["time"][14].startswith("2026-04-21T07:00")
    assert (reply["soc"][13], max(reply["grid"])) == (approx(48), approx(9))


def part_like(shown, reply):
    if not isinstance(shown, dict):
        return reply
    return {name: part_like(value, reply[name]) for name, value in shown.items()}


def test_the_readme_shows_real_replies(client):
    readme = (ROOT / "README.md").read_text()
    calls = re.findall(r"/v1/(\w+) -H .*?-d '(.*?)'.*?```json\n(.*?)```", readme, re.DOTALL)
    assert [route for route, _, _ in calls] == ["schedule", "control"]
    for route, request, text in calls:
        shown = json.loads(text)
        assert part_like(shown, answer(client, request, route)) == shown
    quoted = re.search(r'and says "(.*?)"', readme, re.DOTALL)[1].replace("\n", " ")
    assert quoted in answer(client, calls[0][1])["diagnostics"]["summary"]


CHEAP_NIGHTS = homes.LOSSY | {"buy_price": {"00:00": 0.09, "05:00": 0.29}}
MIDNIGHT = datetime(2026, 6, 1, tzinfo=UTC)


def test_the_controller_learns_to_charge_at_night(client):
    steps = list(controller.simulate(client, CHEAP_NIGHTS, MIDNIGHT, [(0.4, 0)] * 36))
    assert [soc for _, _, soc, _ in steps[:24]] == [0] * 24
    assert steps[28][2] > 19 * 0.4
    assert [power for _, power, _, _ in steps[29:]] == approx([-0.4] * 7)


def test_the_controller_self_consumes_without_the_service():
    def unreachable(request):
        raise httpx.ConnectError("no route")

    with httpx.Client(
        base_url="http://127.0.0.1", transport=httpx.MockTransport(unreachable)
    ) as away:
        steps = controller.simulate(away, CHEAP_NIGHTS, MIDNIGHT, [(1, 3), (1, 0), (5, 0)])
        assert [power for _, power, _, _ in steps] == approx([2, -1, 1 - 2 * 0.95**2])


def test_following_on_every_reading_reaches_the_level_evenly():
    command = dict.fromkeys(LEVELS, 10) | {"charge_to": 3.8, "grid_min": None, "grid_max": None}
    soc = 0.0
    for minutes_left in range(60, 0, -1):
        power = controller.follow(command, homes.LOSSY, soc, 1.0, minutes_left / 60)
        assert power == approx(4)
        soc += 0.95 * power / 60


def test_the_controller_follows_by_the_same_rule_as_the_solver():
    rng = np.random.default_rng(0)
    for _ in range(200):
        command = dict(zip(LEVELS, rng.uniform(0, 10, 4), strict=True))
        command |= {"grid_min": rng.uniform(-8, 1), "grid_max": rng.choice([None, 2.0])}
        soc, net = rng.uniform(0, 10), rng.uniform(-6, 6)
        battery = homes.LOSSY | {"soc_min": 2, "soc_max": 9}
        power = solver.follow(command, soc=soc, load=net, **battery)
        assert controller.follow(command, battery, soc, net) == approx(power)


@pytest.mark.parametrize(
    ("level", "watts", "option"), [("10", 5000, "Force charge"), ("unavailable", 0, "Self-use")]
)
def test_the_home_assistant_automation_sets_the_mode(client, level, watts, option):
    config = yaml.safe_load((ROOT / "examples" / "home_assistant.yaml").read_text())
    templates = jinja2.Environment(undefined=jinja2.StrictUndefined)
    templates.filters["to_json"] = json.dumps
    call = config["rest_command"]["flatwatt_control"]
    _, choice, *settings = config["automation flatwatt"][0]["actions"]
    # A quarter of an hour of cheap power is left, and the battery is at its reserve.
    payload = templates.from_string(call["payload"]).render(
        now=lambda: MIDNIGHT.replace(hour=5, minute=45), states={"sensor.battery_level": level}.get
    )
    response = client.post(httpx.URL(call["url"]).path, content=payload)

    def set_by(**known):
        command = literal_eval(templates.from_string(choice["variables"]["command"]).render(known))
        texts = (text for setting in settings for text in setting["data"].values())
        power, mode = (templates.from_string(text).render(command=command) for text in texts)
        return float(power), mode

    assert set_by(reply={"status": response.status_code, "content": response.json()}) == (
        watts,
        option,
    )
    assert set_by() == (0, "Self-use")


def test_the_coordinator_reaches_the_fleets_optimum_and_outlives_a_home(client, service):
    rng = np.random.default_rng(1)
    loads = rng.uniform(-1, 5, (4, 24)) + 4 * np.sin(np.arange(24) / 4)
    batteries = json.loads(json.dumps(unlike_batteries(4, 24, 1.0, rng), default=list))
    joint = {"load": loads.sum(axis=0).tolist(), "dt": 1, "batteries": batteries}
    best = answer(client, joint, "fleet")["objective"]
    with ExitStack() as stack:
        services = [service, service, *(stack.enter_context(running_service()) for _ in "ab")]
        homes = [
            coordinator.Home(client, own.url, battery | {"load": load.tolist(), "dt": 1})
            for own, battery, load in zip(services, batteries, loads, strict=True)
        ]
        grid = sum(coordinator.steer(homes).values())
        assert grid @ grid == approx(best, rel=1e-4)

        def follow_once(target, follow=homes[3].follow):
            profile = follow(target)
            services[3].process.kill()
            services[3].process.wait()
            return profile

        homes[3].follow = follow_once
        profiles = coordinator.steer(homes)
    assert len(profiles) == 4
    rest = {"load": (loads[:3].sum(axis=0) + profiles[3]).tolist(), "batteries": batteries[:3]}
    grid = sum(profiles.values())
    assert grid @ grid == approx(answer(client, joint | rest, "fleet")["objective"], rel=1e-4)
