"""What the user has said about a table, and what the reader says back."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from typing import Self, TypedDict

from flatwatt.errors import TooLarge
from flatwatt.tables.options import Spell, TableOptions
from solver.errors import Fault, InvalidInput, quoted
from solver.warnings import InputWarning

_LONGEST_OPTION = 1000
_ROWS_PER_INTERVAL = 2  # Import and export may have rows of their own.
_SPARE_ROWS = 10_000  # So that even under a low limit, a dense log can be resampled.
_LONGEST_LIST = 6
_SYNONYMS = {
    "counter": {"true": "yes", "1": "yes", "false": "no", "0": "no"},
    "decimal": {".": "point", "dot": "point", ",": "comma"},
}


class Choice(TypedDict):
    """One way to read a file. `options` are added to those that were given."""

    label: str
    options: dict[str, str]


@dataclass(frozen=True)
class Question(Fault):
    """A fault that options can settle."""

    choices: list[Choice] = field(default_factory=list)


@dataclass
class Doubt(InputWarning):
    """A warning with other likely ways to read the file."""

    choices: list[Choice]


def choice(label: str, **options: str) -> Choice:
    """`label` is an order, such as "Fill the gaps with 0"."""
    return Choice(label=label, options=options)


def printable(text: str) -> str:
    """Text from a file, made safe for a one-line message on a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text[:_LONGEST_OPTION])


def shown(text: str) -> str:
    return quoted(printable(text))


def listed(names: Sequence[str]) -> str:
    more = len(names) - _LONGEST_LIST
    return ", ".join(map(shown, names[:_LONGEST_LIST])) + (f" and {more} more" if more > 0 else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def refusal(field: str, message: str, *choices: Choice) -> InvalidInput:
    """The `Adviser` tries the choices, and adds those that work to the message."""
    fault = Question(field, message, None, list(choices)) if choices else Fault(field, message)
    return InvalidInput(fault)


def too_large(max_intervals: int) -> TooLarge:
    what = f"the table has more than {max_intervals:,} intervals"
    return TooLarge(what, max_intervals, "FLATWATT_MAX_INTERVALS")


class Context:
    """The options, tidied and checked, and what has been assumed so far."""

    def __init__(self, options: TableOptions, spell: Spell, max_intervals: int) -> None:
        self.max_intervals = max_intervals
        self._spell = spell
        self.assumptions: list[str] = []
        self.warnings: list[InputWarning] = []
        self.flaw: str | None = None
        tidied = {
            option.name: self._tidy(option.name, text, option.metadata["choices"])
            for option in fields(options)
            if (text := getattr(options, option.name)) is not None
        }
        self.options = replace(options, **tidied)

    def for_trial(self, options: dict[str, str]) -> Self:
        trial = copy(self)
        trial.options = replace(self.options, **options)
        trial.assumptions, trial.warnings, trial.flaw = [], [], None
        return trial

    def default(self, **options: str | None) -> None:
        """Options that a format implies. Those of the user stand."""
        unset = {name: text for name, text in options.items() if not getattr(self.options, name)}
        self.options = replace(self.options, **unset)

    def require_few_rows(self, count: int) -> None:
        if count > _ROWS_PER_INTERVAL * self.max_intervals + _SPARE_ROWS:
            raise too_large(self.max_intervals)

    def assume(self, sentence: str) -> None:
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def warn(self, code: str, sentence: str, *choices: Choice, flaw: str | None = None) -> None:
        """An assumption that may well be wrong, and would then change the plan.

        A `flaw` is why the result cannot be recommended.
        """
        self.flaw = self.flaw or flaw
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)
            doubt = Doubt(code, sentence, list(choices))
            self.warnings.append(doubt if choices else InputWarning(code, sentence))

    def option(self, name: str, *values: str) -> str:
        """An option with each of `values`, as alternatives: `decimal=point or decimal=comma`."""
        *others, last = (self._spell(name, printable(value)) for value in values)
        return f"{', '.join(others)} or {last}" if others else last

    def bad_option(self, name: str, text: str, *examples: str) -> InvalidInput:
        advice = self.option(name, *examples)
        return refusal(name, f"{name} cannot be {shown(text)}; try {advice}")

    def _tidy(self, name: str, text: str, choices: tuple[str, ...]) -> str | None:
        if len(text) > _LONGEST_OPTION:
            raise refusal(name, f"{name} is longer than {_LONGEST_OPTION} characters")
        text = text.strip()
        if not (text and choices):
            return text or None  # A form sends its empty fields too.
        choice = _SYNONYMS.get(name, {}).get(text.lower(), text.lower())
        if choice not in choices:
            raise self.bad_option(name, text, *choices)
        return choice
