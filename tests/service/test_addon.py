"""The service as an add-on of Home Assistant, beside a mock Supervisor."""

import os
import socket
import subprocess
import sys

import httpx
import pytest
import yaml

import solver
from app.settings import read_settings, stray_variables
from flatwatt.limits import Limits
from tests.service.asking import HOME, answer, refusal
from tests.serving import ROOT
from tests.supervisor import ADDRESS, INGRESS, running_supervisor

CONFIG = yaml.safe_load((ROOT / "config.yaml").read_text("utf-8"))
CLAIMS = {
    "Forwarded": f"for={ADDRESS}",
    "X-Forwarded-For": ADDRESS,
    "X-Real-IP": ADDRESS,
    "Host": ADDRESS,
    "X-Ingress-Path": INGRESS,
    "X-Hass-Source": "core.ingress",
    "X-Remote-User-Id": "1",
}


@pytest.fixture
def supervisor(tmp_path):
    with running_supervisor(tmp_path) as running:
        yield running


def client_of(url, **headers):
    return httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60)


def test_it_announces_its_own_key_and_only_ingress_does_without(supervisor):
    supervisor.refusals.append(400)  # As while the Supervisor itself is starting.
    with supervisor.running_addon() as addon:
        announced = supervisor.announcements.get(timeout=30)
        key = announced["config"]["api_key"]
        found_at = {"host": socket.gethostname(), "port": addon.port, "api_key": key}
        assert announced == {"service": "flatwatt", "config": found_at}
        assert len(key) >= 32
        with client_of(addon.url, authorization=f"Bearer {key}") as integration:
            answer(integration, HOME)
        with client_of(supervisor.url + INGRESS, authorization="Basic c29tZQ==") as signed_in:
            answer(signed_in, HOME)
            assert signed_in.get("/metrics").status_code == 200
        with client_of(addon.url) as other:
            for headers in ({}, CLAIMS, *({name: value} for name, value in CLAIMS.items())):
                refusal(other, HOME, 401, headers=headers)
                assert other.get("/metrics", headers=headers).status_code == 401
        assert key not in addon.log.read_text()
    assert (supervisor.data / "api_key").stat().st_mode & 0o777 == 0o600

    supervisor.save_options(max_intervals=1)
    with supervisor.running_addon() as addon, client_of(supervisor.url + INGRESS) as signed_in:
        assert supervisor.announcements.get(timeout=30)["config"]["api_key"] == key
        assert refusal(signed_in, HOME, 413)["setting"] == "FLATWATT_MAX_INTERVALS"


def test_no_variable_waives_the_key_outside_an_addon():
    assert read_settings(CONFIG["environment"] | {"FLATWATT_API_KEY": "x"}).ingress_peer is None


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root can change user")
def test_it_reads_the_options_as_root_and_then_gives_root_up(supervisor):
    supervisor.save_options(api_key="chosen")
    script = (
        "import os, pathlib, sys, app.cli.addon as addon; "
        "settings = addon.enter_addon(pathlib.Path(sys.argv[1]), 8000); "
        "print(settings.api_key, *os.getresuid(), *os.getresgid(), *os.getgroups())"
    )
    command, environment = [sys.executable, "-c", script, supervisor.data], supervisor.environment
    printed = subprocess.check_output(command, cwd=ROOT, env=os.environ | environment, text=True)
    assert printed.split() == ["chosen", *["10001"] * 6]


def test_the_addon_opens_no_port_and_offers_every_limit():
    assert (CONFIG["version"], CONFIG["arch"]) == (solver.__version__, ["amd64", "aarch64"])
    assert not {"ports", "host_network", "map", "privileged", "hassio_api"} & CONFIG.keys()
    assert CONFIG["schema"].keys() == {"api_key", *vars(Limits())}
    assert stray_variables(CONFIG["environment"]) == []
    assert f"EXPOSE {CONFIG['ingress_port']}\n" in (ROOT / "Dockerfile").read_text("utf-8")


def test_the_supervisor_finds_one_addon_and_no_build_file():
    """It takes every such file outside hidden folders for an add-on's."""
    folders = [each for each in ROOT.iterdir() if each.is_dir() and not each.name.startswith(".")]
    found = [*ROOT.glob("config.*"), *ROOT.glob("build.*")]
    found += [file for folder in folders for file in folder.rglob("config.*")]
    settings = [file for file in found if file.suffix in (".yaml", ".yml", ".json")]
    assert settings == [ROOT / "config.yaml"]
