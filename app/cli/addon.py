"""Running as an add-on of Home Assistant, whose Supervisor starts the container as root."""

import json
import logging
import os
import secrets
import socket
import time
from contextlib import closing
from dataclasses import replace
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from ipaddress import ip_address
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

from app.settings import Settings, read_settings
from flatwatt.limits import PREFIX, BadSetting

SERVICE_USER = 10001  # As in the Dockerfile.
PAUSES_SECONDS = (1, 5, 15, 60, 300)

log = logging.getLogger("flatwatt")


def enter_addon(data: Path, port: int) -> Settings:
    """Reads what only root may read, gives up root, and tells Home Assistant where we are."""
    supervisor = _supervisor_address()
    try:
        options = json.loads((data / "options.json").read_bytes())
        os.environ.update({PREFIX + name.upper(): str(value) for name, value in options.items()})
        settings = read_settings()
        key = settings.api_key or _own_key(data / "api_key")
    except (OSError, json.JSONDecodeError) as error:
        raise BadSetting(f"the add-on cannot use its folder {data}: {error}") from None
    if os.geteuid() == 0:
        os.setgroups([])
        os.setgid(SERVICE_USER)
        os.setuid(SERVICE_USER)
    # The Supervisor gives the container the name by which Home Assistant finds it.
    found_at: dict[str, object] = {"host": socket.gethostname(), "port": port, "api_key": key}
    Thread(target=_announce, args=(supervisor, found_at), daemon=True).start()
    return replace(settings, api_key=key, ingress_peer=supervisor[0])


def _supervisor_address() -> tuple[str, int]:
    text = os.environ.get(name := PREFIX + "SUPERVISOR", "")
    try:
        url = urlsplit(text)
        return str(ip_address(url.hostname or "")), url.port or 80
    except ValueError:
        raise BadSetting(f'{name} must be http:// and an IP address, but is "{text}"') from None


def _own_key(file: Path) -> str:
    """It is kept, so that Home Assistant's copy still fits after a restart or an update."""
    file.touch(0o600)
    if not (key := file.read_text("utf-8").strip()):
        file.write_text(key := secrets.token_urlsafe(32), "utf-8")
    return key


def _announce(supervisor: tuple[str, int], found_at: dict[str, object]) -> None:
    body = json.dumps({"service": "flatwatt", "config": found_at})
    headers = {
        "Authorization": f"Bearer {os.environ.get('SUPERVISOR_TOKEN', '')}",
        "Content-Type": "application/json",
    }
    for pause in PAUSES_SECONDS:
        try:
            with closing(HTTPConnection(*supervisor, timeout=10)) as connection:
                connection.request("POST", "/discovery", body, headers)
                status = connection.getresponse().status
            if status == HTTPStatus.OK:
                return
            cause = f"HTTP {status}"
        except (OSError, HTTPException) as error:
            cause = type(error).__name__
        log.warning("The Supervisor did not take the add-on's announcement: %s", cause)
        time.sleep(pause)
    log.error("Home Assistant may not discover the add-on. Restart the add-on to try again.")
