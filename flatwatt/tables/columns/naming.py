"""Columns as options name them. What `name_of` writes, `named_source` finds again."""

import re

from flatwatt.tables.cells.headings import plain_words, read_heading
from flatwatt.tables.columns.channels import Source, joined
from flatwatt.tables.context import Context, listed, refusal

_MOST_NAMES = 30


def name_of(source: Source) -> str:
    return ",".join(channel.name for channel in source)


def names_of(sources: list[Source]) -> str:
    return listed([channel.name for channel in joined(sources)])


def named_source(option: str, text: str, sources: list[Source], context: Context) -> Source:
    """The channels that one name, or several comma-separated ones, stand for."""
    pieces = re.split(r"([,+])", text, maxsplit=_MOST_NAMES)
    names = {channel.name for channel in joined(sources)}
    chosen: Source = []
    while pieces:
        # A name may itself hold a comma, so the longest that is known is taken first.
        wholes = ["".join(pieces[:end]).strip() for end in range(len(pieces), 0, -2)]
        text = next((whole for whole in wholes if whole in names), None) or next(
            (whole for whole in wholes if _is_within_a_name(whole, names)), wholes[-1]
        )
        pieces = pieces[len(pieces) + 1 - 2 * wholes.index(text) :]
        found = _closest(text, sources)
        if len(found) != 1:
            complaint = f"fits no column of numbers; the table has {names_of(sources) or 'none'}"
            if found:
                example = context.option(option, name_of(found[0]))
                complaint = f"fits several columns: {names_of(found)}; give one, as in {example}"
            raise refusal(option, f"{context.option(option, text[:60])} {complaint}")
        chosen += [channel for channel in found[0] if channel not in chosen]
    return chosen


def _is_within_a_name(text: str, names: set[str]) -> bool:
    return any(text.casefold() in name.casefold() for name in names)


def _closest(text: str, sources: list[Source]) -> list[Source]:
    """What `text` fits by the strictest reading that finds anything."""
    whole = plain_words(text).replace(" ", "")
    bare = read_heading(text).words.replace(" ", "")
    scores = {}
    for channel in joined(sources):
        name = plain_words(channel.name).replace(" ", "")
        tests = (
            channel.name == text,
            bool(whole) and name == whole,
            bool(bare) and channel.heading.words.replace(" ", "") == bare,
            str(channel.column.position + 1) == text,
            bool(whole) and whole in name,
        )
        scores[channel] = len(tests) - tests.index(True) if any(tests) else 0
    best = max(scores.values(), default=0)
    found = [[channel for channel in source if scores[channel] == best] for source in sources]
    return [source for source in found if source and best]
