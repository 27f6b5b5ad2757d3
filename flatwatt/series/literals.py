"""Values as templates and people write them: "0.5", "55%", "15min" and "true"."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

from flatwatt.time.durations import hours_in
from solver import checks
from solver.battery.problem import FIELDS
from solver.errors import invalid, quoted
from solver.fields import Field

TextReader: TypeAlias = Callable[[str, str, int | None], object]
"""Takes a field's name, a text, and the text's index if it is in a list."""

_NUMBER = re.compile(r"[-+]?(?:\d{1,400}\.?\d{0,400}|\.\d{1,400})(?:[eE][-+]?\d{1,9})?", re.ASCII)


def read_literals(fields: dict[str, Any], declared: Mapping[str, Field]) -> list[str]:
    """Replace text by what it stands for, also in copies of lists.

    Returns the names of the fields that may hold more than numbers: objects, and lists of them.
    """
    nested = []
    for name, value in fields.items():
        kind = type(value)
        if kind is float or kind is int or name not in declared:
            continue
        if kind is str:
            fields[name] = text_reader(name, declared[name], fields)(name, value, None)
        elif kind is not list or (value and type(value[0]) in (dict, list, tuple)):
            nested.append(name)
        elif not _are_numbers(value):
            read = text_reader(name, declared[name], fields)
            fields[name] = [read(name, v, i) if type(v) is str else v for i, v in enumerate(value)]
    return nested


def text_reader(name: str, field: Field, fields: Mapping[str, Any]) -> TextReader:
    if field.quantity == "energy" and name != "capacity":
        return partial(_share_of, fields.get("capacity"))
    if field.quantity == "share":
        return partial(_share_of, 1.0)
    if field.quantity == "time":
        return _duration
    if field.quantity or field.kind in ("number", "series"):
        return _number
    return _flag if field.kind == "flag" else _text


def is_number(value: object) -> bool:
    if isinstance(value, str):
        return not isinstance(_number("", value, None), str)
    return isinstance(value, Real) and not isinstance(value, bool)


def _are_numbers(items: list[Any]) -> bool:
    try:
        sum(items)  # Several times quicker than asking each for its type.
    except (TypeError, OverflowError):
        return False
    return True


def _text(field: str, text: str, index: int | None) -> str:
    return text


def _number(field: str, text: str, index: int | None) -> float | str:
    plain = text.strip().replace("−", "-")
    return float(plain) if _NUMBER.fullmatch(plain) else text


def _share_of(whole: object, field: str, text: str, index: int | None) -> float | str:
    if not text.rstrip().endswith("%"):
        return _number(field, text, index)
    percent = _number(field, text.rstrip()[:-1], index)
    # A full battery may report a little more, which is for each route to judge.
    if isinstance(percent, str) or not 0 <= percent <= (105 if field == "soc_start" else 100):
        raise invalid(field, f'must be a share from "0%" to "100%", but is {quoted(text)}', index)
    if whole is None:
        raise invalid("capacity", "is required")
    whole = _number("capacity", whole, None) if isinstance(whole, str) else whole
    size = checks.number("capacity", whole, FIELDS["capacity"].allowed)
    return size if percent == 100 else size * percent / 100


def _duration(field: str, text: str, index: int | None) -> float:
    hours = _number(field, text, index)
    if (length := hours_in(text) if isinstance(hours, str) else hours) is None:
        forms = 'a number of hours or a length such as "15min" or "PT15M"'
        raise invalid(field, f"must be {forms}, but is {quoted(text)}", index)
    return length


def _flag(field: str, text: str, index: int | None) -> bool | str:
    return {"true": True, "false": False}.get(text.strip().lower(), text)
