"""Units of power, energy and price, as feeds, headings and options spell them."""

import re
import unicodedata
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple, TypeVar

from solver.arrays import Array, Series

_Values = TypeVar("_Values", float, Array, Series)


class Quantity(StrEnum):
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


class Scaling(NamedTuple):
    """What leads from a unit to that of the request."""

    factor: float = 1.0
    is_per_record: bool = False
    """An energy that stands for a power, and is still to be divided by its hours."""

    def apply(self, values: _Values) -> _Values:
        # 80 / 1000 is the nearest float to 0.08, and 80 * 0.001 need not be.
        return values / round(1 / self.factor) if self.factor < 1 else values * self.factor


REQUEST_UNITS = {"W": Unit("W", Quantity.POWER), "kW": Unit("kW", Quantity.POWER, 1e3)}

_PREFIXES = {"": 1.0, "m": 1e6, "mega": 1e6}  # The others are kilo.
_WATTS = r"(?P<prefix>kilo|mega|k|m|)(?:(?<=k)[ _])?(?:watts?|w)(?P<hours>[ ·*_-]?h(?:ou)?r?s?)?"
_SLASH = r"(?: ?/ ?|[ _](?:per|pro|je|par|por)[ _])"
_CURRENCY = r"euros?|eur|usd|gbp|chf|sek|nok|dkk|pln|czk|aud|cad|nzd|kr|kč|zł|[a-z]{0,2}\$|[€£¥]"
_CENTS = (
    r"c[eé]nt(?:[ie]?(?:mes?|mos?|simi|avos?)|s)?|cts?|c|¢|pence|p|(?-i:GBp|GBX)|rp|rappen|"
    r"[öøo]re|snt|senti|gr|groszy?|bani|(?:hal|fill[eé]r|kuru[sş]|paise|(?-i:[A-Z]{2}c))(?= ?/)"
)
_MONEY = rf"(?:(?:{_CURRENCY}|us)[ -]?)?(?P<cents>{_CENTS})\.?(?: ?(?:d.|de )?(?:{_CURRENCY}))?"
_MONEY = rf"(?:{_MONEY}|(?:{_CURRENCY})\.?)"
# Without the slash these could mean anything, as in "NET kWh".
_ANY_CURRENCY = r"(?:(?-i:[A-Z]{3})|ft|lei|fr\.?) ?/ ?"

_ELECTRIC = re.compile(rf"(?i){_WATTS}(?P<hourly>{_SLASH}h(?:our)?)?")
# "MWhe" is an electric MWh, as against one of heat.
_PRICE = re.compile(rf"(?i)(?:{_MONEY}(?:{_SLASH}|[ _])|{_ANY_CURRENCY}|/ ?|per[ _]){_WATTS}e?l?")
_AMOUNT = re.compile(rf"(?i){_MONEY}")
_FOREIGN = re.compile(
    r"(?i)%|percent|pct|°[cf]?|[km]?varh?|[km]?vah?|v|m?a|hz|m3|therms?|ccf|[mg]j|kg|k?wh?/m2|k?wp"
)
_TOKEN = re.compile(r"[^\W_]+|[%€$£¥¢°/]")
_LONGEST_UNIT = 5  # In tokens: "euro cents per kilowatt hour".


def parse_unit(text: str) -> Unit | None:
    """The unit that is the whole of `text`, apart from brackets."""
    name = unicodedata.normalize("NFKC", text[:40]).strip("()[] ")
    if _FOREIGN.fullmatch(name) or name in ("mW", "mWh"):
        return Unit(name, Quantity.OTHER)
    if match := _ELECTRIC.fullmatch(name):
        scale = _PREFIXES.get(match["prefix"].casefold(), 1e3)
        symbol = {1.0: "W", 1e3: "kW", 1e6: "MW"}[scale]
        if match["hours"] and not match["hourly"]:
            return Unit(f"{symbol}h", Quantity.ENERGY, scale)
        return Unit(symbol, Quantity.POWER, scale)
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


def scaling(unit: Unit | None, wanted: str | None, request_unit: str = "kW") -> Scaling | None:
    """None if a value in `unit` cannot give the `wanted` quantity."""
    match wanted, unit:
        case "power", Unit(quantity=Quantity.POWER | Quantity.ENERGY as given, scale=scale):
            return Scaling(scale / REQUEST_UNITS[request_unit].scale, given is Quantity.ENERGY)
        case "energy", Unit(quantity=Quantity.ENERGY, scale=scale):
            return Scaling(scale / REQUEST_UNITS[request_unit].scale)
        case "price", Unit(quantity=Quantity.PRICE | Quantity.MONEY, scale=scale):
            return Scaling(scale)
        case "price", Unit(quantity=Quantity.ENERGY, scale=scale):  # "MWh", for a price per MWh.
            return Scaling(1e3 / scale)
    return None
