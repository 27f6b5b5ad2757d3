"""Finding the lists of a feed, at any depth of what it is wrapped in."""

from collections.abc import Iterable, Iterator
from datetime import tzinfo
from itertools import islice
from typing import Any, Literal, NamedTuple

from flatwatt.series.literals import is_number
from flatwatt.time.stamps import DAY, SECOND, is_stamp
from flatwatt.time.zones import fixed_zone, zone_named
from solver.errors import invalid, quoted

DEEPEST = 12
MOST_KEYS = 100
MOST_LISTS = 1000
NESTED = (dict, list, tuple)
_ZONE_KEYS = ("timezone", "time_zone", "timeZone")

Shape = Literal["object", "pairs", "records", "columns"]


class Found(NamedTuple):
    """`wrappers` are the objects around it, innermost first. They may state its unit or zone."""

    shape: Shape
    content: Any
    path: tuple[str, ...] = ()
    wrappers: tuple[dict[Any, Any], ...] = ()

    def lies_under(self, key: str) -> bool:
        return f".{key.casefold()}." in ".".join(["", *self.path, ""]).casefold()

    def stated_zone(self) -> tzinfo | None:
        for wrapper in self.wrappers:
            seconds = wrapper.get("utc_offset_seconds")
            if type(seconds) is int and abs(seconds) * SECOND < DAY:
                return fixed_zone(seconds * SECOND)
        for path, value in islice(leaves(self.wrappers[-1] if self.wrappers else {}), MOST_KEYS):
            if path[-1] in _ZONE_KEYS and isinstance(value, str) and (zone := zone_named(value)):
                return zone
        return None


def find_lists(field: str, given: object) -> list[Found]:
    found = list(islice(_search(given, (), (), 0), MOST_LISTS + 1))
    if len(found) > MOST_LISTS:
        raise invalid(field, f"holds more than {MOST_LISTS:,} lists; send one")
    return found


def leaves(record: object, path: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], object]]:
    """The values of a record, also those in objects within it, each with its keys."""
    if isinstance(record, dict) and len(path) < 3:
        for key, value in islice(record.items(), MOST_KEYS):
            if isinstance(value, dict):
                yield from leaves(value, (*path, key))
            elif not isinstance(value, list | tuple):
                yield (*path, key), value


def is_hollow(node: object, depth: int = 0) -> bool:
    """Whether there is nothing but empty lists and objects."""
    if not isinstance(node, NESTED) or depth > DEEPEST:
        return False
    children = node.values() if isinstance(node, dict) else node
    return all(is_hollow(child, depth + 1) for child in children)


def is_no_value(value: object) -> bool:
    return value is None or (isinstance(value, str) and value in ("unavailable", "unknown"))


def listed(names: Iterable[object]) -> str:
    shown = [quoted(name) for name in islice(names, 13)]
    return ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else "") or "none"


def _search(
    node: object, path: tuple[str, ...], wrappers: tuple[dict[Any, Any], ...], depth: int
) -> Iterator[Found]:
    if depth > DEEPEST or not isinstance(node, NESTED) or not node:
        return
    if isinstance(node, dict):
        key, value = next(iter(node.items()))
        if is_stamp(key) and not isinstance(value, list):
            yield Found("object", node, path, wrappers)
            return
        wrappers, is_wrapper = (node, *wrappers), False
        for key, child in node.items():
            for found in _search(child, (*path, str(key)), wrappers, depth + 1):
                is_wrapper = True
                yield found
        if not is_wrapper and _are_columns(node):
            yield Found("columns", node, path, wrappers)
    elif _is_pair(node[0]):
        yield Found("pairs", node, path, wrappers)
    else:
        # A list of days or of homes has stamps too, but holds its series further in.
        inner = list(islice(_search(node[0], path, wrappers, depth + 1), MOST_LISTS + 1))
        if not inner and _is_record([value for _, value in leaves(node[0])]):
            yield Found("records", node, path, wrappers)
        elif isinstance(node[0], NESTED):
            yield from inner
            for child in node[1:]:
                yield from _search(child, path, wrappers, depth + 1)


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) in (2, 3) and is_stamp(item[0])


def _is_record(values: list[object]) -> bool:
    others = [value for value in values if not is_stamp(value)]
    return len(others) < len(values) and any(is_number(v) or is_no_value(v) for v in others)


def _are_columns(node: dict[Any, Any]) -> bool:
    lists = [value for value in node.values() if isinstance(value, list | tuple) and value]
    count = next((len(column) for column in lists if is_stamp(column[0])), 0)
    return count > 1 and _is_record([column[0] for column in lists if len(column) == count])
