"""Each kind of download gives the right numbers, and so does following the reader's advice."""

import numpy as np
import pytest

from flatwatt.tables import TableOptions, read_table
from solver.errors import InvalidInput
from tests.tables.brands import BRANDS
from tests.tables.downloads import DOWNLOADS
from tests.tables.portals import PORTALS

ALL = DOWNLOADS | PORTALS | BRANDS


def read(download, options):
    content = download.content
    data = content.encode() if isinstance(content, str) else content
    return read_table(data, TableOptions(**options), max_intervals=500)


def gives(table, net_load):
    found = table.series["load"] - table.series.get("pv", 0)
    return len(found) == len(net_load) and np.allclose(found, net_load, atol=2e-3)


@pytest.mark.parametrize("name", ALL)
def test_a_download_is_read_and_all_advice_on_it_is_right(name):
    download = ALL[name]
    try:
        table = read(download, {})
        notices, is_right = table.warnings, gives(table, download.net_load)
    except InvalidInput as error:
        notices, is_right = error.errors, False
    assert is_right != bool(download.facts)

    advice = [(notice, choice) for notice in notices for choice in getattr(notice, "choices", [])]
    for notice, choice in advice:
        assert all(f"{key}={value}" in notice.message for key, value in choice["options"].items())
        advised = read(download, choice["options"])
        assert any(gives(advised, load) for load in (download.net_load, *download.or_else)), choice
        is_right = is_right or gives(advised, download.net_load)
    assert is_right

    table = read(download, download.facts) if download.facts else table
    assert gives(table, download.net_load)
    assert (table.dt, table.start.hour) == (48 / len(download.net_load), 0)
