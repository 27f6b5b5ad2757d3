"""Tables in HTML or in Excel's XML of 2003, which portals often serve under the name .xls."""

import html
import re
from collections.abc import Iterator

from flatwatt.errors import Malformed
from flatwatt.tables.formats.rows import MOST_COLUMNS, Row

_TAG = re.compile(r"<(/?)(?:\w{1,9}:)?(tr|td|th|row|cell|table)\b([^<>]*)>", re.IGNORECASE)
_ANY_TAG = re.compile(r"<[^<>]*>")
_POSITION = re.compile(r'\b(?:Index|(colspan)|(MergeAcross))=["\']?(\d{1,4})', re.IGNORECASE)
_LONGEST_CELL = 2000


def read_markup(text: str) -> Iterator[Row]:
    """The rows of all tables, numbered from 1. Only HTML's own entities are replaced."""
    cells: list[str] = []
    number, opened, spare = 0, None, 0
    for tag in _TAG.finditer(text):
        if opened is not None:
            content = _ANY_TAG.sub(" ", text[opened : min(tag.start(), opened + _LONGEST_CELL)])
            cells += [" ".join(html.unescape(content).replace("\0", "").split()), *[""] * spare]
            opened = None
        if len(cells) > MOST_COLUMNS:
            raise Malformed(f"row {number} has more than {MOST_COLUMNS:,} columns")
        if tag[2].lower() in ("tr", "row", "table"):
            if any(cells):
                yield Row(number, cells)
            cells = []
            number += not tag[1] and tag[2].lower() != "table"
        elif not tag[1]:
            opened, spare = tag.end(), 0
            for spans, merges, count in _POSITION.findall(tag[3][:_LONGEST_CELL]):
                if spans or merges:
                    spare = int(count) - bool(spans)
                else:
                    cells += [""] * (int(count) - 1 - len(cells))
