"""Any form of a series, read and converted to the unit of its request."""

from typing import TypeAlias

import numpy as np

from flatwatt.series import units
from flatwatt.series.choosing import choose_entries
from flatwatt.series.entries import Entries
from flatwatt.series.options import Options, read_options
from flatwatt.series.patterns import is_pattern, read_pattern
from flatwatt.series.period_fields import read_periods
from flatwatt.series.period_slips import refuse_misplaced, warnings_on_amounts
from flatwatt.series.periods import Period, PeriodSeries
from flatwatt.series.timed import TimedSeries, to_timed
from flatwatt.series.values import Wanted, named_by, read_values
from flatwatt.series.wrappers import NESTED, is_hollow
from flatwatt.time.stamps import DAY, HOUR, write_stamps
from solver import checks
from solver.arrays import Series
from solver.errors import InvalidInput, invalid, quoted

Delivered: TypeAlias = TimedSeries | PeriodSeries
_FOR_TIMESTAMPS = ("key", "where", "gaps", "stamps", "timezone")


def is_delivered(value: object) -> bool:
    """Whether this is more than a number or a list of numbers."""
    if isinstance(value, dict | Entries):
        return True
    return isinstance(value, list | tuple) and len(value) > 0 and isinstance(value[0], NESTED)


def without_options(value: object) -> object:
    return value.get("series", value) if isinstance(value, dict) else value


def read_delivered(wanted: Wanted, given: object, dt: object = None) -> Delivered | Series:
    """A number or a plain list stays one, unless it has periods. `dt` is for a list of energies."""
    options = read_options(wanted.name, given)
    if wanted.allows_gaps and is_hollow(options.series):  # Nothing has been recorded yet.
        return np.empty(0)
    refuse_misplaced(wanted.name, options.series, options.key)
    periods = read_periods(wanted, options.periods)
    if not is_delivered(options.series):
        plain = _read_plain(wanted, options, dt)
        wanted.warnings.extend(warnings_on_amounts(wanted, options, options.unit, plain, periods))
        return PeriodSeries(plain, periods) if periods else plain
    series: TimedSeries | Period
    if is_pattern(options.series):
        options.refuse(wanted.name, "is a daily pattern", *_FOR_TIMESTAMPS)
        series, unit = read_pattern(wanted, options.series, options.instants), options.unit
        lengths = np.diff(series.times, append=series.times[0] + DAY)
    else:
        entries = _entries(wanted, options)
        series = to_timed(wanted.name, entries, options, wanted.allows_gaps)
        series, unit = series._replace(extend=options.extend), options.unit or entries.unit
        lengths = np.diff(series.edges)
    hours = None if series.are_samples else lengths / HOUR
    values = np.asarray(_converted(wanted, options, unit, series.values, hours))
    if options.gaps == "hold":
        values = values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))]
    series = series._replace(values=values)
    wanted.warnings.extend(warnings_on_amounts(wanted, options, unit, values, periods))
    if not wanted.allows_gaps:
        _require_range(wanted, series)
    if isinstance(series, Period):
        return PeriodSeries(0.0, (series, *periods))
    return series._replace(periods=periods)


def _entries(wanted: Wanted, options: Options) -> Entries:
    given = options.series
    wanted = wanted._replace(allows_gaps=wanted.allows_gaps or options.gaps == "hold")
    entries = given if isinstance(given, Entries) else choose_entries(wanted, options)
    if options.stamps == "end" and entries.ends is None:
        return entries._replace(starts=None, ends=entries.starts)
    if options.stamps == "start" and entries.starts is None:
        return entries._replace(starts=entries.ends, ends=None)
    return entries


def _read_plain(wanted: Wanted, options: Options, dt: object) -> Series:
    name, given = wanted.name, options.series
    options.refuse(name, "has no timestamps", "instants", *_FOR_TIMESTAMPS)
    values: Series
    if checks.is_list(given):
        options.refuse(name, "has no timestamps", "extend")
        values = read_values(wanted, given.tolist() if hasattr(given, "tolist") else given)
    else:
        given = wanted.read_text(name, given, None) if type(given) is str else given
        values = checks.number(name, given, checks.ANY)
    hours = None
    if dt is not None and units.conversion(wanted, options.unit).is_per_record:
        count = None if isinstance(values, float) else len(values)
        hours = checks.series("dt", dt, checks.POSITIVE, count)
    return _converted(wanted, options, options.unit, values, hours)


def _converted(
    wanted: Wanted, options: Options, unit: str | None, values: Series, hours: Series | None
) -> Series:
    scaling = units.conversion(wanted, unit)
    values = scaling.apply(values)
    if scaling.is_per_record:
        if hours is None:
            complaint = f"is in {unit}, but has no lengths of time that would make it a power"
            raise invalid(wanted.name, f"{complaint}; give it in W or kW")
        values = values / hours
    return values * options.multiply + options.add


def _require_range(wanted: Wanted, series: TimedSeries | Period) -> None:
    allowed = wanted.field.allowed
    known = np.where(np.isnan(series.values), allowed.highest, series.values)
    try:
        checks.vector(wanted.name, known, allowed)
    except InvalidInput as error:
        index = error.errors[0].index or 0
        if isinstance(series, Period):
            label = write_stamps(series.times[index : index + 1], 0)[0][11:16]
        else:
            (label,) = write_stamps(series.edges[index : index + 1], series.offsets[index])
        raise named_by(error, quoted(label)) from None
