"""Columns as options name them. `named_source` finds the source of any `Source.name` again."""

import re

from flatwatt.tables.cells.headings import plain_words, read_heading
from flatwatt.tables.columns.channels import Channel
from flatwatt.tables.columns.sources import Source, joined, names_of
from flatwatt.tables.context import Context, refusal

_MOST_NAMES = 30


def named_source(option: str, text: str, sources: list[Source], context: Context) -> Source:
    """The channels that one name, or several comma-separated ones, stand for."""
    pieces = re.split(r"([,+])", text, maxsplit=_MOST_NAMES)
    names = {channel.name for channel in joined(sources)}
    chosen: list[Channel] = []
    while pieces:
        # A name may itself hold a comma, so the longest that is known is taken first.
        wholes = ["".join(pieces[:end]).strip() for end in range(len(pieces), 0, -2)]
        text = next((whole for whole in wholes if whole in names), None) or next(
            (whole for whole in wholes if _is_within_a_name(whole, names)), wholes[-1]
        )
        pieces = pieces[len(pieces) + 1 - 2 * wholes.index(text) :]
        found = _closest(text, sources)
        if len(found) != 1:
            complaint = f"fits no column of numbers; the table has {names_of(*sources) or 'none'}"
            if found:
                example = context.option(option, found[0].name)
                complaint = f"fits several columns: {names_of(*found)}; give one, as in {example}"
            raise refusal(option, f"{context.option(option, text[:60])} {complaint}")
        chosen += [channel for channel in found[0] if channel not in chosen]
    return Source(chosen)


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
    found = [Source(channel for channel in source if scores[channel] == best) for source in sources]
    return [source for source in found if source and best]
