"""What would a battery save?"""

import json
import math
import re
from datetime import datetime, timedelta

import pytest

from app.cli.main import main
from tests.browser.driving import amount, enter, open_savings, readings, run_curl, settle, upload

START = datetime(2025, 5, 27)
HOURS = range(8 * 24)


def meter_row(half_hour):
    net = 0.1 + 0.5 * math.cos((half_hour / 48 - 0.9) * math.tau) + half_hour % 7 / 40
    energies = f"{max(net, 0):.3f};{max(-net, 0):.3f}".replace(".", ",")
    return f"{START + timedelta(hours=half_hour / 2):%d.%m.%Y %H:%M};{energies}\n"


METER = "Zeit;Bezug (kWh);Einspeisung (kWh)\n" + "".join(map(meter_row, range(2 * len(HOURS))))


def prices(years_later=0):
    start = START.replace(year=START.year + years_later)
    return "time,price (EUR/MWh)\n" + "".join(
        f"{start + timedelta(hours=hour):%Y-%m-%dT%H:%M}+02:00,{10 * (hour % 24)}\n"
        for hour in HOURS
    )


@pytest.fixture
def home(tab, url):
    open_savings(tab, url, METER)
    return tab


def test_from_two_files_to_the_yearly_figure_of_the_command_line(
    home, tmp_path, monkeypatch, capsys
):
    home.select_option("#tariff-kind", "Dynamic, from a price file")
    enter(home, "Plus fees of", "0.15")
    enter(home, "Plus tax on both", "21")
    home.select_option("#export", "market")
    upload(home, "day; ahead.csv", prices(), "prices")

    monkeypatch.chdir(tmp_path)
    (tmp_path / "meter.csv").write_text(METER)
    (tmp_path / "day; ahead.csv").write_text(prices())
    command = ["savings", "meter.csv", "--prices", "day; ahead.csv", "--sell-price", "market"]
    command += ["--buy-fee", "0.15", "--buy-tax", "21%", "--battery-cost", "500"]
    assert main([*command, "--json"]) == main(command) == 0
    as_json, _, printed = capsys.readouterr().out.partition("\n")
    reply = json.loads(as_json)
    (advised,) = (b for b in reply["batteries"] if b["capacity"] == reply["advice"]["capacity"])
    assert amount(home.inner_text("#yearly")) == round(advised["flatwatt"]["saving_per_year"]) > 50
    assert home.inner_text("#payback") == f"{advised['flatwatt']['payback_years']:.1f} years"
    for row in home.locator("#size-table tbody tr").all_inner_texts():
        size, _, *figures = row.replace("€", "").split()
        assert re.search(rf"^ *{size} kWh +\S+ kW +{' +'.join(figures)}\b", printed, re.MULTILINE)
    assert run_curl(home, tmp_path)["batteries"] == reply["batteries"]
    assert home.locator("#assumptions li").count() == len(reply["assumptions"])


def test_any_size_month_and_day_is_reached_by_keyboard(home):
    enter(home, "Sizes to compare, in kWh", "1, 4")
    home.get_by_role("radio", name="1 kWh").click()
    home.keyboard.press("ArrowDown")
    settle(home)
    assert home.inner_text("#headline").startswith("A battery of 4 kWh")
    home.keyboard.press("Tab")
    if "June" in home.inner_text("#days legend"):
        home.keyboard.press("ArrowLeft")
    days = [amount(text) for text in home.locator("#days b").all_text_contents()]
    assert len(days) == 5
    assert sum(days) == pytest.approx(
        amount(home.locator("#months b").first.inner_text()), abs=0.53
    )

    home.keyboard.press("ArrowRight")
    home.get_by_role("radio", name="2 June").click()
    home.keyboard.press("ArrowRight")
    assert home.inner_text("#day-title").startswith("Tuesday, 3 June 2025")
    drawn = 2 * float(METER.split("03.06.2025 00:00;")[1][:5].replace(",", "."))
    assert readings(home, "load", 1) == [pytest.approx(drawn, abs=0.005)]
    assert home.inner_text("#moment") == "3 Jun 2025, 00:00"


def test_prices_of_another_year_are_refused_and_one_click_lays_them_over(home):
    home.select_option("#tariff-kind", "market")
    assert "Choose a file" in home.inner_text("#error-prices")
    upload(home, "prices.csv", prices(years_later=1), "prices")
    assert re.search("2026-05-27.*2025-05-27", home.inner_text("#questions"))
    home.get_by_role("button", name="Use the same calendar days").click()
    settle(home)
    assert "matched by calendar day" in home.inner_text("#warnings")

    for task in ("Plan a day", "What would a battery save?"):
        home.get_by_role("link", name=task).click()
        home.locator("[aria-current]", has_text=task).wait_for()
        settle(home)
    assert home.input_value("#field-price_dates") == "calendar"
    assert home.is_visible("#yearly")


def test_the_example_needs_no_file_and_fits_a_phone(tab, url):
    tab.set_viewport_size({"width": 320, "height": 640})
    # One size is enough here, and takes a sixth of the time.
    tab.route("**/v1/savings*", lambda r: r.continue_(url=f"{r.request.url}&capacity=5"), times=1)
    tab.goto(url)
    tab.wait_for_selector("#days input")
    assert tab.inner_text("#basis") == "From 365 days of made-up data"
    assert tab.locator("#months input").count() == 12
    assert tab.evaluate("document.documentElement.scrollWidth") == 320
    assert tab.inner_text("#yearly") in tab.inner_text("#peek")
    tab.tap("#peek")
    tab.wait_for_selector("#peek", state="hidden")

    upload(tab, "meter.csv", METER)
    assert tab.input_value("#tariff-kind") == "flat"  # Made-up prices do not meet real data.
    assert "only a sample" in tab.inner_text("#warnings")
    assert "ignores the seasons" in tab.inner_text("#basis")
