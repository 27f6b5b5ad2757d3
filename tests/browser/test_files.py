"""Files that users bring."""

import json
import re
from datetime import UTC, datetime, timedelta

from flatwatt.requests.documents import OPTIONS, TARIFF_FIELDS
from tests.browser.driving import PAPER, enter, readings, run_curl, settle, upload

IN_WATTS = {
    "unit": "W",
    "p": [1000, 5000, 1000, 5000],
    "start": "2026-06-01T12:00:00-04:00",
    "delta_t": "PT1H",
    "D": "2000",
    "X_min": -3000,
    "X_max": [500, 0, 3000, 0],
    "S_start": "50%",
    "buy_price": {
        "2026-06-01T18:00:00Z": 0.5,
        "2026-06-01T16:00:00Z": 0.1,
        "2026-06-01T16:30:00Z": "0.3",
        "2026-06-01T19:00:00Z": 0.4,
    },
}


def test_a_json_request_is_sent_as_written_and_shown_in_its_own_terms(page, tmp_path):
    (tmp_path / "watts.json").write_text(json.dumps(IN_WATTS))
    upload(page, "watts.json", IN_WATTS)
    assert "?" not in page.text_content("#curl")
    assert run_curl(page, tmp_path)["diagnostics"]["summary"] == page.inner_text("#summary")
    assert page.input_value("#field-capacity") == "2000"
    assert page.locator(".slider span").all_inner_texts() == ["Wh", "W", "W", "%"]
    assert page.get_attribute("#field-power_max", "placeholder") == "varies"
    assert readings(page, "buy", 4) == [0.2, 0.3, 0.5, 0.4]
    assert readings(page, "power", 1) == [500]
    assert page.inner_text("#moment") == "1 Jun 2026, 12:00 -04:00"
    # A kW more in hours 0, 1 and 3 would replace energy at 0.5: 0.3 + 0.2 + 0.1.
    assert page.inner_text("#gain-power_max") == "€0.60 cheaper"

    enter(page, "Charging power", "800")
    assert readings(page, "power", 1) == [800]
    enter(page, "Charging power", "")
    assert readings(page, "power", 1) == [500]


def test_one_click_settles_all_that_a_table_leaves_open(page):
    rows = "01/02/2025 00:00,1,9\n01/02/2025 01:00,,9\n01/02/2025 02:00,3,9\n"
    upload(page, "meter.csv", f"time,a (kW),b (kW)\n{rows}")
    answer = re.compile(r'day first.*use "a.*along a line')
    page.locator("#questions").get_by_role("button", name=answer).click()
    settle(page)
    assert page.input_value("#field-gaps") == "interpolate"
    assert readings(page, "load", 3) == [1, 2, 3]
    assert page.inner_text("#moment") == "1 Feb 2025, 02:00"
    assert "3 intervals of 1 h" in page.inner_text("#assumptions")


def test_a_doubt_about_a_file_is_settled_by_a_click(page):
    upload(page, "meter.csv", "time,value\n2026-06-01 10:00,0.5\n2026-06-01 10:15,0.25\n")
    assert readings(page, "load", 2) == [0.5, 0.25]
    assert "column_unit=" not in page.inner_text("#warnings")
    page.locator("#warnings").get_by_role("button", name="kWh").click()
    settle(page)
    assert readings(page, "load", 2) == [2, 1]
    assert page.locator("#warnings button").count() == 0


def test_the_page_has_every_option_of_the_table_reader(page):
    upload(page, "meter.csv", "load (kW)\n1\n2\n")
    page.select_option("#tariff-kind", "market")
    upload(page, "prices.csv", "price\n1\n", "prices")
    page.check("#all-meter-options")
    page.check("#all-price-options")
    for name, option in (OPTIONS | {"price_dates": TARIFF_FIELDS["price_dates"]}).items():
        field = page.locator(f"#field-{name}")
        assert field.is_visible()
        choices = field.evaluate("field => [...(field.options ?? [])].map(({ value }) => value)")
        assert tuple(choices[1:]) == option.options


def test_markup_and_quotes_in_a_file_stay_text_on_the_page_and_in_the_shell(page, tmp_path):
    name, column = "Jo's <i>$HOME `meter`.csv", "<img src=x> Jo's & co (kW)"
    table = f"time,{column},other (kW)\n2026-06-01 10:00,1,2\n2026-06-01 11:00,5,3\n"
    (tmp_path / name).write_text(table)
    upload(page, name, table)
    assert column in page.inner_text("#questions")
    page.fill("#field-column", column)
    page.keyboard.press("Enter")
    settle(page)
    assert column in page.inner_text("#assumptions")
    assert page.locator("main img, main i").count() == 0
    assert run_curl(page, tmp_path)["grid"] == readings(page, "grid", 2) == [3, 3]


def test_a_dropped_file_is_read_and_its_slips_are_named(page):
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "request.txt"));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    page.evaluate(drop, json.dumps(PAPER | {"dt": 15}))
    assert "15" in page.inner_text("#warnings li")


def test_broken_json_is_explained_and_leaves_no_old_plan(page):
    upload(page, "broken.json", '{"load": [1,\n oops]}')
    assert "line 2" in page.get_by_role("alert").inner_text()
    assert page.is_hidden("#result")


def test_a_year_keeps_its_one_peak_in_few_points_and_zooms(page):
    start = datetime(2025, 1, 1, tzinfo=UTC)
    rows = (
        f"{start + timedelta(minutes=15 * i):%Y-%m-%dT%H:%MZ},{40 if i == 20_001 else i % 7 / 2}\n"
        for i in range(35_040)
    )
    upload(page, "year.csv", "time,load (kW)\n" + "".join(rows))
    assert page.locator(".line.load").get_attribute("d").count("L") < 4 * 1280
    heights = [page.locator(f".line.{name}").bounding_box()["height"] for name in ("load", "grid")]
    assert heights[0] > heights[1] > 100
    labels = page.locator("figure").first.locator(".centred")
    assert labels.all_text_contents()[:3] == ["2025", "Feb", "Mar"]

    page.press("#charts", "End")
    for _ in range(4):
        page.get_by_role("button", name="Zoom in").click()
    assert "31 Dec" in labels.all_text_contents()
    assert page.inner_text("#moment") == "31 Dec 2025, 23:45 +00:00"
