"""Advice is run before it is offered, and offered only if it gives a whole, plausible series."""

from collections.abc import Callable
from copy import deepcopy
from typing import NamedTuple

from flatwatt.errors import Malformed, TooLarge
from flatwatt.tables.context import Choice, Context, Doubt, Question, refusal
from solver.errors import InvalidInput

_MOST_CHOICES = 6
_MOST_TRIALS = 16  # Each takes up to as long as reading the file.
_WHOLE = 0.8


class TrialResult(NamedTuple):
    """How long a series is in use, whether its size is that of a home, and what spoils it."""

    hours: float
    is_usual: bool
    flaw: str | None


class Adviser:
    """`trial` reads the file again, with some more options."""

    def __init__(self, trial: Callable[[dict[str, str]], TrialResult], context: Context) -> None:
        self._trial, self._context = trial, context
        self._results: dict[frozenset[tuple[str, str]], TrialResult | list[Choice]] = {}
        self._obstacle = ""

    def on_refusal(self, error: InvalidInput) -> InvalidInput:
        question = error.errors[0]
        if not isinstance(question, Question):
            return error
        choices = self._sound(question.choices)
        rest = self._spelt(choices) or self._obstacle
        return refusal(question.field, f"{question.message}; {rest}".rstrip("; "), *choices)

    def on_warnings(self) -> None:
        """Put the advice into the context's warnings, which are among its assumptions too."""
        context = self._context
        for doubt in context.warnings:
            if isinstance(doubt, Doubt):
                position = context.assumptions.index(doubt.message)
                doubt.choices = self._sound(doubt.choices)
                if advice := self._spelt(doubt.choices):
                    doubt.message += f" T{advice[1:]}."
                context.assumptions[position] = doubt.message

    def _sound(self, choices: list[Choice]) -> list[Choice]:
        # Some choices are constants, and a caller may edit those that it gets.
        found = self._complete(deepcopy(choices), _MOST_CHOICES)
        longest = max((outcome.hours for _, outcome in found), default=0)
        found = [
            (choice, outcome)
            for choice, outcome in found
            if outcome.hours >= _WHOLE * longest or "column" not in choice["options"]
        ]
        # A factory's load is unusual in every reading of it, and is not refused for that.
        return [choice for choice, outcome in found if outcome.is_usual] or [c for c, _ in found]

    def _complete(self, choices: list[Choice], room: int) -> list[tuple[Choice, TrialResult]]:
        """Those that give a series. One that ends in another question takes on its answers."""
        found: list[tuple[Choice, TrialResult]] = []
        for choice in choices:
            result = self._run(choice["options"]) if len(found) < room else []
            if isinstance(result, TrialResult):
                found.append((choice, result))
            else:
                further = [
                    _joined(choice, c) for c in result if c["options"].keys() - choice["options"]
                ]
                found += self._complete(further, max(room // len(choices), 1))
        return found

    def _run(self, options: dict[str, str]) -> TrialResult | list[Choice]:
        key = frozenset(options.items())
        if key not in self._results and len(self._results) < _MOST_TRIALS:
            self._results[key] = []
            try:
                if (outcome := self._trial(options)).flaw:
                    self._obstacle = self._obstacle or f"no option mends that: {outcome.flaw}"
                else:
                    self._results[key] = outcome
            except (InvalidInput, Malformed, TooLarge) as error:
                if isinstance(error, InvalidInput) and isinstance(error.errors[0], Question):
                    self._results[key] = error.errors[0].choices
                else:
                    self._obstacle = self._obstacle or f"and once that is settled, {error}"
        return self._results.get(key, [])

    def _spelt(self, choices: list[Choice]) -> str:
        return "; ".join(
            f"to {_uncapitalised(choice['label'])}, give "
            + " and ".join(self._context.option(*option) for option in choice["options"].items())
            for choice in choices
        )


def _joined(first: Choice, second: Choice) -> Choice:
    label = f"{first['label']} and {_uncapitalised(second['label'])}"
    return Choice(label=label, options=first["options"] | second["options"])


def _uncapitalised(label: str) -> str:
    return label[0].lower() + label[1:]
