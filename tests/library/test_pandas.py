"""Series line up by time and never by position, and results come back on the caller's index."""

import io
import pickle
from datetime import date, time
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import flatwatt

NO_BATTERY = {"capacity": 0, "power_min": 0, "power_max": 0, "soc_start": 0}
VIENNA = "Europe/Vienna"


def series(values, start="2026-08-01", freq="h", tz=None):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq, tz=tz))


def grid(data=None, **fields):
    """Without a battery, the grid shows what the load and PV were read as."""
    return flatwatt.schedule(data, **NO_BATTERY, **fields).to_frame()["grid"]


@pytest.mark.parametrize("tz", [None, "UTC", VIENNA, f"dateutil/{VIENNA}"])
def test_the_index_comes_back(tz):
    load = series(np.arange(8.0), "2026-10-25", tz=tz)
    found = grid(load=load)
    assert found.index.equals(load.index)
    assert list(found) == list(load)
    assert str(found.index.tz) == str(load.index.tz)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda s: s,
        lambda s: s[::-1].astype("Int64"),
        lambda s: s.to_frame(),
        lambda s: s.to_period("h"),
        lambda s: s.set_axis(s.index.astype(str)),
        lambda s: s.set_axis(s.index.time),
        lambda s: s.set_axis(pd.IntervalIndex.from_arrays(s.index, s.index + s.index.freq)),
        lambda s: dict(s.items()),
        lambda s: list(zip(s.index.to_numpy(), s.to_numpy(), strict=True)),
        lambda s: {"series": s * 1000, "unit": "W"},
        lambda s: {"series": pd.DataFrame({"a": 0, "b": s}), "key": "b"},
        lambda s: s.rename("power").reset_index(),
    ],
)
def test_series_line_up_by_time(relabel):
    load = series([0] * 4, "2026-08-01 01:00", "30min")
    assert list(grid(load=load, pv=relabel(series([9, 1, 2, 9])))) == [-1, -1, -2, -2]


@pytest.mark.parametrize("labels", [lambda index: index, lambda index: index.astype(str)])
def test_an_august_load_refuses_january_prices(labels):
    prices = series([1, 2], "2026-01-01")
    with pytest.raises(flatwatt.InvalidInput, match=r"2026-01-01.*must cover 2026-08-01"):
        grid(load=series([1, 2]), buy_price=prices.set_axis(labels(prices.index)))


def test_local_times_beside_others_need_a_time_zone():
    fields = {"load": series([0, 0]), "pv": series([1, 2, 3], "2026-07-31 21:00", tz="UTC")}
    with pytest.raises(flatwatt.InvalidInput, match="give timezone"):
        grid(**fields)
    assert list(grid(**fields, timezone=VIENNA)) == [-2, -3]
    with pytest.raises(flatwatt.InvalidInput, match="give timezone"):
        grid(load=series([0, 0]), pv={"2026-08-01T00:00Z": 1, "2026-08-01T01:00Z": 1})


def test_a_pattern_follows_the_zone_of_the_load():
    load = series([0] * 5, "2026-03-29", tz=VIENNA)
    assert list(grid(load=load, pv={time(3): 1, time(4): 0})) == [0, 0, -1, 0, 0]


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_a_pattern_keeps_the_zone_of_its_keys(form):
    pv = form({time(3, tzinfo=ZoneInfo(VIENNA)): 1, time(4, tzinfo=ZoneInfo(VIENNA)): 0})
    assert list(grid(load=series([0] * 4, "2026-08-01", tz="UTC"), pv=pv)) == [0, -1, 0, 0]
    assert list(grid(load=series([0] * 4, "2026-08-01", tz=VIENNA), pv=pv)) == [0, 0, 0, -1]
    # Local times are then taken to be in that zone.
    assert list(grid(load=series([0] * 4, "2026-08-01"), pv=pv)) == [0, 0, 0, -1]
    with pytest.raises(flatwatt.InvalidInput, match=r"pv .* different zones"):
        grid(load=series([0] * 4, tz="UTC"), pv=form({**pv, time(5): 2}))


@pytest.mark.parametrize(
    "start", [date(2026, 8, 1), np.datetime64("2026-08-01"), pd.Timestamp("2026-08-01")]
)
def test_a_start_without_an_offset(start):
    assert grid(load=[1, 2], dt=1, start=start).index.equals(series([1, 2]).index)


def test_missing_values_are_named_by_their_time():
    with pytest.raises(flatwatt.InvalidInput, match='load at "2026-08-01 02:00:00"'):
        grid(load=series([1, 2, None]))
    with pytest.raises(flatwatt.InvalidInput, match="pv has a hole from 2026-08-01T01:00"):
        grid(load=series([1, 2, 3]), pv=series([1, None, 1]))
    assert list(grid(load=series([1, 2]), pv=series([1, 1, None]))) == [0, 1]


def test_the_columns_of_a_frame_are_fields():
    frame = pd.DataFrame({"load": series([3, 4]), "pv": series([1, 1])})
    assert list(grid(frame)) == [2, 3]
    assert list(grid(frame.reset_index(drop=True), dt=1).index) == [0, 1]
    with pytest.raises(flatwatt.InvalidInput, match='"temperature" is not a field'):
        grid(frame.assign(temperature=20))


CSV = "time,load (W),pv (W)\n" + "".join(f"2026-03-29 {h:02}:00,2000,500\n" for h in (0, 1, 3, 4))


def test_a_table_from_a_path_a_file_or_bytes(tmp_path):
    (path := tmp_path / "meter.csv").write_text(CSV)
    for source in (path, str(path), io.StringIO(CSV), io.BytesIO(CSV.encode()), CSV.encode()):
        table = pickle.loads(pickle.dumps(flatwatt.read_table(source)))
        assert table.to_frame().to_dict("list") == {"load": [2] * 4, "pv": [0.5] * 4}
    with pytest.raises(flatwatt.InvalidInput, match='did you mean "column"'):
        flatwatt.read_table(path, colum="load")


@pytest.mark.parametrize("timezone", [None, VIENNA])
def test_a_table_keeps_its_clock_and_its_unit(timezone):
    table = flatwatt.read_table(CSV.encode(), timezone=timezone, unit="W")
    found = grid(table, pv={"03:00": 2000, "04:00": 0})
    assert list(found) == [2000, 2000, 0, 2000]
    assert found.index.equals(table.to_frame().index)
    with pytest.raises(flatwatt.InvalidInput, match="the table is in W"):
        grid(table, unit="kW")


def test_a_price_file_lines_up_with_a_table():
    rows = "".join(f"2026-03-29 {h:02}:00,{100 * h}\n" for h in (0, 1, 3, 4, 5))
    prices = flatwatt.read_prices(f"time,price (EUR/MWh)\n{rows}".encode())
    fields = NO_BATTERY | {"buy_price": {"series": prices, "add": 0.2}}
    table = flatwatt.read_table(CSV.encode())
    with pytest.raises(flatwatt.InvalidInput, match="timezone is required"):
        flatwatt.schedule(table, **fields)
    with pytest.raises(flatwatt.InvalidInput, match="timezone is required"):
        flatwatt.schedule(load=series([1], "2026-03-29 03:00"), dt=1, **fields)
    plan = flatwatt.schedule(table, **fields, timezone=VIENNA)
    assert plan.objective == pytest.approx(1.5 * (0.2 + 0.3 + 0.5 + 0.6))
