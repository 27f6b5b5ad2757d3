"""The words by which headings are understood, in the languages of the downloads seen."""

import re


def any_of(*alternatives: str) -> re.Pattern[str]:
    """Whole words, without case or accents. `*` stands for the rest of a word, `_` for a space."""
    pattern = "|".join(" ".join(alternatives).split())
    return re.compile(rf"\b(?:{pattern})\b".replace("*", r"\w*").replace("_", " "))


# What a column measures.
LOAD = any_of(
    "load loads consum* consomm* usage used use demand *verbrauch* *verbruik* last lastgang*",
    "^(?:home|house)(?:_power|_energy)?$ verbruikers generalusage controlledload",
    "*forbruk* *forbrug* *kulutus zuzycie spotreba fogyasztas poraba tarbimine",
)
USAGE = any_of("produc*_usage")
IMPORT = any_of(
    "import* offtake afname *bezug* bezogen* from_grid grid_consum* levering prelev* preliev*",
    "geimporteerd* afgenomen grid_to grid_in grid_use* grid_usage netzverbrauch netverbruik",
    "soutir* purchas* bought buy inflow pobor pobran* odber vetelezes 1_8_[0-4] 1_2?9_0",
    "achet* acquist* comprad* kopt* kjopt* tot_wh_in nakup osto ostettu kobt e?to_?user",
    "external_energy",
)
EXPORT = any_of(
    "export* eksport* inject* injec* injet* inyec* *einspeis* terug* feed_in feedin feed_out fed",
    "e?to_?grid return* ret surplus rucklief* ruckspeis* eingespeist* abgabe sold *uberschuss*",
    "outflow immess* immission* vertid* exceden* oddan* oddanie betaplalas 2_8_[0-4] 2_2?9_0",
    "geexporteerd* ruckgelief* ruckgespeist* grid_out grid_feed* sell vendu* vendid* sald solgt",
    "dodavka prodej myynti myyty pretok* ylijaama grid_ms_tot_wh_out",
)
GRID = any_of("grid netz net reseau rete red rede nat natet nett nettet sie[ct]i?")
NET = any_of("net netto grid residual* saldo netz netzleistung reseau rete ^red$ 16_7_0")
PV = any_of(
    "pv solar* photovolta* fotovolta* produced? producti* produccion producao *produkti*",
    "produite? geproduceerd* prodott[ao] producid[ao] generad[ao] opgewekt* [pe]pv solaire zon",
    "produksjon produkcja produz* generat* generac* *erzeug* *ertrag yield opwek* tuotanto vyroba",
    "zonne* *opbrengst geracao termeles napelem* tot_wh_out",
)
SELF_USE = any_of(
    "self_(?:consum|use|usage)* selfconsum* eigenverbrauch eigen_verbruik autocons* auto_consum*",
    "direkt direktverbrauch direct(?:e|ly)? selbstverbrauch zelfverbruik egenforbr* autokonsum*",
    "eigenversorgung directement",
)
BATTERY = any_of(
    "batter* bat bateri* akku* accu (?:strom|energie)?speicher* powerwall storage(?!_heat) ess",
    "akun akumulator*",
)
HOME = re.compile(f"{LOAD.pattern}|{any_of('home house* haus* huis woning maison casa').pattern}")
TO = any_of("to into in ins zu zum zur an naar vers dans a al alla verso till til do")
FROM = any_of("from aus vom von van uit depuis du de da dal dalla desde fran fra")
CHARGE = any_of(
    "[pe]?charg(?:e|ed|ing) (?:batterie|akku|speicher)?(?:be|auf|ge|op|opge)?lad(?:ung|en|ing)",
    "ladeleistung carga cargad* carica caricat* ladowanie laddning gespeichert* nabij*",
    "opladning carregamento lataus",
)
DISCHARGE = any_of(
    "[pe]?d[ei]s?charg* *entlad* (?:akku|batterie|speicher)entnahme ontla* descarga* scaric*",
    "rozladow* urladd* aflad* utlad* vybij* descarreg* purku batter*_(?:use|used|usage)",
)
# Seen from the battery. "Bezug" is no such word: "Batteriebezug" is what the home drew from it.
INWARDS = any_of("import* in$ input$")
OUTWARDS = any_of("export* out$ output$")
VEHICLE = any_of("ev car vehicle wallbox auto fahrzeug")
PRICE = any_of("price* *preis* prix *prijs* precio prezzo preco *pris hinta cena")
RATE = any_of("(?:import|export|buy|sell|feed_in|unit)_(?:rate|tariff)$")
MEDIUM = any_of(
    "(?:natural_|erd|aard)?gas gas(?:ver|z|me|st|fo|us)* gaz water(?:ver|me)* wasser* eau",
    "agua acqua fernwarme* warme warme(?:verbrauch|menge|zahler)* warmte district_heat*",
    "fjernvarme fjarrvarme kaukolampo (?:zemni_)?plynu? gazu (?:maa)?kaasu*",
    "^heat(?=_(?:consum|usage|energy)) (?<!hot_)water(?!_heat)",
)
IDENTIFIER = any_of(
    "id ean serial *nummer number nr mprn mpan nmi cups esiid geoid (?:ref|referen[cz]e?|account)$",
)
OTHER = any_of(
    "cost* *kosten temp temperat* voltage spannung frequency humidity react* blind* apparent aprt",
    "soc soh state_of ladezustand ladestand (?:battery|charge)_level capacity eigendeckung autark*",
    "status quality qualitat flag duration unnamed in?dutiva capacitiva irradia* self_suff*",
    "revenue earning* income saving* standing_charge co_2 limit* *grenze *begrenzung",
)
FACTOR = any_of(
    "^(?:(?:scal*|meter|ct)_)?(?:fa[ck]tor|facteur|fattore|coefficient|[ck]onstante?|multipli*)$",
    "wandlerfaktor zahlerkonstante mnozna (?:fa[ck]tor|facteur|coefficient)_(?:de_)?multipli*",
)
# These say nothing beside a unit or a word for energy: "current power" is a power.
CODE = any_of("type typ code channel factor current tariff tarif rate sequence resolution")
ENERGY = any_of("energ* *energie *menge volume? maara mangde mængde")
POWER = any_of("power *leistung puissance potencia potenza vermogen effekt teho")
# Beside a measurement of the same flow, these are of no use.
SIDE_FIGURE = any_of(
    "(?<!15_)min max minim* maxim* peak_(?:demand|power) dc forecast* *prognose theoreti* expected",
    "^(?:inverter_|ac_)?output",
)
COUNTER = any_of("cumul* kumul* counter *stand *standen stand* odometer lifetime")
# Downloads also head the energy of each interval with the code of a counter.
COUNTER_CODE = any_of("[12]_8_[0-4]")
# Where the first of a pair is there, the two are import and export, whatever they mean alone.
OPPOSITES = [
    (any_of(inwards), any_of(outwards))
    for inwards, outwards in (
        *(("feed_in", "feed_out"), ("delivered", "received returned"), ("^ae$", "^as$")),
        *(("*bezug", "lieferung"), ("geleverd", "teruggeleverd"), ("forward", "reverse")),
    )
]

