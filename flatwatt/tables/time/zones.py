"""The user's time zone, and when clocks change where it is not known."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo

from flatwatt.tables.cells.headings import plain_words
from flatwatt.tables.cells.timestamps import DAY, EPOCH, parse_stamp
from flatwatt.tables.context import Context
from flatwatt.tables.formats.rows import Kind
from flatwatt.tables.layout.sheet import Column
from flatwatt.time.zones import load_zone, zone_named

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
MILLISECOND = timedelta(milliseconds=1)


def find_zone(context: Context) -> tzinfo | None:
    name = context.options.timezone
    if name is None:
        return None
    if known := zone_named(name):
        return known
    stamp = parse_stamp(f"00:00{name}") if name[0] in "+-UuGgZz" else None
    if stamp is None or stamp.offset is None or abs(stamp.offset) >= DAY:
        raise context.bad_option("timezone", name, "Europe/Vienna", "UTC")
    return timezone(stamp.offset * MILLISECOND) if stamp.offset else UTC


def possible_zones(chosen: tzinfo | None) -> list[tzinfo]:
    return [chosen] if chosen else list(map(load_zone, _CHANGE_RULES))


def changes_on(midnight: int, zone: tzinfo) -> int:
    """By how much the clock goes forward during the day."""
    return offset_at(midnight + DAY, zone) - offset_at(midnight, zone)


def is_skipped(wall: int, zone: tzinfo) -> bool:
    return offset_at(wall, zone) < offset_at(wall, zone, fold=1)


def offset_at(wall: int, zone: tzinfo, fold: int = 0) -> int:
    return offset_of((EPOCH + wall * MILLISECOND).replace(tzinfo=zone, fold=fold))


def offset_of(moment: datetime) -> int:
    return (moment.utcoffset() or timedelta()) // MILLISECOND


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
