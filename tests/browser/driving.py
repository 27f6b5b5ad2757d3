"""What a user does on the page."""

import json
import os
import shutil
import subprocess

import pytest

KEY = "open-sesame"
PAPER = {
    "load": [1, 5, 1, 5],
    "dt": 1,
    "capacity": 1,
    "power_min": -3,
    "power_max": 3,
    "soc_start": 0,
}


def settle(page):
    page.wait_for_selector("#answer[aria-busy=false]", state="attached")
    page.wait_for_selector("#result:not(.loading-days), #alert:not([hidden])", state="attached")


def upload(page, name, content, field="file"):
    text = json.dumps(content) if isinstance(content, dict) else content
    data = text.encode() if isinstance(text, str) else text
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.set_input_files(f"#field-{field}", file)
    named = page.locator("#source :checked" if field == "file" else "#tariff")
    named.filter(has_text=name).wait_for(state="attached")
    settle(page)


def open_savings(page, url, meter):
    """With the meter file, at one price. The example is left unanswered, which saves its time."""
    page.route("**/v1/savings*", lambda route: None, times=1)
    with page.expect_request("**/v1/savings*"):
        page.goto(url)
    upload(page, "meter.csv", meter)


def amount(text):
    return float(text.replace("€", "").replace(",", "").replace("−", "-"))


def enter(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.blur()
    settle(page)


def readings(page, series, count):
    """The read-out of the first `count` intervals, reached by keyboard."""
    found = []
    for key in ["Home", *["ArrowRight"] * (count - 1)]:
        page.press("#charts", key)
        found.append(float(page.inner_text(f"#reading-{series}").translate({0x2212: "-", 44: ""})))
    return found


def run_curl(page, folder, **environment):
    if not (shutil.which("sh") and shutil.which("curl")):
        pytest.skip("sh and curl are needed")
    done = subprocess.run(
        ["sh", "-c", page.text_content("#curl")],
        cwd=folder,
        env={"PATH": os.environ["PATH"], **environment},
        capture_output=True,
        check=True,
        timeout=30,
    )
    return json.loads(done.stdout)
