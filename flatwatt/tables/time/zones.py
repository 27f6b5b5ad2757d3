"""The user's time zone, and when clocks change where it is not known."""

from datetime import tzinfo

from flatwatt.tables.cells.headings import plain_words
from flatwatt.tables.context import Context
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column
from flatwatt.time.clock import WallClock, clock_around
from flatwatt.time.stamps import Instants
from flatwatt.time.zones import load_zone, parse_zone, zone_named

# One zone for each rule of when clocks change. They show whether a skipped or repeated hour is
# plausible; they never supply an offset.
_CHANGE_RULES = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland", "America/Santiago", "Asia/Jerusalem"),
)
_NAMED_ZONES = {
    "wet west": "Europe/Lisbon",
    "cet cest": "Europe/Berlin",
    "mez mesz": "Europe/Berlin",
    "eet eest": "Europe/Helsinki",
}


def find_zone(context: Context) -> tzinfo | None:
    if (name := context.options.timezone) is None:
        return None
    if (zone := parse_zone(name)) is None:
        raise context.bad_option("timezone", name, "Europe/Vienna", "UTC")
    return zone


def possible_clocks(chosen: tzinfo | None, walls: Instants) -> list[WallClock]:
    zones = [chosen] if chosen else map(load_zone, _CHANGE_RULES)
    return [clock_around(zone, walls) for zone in zones]


def stated_zone(columns: list[Column]) -> str | None:
    """The zone in the heading of the timestamps, as in "MTU (CET/CEST)", or in a column of them."""
    texts = [c.heading.text for c in columns if c.kind is Kind.STAMP]
    texts += [c.sample[0] for c in columns if c.kind is Kind.TEXT and len(set(c)) == 1]
    for text in texts:
        for words, zone in _NAMED_ZONES.items():
            if words in plain_words(text):
                return zone
        if (text == "UTC" or "/" in text) and zone_named(text):
            return text
    return None
