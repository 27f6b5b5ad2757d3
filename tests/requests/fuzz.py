"""Fuzz the series reader: `python -m tests.requests.fuzz -max_total_time=600`. It needs atheris."""

import sys

import atheris

with atheris.instrument_imports(include=["app", "flatwatt"]):
    from tests.requests.damage import check, damaged

if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-max_len=120", "-len_control=0"], lambda data: check(damaged(data)))
    atheris.Fuzz()
