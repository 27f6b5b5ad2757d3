"""Workbooks, archives, NEM12, Green Button and Home Assistant's downloads."""

import re
from datetime import datetime

import pytest

from flatwatt.errors import Malformed, TooLarge
from flatwatt.tables import TableOptions, is_table_file, read_table
from tests.tables import writers
from tests.tables.reading import load, read, refused, said, warned
from tests.tables.writers import green_button, meter_reading, nem12, nem12_stream, reading_type

ROWS = [["Start", "kWh"], [datetime(2025, 6, 1, 10), 980], [datetime(2025, 6, 1, 11), 1.02]]
FEED = green_button(reading_type("a", uom=72), meter_reading("a", [500, 200]))
DAY = {20250610: [1, 2] * 24}
ENTITIES = '<!DOCTYPE x [<!ENTITY a "7"><!ENTITY b "&a;&a;">]>'


def test_formats_are_known_by_their_content():
    files = writers.xlsx(A=ROWS), writers.xls(ROWS), FEED.encode("utf-16"), nem12().encode()
    assert all(map(is_table_file, files))
    assert not any(map(is_table_file, (b'{"load": [1]}', b"100,200\n", b"")))


def test_a_number_in_a_workbook_has_no_thousands_mark():
    assert load(writers.xlsx(A=[*ROWS[:2], [ROWS[2][0], 1.025]])) == [980, 1.025]


def test_csv_that_was_opened_as_one_column():
    lines = "Zeit;kWh", "01.06.2025 10:00;0,5", "01.06.2025 11:00;2"
    assert load(writers.xlsx(A=[[line] for line in lines])) == [0.5, 2]


def test_a_rival_worksheet_is_named_and_can_be_chosen():
    other = [["Meter", "Time", "kW"], *(["A", row[0], 7] for row in ROWS[1:])]
    book = writers.xlsx(Home=ROWS, Barn=other)
    assert warned(read(book)) == ["table_left_out"]
    assert "sheet=Barn" in said(read(book))
    assert load(book, sheet="barn") == load(book, sheet="2").expected == [7, 7]
    assert '"Home", "Barn"' in refused(book, sheet="Shed").message


def test_a_bad_cell_is_named_by_its_row():
    assert 'line 4: "x"' in refused(writers.xlsx(A=[[], *ROWS[:2], [ROWS[2][0], "x"]])).message


@pytest.mark.parametrize("name", ["xl/workbook.xml", "meter.csv"])
def test_a_zip_bomb_is_refused_by_its_stated_or_its_true_size(name):
    bomb, limits = writers.zipped({name: bytes(10**6)}), {"max_intervals": 9, "max_bytes": 10**4}
    with pytest.raises(TooLarge, match="unpacks to 1,000,000 bytes"):
        read_table(bomb, TableOptions(), **limits)
    understated = bomb.replace((10**6).to_bytes(4, "little"), (99).to_bytes(4, "little"))
    with pytest.raises(Malformed, match="damaged"):
        read_table(understated, TableOptions(), **limits)


@pytest.mark.parametrize("corner", ["XFD999999", "ALL90000"])
def test_cells_far_apart_end_only_the_workbook_s_own_process(corner):
    corners = f'<row><c r="A1"><v>1</v></c></row><row><c r="{corner}"><v>1</v></c></row>'
    with pytest.raises(TooLarge, match="more room"):
        read(writers.xlsx(A=writers.worksheet(corners)))


