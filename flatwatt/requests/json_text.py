"""From the bytes of a body to a JSON object, within bounded memory and with nothing dropped."""

import json
from collections import Counter
from typing import Any

from flatwatt.errors import Malformed, TooLarge
from solver.errors import Fault, InvalidInput, quoted

try:
    import orjson
except ImportError:  # It has no wheel for some boards.
    orjson = None  # type: ignore[assignment]

DEEPEST = 64
# What the parser allocates for each of these marks and for each key. "{}," is 3 bytes of text.
_MEMORY_PER_MARK = {b",": 48, b'"': 30, b"[": 200}
_MEMORY_PER_KEY = 100
_MEMORY_PER_BODY_BYTE = 10
_LEAST_MEMORY = 2**25
_AS_BRACKETS = bytes.maketrans(b"{}", b"[]")
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b'[]{},"'))


def read_value(body: bytes | bytearray, max_body_bytes: int) -> Any:
    _require_bounded(body, max_body_bytes)
    return _parse_quickly(body) or _parse_carefully(body)


def read_object(body: bytes | bytearray, max_body_bytes: int) -> dict[str, Any]:
    if not isinstance(value := read_value(body, max_body_bytes), dict):
        message = f"the request must be a JSON object of fields, but is {quoted(value)}"
        raise InvalidInput(Fault("body", message))
    return value


def _require_bounded(body: bytes | bytearray, max_body_bytes: int) -> None:
    if len(body) < _LEAST_MEMORY // 200 and body.count(b"[") + body.count(b"{") < DEEPEST:
        return
    marks = body.translate(_AS_BRACKETS, _ALL_BUT_MARKS)
    if b"[" * DEEPEST in marks.translate(None, b',"'):
        raise _too_deep()
    memory = sum(size * marks.count(mark) for mark, size in _MEMORY_PER_MARK.items())
    memory += _MEMORY_PER_KEY * _count_keys(body)
    if memory > max(_MEMORY_PER_BODY_BYTE * max_body_bytes, _LEAST_MEMORY):
        what = "the body holds more values than fit in ten times the bytes allowed for a body"
        raise TooLarge(what, max_body_bytes, "FLATWATT_MAX_BODY_BYTES")


def _parse_quickly(body: bytes | bytearray) -> Any:
    """None unless the body is plain UTF-8 JSON in which no repeated key has replaced another."""
    if orjson is None:
        return None
    try:
        value = orjson.loads(body)
    except ValueError:
        return None
    if type(value) is not dict:
        return None
    objects = [value]
    for parent in objects:
        for child in parent.values():
            if type(child) is dict:
                objects.append(child)
            elif type(child) is list and child and type(child[0]) is dict:
                objects.extend(item for item in child if type(item) is dict)
    return value if sum(map(len, objects)) == _count_keys(body) else None


def _count_keys(body: bytes | bytearray) -> int:
    """Text that holds a quote and a colon makes this too high, but nothing makes it too low."""
    return body.translate(None, b" \t\r\n").count(b'":')


def _parse_carefully(body: bytes | bytearray) -> Any:
    """This also takes byte-order marks, UTF-16 and NaN, which is then refused by its field."""
    if not body.strip():
        raise Malformed("the body is empty; send a JSON object")
    try:
        return json.loads(body, object_pairs_hook=_without_repeats, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise Malformed(f"the body stops being JSON at {place}: {cause}") from None
    except UnicodeDecodeError as error:
        raise Malformed(f"the body stops being UTF-8 text at byte {error.start}") from None
    except RecursionError:
        raise _too_deep() from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InvalidInput(Fault(key[:60], f"{quoted(key)} is given more than once in one object"))
    return result


def _whole_number(digits: str) -> int | float:
    return int(digits) if len(digits) < 19 else float(digits)


def _too_deep() -> Malformed:
    return Malformed(f"the JSON is nested more than {DEEPEST} deep")
