"""A reverse proxy on loopback, which shows the service under a path and nowhere else."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx

PREFIX = "/home/battery/"


class Forwarder(BaseHTTPRequestHandler):
    def forward(self):
        if not self.path.startswith(PREFIX):
            self.send_error(404)
            return
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        reply = self.server.client.request(
            self.command, self.path.removeprefix(PREFIX), content=body, headers=headers
        )
        self.send_response_only(reply.status_code)
        for name, value in reply.headers.items():
            if name != "transfer-encoding":  # The client has joined the chunks.
                self.send_header(name, value)
        with suppress(ConnectionError):  # The page drops a request that an edit has outdated.
            self.end_headers()
            self.wfile.write(reply.content)

    do_GET = do_POST = forward  # noqa: N815


class Proxy(ThreadingHTTPServer):
    request_queue_size = 32  # The page asks for its modules all at once.


@contextmanager
def prefixed(upstream):
    with (
        httpx.Client(base_url=upstream, trust_env=False) as client,
        Proxy(("127.0.0.1", 0), Forwarder) as server,
    ):
        server.client = client
        thread = threading.Thread(target=server.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}"
        finally:
            server.shutdown()
            thread.join()
