"""The examples in the pages on series and on the library do what those pages say."""

import json
import re

from pytest import approx

import flatwatt
from flatwatt.series.options import OPTIONS
from tests.serving import ROOT

SERIES = (ROOT / "docs/series.md").read_text("utf-8")


def test_the_request_on_the_series_page():
    plan = flatwatt.schedule(json.loads(re.search(r"```json(.*?)```", SERIES, re.DOTALL)[1]))
    assert (len(plan.power), plan.time[1].minute, plan.warnings) == (96, 0, [])


def test_every_option_and_warning_is_on_the_series_page():
    sources = "".join(
        file.read_text("utf-8")
        for file in ROOT.glob("flatwatt/**/*.py")
        if "tables" not in file.relative_to(ROOT).parts
        if file.parent.name in ("requests", "series", "warnings")
    )
    codes = re.findall(r'InputWarning\(\s*"(\w+)"', sources)
    assert "glitch" in codes
    assert [name for name in (*OPTIONS, *codes) if not re.search(f'[`"]{name}[`"]', SERIES)] == []


def test_the_first_example_on_the_library_page():
    page, names = (ROOT / "docs/library.md").read_text("utf-8"), {}
    exec(code := re.search(r"```python(.*?)```", page, re.DOTALL)[1], names)
    assert names["plan"].objective == approx(float(re.search(r"# ([\d.]+), the bill", code)[1]))
    assert names["plan"].to_frame().index.equals(names["hours"])
