"""The examples, the sliders and the charts."""

from pathlib import Path

from tests.browser.driving import KEY, PAPER, enter, readings, run_curl, settle, upload


def test_every_example_is_solved_and_its_curl_command_gives_the_same_plan(page, tmp_path):
    summaries = set()
    for position in range(4):
        page.select_option("#source", index=position)
        settle(page)
        assert page.inner_text("#status") == "Optimal"
        assert page.locator("#warnings li").count() == 0
        assert page.locator(".line.buy").count() == (position == 1)
        summaries.add(summary := page.inner_text("#summary"))
        assert run_curl(page, tmp_path)["diagnostics"]["summary"] == summary
    assert len(summaries) == 4


def test_the_plan_and_its_gains_follow_the_battery(page):
    upload(page, "paper.json", PAPER)
    assert readings(page, "load", 4) == [1, 5, 1, 5]
    assert readings(page, "grid", 4) == [2, 4, 2, 4]
    assert readings(page, "soc", 4) == [1, 0, 1, 0]
    assert page.inner_text("#proof") == "Proved: no plan is flatter."
    assert page.inner_text("#gain-capacity") == "20% flatter"
    stored = page.get_by_role("img", name="Stored energy").get_attribute("aria-label")
    assert stored.endswith("Stored from 0 to 1. Stretches full: 2. Stretches empty: 1.")

    page.get_by_role("slider", name="Capacity").press("End")
    settle(page)
    assert page.input_value("#field-capacity") == "5"
    assert readings(page, "grid", 4) == [3, 3, 3, 3]
    assert page.inner_text("#gain-capacity") == "no gain"

    enter(page, "Discharging power", "0.5")
    assert readings(page, "power", 4) == [0.5, -0.5, 0.5, -0.5]
    assert page.inner_text("#gain-power_min") == "27% flatter"


def test_a_plan_takes_prices_and_losses_and_only_then_shows_money(page):
    upload(page, "day.json", PAPER | {"load": [1, 5], "start": "2026-06-01T05:00+02:00"})
    assert "€" not in page.inner_text("#result")
    page.select_option("#tariff-kind", "clock")
    enter(page, "Price of period 1", "0.1")
    enter(page, "Usual import price", "0.5")
    enter(page, "Discharging efficiency", "80")
    assert readings(page, "buy", 2) == [0.1, 0.5]
    assert readings(page, "power", 2) == [1, -0.8]
    assert page.inner_text("#gain-capacity") == "€0.30 cheaper"  # 0.8 × 0.5 - 0.1

    page.get_by_role("button", name="Add a period").click()
    assert "a price for period 2" in page.inner_text("#error-periods")
    enter(page, "Start of period 2", "06:30")
    enter(page, "End of period 2", "00:00")
    enter(page, "Price of period 2", "0.7")
    page.select_option("#currency", "£")
    settle(page)
    assert page.inner_text("#gain-capacity") == "£0.38 cheaper"


def test_changes_during_a_slow_reply_merge_into_one_request(page):
    upload(page, "paper.json", PAPER)
    held = []
    page.route("**/v1/schedule*", lambda route: held.append(route))
    for capacity in ("0.1", "0.2", "0.3", "0.4", "2"):
        page.fill("#field-capacity", capacity)
    page.wait_for_timeout(200)
    assert len(held) == 1
    with page.expect_request("**/v1/schedule?capacity=2&*"):
        page.unroute_all()
    settle(page)
    assert readings(page, "grid", 4) == [3, 3, 3, 3]


def test_a_slow_reply_does_not_hold_up_another_source(page):
    page.route("**/v1/schedule*", lambda route: None, times=1)
    with page.expect_request("**/v1/schedule*"):
        page.fill("#field-capacity", "1")
    upload(page, "paper.json", PAPER)
    assert readings(page, "grid", 4) == [2, 4, 2, 4]


def test_a_busy_service_is_asked_again(page):
    page.route("**/v1/schedule*", lambda route: route.fulfill(status=503), times=1)
    upload(page, "paper.json", PAPER)
    assert readings(page, "grid", 1) == [2]


def test_an_error_stands_beside_its_field_until_mended(page):
    enter(page, "Starting charge", "120")
    assert '"120%"' in page.inner_text("#error-soc_start")
    assert page.get_attribute("#field-soc_start", "aria-invalid") == "true"
    assert page.get_attribute("#result", "inert") is not None
    enter(page, "Starting charge", "100")
    assert page.inner_text("#error-soc_start") == ""
    assert page.is_hidden("#alert")


def test_a_car_that_cannot_fill_in_time_is_offered_the_closest_plan(page):
    page.select_option("#source", "Example: Car that leaves at 07:00")
    enter(page, "Charging power", "1")
    assert "at most 32 kWh" in page.get_by_role("alert").inner_text()
    page.get_by_role("button", name="Show the closest plan").click()
    settle(page)
    assert page.inner_text("#status") == "Closest possible"
    assert "12 May 2026, 06:45 +02:00: soc_min is missed by 16 kWh." in page.inner_text(
        "#shortfalls"
    )


def test_the_plan_downloads_as_csv(page):
    upload(page, "paper.json", PAPER)
    enter(page, "Capacity", "2")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download as CSV").click()
    header, *rows = Path(started.value.path()).read_text().splitlines()
    assert header == "index,power,soc,grid"
    assert [float(row.split(",")[3]) for row in rows] == [3, 3, 3, 3]


def test_a_phone_needs_no_sideways_scrolling_and_reads_out_on_touch(page):
    page.set_viewport_size({"width": 320, "height": 640})
    upload(page, "paper.json", PAPER)
    page.click("#command summary")
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    page.tap("#charts", position={"x": 250, "y": 100})
    assert page.inner_text("#moment") == "Interval 3"
    assert page.inner_text("#reading-grid") == "4"


def test_under_a_prefix_the_page_asks_for_the_key_and_keeps_it_out_of_curl(
    tab, guarded_url, tmp_path
):
    tab.goto(f"{guarded_url}#plan")
    for key, complaint in (("wrong", "needs its API key"), (KEY, "was not accepted")):
        tab.get_by_text(complaint).wait_for()
        tab.get_by_label("API key").fill(key)
        tab.keyboard.press("Enter")
    settle(tab)
    assert tab.inner_text("#status") == "Optimal"
    assert KEY not in tab.content()
    reply = run_curl(tab, tmp_path, FLATWATT_API_KEY=KEY)
    assert reply["diagnostics"]["summary"] == tab.inner_text("#summary")
    assert (
        tab.get_by_role("link", name="API docs").evaluate("link => link.href")
        == f"{guarded_url}docs"
    )
