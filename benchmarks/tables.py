"""Reading a year of quarter-hours in each format: `python -m benchmarks.tables`."""

import resource
import time
from datetime import datetime, timedelta

import numpy as np

from benchmarks.memory import in_fresh_process, resident_bytes
from flatwatt.tables import TableOptions, read_table
from tests.tables import writers

DAYS, QUARTERS = 365, 96


def files():
    energies = np.random.default_rng(0).integers(0, 999, (2, DAYS * QUARTERS))
    edges = [datetime(2025, 1, 1) + timedelta(minutes=15 * n) for n in range(DAYS * QUARTERS + 1)]
    rows = [["Meter", "Start", "End", "Import (Wh)", "Export (Wh)", "Status"]]
    rows += [["AT001", *row, "VALID"] for row in zip(edges, edges[1:], *energies, strict=False)]
    dates = [f"{midnight:%Y%m%d}" for midnight in edges[:-1:QUARTERS]]
    streams = (
        writers.nem12_stream(suffix, dict(zip(dates, values.reshape(DAYS, -1), strict=True)), "Wh")
        for suffix, values in zip(("E1", "B1"), energies, strict=True)
    )
    entries = (
        writers.reading_type(way, uom=72, flowDirection=way)
        + writers.meter_reading(way, values, seconds=900)
        for way, values in zip((1, 19), energies, strict=True)
    )
    return {
        "CSV": "".join(",".join(map(str, row)) + "\n" for row in rows).encode(),
        ".xlsx": writers.xlsx(Data=rows),
        "NEM12": writers.nem12(*streams).encode(),
        "Green Button": writers.green_button(*entries).encode(),
    }


def measure(data):
    """CPU seconds and peak bytes, with those of a workbook's own process added."""
    started = time.process_time()
    table = read_table(data, TableOptions(), max_intervals=200_000)
    assert len(table.series["load"]) == DAYS * QUARTERS
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = time.process_time() - started + child.ru_utime + child.ru_stime
    return seconds, resident_bytes("VmHWM") + 1024 * child.ru_maxrss


def main():
    print("| format | file | CPU time | peak memory |\n| --- | --- | --- | --- |")
    for name, data in files().items():
        seconds, peak = in_fresh_process(measure, data)
        print(f"| {name} | {len(data) / 1e6:.1f} MB | {seconds:.1f} s | {peak / 1e6:.0f} MB |")


if __name__ == "__main__":
    main()