# The parts that add up to one flow.
TARIFF = any_of(
    "day night dag nacht tag jour nuit off_peak offpeak on_peak mid_peak peak shoulder dal piek",
    "normaal normal low high laag hoog ht nt hp hc hchp hchc pleines creuses punta llano valle",
    "(?:hoch|nieder|hoog|laag|dal|piek|normaal|dag|nacht|tag)tari* [tfp]_[1-6] tari*_[1-6]",
    "general(?:usage)? controlled(?:load)? (?<=[12]_8_)[1-4] register_(?:[a-z]_)?[1-9]",
)
PHASE = any_of("l_[1-3] (?:phase|fase|faza|mains)_(?:l_)?[1-3abcrst] ^[abc](?=_)")
METER = any_of("meter *zahler compteur house home haus")

# Time.
TIME = any_of(
    "time* date* datum *zeit* *tijd* heure horodat* fecha data hora hour* uur stunde minute* day",
    "month year when epoch unix ts t start end last_changed last_updated interval period slot",
    "step index moment dato tid *aika giorno ora godzina periodo czas",
)
# "Horodate" heads French load curves, whose stamps close the interval.
END = any_of(
    "end ending ende end(?:dat|uhr|zeit|time)* until to till til bis tot eind* fin fim hasta",
    "fine koniec konec slut* loppu*",
    "horodate (?:intervall?|perioden?|zeitraum|mess)s?(?:ende|einde)",
)
END_NOUN = any_of("end ends ending ende *ende einde? fin fine final fim slut* koniec konec")
START = any_of("start* begin* anfang* *beginn debut inicio inizio")
STAMP = any_of(
    "time_?stamps? stamps? *stempel* horodat* interval* period* *zeitraum* viertelstunde",
    "kwartier* quart* okres*",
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
