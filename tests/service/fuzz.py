"""Fuzz JSON requests and their stamps: `python -m tests.service.fuzz -max_total_time=600`.

It needs atheris. An input is lines of text, which fill a request's places for stamps and lengths.
"""

import json
import sys
import tempfile
import warnings
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import atheris
import numpy as np

with atheris.instrument_imports(include=["app", "flatwatt"]):
    from flatwatt.errors import Malformed, TooLarge
    from flatwatt.limits import Limits
    from flatwatt.requests.documents import Document, File, read_schedule_document
    from solver import InvalidInput

LIMITS = Limits(max_intervals=300)
BATTERY = {"capacity": 10, "power_min": -3, "power_max": 3}
STAMPS = ["2026-10-25T02:00:00+02:00", "2026-10-25T02:00+01:00", "20261025T020000.5Z"]
SEEDS = [
    "\n".join(["55%", dt, start, *STAMPS, *STAMPS])
    for dt in ("", "15min", "PT1H", "0.25", "0:10:00 0.5")
    for start in ("", STAMPS[1])
]


def bodies(data):
    yield data
    share, dt, start, *stamps = [*data.decode(errors="replace").split("\n"), "", "", ""]
    stamps = [stamp for stamp in stamps if stamp]
    half = len(stamps) // 2
    fields = BATTERY | {"soc_start": share, "start": start or None}
    fields["dt"] = dt.split() if " " in dt else dt or None
    fields["pv"] = dict.fromkeys(stamps[half:], 1)
    for load in (dict.fromkeys(stamps[:half], "2"), [1, 2]):
        yield json.dumps(fields | {"load": load}).encode()


def check(data):
    for body in bodies(data):
        with suppress(Malformed, InvalidInput, TooLarge):
            problem, times, *_ = read_schedule_document(Document(File(body), False, {}), LIMITS)
            assert 1 <= len(problem.load) <= LIMITS.max_intervals
            assert np.isfinite(problem.net_load).all()
            if times is not None:
                moments = [datetime.fromisoformat(time) for time in times]
                assert moments == sorted(set(moments))
                assert len(moments) == len(problem.load)


def main():
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS):
            Path(corpus, str(number)).write_text(seed)
            Path(corpus, f"{number}.json").write_bytes(list(bodies(seed.encode()))[1])
        atheris.Setup([*sys.argv, corpus], check)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
