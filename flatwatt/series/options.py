"""What may stand beside a series in `{"series": ...}`."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from flatwatt.series.literals import read_literals
from flatwatt.time.zones import read_zone
from solver import checks
from solver.checks import ANY
from solver.errors import Fault, InvalidInput, invalid, quoted
from solver.fields import Reader, choice, declared, flag, number, other


@dataclass(frozen=True, kw_only=True)
class Options:
    series: Any = other("The series, in any of its forms.")
    key: str | None = other("Which value of a record, or which list of a wrapper, to take.")
    where: dict[str, object] | None = other(
        'Take only the records with these values, as in {"channelType": "general"}.'
    )
    unit: str | None = other('Such as "W", "Wh" (per record), "ct/kWh", "p/kWh" or "EUR/MWh".')
    multiply: float = number("A factor on the converted value, such as 1.21 for tax.", ANY, 1.0)
    add: float = number("Added after multiply, such as a fee per kWh.", ANY, 0.0)
    periods: Any = other("Values for certain hours, days or months. A later period wins.")
    instants: bool = flag("The values are samples, joined by straight lines.", False)
    extend: str = choice(
        'Outside its timestamps the series is "repeat" (the nearest known day), "hold" or "zero". '
        'With "error" it must cover the plan.',
        *("error", "repeat", "hold", "zero"),
    )
    gaps: str = choice(
        'With "hold", a value holds until the next one begins, also through a hole or a null.',
        *("error", "hold"),
    )
    stamps: str | None = other(
        'Whether a lone timestamp marks the "start" or the "end" of its interval.',
        unset="what its key says, or else the start",
    )
    timezone: tzinfo | None = other(
        "The zone of its timestamps without an offset.", unset="the request's timezone"
    )

    def refuse(self, field: str, cause: str, *names: str) -> None:
        """An option that cannot apply must not pass in silence."""
        for name in names:
            if getattr(self, name) != OPTIONS[name].default:
                raise invalid(field, f"{cause}, so {name} does not apply")


OPTIONS = declared(Options)
_READER = Reader(OPTIONS)
_NOT_A_FEEDS_OWN = ("multiply", "add", "instants", "extend", "where")


def read_options(field: str, given: object) -> Options:
    if not isinstance(given, dict):
        return Options(series=given)
    if "series" not in given:
        for name in filter(given.__contains__, _NOT_A_FEEDS_OWN):
            form = f'{{"series": ..., "{name}": ...}}'
            raise invalid(field, f'has "{name}" but no "series"; write it as {form}')
        return Options(series=given)
    others = given.keys() - {"series"}
    if others and all(name not in OPTIONS and type(given[name]) is dict for name in others):
        return Options(series=given)  # A feed that calls its own list "series".
    options = dict(given)
    read_literals(options, OPTIONS)
    try:
        values = _READER.read(options)
        checks.choice("stamps", values.get("stamps", "start"), ("start", "end"))
    except InvalidInput as error:
        faults = (Fault(field, f"in {field}, {fault.message}") for fault in error.errors)
        raise InvalidInput(*faults) from None
    for name in ("key", "unit"):
        if not isinstance(text := values.get(name, ""), str):
            raise invalid(field, f"needs text as its {name}, but has {quoted(text)}")
    if not isinstance(where := values.get("where", {}), dict):
        raise invalid(field, f"needs an object as its where, but has {quoted(where)}")
    values["timezone"] = read_zone(field, values.get("timezone"))
    return Options(**values)
