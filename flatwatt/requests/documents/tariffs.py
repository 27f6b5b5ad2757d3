"""Tariffs as people have them: wholesale prices from a file, with a fee and tax on top."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from flatwatt.errors import Malformed
from flatwatt.limits import Limits
from flatwatt.requests.documents.document import Contents, File
from flatwatt.requests.documents.flags import PRICE_OPTIONS, TARIFF_FIELDS
from flatwatt.requests.documents.price_alignment import priced_spans
from flatwatt.tables import ParsedTable, Spell, TableOptions, read_prices
from flatwatt.time.averaging import averaged_between
from solver import checks
from solver.arrays import Series
from solver.errors import Fault, InvalidInput, invalid
from solver.fields import Reader
from solver.warnings import InputWarning

MARKET = "market"
_Notice = TypeVar("_Notice", Fault, InputWarning)
_READER = Reader({name: field for name, field in TARIFF_FIELDS.items() if field.kind != "series"})


def is_market(sell_price: object) -> bool:
    return isinstance(sell_price, str) and sell_price.strip().lower() == MARKET


def add_price_file(
    contents: Contents,
    file: File,
    tariff: dict[str, Any],
    options: Mapping[str, str],
    limits: Limits,
    spell: Spell,
) -> None:
    """Its prices go into the fields. All series are cut if only the shared time is wanted."""
    if (horizon := contents.horizon) is None:
        advice = spell("start", "2026-06-01T00:00+02:00")
        raise invalid("start", f"is required, to line the prices up with the load, as in {advice}")
    dates = _READER.read({"price_dates": tariff.get("price_dates")}).get("price_dates", "exact")
    table = _read_file(file, options, limits, spell)
    assert table.horizon
    contents.assumptions += [f"Price file: {sentence}" for sentence in table.assumptions]
    contents.warnings += [_about_prices(w, "Price file:") for w in table.warnings]
    part, *spans = priced_spans(contents, horizon, table.horizon, dates, spell)
    for fields in (contents.fields, tariff):
        for name, value in fields.items():
            if checks.is_list(value) and len(value) == horizon.size and name != "capacity":
                fields[name] = value[part]
    contents.horizon = horizon.cut(part.start, part.stop)
    means = {name: averaged_between(prices, *spans) for name, prices in table.series.items()}
    priced = "sell_price" if "buy_price" in contents.fields else "buy_price"
    contents.fields[priced] = means["buy_price"]
    if "sell_price" in means:
        contents.fields.setdefault("sell_price", means["sell_price"])


def add_fees(
    contents: Contents, tariff: Mapping[str, Any], buys_by_file: bool, spell: Spell
) -> None:
    """Import costs (buy_price + buy_fee) × (1 + buy_tax). Export earns sell_price - sell_fee."""
    fields, load = contents.fields, contents.fields.get("load")
    sell = fields.get("sell_price")
    sells_at_market = is_market(sell)
    fees = [name for name in tariff if name != "price_dates"]
    if not (fees or sells_at_market or buys_by_file):
        return
    if fields.get("buy_price") is None:
        raise invalid(fees[0] if fees else "sell_price", "needs buy_price, or a price file")
    if "sell_fee" in tariff and sell is None:
        raise invalid("sell_fee", f'needs a sell_price, such as "{MARKET}"')

    def price(name: str, given: object) -> Series:
        count = len(checks.vector("load", load, checks.ANY))
        return 0.0 if given is None else checks.series(name, given, checks.ANY, count)

    market, fee = price("buy_price", fields["buy_price"]), price("buy_fee", tariff.get("buy_fee"))
    tax = _READER.read({"buy_tax": tariff.get("buy_tax")}).get("buy_tax", 0.0)
    fields["buy_price"] = (market + fee) * (1 + tax)
    basis, taxed = "wholesale" if buys_by_file else "given", f"{100 * tax:g}%" if tax else "no"
    contents.assumptions.append(
        f"Import costs the {basis} price ({_mean(market)} per kWh), plus {_fee(fee)} and {taxed} "
        f"tax: {_mean(fields['buy_price'])}."
    )
    if sells_at_market or "sell_fee" in tariff:
        fee = price("sell_fee", tariff.get("sell_fee"))
        fields["sell_price"] = (market if sells_at_market else price("sell_price", sell)) - fee
        basis = basis if sells_at_market else "given"
        less = f", less {_fee(fee)}" if np.any(fee) else ""
        contents.assumptions.append(f"Export earns the {basis} price{less}.")
    if buys_by_file and "buy_fee" not in tariff and "buy_tax" not in tariff:
        advice = f"{spell('buy_fee', 'FEE')} and {spell('buy_tax', 'TAX')}"
        message = (
            "The price file is used with no fee and no tax. If its prices are wholesale ones, your "
            f"bill has more: give {advice}. A fee of 0 ends this warning."
        )
        contents.warnings.append(InputWarning("no_fees", message))


def _mean(prices: Series) -> str:
    return f"{np.mean(prices):.4g}{' on average' if np.ptp(prices) else ''}"


def _fee(fee: Series) -> str:
    return f"a fee of {_mean(fee)}" if np.any(fee) else "no fee"


def _read_file(file: File, options: Mapping[str, str], limits: Limits, spell: Spell) -> ParsedTable:
    """Its errors and advice are put in the names of the price file's own options."""
    own = {name: options[given] for name, given in PRICE_OPTIONS.items() if given in options}
    if file.looks_like_json():
        raise invalid("prices", "is JSON, but must be a table; JSON goes in a request as buy_price")
    try:
        return read_prices(
            bytes(file.data),
            TableOptions(**own),
            max_intervals=limits.max_intervals,
            spell=lambda name, value: spell(PRICE_OPTIONS.get(name, name), value),
            charset=file.charset,
            max_bytes=limits.max_body_bytes,
        )
    except Malformed as error:
        raise Malformed(f"in the price file, {error}") from None
    except InvalidInput as error:
        names = PRICE_OPTIONS | {name: name for name in PRICE_OPTIONS.values()}
        faults = (
            replace(
                _about_prices(fault, "in the price file,"), field=names.get(fault.field, "prices")
            )
            for fault in error.errors
        )
        raise InvalidInput(*faults) from None


def _about_prices(notice: _Notice, opening: str) -> _Notice:
    changes: dict[str, Any] = {"message": f"{opening} {notice.message}"}
    if choices := getattr(notice, "choices", None):  # Other files share them, so they are copied.
        changes["choices"] = [
            each | {"options": {PRICE_OPTIONS.get(n, n): v for n, v in each["options"].items()}}
            for each in choices
        ]
    return replace(notice, **changes)
