"""Which column is what, in which unit."""

from dataclasses import fields

import pytest

from flatwatt.tables import TableOptions, read_table
from solver.errors import InvalidInput
from tests.tables.reading import load, read, refused, said, stamped, warned


@pytest.mark.parametrize(
    ("heading", "kilowatts"),
    [
        *((heading, 2) for heading in ("load", "Power [kW]", "loadKW", "P (kWh/h)", "house A")),
        *((heading, 0.002) for heading in ("load_w", "Leistung in Watt", "Power/W", "LoadW")),
        *(
            (heading, 8)
            for heading in ("kWh", "energy_kwh", "Usage (kW·h)", "usagekWh", "Use (K Wh)")
        ),
        ("Verbrauch [Wh]", 0.008),
        ("Demand (MW)", 2000),
    ],
)
def test_units_in_headings(heading, kilowatts):
    text = stamped(heading, 2, 2, minutes=15)
    assert load(text) == [kilowatts] * 2


def test_no_unit_means_the_unit_of_the_request():
    table = read(stamped("value", 500, 300), unit="W")
    assert table.series["load"].tolist() == [500, 300]
    assert "names no unit and is taken as W" in said(table)


def test_a_unit_beside_another_number_above_the_header_is_not_the_unit():
    assert load("Total,700,Wh\nLimit: 900 W\n" + stamped("value", 5, 3)) == [5, 3]
    assert load("Readings for 2024 (W)\n" + stamped("value", 500, 300)) == [0.5, 0.3]


def test_units_cannot_be_mixed():
    assert "line 3" in refused(stamped("value,unit", "5,kWh", "3,Wh")).message
    assert "line 3" in refused(stamped("value", "5 kW", "3 W")).message


def test_series_fields_are_converted():
    header = "Load (kW),pv_w,Buy Price (EUR/MWh),sell_price [ct/kWh],soc_min_kwh,soc_max,powerMax"
    table = read(stamped(header, "2,500,90,8,1.5,7,3", "2,500,90,8,1.5,7,3", minutes=15), unit="W")
    assert {name: values[0] for name, values in table.series.items()} == pytest.approx(
        {"load": 2000, "pv": 500, "buy_price": 0.09, "sell_price": 0.08}
        | {"soc_min": 1500, "soc_max": 7, "power_max": 3}
    )


@pytest.mark.parametrize(
    ("heading", "field"), [("soc_min (%)", "soc_min"), ("buy_price_kw", "buy_price")]
)
def test_a_series_in_the_wrong_unit_is_refused(heading, field):
    assert refused(stamped(f"load,{heading}", "1,20", "1,20")).field == field


def test_a_spoilt_series_is_not_passed_over():
    assert refused(stamped("load,pv", "1,sunny", "1,cloudy")).field == "pv"


def test_a_price_by_another_name_is_offered():
    text = stamped("load,price_eur_per_mwh", "1,80", "2,-5")
    assert "price_column=price_eur_per_mwh" in said(read(text))
    assert read(text, price_column="price").series["buy_price"] == pytest.approx([0.08, -0.005])


@pytest.mark.parametrize("column", ["House B (kW)", "house b", "HOUSE_B_W", "e b", "3"])
def test_a_column_is_matched_leniently(column):
    assert load(stamped("House A (kW),House B (kW)", "1,2", "3,4"), column=column) == [2, 4]


@pytest.mark.parametrize("column", [None, "house", "garage"])
def test_an_open_choice_lists_the_columns(column):
    fault = refused(stamped("House A,House B", "1,2", "3,4"), column=column)
    assert fault.field == "column"
    assert '"House A", "House B"' in fault.message


@pytest.mark.parametrize(
    "heading", ["Export (kWh)", "pv", "Production", "price", "Gas (m³)", "Self consumption", "SoC"]
)
def test_what_is_not_load(heading):
    assert refused(stamped(heading, 2, 1)).field.endswith("column")
    assert load(stamped(f"{heading},value", "2,7", "1,6"), export_column="none") == [7, 6]


def test_a_meter_already_holds_the_pv():
    for header, row in (("import,export,pv", "1,3,5"), ("grid,pv", "-2,5")):
        series = read(stamped(header, row, row)).series
        assert (series["load"] - series["pv"]).tolist() == [-2, -2]
    assert "pv" not in read(stamped("import,pv", "1,5", "1,5")).series


