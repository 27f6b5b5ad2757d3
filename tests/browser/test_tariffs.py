"""Tariffs with periods, their comparison, and the wait for it."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.browser.driving import (
    KEY,
    amount,
    enter,
    open_savings,
    readings,
    run_curl,
    settle,
    upload,
)

# 1 kW for a week from Thursday 29 May, which has two working days in May and three in June.
METER = "time,load (kW)\n" + "".join(
    f"{datetime(2025, 5, 29) + timedelta(hours=hour):%Y-%m-%d %H:%M},1\n" for hour in range(168)
)
PEAK = {"from": "16:00", "to": "21:00", "days": "mon-fri", "value": 0.45}
WATCH = """() => {
    window.seen = new Set();
    new MutationObserver(() => {
        seen.add(document.getElementById("stage").textContent);
        seen.add(document.querySelectorAll(".arriving tbody tr").length);
    }).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""


def open_tariff(page, name, fields):
    file = {"name": name, "mimeType": "application/json", "buffer": json.dumps(fields).encode()}
    with page.expect_request("**/v1/savings*"):
        page.set_input_files("#field-tariff", file)
    settle(page)


def saved_tariff(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Save it").click()
    return json.loads(Path(started.value.path()).read_text())


def bill_without_battery(page):
    return amount(page.inner_text("#bill + dd").split()[0])


@pytest.fixture
def home(tab, url):
    open_savings(tab, url, METER)
    enter(tab, "Sizes to compare, in kWh", "5")
    return tab


def test_a_weekday_peak_with_a_summer_rate_is_compared_with_a_flat_tariff(
    tab, guarded_url, tmp_path
):
    tab.set_viewport_size({"width": 320, "height": 640})
    open_savings(tab, guarded_url, METER)
    tab.get_by_label("API key").fill(KEY)
    tab.keyboard.press("Enter")
    enter(tab, "Sizes to compare, in kWh", "2, 5")
    enter(tab, "Import price", "0.28")
    tab.get_by_role("button", name="Compare with another tariff").click()
    enter(tab, "Name", "Peak")
    tab.select_option("#tariff-kind", "Prices by time, day and month")
    enter(tab, "Usual import price", "0.2")
    for label, text in {"Start": "16:00", "End": "21:00", "Price": "0.45"}.items():
        enter(tab, f"{label} of period 1", text)
    for day in ("Saturday", "Sunday"):
        tab.get_by_label(f"{day} of period 1").uncheck()
    tab.get_by_role("button", name="Add a period").click()
    enter(tab, "Price of period 2", "0.7")
    assert "Period 1 never applies" in tab.inner_text("#week")
    tab.get_by_label("First month of period 2").select_option("Jun")
    tab.get_by_label("Last month of period 2").select_option("Sep")
    settle(tab)

    assert "never" not in tab.inner_text("#week")
    for season, price in (("Oct to May", 0.45), ("Jun to Sep", 0.7)):
        week = tab.get_by_role("img", name=season).get_attribute("aria-label")
        assert f"Friday 16:00 to 21:00: {price}" in week
        assert "Saturday 00:00 to 24:00: 0.2" in week
    flat, peak = map(amount, tab.locator("#bills tbody tr").first.locator("td").all_inner_texts())
    assert flat == round(0.28 * 24 * 365)
    assert peak == round((168 * 0.2 + 5 * (2 * 0.25 + 3 * 0.5)) * 365 / 7)
    assert "Peak with 5 kWh" in tab.inner_text("#headline")
    assert "some months only" in tab.inner_text("#warnings")
    assert tab.evaluate("document.documentElement.scrollWidth") == 320
    (tmp_path / "meter.csv").write_text(METER)
    best = run_curl(tab, tmp_path, FLATWATT_API_KEY=KEY)["best"]
    assert round(best["bill_per_year"]) == amount(tab.inner_text("#headline strong"))

    tab.get_by_role("radio", name="June 2025:").first.click()
    tab.get_by_role("radio", name="2 June").click()
    assert readings(tab, "buy", 17)[-2:] == [0.2, 0.7]
    tab.locator("#bills label", has=tab.get_by_label("Tariff 1, 2 kWh")).click()
    settle(tab)
    assert tab.inner_text("#pair").startswith("On Tariff 1, a battery of 2 kWh")
    assert readings(tab, "buy", 1) == [0.28]


def test_the_wait_shows_its_progress_and_each_size(home):
    home.evaluate(WATCH)
    # A reply of a week comes all at once, so this one is let through an event at a time.
    home.evaluate("""() => {
        const plain = fetch;
        window.fetch = async (...request) => {
            const response = await plain(...request);
            const events = (await response.text()).split(/(?<=\\n\\n)/);
            const pull = (out) => (events.length ? out.enqueue(events.shift()) : out.close());
            const body = new ReadableStream({ pull }).pipeThrough(new TextEncoderStream());
            return new Response(body, response);
        };
    }""")
    enter(home, "Sizes to compare, in kWh", "1, 2, 3")
    assert {1, 2, 3, "Replaying every day: 50%"} <= set(home.evaluate("[...seen]"))
    assert home.locator(".arriving").count() == 0


def test_saved_tariffs_open_as_rows_or_else_whole(home):
    # A request from before there were periods.
    night = {"05:00": 0.29, "00:30": 0.09}
    open_tariff(home, "old.json", {"load": [1], "dt": 1, "buy_price": night, "sell_price": 0.05})
    assert home.get_by_label("End of period 1").input_value() == "05:00"
    assert bill_without_battery(home) == round(365 * (4.5 * 0.09 + 19.5 * 0.29))

    winter = PEAK | {"days": ["mon", "sat", "sun"], "months": [11, 12, 1]}
    tariff = {"name": "Winter", "buy_price": {"series": 0.2, "periods": [winter]}}
    tariff |= {"sell_price": "0.05", "standing_charge": "12/month"}
    open_tariff(home, "winter.json", tariff)
    assert home.get_by_role("img", name="Nov to Jan").is_visible()
    assert saved_tariff(home) == tariff

    holiday = {"series": 0.2, "periods": [{"days": "2025-05-29", "value": 0.9}]}
    open_tariff(home, "holiday.json", {"buy_price": holiday})
    assert home.input_value("#tariff-kind") == "saved"
    assert bill_without_battery(home) == round(365 * 24 * 0.3)
    assert saved_tariff(home) == {"name": "holiday", "buy_price": holiday}


def test_a_gap_in_a_tariff_that_is_not_open_names_it(home):
    home.get_by_role("button", name="Compare with another tariff").click()
    home.select_option("#tariff-kind", "market")
    home.get_by_role("button", name="Tariff 1").click()
    settle(home)
    assert home.inner_text("#error-tariffs").startswith("Tariff 2: Choose a file")
    home.get_by_role("button", name="Tariff 2").click()
    home.get_by_role("button", name="Remove it").click()
    settle(home)
    assert home.is_hidden("#alert")
    assert home.is_hidden("#comparison")
    upload(home, "other.csv", METER)
    assert home.is_visible("#yearly")
