"""Tables through the running service."""

import random
from collections import Counter
from dataclasses import fields

import pytest

from flatwatt.tables import TableOptions
from tests.tables.downloads import FORMATS
from tests.tables.generated import random_options, random_table
from tests.tables.options import CHOICES
from tests.tables.reading import stamped

BATTERY = {"capacity": 10, "power_min": -5, "power_max": 5, "soc_start": 5}
CSV = {"Content-Type": "text/csv"}


def test_no_options_and_no_table_give_a_500(client):
    assert list(CHOICES) == [option.name for option in fields(TableOptions)]
    generator, statuses = random.Random(0), Counter()
    for _ in range(300):
        table, options = random_table(generator), random_options(generator)
        reply = client.post("/v1/schedule", params=BATTERY | options, content=table, headers=CSV)
        assert reply.status_code < 500, (table, options)
        statuses[reply.status_code] += 1
    assert statuses[200] > 40


def test_uneven_rows_are_planned_as_they_are(client):
    table = "time,load\n08:00,1\n08:15,2\n08:50,3\n"
    reply = client.post(
        "/v1/schedule", params=BATTERY | {"resample": "none"}, content=table, headers=CSV
    )
    assert reply.json()["table"]["dt"] == pytest.approx([15 / 60, 35 / 60, 35 / 60])


@pytest.mark.parametrize("name", ["xls", "xlsx", "Green Button", "NEM12"])
def test_a_format_needs_no_media_type(client, name):
    reply = client.post("/v1/schedule", params=BATTERY, content=FORMATS[name].content)
    assert reply.json()["table"]["load"] == pytest.approx(FORMATS[name].net_load, abs=1e-3)


def test_a_price_file_s_choices_name_its_own_options(client):
    files = {"file": stamped("load", 1, 2, 3), "prices": stamped("buy_price", 0.1, "", 0.2)}
    (fault,) = client.post("/v1/schedule", params=BATTERY, files=files).json()["errors"]
    (options,) = (choice["options"] for choice in fault["choices"])
    assert options == {"price_gaps": "hold"}
    reply = client.post("/v1/schedule", params=BATTERY | options, files=files)
    assert reply.json()["table"]["buy_price"] == [0.1, 0.1, 0.2]
