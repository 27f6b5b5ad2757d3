"""The words by which headings are understood, in the languages of the downloads seen."""

import re


def any_of(*alternatives: str) -> re.Pattern[str]:
    """Whole words, without case or accents. `*` stands for the rest of a word, `_` for a space."""
    pattern = "|".join(" ".join(alternatives).split())
    return re.compile(rf"\b(?:{pattern})\b".replace("*", r"\w*").replace("_", " "))


# What a column measures.
LOAD = any_of(
    "load consum* consomm* usage used use demand *verbrauch* *verbruik* last lastgang* ^home$",
    "^house$ *forbruk* *forbrug* *kulutus zuzycie spotreba fogyasztas poraba tarbimine",
)
IMPORT = any_of(
    "import* offtake afname *bezug* bezogen from_grid grid_consum* levering prelev* preliev*",
    "geimporteerd* grid_to",
    "soutir* purchased purchasing bought inflow pobor pobran* odber vetelezes 1_8_[0-4] 1_2?9_0",
)
EXPORT = any_of(
    "export* eksport* inject* injec* inyec* *einspeis* terug* feed_in feedin feed_out fed",
    "to_grid return* ret surplus rucklief* ruckspeis* eingespeist* abgabe sold *uberschuss*",
    "outflow immess* immission* vertid* exceden* oddan* oddanie betaplalas 2_8_[0-4] 2_2?9_0",
    "geexporteerd* ruckgelief* ruckgespeist*",
)
NET = any_of("net netto grid residual* saldo")
PV = any_of(
    "pv solar* photovolta* fotovolta* produced? producti* produccion producao *produkti*",
    "produite? geproduceerd* prodott[ao] producid[ao] generad[ao] opgewekt* [pe]pv",
    "produksjon produkcja produz* generat* generac* *erzeug* *ertrag yield opwek* tuotanto vyroba",
)
PRICE = any_of("price* *preis* prix *prijs* precio prezzo preco *pris hinta cena")
OTHER = any_of(
    "cost* *kosten temp temperat* voltage spannung frequency humidity react* blind* apparent aprt",
    "gas water battery batterie* batterij* soc self eigen* autocons* id ean serial *nummer",
    "number nr status quality qualitat flag duration unnamed mprn mpan nmi cups powerwall",
    "in?dutiva capacitiva direkt* directly irradia* discharg* geoid",
)
BATTERY = any_of("battery batterie* batterij* bateria akku* *speicher* powerwall")
# These say nothing beside a unit or a word for energy: "current power" is a power.
CODE = any_of("type typ code channel factor current tariff tarif rate sequence resolution")
ENERGY = any_of("energ* *energie *menge volume? maara mangde mængde")
POWER = any_of("power *leistung puissance potencia potenza vermogen effekt teho")
EXTREME = any_of("(?<!15_)min max minim* maxim*")
COUNTER = any_of("cumul* kumul* counter *stand *standen stand* odometer lifetime")
# Downloads also head the energy of each interval with the code of a counter.
COUNTER_CODE = any_of("[12]_8_[0-4]")
# Where the first of a pair is there, the two are import and export, whatever they mean alone.
OPPOSITES = [
    (any_of(inwards), any_of(outwards))
    for inwards, outwards in (("feed_in", "feed_out"), ("delivered", "received"), ("^ae$", "^as$"))
]

# The parts that add up to one flow.
TARIFF = any_of(
    "day night dag nacht tag jour nuit off_peak offpeak on_peak mid_peak peak shoulder dal piek",
    "normaal normal low high laag hoog ht nt hp hc hchp hchc pleines creuses punta llano valle",
    "(?:hoch|nieder|hoog|laag|dal|piek|normaal|dag|nacht|tag)tari* [tfp]_[1-6] tari*_[1-6]",
    "(?<=[12]_8_)[1-4] register_(?:[a-z]_)?[1-9]",
)
PHASE = any_of("l_[1-3] (?:phase|fase|faza)_(?:l_)?[1-3abcrst] ^[abc](?=_)")
METER = any_of("meter *zahler compteur house home haus")

# Time.
TIME = any_of(
    "time* date* datum *zeit* *tijd* heure horodat* fecha data hora hour* uur stunde minute* day",
    "month year when epoch unix ts t start end last_changed last_updated interval period slot",
    "step index moment dato tid *aika giorno ora godzina periodo",
)
# "Horodate" heads French load curves, whose stamps close the interval.
END = any_of(
    "end ending ende end(?:dat|uhr|zeit|time)* until to till til bis tot eind* fin fim hasta",
    "slut* loppu* horodate",
)
HOUR = any_of("hours? hr he hora heure stunde uur ora godzina hodina timme tunti")
PERIOD = any_of("period* interval* slot quarter* kwartier viertelstunde", HOUR.pattern[5:-3])
CALENDAR = [
    any_of(f"^(?:{names})$")
    for names in ("year|jahr|jaar|annee|ano", "month|monat|maand|mois|mes", "day|tag|dag|jour|dia")
]
MINUTE = any_of("minutes? minuto minuut")
UTC = any_of(r"(?:utc|gmt)(?!_\d)")

TOTAL = any_of(
    "total* totaal sum summe somme summa suma razem gesamt* average mean mittelwert min max",
    "minimum maximum subtotal yhteensa",
)
SERIES_NAME = any_of("entity* register statistic_id obis*")
