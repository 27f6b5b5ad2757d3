"""The real service, in a process of its own on loopback."""

import os
import subprocess
import time
from http.client import HTTPConnection
from pathlib import Path
from socket import socket  # Bound now, before the test plugin blocks sockets between tests.

ROOT = Path(__file__).parents[2]
PYTHON = os.environ.get("SERVICE_PYTHON", ROOT / ".venv/bin/python")
KEY = "key-of-the-tests"


class Service:
    def __init__(self):
        with socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._process = None

    def start(self, key=KEY):
        command = [PYTHON, "-m", "app", "serve", "--host", "127.0.0.1", "--port", str(self.port)]
        settings = {"FLATWATT_API_KEY": key} if key else {}
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("FLATWATT_")}
        self._process = subprocess.Popen(command, cwd=ROOT, env=inherited | settings)
        for _ in range(1200):  # Counted, since the tests freeze the clock.
            assert self._process.poll() is None, "the service stopped"
            if self._is_healthy():
                return
            time.sleep(0.05)
        raise TimeoutError("the service did not start")

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def _is_healthy(self):
        connection = HTTPConnection("127.0.0.1", self.port)
        connection.sock = socket()
        try:
            connection.sock.connect(("127.0.0.1", self.port))
            connection.request("GET", "/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()
