import logging
import shutil
from unittest.mock import patch

import pytest
from aiohttp import ThreadedResolver

import custom_components  # noqa: F401  Before the test plugin puts its own folder of that name first.
from tests.home_assistant.house import House
from tests.home_assistant.service import ROOT, Service

logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


@pytest.fixture(scope="session")
def service():
    running = Service()
    running.start()
    yield running
    running.stop()


@pytest.fixture
def own_service():
    """One that a test may stop, or start with another key."""
    running = Service()
    yield running
    running.stop()


@pytest.fixture
def mock_recorder_before_hass(async_test_recorder):
    """The plugin wants the recorder prepared before Home Assistant is made."""


@pytest.fixture
def hass_config_dir(tmp_path):
    shutil.copytree(ROOT / "blueprints", tmp_path / "blueprints")
    return str(tmp_path)


@pytest.fixture
def start_time():
    return "2026-01-14T00:00:00+01:00"


@pytest.fixture
def clock(freezer, start_time):
    freezer.move_to(start_time)
    return freezer


@pytest.fixture
async def house(clock, recorder_mock, hass, enable_custom_integrations, socket_enabled, service):
    """Home Assistant with a recorder and the home's sensors, but without the integration yet."""
    await hass.config.async_set_time_zone("Europe/Amsterdam")
    hass.config.currency = "EUR"
    resolver = ThreadedResolver()  # Home Assistant's own would send mDNS to the network.
    resolver.real_close = resolver.close
    with patch("homeassistant.helpers.aiohttp_client._async_make_resolver", return_value=resolver):
        yield House(hass, clock, service)
