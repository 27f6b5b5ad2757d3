"""Four hours of 10 February 2026 in Vienna, and what a series is read as over them."""

from datetime import UTC, datetime, timedelta

import pytest

from flatwatt.limits import Limits
from flatwatt.requests.numbers import Numbers
from solver import InvalidInput

START = datetime.fromisoformat("2026-02-10T00:00:00+01:00")
PLAN = {"load": [0] * 4, "dt": 1, "start": START.isoformat(), "capacity": 10}


def at(hours):
    return START + timedelta(hours=hours)


def local(hours):
    return at(hours).isoformat()


def bare(hours):
    return at(hours).strftime("%Y-%m-%d %H:%M:%S")


def utc(hours):
    return at(hours).astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def unix(hours):
    return int(at(hours).timestamp())


def hourly(values, first=0):
    return {local(first + hour): value for hour, value in enumerate(values)}


def numbers(**fields):
    return Numbers(PLAN | fields, Limits())


def read(name, series, **fields):
    return list(numbers(**{name: series}, **fields).fields[name])


def refused(name, series, **fields):
    with pytest.raises(InvalidInput) as caught:
        read(name, series, **fields)
    (fault,) = caught.value.errors
    assert fault.field == name
    return fault.message
