"""Home Assistant's Supervisor as an add-on sees it: discovery and ingress, all on loopback."""

import json
import os
import socket
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import Queue

import httpx
import pytest

from tests.serving import running_server

ADDRESS = "127.0.0.2"
TOKEN = "token-of-the-add-on"
INGRESS = "/api/hassio_ingress/3Yx_q-7/"
# The service's user may be unable to read the Python that runs these tests.
AS_THIS_USER = (
    "import os, sys, app.cli.addon, app.cli.main; "
    "app.cli.addon.SERVICE_USER = os.geteuid(); sys.exit(app.cli.main.main())"
)


class SupervisorRoutes(BaseHTTPRequestHandler):
    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.path.startswith(INGRESS):
            self.forward(body)
        elif (self.command, self.path) != ("POST", "/discovery"):
            self.send_error(404)
        elif self.headers["Authorization"] != f"Bearer {TOKEN}":
            self.send_error(403)
        elif self.server.refusals:
            self.send_error(self.server.refusals.pop())
        else:
            self.server.announcements.put(json.loads(body))
            self.reply(200, {}, b'{"result": "ok", "data": {"uuid": "1"}}')

    do_GET = do_POST = answer  # noqa: N815

    def forward(self, body):
        """Like the real one, it sends a body in chunks and drops the type's parameters."""
        headers = {k: v for k, v in self.headers.items() if k.lower() != "content-length"}
        headers["X-Ingress-Path"] = INGRESS.rstrip("/")
        url = f"{self.server.addon_url}/{self.path.removeprefix(INGRESS)}"
        chunks = iter([body]) if self.command == "POST" else None
        reply = self.server.client.request(self.command, url, content=chunks, headers=headers)
        kind = reply.headers.get("content-type", "").partition(";")[0]
        self.reply(reply.status_code, {**reply.headers, "content-type": kind}, reply.content)

    def reply(self, status, headers, body):
        self.send_response_only(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Supervisor(ThreadingHTTPServer):
    request_queue_size = 32  # The page asks for its modules all at once.

    def __init__(self, data):
        super().__init__((ADDRESS, 0), SupervisorRoutes)
        self.data, self.announcements, self.refusals = data, Queue(), []
        self.url = f"http://{ADDRESS}:{self.server_port}"
        self.client = httpx.Client(transport=httpx.HTTPTransport(local_address=ADDRESS), timeout=60)
        self.environment = {
            "FLATWATT_ADDON_DATA": str(data),
            "FLATWATT_SUPERVISOR": self.url,
            "SUPERVISOR_TOKEN": TOKEN,
        }
        self.save_options()

    def save_options(self, **options):
        (self.data / "options.json").write_text(json.dumps(options))
        os.chmod(self.data / "options.json", 0o600)

    @contextmanager
    def running_addon(self):
        command = [sys.executable, "-c", AS_THIS_USER, "serve"]
        with running_server(command, **self.environment) as service:
            self.addon_url = service.url
            yield service


@contextmanager
def running_supervisor(data):
    with socket.socket() as probe:
        try:
            probe.bind((ADDRESS, 0))
        except OSError:
            pytest.skip(f"this system's loopback has no {ADDRESS}")
    with Supervisor(data) as supervisor, supervisor.client:
        thread = threading.Thread(target=supervisor.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield supervisor
        finally:
            supervisor.shutdown()
            thread.join()
