"""Series per quarter of an hour, keyed by Unix time, on which no clock change has any effect."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import NamedTuple, TypeAlias

QUARTER, HOUR, DAY = 900, 3600, 86400
Quarters: TypeAlias = dict[int, float]


class TimedValue(NamedTuple):
    start: float
    end: float
    value: float


def quarter_of(time: float) -> int:
    return int(time // QUARTER) * QUARTER


def quarters_between(start: float, end: float) -> range:
    return range(quarter_of(start), -quarter_of(-end), QUARTER)


def averaged(periods: Iterable[TimedValue]) -> Quarters:
    """The mean of each quarter, over the part of it that the periods cover."""
    areas: Quarters = defaultdict(float)
    covered: Quarters = defaultdict(float)
    for start, end, value in periods:
        for quarter in quarters_between(start, end):
            if (seconds := min(end, quarter + QUARTER) - max(start, quarter)) > 0:
                areas[quarter] += seconds * value
                covered[quarter] += seconds
    return {quarter: area / covered[quarter] for quarter, area in areas.items()}


def added(parts: Sequence[Quarters]) -> Quarters:
    """The sum, where every part is known."""
    known = set(parts[0]).intersection(*parts[1:])
    return {quarter: sum(part[quarter] for part in parts) for quarter in known}


def stamped(series: Quarters) -> dict[str, float | None]:
    """As the service reads it, with null in a gap."""
    return {
        datetime.fromtimestamp(quarter, UTC).isoformat(): (
            round(series[quarter], 6) if quarter in series else None
        )
        for quarter in range(min(series), max(series) + 1, QUARTER)
    }
