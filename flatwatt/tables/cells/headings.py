"""What a heading says about its column."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum

from flatwatt.tables.cells import vocabulary
from flatwatt.units import Quantity, Unit, split_unit

PRICE_FIELDS = ("buy_price", "sell_price")
ENERGY_FIELDS = ("soc_min", "soc_max")
POWER_FIELDS = ("target", "drain", "power_min", "power_max", "import_limit", "export_limit")
FIELDS = ("load", "pv", *PRICE_FIELDS, *ENERGY_FIELDS, *POWER_FIELDS)
_FIELDS = {name.replace("_", ""): name for name in FIELDS}
_LONGEST_HEADING = 120
_STROKES = str.maketrans("łøđ", "lod")  # Unicode does not count these as accents.
_PHASE_LETTER = re.compile(r"[(\[]([ABC])[)\]]")
# Meters call the two directions of active energy A+ and A-.
_DIRECTION = re.compile(r"(?<![\w+-])(?:[AP]([-+])|([-+])[AP])(?![\w+-])")


class Role(Enum):
    """What a column measures. A flow of energy is written as the paths that it adds up."""

    LOAD = "grid>home pv>home battery>home"
    PV = "pv>home pv>battery pv>grid"
    IMPORT = "grid>home grid>battery"
    EXPORT = "pv>grid battery>grid"
    NET = "grid>home grid>battery -pv>grid -battery>grid"
    CHARGE = "grid>battery pv>battery"
    DISCHARGE = "battery>home battery>grid"
    BATTERY = "battery>home battery>grid -grid>battery -pv>battery"
    GRID_TO_HOME = "grid>home"
    PV_TO_GRID = "pv>grid"
    PV_TO_HOME = "pv>home"
    GRID_TO_BATTERY = "grid>battery"
    BATTERY_TO_GRID = "battery>grid"
    PV_TO_BATTERY = "pv>battery"
    BATTERY_TO_HOME = "battery>home"
    NET_LOAD = "grid>home battery>home -pv>battery -pv>grid"
    """The load less the PV: what the grid would see without the battery."""
    PRICE = "price"
    OTHER = "other"
    UNKNOWN = "unknown"

    @property
    def is_flow(self) -> bool:
        return ">" in self.value

    @property
    def is_one_way(self) -> bool:
        return "-" not in self.value


PATHS = [role for role in Role if "_TO_" in role.name]
BATTERY_PATHS = [path for path in PATHS if "battery" in path.value]
BATTERY_ROLES = frozenset({Role.CHARGE, Role.DISCHARGE, Role.BATTERY, *BATTERY_PATHS})
METER = (Role.IMPORT, Role.NET, Role.GRID_TO_HOME)
INFLOWS = (Role.LOAD, *METER)
OUTFLOWS = {Role.EXPORT: "export", Role.PV: "pv"}

# The first that matches decides, so "grid consumption" is import.
_ROLES = (
    (Role.PV_TO_HOME, vocabulary.SELF_USE),
    (Role.EXPORT, vocabulary.EXPORT),
    (Role.IMPORT, vocabulary.IMPORT),
    (Role.NET, vocabulary.NET),
    (Role.PV, vocabulary.PV),
    (Role.LOAD, vocabulary.LOAD),
)
_PLACES = {
    "battery": vocabulary.BATTERY,
    "grid": vocabulary.GRID,
    "pv": vocabulary.PV,
    "home": vocabulary.HOME,
}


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

    @property
    def phase(self) -> int:
        """1, 2 or 3, or 0 if it names none."""
        mark = vocabulary.PHASE.search(self.words)
        return "123abcrst".index(mark[0][-1]) % 3 + 1 if mark else 0

    @property
    def is_flow(self) -> bool:
        return self.is_electric or self.says(vocabulary.ENERGY, vocabulary.POWER)


def plain_words(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_HEADING])[: 2 * _LONGEST_HEADING]
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", unaccented.casefold().translate(_STROKES)))


def read_heading(text: str) -> Heading:
    # A meter's long address comes first, and what it measures last.
    short = text if len(text) <= _LONGEST_HEADING else f"{text[:50]} {text[-65:]}"
    normal = unicodedata.normalize("NFKC", short)[:_LONGEST_HEADING]
    # In camel case a unit follows without a break: "loadKW", "energyWh".
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])(?<![a-z]k)|(?<=[a-z]{2})(?=kW)", " ", normal)
    spaced = _DIRECTION.sub(lambda sign: "import" if "+" in sign[0] else "export", spaced)
    name, unit = split_unit(" ".join(_with_phase(spaced).split()))
    words = plain_words(name).removesuffix(" in") if unit else plain_words(name)
    if unit and plain_words(name).endswith(("feed in", "grid in", "battery in")):
        words += " in"
    field = _FIELDS.get(words.replace(" ", ""))
    return Heading(text, words, unit, _role(words, unit, field), field)


def _with_phase(text: str) -> str:
    """In "Active energy Wh (A)" the A is a phase, and in "Current (A)" a unit."""
    text = re.sub(r"(?i)(?<=ase[ _])c(?=[ _])", "3", text)  # "c kWh" would be a price.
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
    if vocabulary.PRICE.search(words) or (vocabulary.RATE.search(words) and not unit):
        return Role.PRICE
    if any(v.search(words) for v in (vocabulary.OTHER, vocabulary.MEDIUM, vocabulary.IDENTIFIER)):
        return Role.OTHER
    role = _path(words) or next((r for r, known in _ROLES if known.search(words)), Role.UNKNOWN)
    if role is Role.PV and vocabulary.LOAD.search(words):
        is_usage = vocabulary.USAGE.search(words)  # "Production usage" is all of the production.
        return role if is_usage else Role.PV_TO_HOME
    if role is Role.UNKNOWN and unit is None:
        is_flow = vocabulary.ENERGY.search(words) or vocabulary.POWER.search(words)
        last = words.rpartition(" ")[2]
        is_code = vocabulary.CODE.fullmatch(last) and not vocabulary.TARIFF.search(words)
        if not is_flow and (is_code or vocabulary.TIME.search(words)):
            return Role.OTHER
    return role


def _path(words: str) -> Role | None:
    """The role in "PV to grid" or "Verbrauch aus Batterie", and that of any battery's column."""
    found = sorted((m.start(), p) for p, known in _PLACES.items() if (m := known.search(words)))
    origin = target = None
    for start, place in found:
        before = " ".join(words[:start].split()[-2:])
        if vocabulary.FROM.search(before) and not vocabulary.TO.search(before):
            origin = origin or place
        elif vocabulary.TO.search(before):
            target = target or place
    others = [place for _, place in found if place not in (origin, target)]
    if others and bool(origin) != bool(target):
        origin, target = origin or others[0], target or others[0]
    if path := next((p for p in PATHS if p.value == f"{origin}>{target}"), None):
        return path
    if vocabulary.DISCHARGE.search(words):  # "Charge/discharge" has both ways in one column.
        return Role.BATTERY if vocabulary.CHARGE.search(words) else Role.DISCHARGE
    if not vocabulary.BATTERY.search(words):
        # "Naar het net" is export, but "Prelievo in rete" has named its way already.
        is_inflow = vocabulary.IMPORT.search(words) or vocabulary.LOAD.search(words)
        return Role.EXPORT if target == "grid" and not is_inflow else None
    if vocabulary.VEHICLE.search(words):
        return Role.OTHER
    if vocabulary.CHARGE.search(words) or target == "battery":
        return Role.CHARGE
    if origin == "battery" or vocabulary.OUTWARDS.search(words):
        return Role.DISCHARGE
    return Role.CHARGE if vocabulary.INWARDS.search(words) else Role.BATTERY