def test_consumption_beside_export():
    assert load(stamped("Verbrauch,Einspeisung", "1,0", "0,3")) == [1, -3]
    assert load(stamped("Verbrauch,Einspeisung", "1,0", "0,-3")) == [1, -3]
    text = stamped("Verbrauch,Einspeisung,Erzeugung", "1,0,0", "2,3,5")
    assert "export_column=none" in refused(text).message
    assert load(text, export_column="none") == [1, 2]


def test_tariff_registers_add_up_unless_there_is_a_total():
    assert load(stamped("Import T1,Import T2", "1,0", "0,2")) == [1, 2]
    assert load(stamped("Import,Import T1,Import T2", "1,1,0", "2,0,2")) == [1, 2]
    assert refused(stamped("Import,Import T1,Import T2", "5,1,0", "2,0,2")).field == "column"


def test_a_counter_is_named_and_then_differenced():
    text = stamped("Energy (kWh)", 8100, 8100.5, 8102, minutes=30)
    assert "counter=yes" in refused(text).message
    assert load(text, counter="yes") == [1, 3]
    assert load(text, counter="no") == [16200, 16201, 16204]
    assert load(text.replace("Energy", "Zählerstand")) == [1, 3]


def test_a_counter_that_restarts_each_day():
    text = stamped("Energy today (kWh)", *range(1, 10), 1, 2)
    assert refused(text).field == "counter"
    assert load(text, counter="yes") == [1] * 10


def test_a_counter_keeps_its_total_across_a_gap():
    assert load(stamped("kWh", 100, "", 104, 105), counter="yes", gaps="zero") == [2, 2, 1]


def test_a_counter_that_drops_out_is_refused():
    assert "line 3" in refused(stamped("kWh", 100, 0, 102), counter="yes").message


def test_a_rising_load_is_not_a_counter():
    assert load(stamped("load", *range(12))) == list(range(12))
    assert load(stamped("Power (W)", 5000, 5001, 5002), unit="W") == [5000, 5001, 5002]


@pytest.mark.parametrize("option", [option.name for option in fields(TableOptions)])
@pytest.mark.parametrize("value", ["no\nsense", "../x\0", "x" * 10_000])
def test_a_bad_option_is_named_in_one_short_line(option, value):
    fault = refused(stamped("load", 1, 2), **{option: value})
    assert fault.field == option
    assert fault.message.isprintable()
    assert len(fault.message) < 200


def test_options_are_spelt_by_the_caller():
    data = stamped("a,b", "1,2", "3,4").encode()
    with pytest.raises(InvalidInput, match="--column a"):
        read_table(data, TableOptions(), max_intervals=9, spell="--{} {}".format)


def test_a_row_of_units_may_hold_only_signs():
    table = read("time,load,buy_price\n,-,$\n06:00,1,0.2\n07:00,2,0.3\n")
    assert table.series["buy_price"].tolist() == [0.2, 0.3]


def test_an_empty_series_is_left_out_aloud():
    table = read(stamped("load,buy_price", "1,", "2,"))
    assert table.series.keys() == {"load"}
    assert '"buy_price" is empty' in said(table)


@pytest.mark.parametrize(
    "header",
    [
        "Total (kWh),Heat pump consumption (kWh)",
        "Building (kW),Grid (kW)",
    ],
)
def test_a_familiar_heading_does_not_beat_an_unknown_flow(header):
    assert refused(stamped(header, "1,2", "3,1")).field == "column"


@pytest.mark.parametrize(
    "header", ["Bezug,Rücklieferung", "Bezug,Lieferung", "Purchased (kWh),Sold (kWh)"]
)
def test_more_words_for_export(header):
    assert load(stamped(header, "0,2", "3,0")) == [-2, 3]


def test_price_unit_leaves_a_labelled_sell_price_alone():
    text = stamped("load,buy_price,sell_price (EUR/kWh)", "1,30,0.1", "2,20,0.1")
    series = read(text, price_unit="ct/kWh").series
    assert [series["buy_price"][0], series["sell_price"][0]] == pytest.approx([0.3, 0.1])


