"""Each kind of download gives the right numbers, and so does following the reader's advice."""

import re

import numpy as np
import pytest

from flatwatt.tables import TableOptions, read_table
from solver.errors import InvalidInput
from tests.tables.downloads import DOWNLOADS

ADVICE = re.compile("«(\\w+)=(.*?)»")


def read(download, options):
    content = download.content
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, TableOptions(**options), max_intervals=500, spell="«{}={}»".format)


def net_load(table):
    return table.series["load"] - table.series.get("pv", 0)


def is_right(table, download):
    found = net_load(table)
    return len(found) == 48 and np.allclose(found, download.net_load, atol=1e-3)


@pytest.mark.parametrize("name", DOWNLOADS)
def test_a_download_is_read(name):
    download = DOWNLOADS[name]
    table = read(download, download.facts)
    assert net_load(table) == pytest.approx(download.net_load, abs=1e-3)
    assert (table.dt, table.start.hour) == (1, 0)


def outcomes(download, options, depth=3):
    """The tables at the ends of all paths of advice, as taken by a user who knows the facts."""
    try:
        table = read(download, options)
    except InvalidInput as error:
        message = str(error)
        advice = ADVICE.findall(message)
        if "fits" in message or all(name in options for name, _ in advice):
            pytest.fail(f"the advised {options} end in: {message}")
    else:
        yield table
        advice = ADVICE.findall(" ".join(warning.message for warning in table.warnings))
    for name, value in advice if depth else ():
        if (
            name not in options
            and (fact := download.facts.get(name))
            and (fact == value or name.endswith("column"))
        ):
            yield from outcomes(download, options | {name: fact}, depth - 1)


@pytest.mark.parametrize("name", [name for name in DOWNLOADS if DOWNLOADS[name].facts])
def test_advice_leads_to_the_right_numbers(name):
    download = DOWNLOADS[name]
    tables = list(outcomes(download, {}))
    assert any(is_right(table, download) for table in tables)
    assert all(is_right(table, download) or table.warnings for table in tables)


@pytest.mark.parametrize("name", [name for name in DOWNLOADS if DOWNLOADS[name].facts])
def test_any_advised_column_gives_the_right_numbers_or_a_further_message(name):
    download = DOWNLOADS[name]
    with pytest.raises(InvalidInput) as caught:
        read(download, {})
    for option, value in ADVICE.findall(str(caught.value)):
        if option.endswith("column") and "NAME" not in value:
            for table in outcomes(download, {option: value}):
                assert is_right(table, download) or table.warnings, (option, value)
