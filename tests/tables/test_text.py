"""Encodings, separators, layouts and numerals."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flatwatt.errors import Malformed
from flatwatt.tables import TableOptions, read_table
from solver.errors import InvalidInput
from tests.tables.reading import load, read, refused, said, stamped

PLAIN = "time,Zähler load (kW)\n2024-01-15 06:00,1.5\n2024-01-15 07:00,-2.25\n2024-01-15 08:00,3\n"
HEADER, *ROWS = PLAIN.splitlines(keepends=True)
BODY = "".join(ROWS)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert load(PLAIN.encode(encoding), column="zähler") == [1.5, -2.25, 3]


def test_a_code_page_can_be_named():
    data = stamped("Мощность,Цена", "1,7", "2,8").encode("cp1251")
    assert load(data, column="мощность", encoding="windows-1251") == [1, 2]


@pytest.mark.parametrize(
    "text",
    [
        *(PLAIN.replace(",", separator) for separator in (";", "\t", "|", ", ")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n,\n")),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace("1.5", '"1,5"').replace("-2.25", '"-2,25"'),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Report\nMeter,12345\nFrom,2024-01-15\n\n" + PLAIN,
        "# Exported: 2024-02-01\n" + HEADER + "# checked\n" + BODY,
        "time,load\n,W\n" + BODY.replace("1.5", "1500").replace("2.25", "2250")[:-1] + "000",
        ",Values\n" + PLAIN,
        HEADER + ",-\n" + BODY,
        f"```csv\n{PLAIN}```\n",
        HEADER + ROWS[0] + HEADER + ROWS[1] + ROWS[2],
        PLAIN + "Total,2.25\n",
        PLAIN + "All figures are provisional\n",
        PLAIN + "2024-01-15 09:00,\n",
        HEADER + "".join(reversed(ROWS)),
        BODY,
        "time,4711\n" + BODY,
        "".join(f"{n - 1 if n else ''},{row}" for n, row in enumerate([HEADER, *ROWS])),
        "time load\n" + BODY.replace(" ", "T").replace(",", "   "),
    ],
)
def test_layouts_of_one_table(text):
    table = read(text)
    assert table.series["load"] == pytest.approx([1.5, -2.25, 3])
    assert (table.dt, table.start.isoformat()) == (1, "2024-01-15T06:00:00")


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, 1234.5) for cell in ("1,234.5", "1.234,5", "1\xa0234,5", "1'234.5", "1.2345E3")),
        *((cell, -1.5) for cell in ("−1.5", "(1.5)", "1,5-", "-1500 W")),
        ("\uff11\uff12", 12),
        (".5", 0.5),
    ],
)
def test_numerals(cell, value):
    assert load(f"load;remark\n{cell};x\n", dt=1) == [value]


@pytest.mark.parametrize("cell", ["about 3", "inf", "1e999", "1.2.3", "1_000", "true", "12,34,56"])
@pytest.mark.parametrize("position", [0, 1, 3])
def test_a_spoilt_cell_is_named_wherever_it_stands(cell, position):
    cells = ["4", "2", "5"]
    cells.insert(position, f'"{cell}"')
    for text, dt in ((stamped("load", *cells), None), ("\n".join(["load", *cells]), 1)):
        assert f'line {position + 2}: "{cell}"' in refused(text, dt=dt).message


def test_a_mark_before_three_digits_needs_evidence():
    text = stamped("load", "980", '"1,020"')
    assert "decimal=comma" in refused(text).message
    assert load(text, decimal="point") == [980, 1020]
    assert load(text, decimal="comma") == [980, 1.02]
    assert load(stamped("load,pv", "980,0.5", '"1,020",0')) == [980, 1020]
    assert load(stamped("load", "1.020", "2.500")) == [1.02, 2.5]


def test_decimal_marks_cannot_be_mixed():
    assert 'line 3: "2,5"' in refused(stamped("load", "1.5", '"2,5"')).message


@pytest.mark.parametrize("text", ["1.5\n2\n", "1,5\n2\n", "load\n1,5\n2,0", "Last, kW\n1,5\n2,0"])
def test_a_bare_list(text):
    table = read(text, dt=1 / 7)
    assert table.series["load"].tolist() == [1.5, 2]
    assert (table.dt, table.start, table.times) == (1 / 7, None, None)


def test_a_bare_list_needs_dt():
    assert refused("1\n2\n").field == "dt"


def test_an_empty_line_in_a_bare_list_is_a_missing_value():
    assert 'line 2: "load" is empty' in refused("load\n\n1\n2\n", dt=1).message
    assert load("1\n\n2\n\n", dt=1, gaps="zero") == [1, 0, 2]
    assert load("1\r\r\n2\r\r\n3\r\r\n", dt=1) == [1, 2, 3]
    assert "Empty lines" in said(read("load,pv\n1,0\n\n2,0\n", dt=1))


def test_a_comma_in_every_line_of_a_bare_list_is_ambiguous():
    assert refused("1,5\n2,5\n", dt=1).field == "decimal"
    assert load("1,5\n2,5\n", dt=1, decimal="comma") == [1.5, 2.5]
    assert load("load,pv\n1,5\n2,5\n", dt=1) == [1, 2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"time,load\n", "no rows of numbers"),
        (b"time,Import 1 kWh,Import 2 kWh\n", "no rows of numbers"),
        (b"PK\x03\x04rest", "workbook"),
        (b'{"load": [1, 2]}', "JSON"),
        (b"load\n1\n2\x00\n", "line 3 holds binary data"),
        (stamped("load,remark", '1,"open', "2,x"), "line 2 opens a quote"),
        (stamped("load", "1,5", "2,5"), "line 2 has more cells"),
        (HEADER + ROWS[0] + "Second meter\n" + ROWS[1], "line 3: .* interrupts"),
    ],
)
def test_what_is_not_a_table(content, cause):
    with pytest.raises(Malformed, match=cause):
        read(content, dt=1)


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(
    watts=st.lists(st.integers(-99_999, 99_999), min_size=2, max_size=8),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t.", "|."]),
    digits=st.sampled_from([4, 6]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_values_survive_any_locale(watts, marks, digits, encoding):
    text = stamped("load (kW)", *(f"{value / 1000:.{digits}f}" for value in watts))
    assert load(text.translate(str.maketrans(",.", marks)).encode(encoding), unit="W") == watts


def test_a_lone_column_of_stamps_with_empty_lines_is_refused():
    assert refused("load\n2024-01-15\n\n\n\nremark\n").field == "column"


@pytest.mark.parametrize(
    ("encoding", "charset"),
    [("cp1250", "Windows-1250"), ("utf-8", "us-ascii"), ("utf-8-sig", "cp1250"), ("utf-8", "?")],
)
def test_a_declared_charset(encoding, charset):
    data = stamped("Spotřeba,Výroba", "1,7", "2,8").encode(encoding)
    table = read_table(data, TableOptions(), max_intervals=9, charset=charset)
    assert '"Spotřeba" gives load' in said(table)


def test_a_spoilt_row_does_not_become_the_header():
    text = stamped("kWh", *[1, 2] * 10).replace("2024-01-15 08:00:00,1", "error,error")
    with pytest.raises((Malformed, InvalidInput), match="line 4"):
        read(text)
