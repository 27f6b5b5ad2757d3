"""Large and senseless input ends in one of the three refusals."""

import random
import tracemalloc
from contextlib import suppress

import pytest

from flatwatt.errors import Malformed, TooLarge
from solver.errors import InvalidInput
from tests.tables.reading import numbered, read, refused, stamped
from tests.tables.test_exports import HISTORY, LOAD_CURVE, QUARTER_HOURS, REGISTERS, SOLAR_REPORT


@pytest.mark.parametrize("text", ["1\n" * 5, stamped("load", *[1] * 5)])
def test_the_limit_counts_intervals(text):
    assert len(read(text, dt=1, max_intervals=5).series["load"]) == 5
    with pytest.raises(TooLarge, match="FLATWATT_MAX_INTERVALS"):
        read(text, dt=1, max_intervals=4)


@pytest.mark.parametrize("options", [{"gaps": "zero"}, {"resample": "1s"}])
def test_a_short_table_cannot_expand_past_the_limit(options):
    last = "2124-01-01 00:00:00" if "gaps" in options else "2124-01-01 00:00:00.5"
    with pytest.raises(TooLarge):
        read(numbered("2024-01-01 00:00:00", "2024-01-01 00:00:01", last), **options)


@pytest.mark.parametrize("piece", [b"1,", b"1\n", b'"\n",', b"a"])
def test_a_huge_table_is_refused_before_it_fills_memory(piece):
    data = b"load\n" + piece * 4_000_000
    tracemalloc.start()
    try:
        with pytest.raises((Malformed, TooLarge)):
            read(data, dt=1)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("dt", [0, -1, float("nan"), float("inf"), 1e300])
def test_a_senseless_dt_is_refused(dt):
    assert refused("1\n2\n", dt=dt).field == "dt"


@pytest.mark.parametrize("text", [LOAD_CURVE, QUARTER_HOURS, SOLAR_REPORT, REGISTERS, HISTORY])
def test_damaged_files_are_read_or_refused(text):
    generator = random.Random(0)
    for _ in range(100):
        data = bytearray(text.encode())
        for _ in range(3):
            start = generator.randrange(len(data))
            data[start : start + generator.randrange(4)] = generator.choices(b'019,;:.-"\n \xff')
        with suppress(Malformed, InvalidInput, TooLarge):
            read(bytes(data), gaps="hold")
