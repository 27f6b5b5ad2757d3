"""Stamps, clock changes, gaps and uneven rows."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.tables.reading import load, numbered, read, refused, said, stamped


def on(day, *times):
    return numbered(*(f"{day} {time}" for time in times))


@pytest.mark.parametrize(
    "pattern",
    [
        *("%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%d.%m.%Y %H:%M", "%d.%m.%y, %H.%M"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M", "%a, %d-%b-%y %H:%M"),
        *("%B %d, %Y %I:%M%p", "%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%d.%m.%Y %H:%M - 23:59"),
    ],
)
def test_spellings_of_a_stamp(pattern):
    times = [datetime(2024, 1, 31, 11, 30) + timedelta(minutes=30 * n) for n in range(3)]
    assert read(numbered(*(time.strftime(pattern) for time in times))).times == times


@pytest.mark.parametrize(
    ("stamps", "start"),
    [
        (("1706700600", "1706702400"), "2024-01-31T11:30:00+00:00"),
        (("1706700600000", "1706702400000"), "2024-01-31T11:30:00+00:00"),
        (("45322.4791666667", "45322.5"), "2024-01-31T11:30:00"),
        (("2024-01-31 11:30-0500", "2024-01-31 12:00-05:00"), "2024-01-31T11:30:00-05:00"),
        (("2024-01-31 11:30 CET", "2024-01-31 12:00 CET"), "2024-01-31T11:30:00+01:00"),
    ],
)
def test_numeric_stamps_and_offsets(stamps, start):
    table = read(numbered(*stamps))
    assert (table.start.isoformat(), table.dt) == (start, 0.5)


def test_a_heading_may_say_utc():
    stamps = "2024-01-31 11:00", "2024-01-31 12:00"
    assert read(numbered(*stamps, header="Time (UTC)")).start.tzinfo == UTC
    assert read(numbered(*stamps, header="Time (UTC+1)")).start.utcoffset() != timedelta()


def test_times_without_dates_give_dt_alone():
    table = read(numbered("23:30-23:45", "23:45-00:00", "00:00-00:15"))
    assert (table.dt, table.start) == (0.25, None)


def test_day_or_month_first():
    one_day = on("01/02/2024", "10:00", "11:00")
    assert "date_order=mdy" in refused(one_day).message
    assert read(one_day, date_order="mdy").start == datetime(2024, 1, 2, 10)
    assert read(numbered("01/02/2024 23:00", "02/02/2024 00:00")).start.month == 2
    assert read(numbered("01/02/2024 23:00", "01/03/2024 00:00")).start.month == 1
    assert refused(numbered("01/01/2024", "01/02/2024", "01/03/2024")).field == "date_order"


@pytest.mark.parametrize("bad", ["2024-02-30 10:00", "2024-02-20 25:00", "2024-02-20 10:00Z", ""])
def test_a_bad_stamp_is_named(bad):
    text = numbered("2024-02-20 09:00", bad, "2024-02-20 11:00", "2024-02-20 12:00")
    assert f'line 3: "{bad}"' in refused(text).message


def test_whole_days_that_close_at_midnight_are_stamped_at_the_end():
    forecast = on("2024-01-31", "08:00", "16:00", "24:00")
    assert read(forecast).start == datetime(2024, 1, 31, 8)
    text = forecast.replace("load", "kWh")
    assert read(text).start == datetime(2024, 1, 31)
    assert read(text, stamps="start").start == datetime(2024, 1, 31, 8)


@pytest.mark.parametrize("zone", ["Europe/Vienna", "Europe/Lisbon", "America/Denver"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_summer_in_local_time_is_even(zone, order):
    instants = [datetime(2024, 3, 9, tzinfo=UTC) + timedelta(hours=n) for n in range(5800)]
    local = [instant.astimezone(ZoneInfo(zone)) for instant in instants]
    rows = [f"{time:%Y-%m-%d %H:%M},{n % 7}\n" for n, time in enumerate(local)]
    table = read("time,load\n" + "".join(rows[::order]), max_intervals=6000)
    assert table.series["load"].tolist() == [n % 7 for n in range(5800)]
    assert table.times == [time.replace(tzinfo=None) for time in local]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (on("2023-10-29", "01:30", "02:00", "02:30", "02:00", "02:30", "03:00"), "123456"),
        (on("2023-10-29", "01:30", "02:00", "02:00", "02:30", "02:30", "03:00"), "124356"),
        (on("2023-10-29", "02:00", "02:30", "03:00", "02:30", "03:00", "03:30"), "123456"),
        (on("2023-03-26", "01:30", "02:00", "03:30", "04:00"), "1234"),
    ],
)
@pytest.mark.parametrize("timezone", [None, "europe/berlin"])
def test_ways_to_write_a_clock_change(text, expected, timezone):
    table = read(text, timezone=timezone)
    assert table.series["load"].tolist() == list(map(int, expected))
    assert table.dt == 0.5
    assert (table.start.tzinfo is None) == (timezone is None)


@pytest.mark.parametrize(
    "text",
    [
        on("2023-03-25", "00:00", "01:00", "03:00", "04:00"),
        on("2023-03-26", "12:00", "13:00", "15:00", "16:00"),
        on("2023-10-29", "00:00", "01:00", "03:00", "04:00"),
    ],
)
def test_a_missing_hour_at_another_time_is_a_gap(text):
    fault = refused(text)
    assert fault.field == "gaps"
    assert fault.message.startswith("line 4")
    assert load(text, gaps="zero") == [1, 2, 0, 3, 4]
    assert load(text, gaps="hold") == [1, 2, 2, 3, 4]
    assert load(text, gaps="interpolate") == [1, 2, 2.5, 3, 4]


def test_a_repeated_hour_at_another_time_is_refused():
    assert "line 4 repeats" in refused(on("2023-06-04", "01:00", "02:00", "02:00")).message


def test_a_clock_that_ignores_summer_time():
    text = on("2023-03-26", "01:00", "02:00", "03:00")
    assert read(text).dt == 1
    assert "timezone=UTC+1" in refused(text, timezone="Europe/Paris").message
    assert read(text, timezone="UTC+1").start.isoformat() == "2023-03-26T01:00:00+01:00"


def test_a_time_zone_restates_offsets():
    table = read(numbered("2023-03-26T00:00Z", "2023-03-26T01:00Z"), timezone="Europe/Paris")
    assert [f"{time:%H:%M%z}" for time in table.times] == ["01:00+0100", "03:00+0200"]


def test_days_keep_their_true_length():
    table = read(numbered("2023-03-25", "2023-03-26", "2023-03-27"), timezone="Europe/Paris")
    assert table.dt.tolist() == [24, 23, 24]


def test_dt_must_agree_with_the_stamps():
    text = stamped("load", 1, 3, 5, 7, minutes=5)
    assert read(text, dt=0.0833).dt == 1 / 12
    assert "resample=10min" in refused(text, dt=1 / 6).message
    assert load(text, dt=1 / 6, resample="10min") == [2, 6]


def test_one_stamp_needs_dt():
    assert refused(stamped("load", 1)).field == "dt"
    assert load(stamped("kWh", 1), dt=0.5) == [2]


def test_a_logger_may_be_a_little_late():
    assert read(on("2024-01-31", "10:00:01", "10:15:03", "10:30:00", "10:45:02")).dt == 0.25


def test_a_change_of_resolution_is_not_taken_for_gaps():
    text = on("2024-01-31", "08:00", "09:00", "10:00", "10:30", "11:00", "11:30")
    assert "resample=none" in refused(text).message
    assert read(text, resample="none").dt.tolist() == [1, 1, 0.5, 0.5, 0.5, 0.5]


def test_end_stamps_give_the_lengths():
    rows = "from,to,kWh\n08:00,09:00,1\n09:00,09:15,1\n09:15,09:30,1\n"
    assert load(rows) == [1, 4, 4]
    assert load("from,to,kWh\n08:00,08:14,1\n08:15,08:29,2\n") == [4, 8]
    assert refused("from,to,kWh\n08:00,08:15,1\n09:00,09:15,1\n").field == "gaps"


def test_unfilled_rows_at_the_end_are_mentioned():
    assert "left out, as on line 4" in said(read(stamped("load", 1, 2, "", "")))


@pytest.mark.parametrize("hours", [range(3), range(24), range(15, 17)])
def test_a_range_after_an_iso_date_is_not_an_offset(hours):
    table = read(on("2026-06-15", *(f"{h:02}:00-{h + 1:02}:00" for h in hours)))
    assert table.times == [datetime(2026, 6, 15, hour) for hour in hours]


def test_bare_hours_of_part_of_a_day_may_count_from_0_or_1():
    text = "Date,Hour,kWh\n2026-06-15,1,3\n2026-06-15,2,1\n"
    assert "stamps=start" in refused(text).message
    assert [read(text, stamps=end).start.hour for end in ("start", "end")] == [1, 0]


@pytest.mark.parametrize("timezone", [None, "Europe/Madrid"])
@pytest.mark.parametrize(
    ("day", "numbers"),
    [
        ("2025-10-26", range(1, 26)),
        ("2025-03-30", range(1, 24)),
        ("2025-03-30", [1, 2, *range(4, 25)]),
        ("2025-10-26", [0, 1, 2, *range(2, 24)]),
    ],
)
def test_numbered_hours_across_a_clock_change(day, numbers, timezone):
    following = datetime.fromisoformat(day) + timedelta(days=1)
    hours = [(day, n) for n in numbers] + [(following.date(), numbers[0] + n) for n in range(24)]
    rows = "".join(f"{date},{hour},{n % 7}\n" for n, (date, hour) in enumerate(hours))
    table = read("Fecha,Hora,load\n" + rows, timezone=timezone)
    assert (table.dt, table.series["load"].tolist()) == (1, [n % 7 for n in range(len(hours))])
    assert table.times[-24].replace(tzinfo=None) == following


@pytest.mark.parametrize("timezone", [None, "Europe/Rome"])
def test_empty_rows_for_the_skipped_hour_are_no_gap(timezone):
    text = stamped("load", 1, 2, "", "", 3, 4, minutes=30, start="2025-03-30 01:00")
    assert load(text, timezone=timezone) == [1, 2, 3, 4]
    assert refused(text.replace("-30", "-29"), timezone=timezone).field == "gaps"


def test_a_lasting_change_of_resolution_needs_no_option():
    hours = stamped("kWh", *[1, 2] * 12, start="2025-09-30 00:00")
    quarters = stamped("kWh", *[1, 2] * 12, start="2025-10-01 00:00", minutes=15)
    table = read(hours + quarters)
    assert table.series["load"].tolist() == [1, 2] * 12 + [4, 8] * 12
    assert table.dt.tolist() == [1] * 24 + [0.25] * 24
