"""Where a document's intervals lie in time. A table's may be known by a local clock alone."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from flatwatt.requests.horizon import Horizon
from flatwatt.tables import ParsedTable
from flatwatt.time.stamps import HOUR, MICROSECOND, Instants
from flatwatt.time.zones import zone_named

_EPOCH = datetime(1970, 1, 1)


class Rows(NamedTuple):
    horizon: Horizon
    has_offset: bool = True
    """If not, only the horizon's lengths and the sums of its edges and offsets mean anything."""

    @property
    def size(self) -> int:
        return len(self.horizon.edges) - 1

    @property
    def offsets(self) -> Instants:
        return np.broadcast_to(self.horizon.offsets, self.size)

    @property
    def clock(self) -> Instants:
        """What the clock showed at the start of each interval."""
        return self.horizon.edges[:-1] + self.offsets

    @property
    def is_in_utc(self) -> bool:
        return self.has_offset and not self.offsets.any()

    def span(self) -> str:
        ends = self.horizon.edges[[0, -1]] + self.offsets[[0, -1]]
        since, until = (f"{_EPOCH + int(end) * MICROSECOND:%Y-%m-%d %H:%M}" for end in ends)
        return f"{since} to {until}"

    def cut(self, part: slice) -> "Rows":
        edges = self.horizon.edges[part.start : part.stop + 1]
        return self._replace(horizon=self.horizon._replace(edges=edges, offsets=self.offsets[part]))


def rows_of(table: ParsedTable, timezone: str | None) -> Rows:
    times = table.times
    assert times
    shown = ((time.replace(tzinfo=None) - _EPOCH) // MICROSECOND for time in times)
    clock = np.fromiter(shown, np.int64, len(times))
    first = clock[0] - (times[0].utcoffset() or timedelta()) // MICROSECOND
    lengths = np.rint(np.broadcast_to(table.dt, len(times)) * HOUR).astype(np.int64)
    edges = first + np.insert(np.cumsum(lengths), 0, 0)
    zone = zone_named(timezone.strip()) if timezone else None
    step = table.dt if isinstance(table.dt, float) else None
    return Rows(Horizon(edges, clock - edges[:-1], zone, step), times[0].tzinfo is not None)
