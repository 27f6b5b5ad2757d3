"""The ways in which a problem is refused. How a solve ended is a status, never an error."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    """Show a value from the input inside a message, at a bounded length."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f'"{value[:_LONGEST_QUOTE]}{"..." if len(value) > _LONGEST_QUOTE else ""}"'
    if isinstance(value, int) and abs(value) > 10**30:
        return "a whole number of more than 30 digits"
    if isinstance(value, int | float):
        return f"{value:.12g}"
    return "an object" if isinstance(value, dict) else f"a {type(value).__name__}"


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with one field. `message` is a sentence that names the field."""

    field: str
    message: str
    index: int | None = None


class Refusal(ValueError):
    """A problem that gets no solution. `battery` or `appliance` is the position at fault."""

    battery: int | None = None
    appliance: int | None = None

    def __str__(self) -> str:
        place = "" if self.battery is None else f"batteries[{self.battery}]: "
        return place + super().__str__()


class InvalidInput(Refusal):
    """One or more fields hold values that make no sense."""

    def __init__(self, *errors: Fault) -> None:
        super().__init__("; ".join(fault.message for fault in errors))
        self.errors = errors

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.errors, self.__dict__


def invalid(field: str, complaint: str, index: int | None = None) -> InvalidInput:
    """The error for one field: `invalid("dt", "must be above 0", 3)`."""
    place = field if index is None else f"{field}[{index}]"
    return InvalidInput(Fault(field, f"{place} {complaint}", index))


@contextmanager
def blaming_entry(field: str, position: int, name: object) -> Iterator[None]:
    """Make any bad input inside a fault of this entry of a list, such as `appliances[0]`."""
    try:
        yield
    except InvalidInput as error:
        whose = f"{field}[{position}]" + (f" ({quoted(name)})" if isinstance(name, str) else "")
        faults = (Fault(field, f"{whose}: {fault.message}", position) for fault in error.errors)
        raise InvalidInput(*faults) from None


class Infeasible(Refusal):
    """The wish `constraint` cannot be met at `index`. `reachable` is the range that can be.

    If the wish is a limit of the phases, `phase` is "L1", "L2" or "L3".
    """

    phase: str | None = None

    def __init__(
        self,
        message: str,
        constraint: str,
        index: int,
        reachable: tuple[float, float] | None = None,
    ) -> None:
        super().__init__(message)
        self.constraint = constraint
        self.index = index
        self.reachable = reachable

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (*self.args, self.constraint, self.index), self.__dict__


class WorkLimitExceeded(Refusal):
    """An exact answer would take more work than the caller allowed."""
