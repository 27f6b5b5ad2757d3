"""The calendar of days that are counted from 1 January 1970."""

import numpy as np

from flatwatt.time.stamps import Instants


def moves_to_same_date(days: Instants, last: int) -> Instants:
    """Rows of days to add: none, and then those to the years around `last`, the likeliest first."""
    months = days.astype("M8[D]").astype("M8[M]")
    ahead = np.datetime64(last, "D").astype("M8[Y]") - months.astype("M8[Y]")
    years = np.array([0 * ahead, *(ahead - back for back in (0, 1, 2, -1))])
    return np.asarray((months + years).astype("M8[D]") - months, np.int64)