@pytest.mark.parametrize(
    ("header", "options", "codes"),
    [
        ("load,remark", {}, []),
        ("Verbrauch,Status", {}, ["unit_guessed"]),
        ("Verbrauch,Status", {"column_unit": "kWh"}, []),
        ("Import T1 (kWh),Import T2 (kWh)", {"column": "T1"}, ["register_left_out"]),
        ("L1 (kW),L2 (kW)", {"column": "2"}, ["register_left_out"]),
        ("Import (kWh),Export (kWh)", {"column": "import"}, ["column_left_out"]),
        ("Import (kWh),Export (kWh)", {"column": "import", "export_column": "none"}, []),
        ("Import (kWh),Export (kWh)", {"column": "export"}, ["not_a_load", "no_load"]),
    ],
)
def test_warnings(header, options, codes):
    assert warned(read(stamped(header, "1,2", "3,1"), **options)) == codes


@pytest.mark.parametrize("heading", ["buy_price", "Preis (ct/kWh)"])
def test_an_empty_price_column_is_a_warning(heading):
    assert warned(read(stamped(f"load,{heading}", "1,", "2,"))) == ["column_left_out"]


def test_export_that_is_chosen_as_the_load_keeps_its_direction():
    text = stamped("Abgabe (kWh)", 2, 1)
    assert load(text, column="Abgabe") == [-2, -1]
    assert load(text, column="Abgabe", export_column="none") == [2, 1]


@pytest.mark.parametrize("column", ["Oven,Heat, water", "2, 4", "oven+heat"])
def test_several_names_are_added(column):
    text = stamped('Oven,Lights,"Heat, water"', "1,2,4", "8,16,32")
    assert load(text, column=column) == [5, 40]


@pytest.mark.parametrize(
    "header",
    [
        "House A,House B,House C",
        "Meter 1 import,Meter 2 import,Meter 3 import",
        "Stand laagtarief (El 1),Stand hoogtarief (El 2),Stand laagtarief (El 3)",
    ],
)
def test_what_only_looks_like_registers_is_not_added(header):
    assert refused(stamped(header, "1,0,0", "0,2,0", "0,0,5")).field == "column"


def test_a_counter_that_stands_still():
    text = stamped(
        "Import (kWh),Export (kWh)", *(f"68.4,{n}" for n in (1, 1.5, 1.5, 2)), minutes=15
    )
    assert "stands at 68.4" in refused(text).message
    assert load(text, counter="yes") == [-2, 0, -2]
    assert warned(read(stamped("Import (kWh)", *[3.5] * 6))) == ["constant_column"]


@pytest.mark.parametrize("glitch", [(0, 0), (99999, 503), (501.5, 500)])
def test_a_counter_s_glitch_is_not_energy(glitch):
    text = stamped("Counter (kWh)", 499, 500, 501, *glitch, 504, 505, 506, 507, 508)
    assert "gaps=interpolate" in refused(text, counter="yes").message
    found = read(text, counter="yes", gaps="interpolate").series["load"]
    assert (found.sum(), found.max() < 1.5) == (pytest.approx(9), True)


def test_a_counter_proves_that_its_neighbour_is_energy_or_power():
    for values in ((9, 1, 3, 2, 1), (9, 4, 12, 8, 4)):
        rows = map("{},{}".format, (50, 51, 54, 56, 57), values)
        table = read(stamped("Zählerstand,Verbrauch", *rows, minutes=15))
        assert (table.series["load"][1:].tolist(), table.warnings) == ([4, 12, 8, 4], ())


def test_an_hourly_column_among_quarter_hours_keeps_its_hours():
    rows = (f"{n // 4 + 1 if n % 4 == 0 else '-'}" for n in range(16))
    table = read(stamped("Usage (kWh)", *rows, minutes=15))
    assert (table.dt, table.series["load"].tolist()) == (1, [1, 2, 3, 4])


@pytest.mark.parametrize(
    "header", ["Use (W),Solar (W)", "L1 (W),L2 (W)", "Import 1 (W),Import 2 (W)"]
)
def test_an_empty_part_of_the_load_is_a_warning(header):
    assert warned(read(stamped(header, "1,", "2,"))) == ["column_left_out"]
