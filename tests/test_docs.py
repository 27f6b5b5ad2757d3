"""The docs point at things that exist."""

import re

import pytest

from tests.serving import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name}) |" not in readme] == []


@pytest.mark.parametrize("page", ["architecture", "contributing"])
def test_a_page_on_the_code_names_real_files_and_functions(page):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    paths = re.findall(r"`((?:app|benchmarks|flatwatt|solver|tests|scripts)/[\w/.-]+)`", text)
    assert [path for path in paths if not (ROOT / path).exists()] == []
    steps = re.findall(r"`(?:\w+\.)?(\w+)` in\s+`([\w/]+\.py)`", text)
    assert len(steps) > 2
    for name, path in steps:
        assert re.search(rf"(def|class) {name}\b", (ROOT / path).read_text("utf-8")), name
