"""Prices that end before a controller's horizon does: their last day is repeated."""

import math

import numpy as np

from flatwatt.series.delivered import Delivered
from flatwatt.series.on_intervals import place_price
from flatwatt.series.sampling import pieces
from flatwatt.series.timed import TimedSeries
from flatwatt.time.horizon import Horizon
from flatwatt.time.stamps import DAY, Instants, write_stamps
from solver import checks
from solver.arrays import Array
from solver.warnings import InputWarning

OLDEST_REPEATED = 7 * DAY
ONE_OFF = 5  # Times the median buy_price.


def ends_early(series: TimedSeries, horizon: Horizon) -> bool:
    since, until = int(series.edges[0]), int(series.edges[-1])
    is_recent = since < until and since <= horizon.edges[0] < until + OLDEST_REPEATED
    may_repeat = series.extend == "repeat" or (series.extend == "error" and is_recent)
    return bool(may_repeat and until < horizon.edges[-1])


def place_repeated(
    field: str,
    series: TimedSeries,
    buy_price: object,
    horizon: Horizon,
    warnings: list[InputWarning],
) -> Array:
    """A one-off is not repeated. The periods are not either: they apply on their own days."""
    usual = 0.0 if buy_price is None else _median("buy_price", buy_price, horizon)
    # Above a median of 0 or less, every ordinary price would be a one-off.
    ceiling = ONE_OFF * usual if usual > 0 else math.inf
    median = _median(field, series._replace(periods=()), horizon)
    one_offs: list[float] = []

    def mend(starts: Instants, values: Array) -> None:
        is_repeated = starts >= series.edges[-1]
        is_one_off = is_repeated & (values > max(ceiling, median))
        one_offs.extend(values[is_one_off])
        values[is_one_off] = median
        calm = np.where(series.values > ceiling, median, series.values)
        values[is_repeated & np.isnan(values)] = np.nanmean(calm)

    means = place_price(field, series._replace(extend="repeat"), horizon, warnings, mend)
    if series.extend == "error" or one_offs:
        (until,) = write_stamps(series.edges[-1:], horizon.offset)
        message = f"{field} ends at {until}. After that, its last day is repeated"
        if series.edges[-1] - series.edges[0] < DAY:
            message += ", with its mean at the times of day that it lacks"
        if one_offs:
            message += (
                f". Its price of up to {max(one_offs):.4g} is over {ONE_OFF} times the median "
                f"buy_price, so it counts as a one-off, and {median:.4g} is repeated in its place"
            )
        warnings.append(InputWarning("prices_repeated", f"{message}."))
    return means


def _median(field: str, price: object, horizon: Horizon) -> float:
    """By time, over the last week of a price that ends early, and else over the horizon."""
    if not isinstance(price, Delivered):
        return float(np.median(checks.series(field, price, checks.ANY, horizon.size)))
    edges = horizon.edges
    if isinstance(price, TimedSeries) and price.edges[0] < price.edges[-1] < edges[-1]:
        edges = np.array([max(price.edges[0], price.edges[-1] - OLDEST_REPEATED), price.edges[-1]])
    cuts, values = pieces(field, price, edges, horizon.clock)
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    if not len(order):
        return math.nan
    passed = np.cumsum(np.diff(cuts)[order])
    middle = [np.searchsorted(passed, passed[-1] / 2, side) for side in ("left", "right")]
    return float(values[order[middle]].mean())
