"""The OpenAPI document. The routes take raw bodies, so FastAPI cannot derive it from them."""

from collections.abc import Mapping

from pydantic.json_schema import models_json_schema

import solver
from app.service.events import EVENT_STREAM
from app.service.http_errors import MEDIA_TYPE, as_problem
from app.service.schemas import errors, examples, replies
from app.service.schemas.operations import INTRODUCTION, OPERATIONS, Operation
from app.service.schemas.requests import SCHEMAS, TEXT, Node, listed, named, text_of
from flatwatt.requests.documents import OPTIONS, TARIFF_FIELDS, fields_beside
from solver.fields import Field

FILE = TEXT | {"format": "binary"}
FORM: Node = {
    "type": "object",
    "description": "Any other part is a field, as in the query.",
    "required": ["file"],
    "properties": {
        "file": FILE | {"description": "The meter file, or a JSON request."},
        "prices": FILE | {"description": "A price file. It is lined up with the load by time."},
    },
}
TARIFF_FILES = listed(FILE, description="A JSON file for each tariff to compare.")
CSV_HEADERS = {
    "Flatwatt-Status": "With a plan as CSV: its status.",
    "Flatwatt-Warnings": "With CSV: the codes of any warnings, comma-separated.",
}


def describe(needs_key: bool) -> Node:
    guarded = {path: {"post": _solving(operation)} for path, operation in OPERATIONS.items()}
    metrics = _answering("metrics", "Prometheus metrics", {"text/plain": {"schema": TEXT}})
    metrics["responses"]["401"] = _error(401)
    guarded["/metrics"] = {"get": metrics}
    health = _answering("health", "Whether the service is up", _json("Health"))
    models = [operation.reply for operation in OPERATIONS.values()]
    models += [replies.Health, errors.Problem]
    _, definitions = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=named("{model}")["$ref"],
    )
    components = {"schemas": SCHEMAS | definitions["$defs"]}
    if needs_key:
        components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        for path in guarded.values():
            for operation in path.values():
                operation["security"] = [{"key": []}]
    return {
        "openapi": "3.1.0",
        "info": {"title": "flatwatt", "version": solver.__version__, "description": INTRODUCTION},
        "paths": guarded | {"/health": {"get": health}},
        "components": components,
    }


def _solving(operation: Operation) -> Node:
    node = _answering(operation.name.lower(), operation.summary, _json(operation.reply.__name__))
    samples = {title: {"value": body} for title, body in operation.examples.items()}
    body: Node = {"required": True, "content": _json(f"{operation.name}Request", examples=samples)}
    node |= {"description": operation.description, "requestBody": body}
    node["responses"] |= {str(status): _error(status) for status in errors.MEANINGS}
    retry = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
    node["responses"]["503"]["headers"] = {"Retry-After": retry}
    if operation.fields_beside_files:
        _add_files(node, operation.fields_beside_files)
    if operation.is_replay:
        node["responses"]["200"]["content"][EVENT_STREAM] = {"schema": TEXT}
        form = FORM | {"properties": FORM["properties"] | {"tariff": TARIFF_FILES}}
        body["content"]["multipart/form-data"] = {"schema": form}
    return node


def _add_files(node: Node, declared: Mapping[str, Field]) -> None:
    node["requestBody"]["content"] |= {
        "text/csv": {"schema": TEXT, "example": examples.TABLE},
        "application/octet-stream": {"schema": FILE},
        "multipart/form-data": {"schema": FORM},
    }
    success = node["responses"]["200"]
    success["content"]["text/csv"] = {"schema": TEXT}
    success["headers"] = {n: {"description": t, "schema": TEXT} for n, t in CSV_HEADERS.items()}
    fields = fields_beside(declared) | TARIFF_FIELDS
    node["parameters"] = [
        *(_parameter(name, field, "") for name, field in fields.items()),
        *(_parameter(name, field, "For a file. ") for name, field in OPTIONS.items()),
    ]


def _parameter(name: str, field: Field, prefix: str) -> Node:
    description = prefix + field.help
    return {"name": name, "in": "query", "description": description, "schema": text_of(field)}


def _answering(name: str, summary: str, content: Node) -> Node:
    responses = {"200": {"description": "The answer.", "content": content}}
    return {"operationId": name, "summary": summary, "responses": responses}


def _json(model: str, media_type: str = "application/json", **more: Node) -> Node:
    return {media_type: {"schema": named(model), **more}}


def _error(status: int) -> Node:
    problems = map(as_problem, errors.EXAMPLES)
    samples = {each["code"]: {"value": each} for each in problems if each["status"] == status}
    content = _json("Problem", MEDIA_TYPE, examples=samples)
    return {"description": errors.MEANINGS[status], "content": content}
