"""Price files, fees and times of day, beside a meter file."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.service.forms import read_form
from flatwatt.errors import Malformed
from flatwatt.limits import Limits
from flatwatt.requests.documents import Document, File, read_schedule_document
from flatwatt.requests.savings import read_savings_document
from solver import InvalidInput

BATTERY = {"capacity": "1", "power_min": "-1", "power_max": "1", "soc_start": "0"}
VIENNA, LONDON = ZoneInfo("Europe/Vienna"), ZoneInfo("Europe/London")
AUTUMN = datetime(2025, 10, 25, tzinfo=UTC)  # The clocks go back 25 hours later.


def table(heading, start, minutes, values, zone=VIENNA, *, local=False):
    moments = [
        (start + timedelta(minutes=minutes * i)).astimezone(zone) for i in range(len(values))
    ]
    stamps = [(moment.replace(tzinfo=None) if local else moment).isoformat() for moment in moments]
    return f"time,{heading}\n" + "".join(f"{s},{v}\n" for s, v in zip(stamps, values, strict=True))


def meter(start=AUTUMN, minutes=60, count=48, **more):
    return table("load (kW)", start, minutes, [1] * count, **more)


def wholesale(start=AUTUMN, minutes=60, count=48, **more):
    """Row i costs i per MWh."""
    return table("price (EUR/MWh)", start, minutes, range(count), **more)


def read(load, prices=None, **beside):
    file = prices and File(prices.encode())
    document = Document(File(load.encode()), load[0] != "{", BATTERY | beside, file)
    return read_schedule_document(document, Limits())


def per_mwh(request):
    return (1000 * request.problem.buy_price).round(9).tolist()


def refusal(*files, **beside):
    with pytest.raises(InvalidInput) as caught:
        read(*files, **beside)
    return caught.value.errors[0]


@pytest.mark.parametrize("local_load", [False, True])
@pytest.mark.parametrize("local_prices", [False, True])
@pytest.mark.parametrize(
    ("minutes", "expected"), [(15, lambda i: i // 4), (120, lambda i: 2 * i + 0.5)]
)
def test_prices_line_up_across_a_clock_change(local_load, local_prices, minutes, expected):
    count = 40 * 60 // minutes
    load = meter(AUTUMN + timedelta(hours=3), minutes, count, local=local_load and minutes == 15)
    request = read(load, wholesale(local=local_prices))
    assert per_mwh(request) == [3 + expected(i) for i in range(count)]


@settings(max_examples=25)
@given(st.integers(0, 30), st.sampled_from([5, 15, 30, 60]), st.sampled_from([UTC, LONDON, VIENNA]))
def test_each_interval_gets_the_mean_price_of_its_minutes(late, minutes, zone):
    load = meter(AUTUMN + timedelta(minutes=5 * late), minutes, 30, zone=zone)
    by_minute = np.repeat(np.arange(200), 15)[5 * late :][: 30 * minutes]
    found = per_mwh(read(load, wholesale(minutes=15, count=200)))
    assert found == approx(by_minute.reshape(30, minutes).mean(axis=1))


def test_a_price_file_in_another_zone_is_told_so():
    load, prices = meter(zone=LONDON, count=6), wholesale(local=True)
    assert per_mwh(read(load, prices, price_timezone="Europe/Vienna")) == [0, 1, 2, 3, 4, 5]
    assert "price_timezone=" in refusal(meter(zone=UTC), prices).message


def test_a_local_meter_beside_utc_prices_needs_its_zone():
    load, prices = meter(local=True), wholesale(zone=UTC)
    assert refusal(load, prices).field == "timezone"
    assert per_mwh(read(load, prices, timezone="Europe/Vienna")) == list(range(48))


def test_a_meter_that_ignores_summer_time_is_not_guessed():
    load, prices = meter(zone=ZoneInfo("Etc/GMT-1"), local=True), wholesale()
    assert "timezone=UTC+1" in refusal(load, prices).message
    assert per_mwh(read(load, prices, timezone="UTC+1")) == list(range(48))


def test_other_dates_are_refused_with_both_ranges_or_laid_over_the_same_days():
    load, prices = (
        meter(AUTUMN.replace(year=2021, hour=2), count=5),
        wholesale(count=72, start=AUTUMN - timedelta(1)),
    )
    fault = refusal(load, prices)
    assert fault.field == "price_dates"
    assert "2025-10-24 02:00 to 2025-10-27 01:00" in fault.message
    assert "2021-10-25 04:00 to 2021-10-25 09:00" in fault.message
    assert "overlap" not in fault.message
    request = read(load, prices, price_dates="calendar")
    assert per_mwh(request) == [26, 27, 28, 29, 30]
    assert "prices_moved" in [warning.code for warning in request.warnings]


@pytest.mark.parametrize("local", [False, True])
def test_one_calendar_year_of_prices_serves_a_winter_and_a_leap_day(local):
    year = wholesale(datetime(2024, 12, 31, 23, tzinfo=UTC), count=365 * 24, local=local)
    load = meter(datetime(2019, 12, 30, 23, tzinfo=UTC), count=63 * 24, local=local)
    found = per_mwh(read(load, year, price_dates="calendar"))
    assert found == [*range(364 * 24, 365 * 24), *range(60 * 24), *range(59 * 24, 61 * 24)]


def test_a_few_missing_days_take_the_nearest_and_many_are_refused():
    june = datetime(2025, 6, 1, tzinfo=UTC)
    load = meter(june.replace(year=2020), count=5 * 24, zone=UTC)
    request = read(load, wholesale(june, count=4 * 24), price_dates="calendar")
    assert per_mwh(request) == [*range(96), *range(72, 96)]
    assert "lacks 1 of the days" in request.warnings[0].message
    assert "lacks 3 of" in refusal(load, wholesale(june), price_dates="calendar").message


def test_the_shared_time_can_be_kept():
    load, prices = meter(AUTUMN - timedelta(hours=2), count=5), wholesale()
    assert "price_dates=overlap" in refusal(load, prices).message
    request = read(load, prices, price_dates="overlap", buy_fee="03:00=0.1,04:00=0")
    assert per_mwh(request) == [0, 101, 2]
    assert request.times[0] == "2025-10-25T02:00:00+02:00"
    assert [warning.code for warning in request.warnings] == ["load_cut"]


def test_tax_is_on_price_and_fee_and_export_may_follow_the_market():
    tariff = {"buy_fee": "0.1", "buy_tax": "20%", "sell_price": "market", "sell_fee": "0.01"}
    request = read(meter(count=2), wholesale(), **tariff)
    assert request.problem.buy_price == approx([0.12, 0.1212])
    assert request.problem.sell_price == approx([-0.01, -0.009])
    assert request.warnings == []
    assert [warning.code for warning in read(meter(), wholesale()).warnings] == ["no_fees"]


def test_a_price_file_replaces_the_prices_of_a_json_request():
    request = {"load": [1, 1], "dt": 1, "start": "2025-10-25T05:00Z", "buy_price": 9}
    assert per_mwh(read(json.dumps(request), wholesale())) == [5, 6]
    assert refusal(json.dumps(request | {"start": None}), wholesale()).field == "start"


@pytest.mark.parametrize("local", [False, True])
def test_prices_by_time_of_day_follow_the_meters_clock(local):
    load = meter(AUTUMN + timedelta(hours=22), count=7, local=local)
    request = read(load, buy_price="00:30=0.1, 04:00=0.3")
    assert request.problem.buy_price == approx([0.2, 0.1, 0.1, 0.1, 0.1, 0.3, 0.3])


@pytest.mark.parametrize(
    ("prices", "beside", "field", "words"),
    [
        (wholesale(), {"buy_price": "0.3"}, "buy_price", "buy_fee="),
        (wholesale(), {"buy_tax": "21"}, "buy_tax", '"21%"'),
        (wholesale(), {"buy_fee": "some"}, "buy_fee", "number"),
        (wholesale(), {"price_dates": "any"}, "price_dates", "calendar"),
        (wholesale(), {"sell_fee": "0.01"}, "sell_fee", "market"),
        (wholesale().replace(",7\n", ",\n"), {}, "price_gaps", "price_gaps=hold"),
        ('{"prices": []}', {}, "prices", "JSON"),
        (None, {"buy_fee": "0.1"}, "buy_fee", "needs buy_price"),
        (None, {"price_timezone": "UTC"}, "price_timezone", "there is none"),
        (None, {"buy_price": "00:30=0,09"}, "buy_price", "00:30=0.09"),
        (None, {"buy_price": "07:00=1,07:00=2"}, "buy_price", "twice"),
        (None, {"align": "true"}, "align", "its own timestamps"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(prices, beside, field, words):
    fault = refusal(meter(), prices, **beside)
    assert (fault.field, words in fault.message) == (field, True), fault


def test_the_service_takes_both_files_as_a_form(client):
    files = {"file": meter(count=3).encode("utf-16"), "prices": wholesale()}
    form = {"files": files, "data": BATTERY, "params": {"buy_fee": "0.2"}}
    assert client.post("/v1/schedule", **form).json()["table"]["buy_price"] == approx(
        [0.2, 0.201, 0.202]
    )
    lacking = client.post("/v1/schedule", files={"meter": files["file"]})
    assert (lacking.status_code, lacking.json()["errors"][0]["field"]) == (422, "file")


@given(st.binary(max_size=30))
def test_a_form_keeps_every_byte_and_notices_when_it_is_cut_short(data):
    body = b'--edge\r\nContent-Disposition: form-data; name="file"\r\n\r\n' + data + b"\r\n--edge--"
    content_type = "multipart/form-data; boundary=edge"
    assert read_form(body, content_type, {}).file.data == data
    with pytest.raises(Malformed):
        read_form(body[:-2], content_type, {})


def test_a_price_file_for_export_alone():
    request = read(meter(), wholesale(), buy_price="0.3", sell_price="market", sell_fee="0.01")
    assert (request.problem.buy_price, request.warnings) == (0.3, [])
    assert request.problem.sell_price == approx(np.arange(48) / 1000 - 0.01)


def periods(usual, **period):
    return json.dumps({"series": usual, "periods": [period]}, indent=1)


SUNDAY_MORNING = {"days": "sun", "from": "02:00", "to": "04:00"}  # Three hours, in this autumn.


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (meter(), {}),
        (meter(local=True), {}),
        (meter(local=True), {"timezone": "Europe/Vienna"}),
        (meter(zone=UTC), {"timezone": "Europe/Vienna"}),
    ],
)
def test_periods_follow_the_meters_clock(file, options):
    beside = {"buy_price": periods(1, **SUNDAY_MORNING, value=2), "capacity": "5,10", **options}
    beside |= {"soc_min": periods(0, **{"from": "2025-10-26T20:00", "value": "80%"})}
    request = read_savings_document(Document(File(file.encode()), True, beside), Limits())
    small, large = request.problem.batteries
    assert np.flatnonzero(small.buy_price == 2).tolist() == [24, 25, 26]
    assert (list(small.soc_min[42:44]), list(large.soc_min[42:44])) == ([0, 4], [0, 8])


def test_periods_of_a_fee_go_on_top_of_a_price_file():
    request = read(meter(), wholesale(), buy_fee=periods(0, **SUNDAY_MORNING, add=1))
    assert per_mwh(request)[23:28] == [23, 1024, 1025, 1026, 27]


@pytest.mark.parametrize(
    "price",
    [
        periods(1, **SUNDAY_MORNING, timezone="UTC", value=2),
        periods(1, to="2025-10-26T00:00Z", value=2),
        json.dumps({"series": {"2025-10-20T00:00Z": 1}, "extend": "hold"}),
    ],
)
def test_a_time_with_an_offset_needs_the_zone_of_a_file_without(price):
    with pytest.raises(InvalidInput, match=r"timezone is required.*buy_price"):
        read(meter(local=True), buy_price=price)
    known = read(meter(local=True), buy_price=price, timezone="Europe/Vienna")
    assert per_mwh(known) == per_mwh(read(meter(), buy_price=price))


def test_broken_json_beside_a_file_names_its_field():
    with pytest.raises(InvalidInput, match=r"buy_price stops being JSON.*column 14"):
        read(meter(), buy_price='{"series": 1,')
