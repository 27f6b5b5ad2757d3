"""`flatwatt serve`."""

import argparse
import os
import signal
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from app.settings import read_settings
from flatwatt.limits import PREFIX

GRACE_SECONDS = 25  # Kubernetes kills after 30.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "INFO"},
}


def run_service(options: argparse.Namespace) -> None:
    import uvicorn  # Here, so that `flatwatt schedule` starts without it.
    from fastapi import FastAPI

    read_settings()  # A bad setting is then one line, and not a traceback from each worker.
    app: str | FastAPI = "app.main:app"
    if data := os.environ.get(PREFIX + "ADDON_DATA"):
        from app.cli.addon import enter_addon
        from app.service.assembly import create_app

        app = create_app(enter_addon(Path(data), options.port))
    from app.service.connections import Connection

    # Once it has stopped, uvicorn raises the signal again. That is a success, and an ordinary exit
    # would wait for a solve whose reply nobody can get any more.
    signal.signal(signal.SIGTERM, lambda *_: os._exit(0))
    with ExitStack() as stack:
        if options.workers > 1:
            folder = stack.enter_context(TemporaryDirectory(prefix="flatwatt-metrics-"))
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        uvicorn.run(
            app,
            host=options.host,
            port=options.port,
            workers=options.workers,
            http=Connection,
            timeout_graceful_shutdown=GRACE_SECONDS,
            log_config=LOGGING,
            access_log=False,  # A line for each success would only wear the SD card.
            proxy_headers=False,  # No header may pass for the address of ingress.
            ws="none",
        )
