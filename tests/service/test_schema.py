"""The OpenAPI document is complete, and no request gets a reply outside it."""

import os
import subprocess
import sys

import jsonschema_rs
import pytest

from app.service.assembly import create_app
from app.service.routes import ROUTES
from app.settings import Settings
from tests.service.asking import answer

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_headers_conformance,response_schema_conformance"
DOCUMENT = create_app(Settings()).openapi()


def fits(value, schema):
    return jsonschema_rs.is_valid(schema | {"components": DOCUMENT["components"]}, value)


def test_every_field_is_described_and_generators_see_no_default():
    """openapi-typescript makes a field with a default required."""
    for name, model in DOCUMENT["components"]["schemas"].items():
        for field in model.get("properties", {}).values():
            assert field["description"], name
            assert "default" not in field, name


def test_only_the_papers_fields_are_required():
    required = DOCUMENT["components"]["schemas"]["ScheduleRequest"]["required"]
    assert required == ["capacity", "power_min", "power_max", "soc_start"]  # And load or phases.


@pytest.mark.parametrize("path", ROUTES)
def test_every_example_fits_its_schema_and_works(client, path):
    body = DOCUMENT["paths"][path]["post"]["requestBody"]["content"]["application/json"]
    assert body["examples"]
    for example in body["examples"].values():
        assert fits(example["value"], body["schema"])
        assert not fits(example["value"] | {"unheard_of": 1}, body["schema"])
        assert answer(client, example["value"], path.removeprefix("/v1/")).get("warnings", []) == []


@pytest.mark.parametrize("path", ROUTES)
def test_every_error_has_an_example_with_its_own_status(path):
    for status, response in DOCUMENT["paths"][path]["post"]["responses"].items():
        if status != "200":
            (content,) = response["content"].values()
            problems = [example["value"] for example in content["examples"].values()]
            assert {problem["status"] for problem in problems} == {int(status)}
            assert all(fits(problem, content["schema"]) for problem in problems)


def test_schemathesis_finds_nothing(service, tmp_path):
    command = [sys.executable, "-c", "from schemathesis.cli import schemathesis; schemathesis()"]
    command += ["run", f"{service.url}/openapi.json", "--checks", CHECKS, "--seed", "1"]
    command += ["--phases", "examples,fuzzing", "--max-examples", "30"]
    command += ["--suppress-health-check", "all"]
    environment = os.environ | {"NO_PROXY": "127.0.0.1"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
