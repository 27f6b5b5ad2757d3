"""Files that hold only prices."""

import pytest

from flatwatt.tables import TableOptions, read_prices
from solver.errors import InvalidInput
from tests.tables.reading import stamped


def prices(text, **options):
    return read_prices(text.encode(), TableOptions(**options), max_intervals=1000)


@pytest.mark.parametrize(
    ("heading", "scale"), [("Nord [€/MWh]", 1e-3), ("Price (ct/kWh)", 0.01), ("value", 1)]
)
def test_the_only_price_is_found_and_converted(heading, scale):
    table = prices(stamped(heading, 0.5, -0.25))
    assert table.series["buy_price"] == pytest.approx([0.5 * scale, -0.25 * scale])
    assert [time.hour for time in table.times] == [6, 7]


def test_one_of_several_markets_is_chosen():
    text = stamped("North [EUR/MWh],South [EUR/MWh]", "90,80", "70,60")
    with pytest.raises(InvalidInput, match="price_column=North"):
        prices(text)
    assert prices(text, price_column="south").series["buy_price"] == pytest.approx([0.08, 0.06])


@pytest.mark.parametrize("text", ["price\n1\n2\n", "time,price\n06:00,1\n07:00,2\n"])
def test_prices_need_dates(text):
    with pytest.raises(InvalidInput, match="no dates"):
        prices(text)


def test_a_meter_file_is_no_price_file():
    with pytest.raises(InvalidInput, match="no column holds prices"):
        prices(stamped("Energy (kWh)", 1, 2))


def test_a_market_s_ranges_across_the_repeated_hour():
    spans = (
        "01:00 - {d} 02:00",
        "02:00 (CEST) - {d} 02:00 (CET)",
        "02:00 (CET) - {d} 03:00",
        "03:00 - {d} 04:00",
    )
    rows = "".join(f'"{{d}} {span}","BZN|NL","{n}0",""\n' for n, span in enumerate(spans, 1))
    header = '"MTU (CET/CEST)","Area","Day-ahead Price (EUR/MWh)","Intraday Price (EUR/MWh)"\n'
    table = prices(header + rows.format(d="26/10/2025"))
    assert table.series["buy_price"] == pytest.approx([0.01, 0.02, 0.03, 0.04])
    assert (table.dt, table.warnings) == (1, ())


def test_a_missing_price_is_never_advised_to_be_zero():
    with pytest.raises(InvalidInput, match=r"^[^=]*gaps=hold$"):
        prices(stamped("price", 1, "", 2))


@pytest.mark.parametrize(
    ("heading", "scale", "warnings"),
    [("Price (EUR/MWhe)", 1e-3, 0), ("Hinta (snt/kWh)", 0.01, 0), ("Spot price (EUR)", 1, 1)],
)
def test_a_price_s_unit_is_known_or_called_a_guess(heading, scale, warnings):
    table = prices(stamped(heading, 8, 9))
    assert table.series["buy_price"] == pytest.approx([8 * scale, 9 * scale])
    assert len(table.warnings) == warnings


@pytest.mark.parametrize(
    ("header", "row", "start"),
    [
        ("MTU (CET/CEST)", "2025-07-21 0{}:00", "06:00:00+02:00"),
        ("Datum;Zeitzone", "2025-07-21 0{}:00;UTC", "06:00:00+00:00"),
        ("Date;Hours", "21-07-2025;0{}\xa0-\xa00{}", "06:00:00"),
        ("time", "0{}:00:00 21/07/2025", "06:00:00"),
        ("time", "21.07.2025 0{}:00 DST", "06:00:00"),
    ],
)
def test_a_market_s_clock(header, row, start):
    table = prices(f"{header};price\n{row.format(6, 7)};1\n{row.format(7, 8)};2")
    assert (table.start.isoformat()[11:], table.dt) == (start, 1)


def test_a_repeated_hour_that_is_marked_with_letters():
    hours = "01", "2A", "2B", "03"
    table = prices("time;price\n" + "".join(f"26.10.2025 {hour}:00;1\n" for hour in hours))
    assert (len(table.times), table.dt) == (4, 1)


def test_a_second_header_row_that_describes_the_unit():
    header = 'Date (GMT+1),Day Ahead Auction (DE-LU)\n,"Price (EUR/MWh, EUR/tCO2)"\n'
    table = prices(header + "2025-01-01T00:00+01:00,80\n2025-01-01T01:00+01:00,90\n")
    assert table.series["buy_price"] == pytest.approx([0.08, 0.09])


def test_a_price_files_choices_leave_those_of_later_files_alone(client):
    rows = "".join(f"2026-01-01 {hour:02}:00,{'' if hour == 3 else 1}\n" for hour in range(24))
    whole = rows.replace(",\n", ",1\n")
    query = {"capacity": 1}
    files = {"file": f"time,load (kW)\n{whole}", "prices": f"time,price (EUR/kWh)\n{rows}"}
    first = client.post("/v1/savings", params=query, files=files).json()
    files = {"file": f"time,load (kW)\n{rows}", "prices": f"time,price (EUR/kWh)\n{whole}"}
    second = client.post("/v1/savings", params=query, files=files).json()
    assert [[*each["choices"][0]["options"]] for each in (first, second)] == [
        ["price_gaps"],
        ["gaps"],
    ]
