"""Periods that would not do what was meant: in the wrong place, or in the wrong unit."""

from typing import Any

import numpy as np

from flatwatt.series import units
from flatwatt.series.options import Options
from flatwatt.series.patterns import is_pattern
from flatwatt.series.period_fields import PERIOD_FIELDS
from flatwatt.series.periods import Period
from flatwatt.series.values import Wanted
from flatwatt.series.wrappers import DEEPEST, find_lists
from solver.arrays import Series
from solver.errors import invalid
from solver.warnings import InputWarning

_OTHER_UNIT = 50  # A factor that is no tax or loss.
# Few prices per kWh, and few of a home's kW and kWh, are larger. In cents, W and Wh most are.
_LARGE_PRICE, _LARGE_POWER = 1, 50


def refuse_misplaced(field: str, node: object, key: str | None, depth: int = 0) -> None:
    """Within a series, `periods` would be passed over like any other key of a feed."""
    if not isinstance(node, dict) or depth > DEEPEST:
        return
    has_more = len(node) > 1 or depth > 0  # Alone, they are refused as a missing series.
    if has_more and _look_like_ours(node.get("periods")) and not _are_its_own(field, node, key):
        form = '{"series": ..., "periods": [...]}'
        complaint = 'has "periods" within its series, where they would not apply'
        raise invalid(field, f'{complaint}; write {form}, with only the values under "series"')
    for child in node.values():
        if isinstance(child, dict):
            refuse_misplaced(field, child, key, depth + 1)


def _look_like_ours(given: object) -> bool:
    return any(
        isinstance(each, dict)
        and each.keys() <= PERIOD_FIELDS.keys()
        and {"value", "add"} & {*each}
        for each in (given if isinstance(given, list | tuple) else [given])
    )


def _are_its_own(field: str, node: dict[Any, Any], key: str | None) -> bool:
    """Records with timestamps, unless they stand beside a series of another form."""
    if is_pattern(node) or not (own := find_lists(field, node["periods"])):
        return False
    others = find_lists(field, {name: node[name] for name in node if name != "periods"})
    return key is not None or all(
        found.shape == own[0].shape == "records" and {*found.content[0]} == {*own[0].content[0]}
        for found in others
    )


def warnings_on_amounts(
    wanted: Wanted, options: Options, unit: str | None, values: Series, periods: tuple[Period, ...]
) -> list[InputWarning]:
    """An amount that suits the series before its conversion, and not the converted `values`."""
    scaling = units.conversion(wanted, unit)
    factor = abs(scaling.factor * options.multiply)
    if not (periods and factor) or 1 / _OTHER_UNIT < factor < _OTHER_UNIT:
        return []
    is_price = wanted.field.quantity == "price"
    large = _LARGE_PRICE if is_price else _LARGE_POWER
    peak = float(np.max(np.abs(np.nan_to_num(values)), initial=0.0))
    for position, (period, written) in enumerate(zip(periods, options.periods, strict=True)):
        key, amount = "add" if period.is_added else "value", float(np.nanmax(period.values))
        if factor < 1:
            is_odd = abs(amount) >= max(large, 5 * peak)
        else:
            is_odd = 0 < abs(amount) < min(large, peak / _OTHER_UNIT or large)
        if is_odd and "%" not in str(written[key]):
            final = (
                "per kWh" if is_price else wanted.unit + "h" * (wanted.field.quantity == "energy")
            )
            message = (
                f"{wanted.name}.periods[{position}].{key} is {amount:g} {final}, beside a series "
                f"of up to {peak:.4g} {final}. unit and multiply convert the series, but no period."
            )
            if scaling.factor != 1 and not scaling.is_per_record:
                message += f" For {amount:g} {unit}, write {scaling.apply(amount):g}."
            code = "price_in_cents" if is_price else "mixed_units"
            return [InputWarning(code, message)]
    return []
