"""What a heading says about its column."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, auto

from flatwatt.tables.cells import vocabulary
from flatwatt.units import Quantity, Unit, split_unit

PRICE_FIELDS = ("buy_price", "sell_price")
ENERGY_FIELDS = ("soc_min", "soc_max")
POWER_FIELDS = ("target", "drain", "power_min", "power_max", "import_limit", "export_limit")
_FIELDS = {
    name.replace("_", ""): name
    for name in ("load", "pv", *PRICE_FIELDS, *ENERGY_FIELDS, *POWER_FIELDS)
}
_LONGEST_HEADING = 120
_PHASE_LETTER = re.compile(r"[(\[]([ABC])[)\]]")
# Meters call the two directions of active energy A+ and A-.
_DIRECTION = re.compile(r"(?<![\w+-])(?:[AP]([-+])|([-+])[AP])(?![\w+-])")


class Role(Enum):
    LOAD = auto()
    IMPORT = auto()
    NET = auto()
    EXPORT = auto()
    PV = auto()
    PRICE = auto()
    OTHER = auto()
    UNKNOWN = auto()


# The first that matches decides, so "export price" is a price and "grid consumption" is import.
_ROLES = (
    (Role.PRICE, vocabulary.PRICE),
    (Role.OTHER, vocabulary.OTHER),
    (Role.EXPORT, vocabulary.EXPORT),
    (Role.IMPORT, vocabulary.IMPORT),
    (Role.NET, vocabulary.NET),
    (Role.PV, vocabulary.PV),
    (Role.LOAD, vocabulary.LOAD),
)


@dataclass(frozen=True)
class Heading:
    """`words` is the text without its unit, case or accents. `field` is a request's series."""

    text: str
    words: str
    unit: Unit | None
    role: Role
    field: str | None

    def says(self, *vocabularies: re.Pattern[str]) -> bool:
        return any(words.search(self.words) for words in vocabularies)

    @property
    def is_electric(self) -> bool:
        return self.unit is not None and self.unit.is_electric


def plain_words(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_HEADING])[: 2 * _LONGEST_HEADING]
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unaccented.casefold()))


def read_heading(text: str) -> Heading:
    # A meter's long address comes first, and what it measures last.
    short = text if len(text) <= _LONGEST_HEADING else f"{text[:50]} {text[-65:]}"
    normal = unicodedata.normalize("NFKC", short)[:_LONGEST_HEADING]
    # In camel case a unit follows without a break: "loadKW", "energyWh".
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])(?<![a-z]k)|(?<=[a-z]{2})(?=kW)", " ", normal)
    spaced = _DIRECTION.sub(lambda sign: "import" if "+" in sign[0] else "export", spaced)
    name, unit = split_unit(" ".join(_with_phase(spaced).split()))
    words = plain_words(name).removesuffix(" in") if unit else plain_words(name)
    if unit and words.endswith("feed"):
        words += " in"
    field = _FIELDS.get(words.replace(" ", ""))
    return Heading(text, words, unit, _role(words, unit, field), field)


def _with_phase(text: str) -> str:
    """In "Active energy Wh (A)" the A is a phase, and in "Current (A)" a unit."""
    if not _PHASE_LETTER.search(text):
        return text
    rest, unit = split_unit(_PHASE_LETTER.sub("", text))
    flows = (vocabulary.ENERGY, vocabulary.POWER)
    is_phase = unit.is_electric if unit else any(v.search(plain_words(rest)) for v in flows)
    return _PHASE_LETTER.sub(r" phase \1 ", text) if is_phase else text


def _role(words: str, unit: Unit | None, field: str | None) -> Role:
    if field in PRICE_FIELDS or (unit and unit.quantity is Quantity.PRICE):
        return Role.PRICE
    if field not in (None, "load", "pv"):
        return Role.OTHER
    if unit and not unit.is_electric and not vocabulary.PRICE.search(words):
        return Role.OTHER
    role = next((role for role, known in _ROLES if known.search(words)), Role.UNKNOWN)
    if role is Role.PV and vocabulary.LOAD.search(words):
        return Role.OTHER  # "Solar consumed" is neither all the PV nor all the load.
    if role is Role.UNKNOWN and unit is None:
        is_flow = vocabulary.ENERGY.search(words) or vocabulary.POWER.search(words)
        last = words.rpartition(" ")[2]
        is_code = vocabulary.CODE.fullmatch(last) and not vocabulary.TARIFF.search(words)
        if not is_flow and (is_code or vocabulary.TIME.search(words)):
            return Role.OTHER
    return role