@pytest.mark.parametrize(
    "content",
    [
        FEED.replace("<feed", ENTITIES + "<feed").replace(">500<", ">&b;<"),
        ENTITIES + "<table><tr><td>&b;</td></tr><tr><td>&b;</td></tr></table>",
        writers.xlsx(A=ENTITIES + writers.worksheet("<row><c><v>&b;</v></c></row>" * 2)),
    ],
    ids=["Green Button", "HTML", "xlsx"],
)
def test_no_entity_is_expanded(content):
    with pytest.raises(Malformed):
        read(content, dt=1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (writers.xls(ROWS)[:600], "damaged"),
        (writers.zipped({"a.zip": writers.zipped({"b.csv": "1"})}), "unpack it first"),
        ("<?xml version='1.0'?><invoice/>", "neither Green Button nor a table"),
        (FEED.replace("<entry>", "<entry" + ' a=""' * 20_000 + ">", 1), "over 100,000"),
        (FEED[:-20], "line .*: this XML is broken"),
        (FEED.replace(">500<", ">much<"), 'line 5: value must be a number, not "much"'),
        (FEED.replace(">72<", ">169<"), "no intervals of electricity"),
        (green_button(meter_reading("a", [1])), "no ReadingType"),
        (nem12(nem12_stream("E1", DAY)).replace(",30,", ",15,"), "line 3: .* needs 96 values"),
        (nem12(nem12_stream("E1", DAY)).replace(",30,", ",60,"), "line 3: .* needs 24 values"),
        (nem12(nem12_stream("E1", {20251340: [1] * 48})), 'line 3: "20251340" is not a date'),
        (nem12(nem12_stream("E1", DAY), nem12_stream("E2", DAY, "x")), '"x" is not a unit'),
        (nem12(nem12_stream("Q1", DAY, "kVArh")), "no day of import or export"),
        ("entity_id,type,unit,2025-06-01T00:00:00Z\nx,gas_consumption,m3,1\n", "grid_consumption"),
    ],
    ids=lambda value: re.sub(r"\W", " ", str(value))[:20],
)
def test_a_broken_file_is_told_why(content, cause):
    with pytest.raises(Malformed, match=cause):
        read(content)


def test_nem12_is_in_market_time_and_a_revised_day_stands():
    table = read(nem12(nem12_stream("E1", {20250610: [9] * 48}), nem12_stream("E1", DAY)))
    assert table.series["load"].tolist() == [2, 4] * 24
    assert table.start.isoformat() == "2025-06-10T00:00:00+10:00"


def test_nem12_nulls_are_gaps_and_not_zeros():
    text = nem12(nem12_stream("E1", DAY).replace(",A,", ",V,") + "400,1,46,A,,\n400,47,48,N,,\n")
    assert len(read(text).series["load"]) == 46


def test_nem12_after_a_change_of_meter():
    text = nem12(nem12_stream("E1", DAY), nem12_stream("E1", {20250611: [0.25, 0.5] * 144}))
    assert load(text) == [2, 4] * 24 + [3, 6] * 144


def test_two_nem12_meters_are_not_added_unasked():
    text = nem12(
        nem12_stream("E1", DAY), nem12_stream("E1", {20250610: [3, 1] * 24}, meter="7" * 10)
    )
    assert refused(text).field == "column"
    assert load(text, column="7777") == [6, 2] * 24


def test_green_button_is_shown_in_local_time():
    entries = reading_type("a", uom=72), meter_reading("a", [5, 2])
    starts = [
        read(green_button(writers.local_time(-7 * 3600, summer), *entries)).start.isoformat()
        for summer in (3600, 0)
    ]
    assert starts == ["2025-06-09T18:00:00-06:00", "2025-06-09T17:00:00-07:00"]


def test_green_button_s_daily_totals_are_not_added_to_its_hours():
    hours, days = meter_reading("a", [1000, 3000] * 12), meter_reading("a", [48000], seconds=86400)
    assert load(green_button(reading_type("a", uom=72), days, hours)) == [1, 3] * 12


def test_a_history_s_counter_survives_a_restart_of_home_assistant():
    states = 1000, 1000.5, "unavailable", 0, 1002, 1002.5
    times = "10:00:00", "10:15:00", "10:16:10", "10:16:20", "10:45:00", "11:00:00"
    rows = (
        f"sensor.grid_energy,{s},2025-06-01T{t}.000Z\n" for s, t in zip(states, times, strict=True)
    )
    table = read("entity_id,state,last_changed\n" + "".join(rows))
    assert table.series["load"] == pytest.approx([2, 3, 3, 2])
    assert warned(table) == ["unit_guessed", "counter_glitch"]
