"""Units of power, energy and price, as headings and cells spell them."""

import re
import unicodedata
from dataclasses import dataclass, field
from enum import Enum, auto


class Quantity(Enum):
    POWER = auto()
    ENERGY = auto()
    PRICE = auto()
    MONEY = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Unit:
    """`scale` turns a value into W, Wh, or whole currency per kWh."""

    name: str = field(compare=False)
    quantity: Quantity
    scale: float = 1.0

    @property
    def is_electric(self) -> bool:
        return self.quantity in (Quantity.POWER, Quantity.ENERGY)


_PREFIXES = {"": 1.0, "k": 1e3, "kilo": 1e3, "m": 1e6, "mega": 1e6}
_WATTS = r"(?P<prefix>kilo|mega|k|m|)(?:(?<=k)[ _])?(?:watts?|w)(?P<hours>[ ·*_-]?(?:hours?|hr?))?"
_CENTS = r"(?:euro? ?|€ ?)?(?:cents?|ct|c)|¢|pence|p|rp|rappen|öre|øre|ore|snt|senti|gr|groszy|bani"
_CURRENCY = r"euros?|eur|usd|gbp|chf|sek|nok|dkk|pln|czk|aud|cad|nzd|kr|[€$£]"
_MONEY = rf"(?:(?P<cents>{_CENTS})|{_CURRENCY})"
_SLASH = r"(?: ?/ ?|[ _]per[ _])"

_ELECTRIC = re.compile(rf"{_WATTS}(?P<hourly>{_SLASH}h(?:our)?)?", re.IGNORECASE)
# "MWhe" is an electric MWh, as against one of heat.
_PRICE = re.compile(rf"(?:{_MONEY}(?:{_SLASH}|[ _])|/ ?|per[ _]){_WATTS}(?:el?)?", re.IGNORECASE)
_AMOUNT = re.compile(_MONEY, re.IGNORECASE)
_FOREIGN = re.compile(
    r"%|percent|pct|°[cf]?|[km]?varh?|[km]?vah?|v|m?a|hz|m3|therms?|ccf|[mg]j|kg|k?wh?/m2|k?wp",
    re.IGNORECASE,
)
_TOKEN = re.compile(r"[^\W_]+|[%€$£¢°/]")
_LONGEST_UNIT = 5  # In tokens: "euro cents per kilowatt hour".


def parse_unit(text: str) -> Unit | None:
    """The unit that is the whole of `text`, apart from brackets."""
    name = unicodedata.normalize("NFKC", text[:40]).strip("()[] ")
    if _FOREIGN.fullmatch(name) or name in ("mW", "mWh"):
        return Unit(name, Quantity.OTHER)
    if match := _ELECTRIC.fullmatch(name):
        is_energy = match["hours"] and not match["hourly"]
        quantity = Quantity.ENERGY if is_energy else Quantity.POWER
        prefix = match["prefix"].casefold()
        symbol = {1.0: "W", 1e3: "kW", 1e6: "MW"}[scale := _PREFIXES.get(prefix, 1e3)]
        return Unit(symbol + ("h" if is_energy else ""), quantity, scale)
    if (match := _PRICE.fullmatch(name)) and match["hours"]:
        scale = 1e3 / _PREFIXES.get(match["prefix"].casefold(), 1e3)
        return Unit(name, Quantity.PRICE, scale / 100 if match["cents"] else scale)
    if match := _AMOUNT.fullmatch(name):
        return Unit(name, Quantity.MONEY, 0.01 if match["cents"] else 1.0)
    return None


def split_unit(heading: str) -> tuple[str, Unit | None]:
    """Take the unit out of a heading: the longest one, and of those the last."""
    tokens = list(_TOKEN.finditer(heading))
    found: list[tuple[str, Unit]] = []
    for length in range(_LONGEST_UNIT, 0, -1):
        for first, last in reversed(list(zip(tokens, tokens[length - 1 :], strict=False))):
            before, after = heading[: first.start()], heading[last.end() :]
            text = heading[first.start() : last.end()]
            # A lone letter is mostly something else: "house A", "P".
            is_letter = len(text) == 1 and text.isalpha() and text not in "Ww"
            if (not is_letter or before.endswith(("(", "["))) and (unit := parse_unit(text)):
                found.append((f"{before} {after}", unit))
    # A column may be for "kWh/kvarh", with a label beside it that says which.
    if len(found) > 1 and "var" in found[0][1].name.lower() and found[1][1].is_electric:
        return found[1]
    return found[0] if found else (heading, None)
