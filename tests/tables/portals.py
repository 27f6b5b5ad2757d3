"""The home of `downloads`, with a battery, as solar portals and utilities would report it."""

# ruff: noqa: E501

import numpy as np

from tests.tables import writers
from tests.tables.downloads import (
    BUY,
    IS_DAY,
    NET,
    PV,
    SELL,
    SHARES,
    USE,
    ZERO,
    Download,
    at,
    counter,
    rows,
    table,
)


def _battery():
    """It follows the surplus, charges from the grid at 03:00, and exports at 19:00."""
    stored, powers = 3.0, []
    for hour, net in enumerate(NET):
        wish = {3: 1.5, 19: -net - 0.5}.get(hour % 24, -net)
        powers.append(round(float(np.clip(wish, max(-stored, -2.5), min(6 - stored, 2))), 3))
        stored += powers[-1]
    return np.array(powers)


BATTERY = _battery()
CHARGE, DISCHARGE, GRID = BATTERY.clip(0), (-BATTERY).clip(0), NET + BATTERY
IMPORT, EXPORT = GRID.clip(0), (-GRID).clip(0)
LEVEL = ((3 + BATTERY.cumsum()) / 0.06).round()
DIRECT = np.minimum(USE, PV)
PV_TO_BATTERY, BATTERY_TO_HOME = np.minimum(CHARGE, SELL), np.minimum(DISCHARGE, BUY)
GAS = np.roll(USE, 7) * 1.5
HEAT_PUMP = USE * SHARES[0]
_HOURS = np.arange(48) % 24
_BRIEF = SELL * (_HOURS < 15) - BUY * (_HOURS > 16) * (_HOURS < 22)  # Positive is charging.
LATE = np.arange(48) >= 36
_T, _DE, _DE_END = at(), at("%d.%m.%Y %H:%M"), at("%d.%m.%Y %H:%M", 1)


def watts(*columns):
    return [(1000 * column).round().astype(int) for column in columns]


def only(values, where):
    return [
        f"{value:.4f}" if is_there else "" for value, is_there in zip(values, where, strict=True)
    ]


def counters(*columns):
    return at(count=49), *(counter(column, 700 + 100 * n) for n, column in enumerate(columns))


def _days(values, first=0):
    return {20250613 + day: values[24 * day :][:24].round(4) for day in range(first, 2)}


# fmt: off
BATTERIES = {
    "every flow, in English": Download(table("Time,Production(kWh),Consumption(kWh),Feed-in(kWh),Energy Purchased(kWh),Energy Charged(kWh),Energy Discharged(kWh)", _T, PV, USE, EXPORT, IMPORT, CHARGE, DISCHARGE), NET),
    "a meter and a battery": Download(table("Time,Purchased (kWh),Sold (kWh),Charge (kWh),Discharge (kWh)", _T, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a meter and a battery, in German": Download(table("Zeit;Netzbezug [kWh];Netzeinspeisung [kWh];Batterieladung [kWh];Batterieentladung [kWh];Ladezustand [%]", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE, LEVEL), NET),
    "a battery in brackets": Download(table("Uhrzeit;Netzbezug [kW];Netzeinspeisung [kW];Stromverbrauch [kW];Akkubeladung [kW];Akkuentnahme [kW];Stromerzeugung [kW];Akku Spannung [V]", _DE, IMPORT, EXPORT, USE, CHARGE, DISCHARGE, PV, LEVEL), NET),
    "a battery in sentences": Download(table("Datum;Direkt verbraucht [Wh];Energie aus Batterie bezogen [Wh];Energie in Batterie gespeichert [Wh];Energie ins Netz eingespeist [Wh];Energie vom Netz bezogen [Wh]", _DE, *watts(DIRECT, DISCHARGE, CHARGE, EXPORT, IMPORT)), NET),
    "a battery in Dutch": Download(table("Tijd;Afname (kWh);Injectie (kWh);Batterij opladen (kWh);Batterij ontladen (kWh)", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in French": Download(table("Date;Soutirage (kWh);Injection (kWh);Charge batterie (kWh);Décharge batterie (kWh)", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in Italian": Download(table("Data;Energia prelevata (kWh);Energia immessa (kWh);Carica batteria (kWh);Scarica batteria (kWh);Produzione (kWh)", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE, PV), NET),
    "a battery in Spanish": Download(table("Fecha;Energía comprada (kWh);Energía vendida (kWh);Carga (kWh);Descarga (kWh)", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in Swedish": Download(table("Tid;Köpt el (kWh);Såld el (kWh);Batteri laddning (kWh);Batteri urladdning (kWh)", _T, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in Polish": Download(table("Czas;Pobór z sieci (kWh);Oddane do sieci (kWh);Ładowanie akumulatora (kWh);Rozładowanie akumulatora (kWh)", _T, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in Danish": Download(table("Tid;Købt (kWh);Solgt (kWh);Batteri opladning (kWh);Batteri afladning (kWh)", _T, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "a battery in Finnish": Download(table("Aika;Ostettu (kWh);Myyty (kWh);Akun lataus (kWh);Akun purku (kWh)", _DE, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "to and from, in Dutch": Download(table("Datum;Van het net (kWh);Naar het net (kWh);Uit batterij (kWh);Naar batterij (kWh)", _DE, IMPORT, EXPORT, DISCHARGE, CHARGE), NET),
    "a minus after the number": Download(table("time,Grid (kW),Battery (kW)", _T, *([f"{abs(v):.3f}" + "-" * (v < 0) for v in c.tolist()] for c in (GRID, -BATTERY))), NET),
    "a battery that is empty by night": Download(table("time,Grid (kW),Battery (kW)", _T, NET + _BRIEF, _BRIEF), NET),
    "in and out": Download(table("time,Grid in (kWh),Grid out (kWh),Battery in (kWh),Battery out (kWh)", _T, IMPORT, EXPORT, CHARGE, DISCHARGE), NET),
    "to and from": Download(table("time,From Grid (kWh),To Grid (kWh),From Powerwall (kWh),To Powerwall (kWh),Solar Energy (kWh)", _T, IMPORT, EXPORT, DISCHARGE, CHARGE, PV), NET),
    "stored in batteries": Download(table("Date/Time,Energy Produced (Wh),Energy Consumed (Wh),Exported to Grid (Wh),Imported from Grid (Wh),Stored in batteries (Wh),Discharged from batteries (Wh)", _T, *watts(PV, USE, EXPORT, IMPORT, CHARGE, DISCHARGE)), NET),
    "seven paths": Download(table("time,Grid to battery (kWh),Grid to consumers (kWh),PV to battery (kWh),PV to grid (kWh),PV to consumers (kWh),Battery to consumers (kWh),Battery to grid (kWh),Genset to consumers (kWh)", _T, CHARGE - PV_TO_BATTERY, BUY - BATTERY_TO_HOME, PV_TO_BATTERY, SELL - PV_TO_BATTERY, DIRECT, BATTERY_TO_HOME, DISCHARGE - BATTERY_TO_HOME, ZERO), NET),
    "paths in German": Download(table("Zeit;Netz zu Verbrauchern (kWh);PV zu Batterie (kWh);PV zu Netz (kWh);Batterie zu Verbrauchern (kWh)", _DE, BUY - BATTERY_TO_HOME, PV_TO_BATTERY, SELL - PV_TO_BATTERY, BATTERY_TO_HOME), NET),
    "consumption by its origin": Download(table("Zeit;Hausverbrauch aus PV (W);Hausverbrauch aus Batterie (W);Hausverbrauch aus Netz (W);PV-Erzeugung (W)", _DE, *watts(DIRECT, BATTERY_TO_HOME, BUY - BATTERY_TO_HOME, PV)), NET),
    "counters of a battery": Download(table("time,Total import (kWh),Total export (kWh),Total battery charge (kWh),Total battery discharge (kWh)", *counters(IMPORT, EXPORT, CHARGE, DISCHARGE)), NET),
    "two batteries": Download(table("time,Import (kWh),Export (kWh),Battery 1 charge (kWh),Battery 2 charge (kWh),Battery 1 discharge (kWh),Battery 2 discharge (kWh)", _T, IMPORT, EXPORT, CHARGE * 0.4, CHARGE * 0.6, DISCHARGE * 0.4, DISCHARGE * 0.6), NET),
    "outflows as negative numbers": Download(table("time,Import (kWh),Export (kWh),Battery charge (kWh),Battery discharge (kWh)", _T, IMPORT, -EXPORT, -CHARGE, DISCHARGE), NET),
    "flows as labels": Download("time,Series,Energy (kWh)\n" + "".join(rows(_T, name, v) for name, v in (("Import", IMPORT), ("Export", EXPORT), ("Battery charge", CHARGE), ("Battery discharge", DISCHARGE))), NET),
    "a car is no battery": Download(table("time,Home (kW),Solar (kW),Grid (kW),Battery (kW),EV charging (kW),Battery level (%)", _T, USE, PV, GRID, -BATTERY, HEAT_PUMP, LEVEL), NET),
    "a battery that no column shows": Download(table("time,Consumption (kWh),Production (kWh),Import (kWh),Export (kWh)", _T, USE, PV, IMPORT, EXPORT), NET, or_else=(GRID,)),
    **{
        f"signs {grid:+} {battery:+} beside {others}": Download(table(f"Time,Grid Power (W),Battery Power (W),SoC (%),{others}", _T, *watts(grid * GRID, battery * BATTERY), LEVEL, *values), NET)
        for grid in (1, -1)
        for battery in (1, -1)
        for others, values in (("PV Power (W)", watts(PV)), ("Load (W)", watts(USE)), ("PV (W),Load (W)", watts(PV, USE)), ("Temperature", [LEVEL]))
    },
}
SOLAR = {
    "negative production": Download(table("time,Consumption (W),Solar (W)", _T, *watts(USE, -PV)), NET),
    "production with standby": Download(table("time,Consumption (W),Production (W)", _T, *watts(USE - 0.004 * (PV == 0), PV - 0.004 * (PV == 0))), NET),
    "production for export": Download(table("From,ElectricityConsumptionUsageKwh,ElectricityProductionUsageKwh,ElectricityProductionCosts", _T, BUY, -SELL, SELL), NET),
    "load beside solar": Download(table("time,Load (kW),Solar (kW)", _T, USE, PV), NET),
    "PV that is empty at night": Download(table("time,Consumption (kWh),PV (kWh)", _T, USE, only(PV, PV > 0)), NET),
    "consumption beside a meter": Download(table("time,Consumption (kWh),Grid consumption (kWh),Grid export (kWh)", _T, USE, BUY, SELL), NET),
    "consumption beside the grid": Download(table("time,House consumption (W),Grid power (W)", _T, *watts(USE, NET)), NET),
    "consumption beside the grid, reversed": Download(table("Zeit;Hausverbrauch (W);Netz (W)", _DE, *watts(USE, -NET)), NET),
    "the grid reversed beside PV": Download(table("time,Grid (kW),Solar (kW)", _T, -NET, PV), NET),
    "the grid reversed, alone": Download(table("time,Grid (kW)", _T, -NET), NET, {"export_column": "Grid (kW)"}),
    "feed-in with both signs": Download(table("time,Feed-in power (W),PV power (W)", _T, *watts(-NET, PV)), NET),
    "feed-in with both signs, alone": Download(table("time,Feed-in power (W)", _T, *watts(-NET)), NET),
    "whole consumption beside export": Download(table("Zeit;Verbrauch (kWh);Erzeugung (kWh);Einspeisung (kWh)", _DE, USE, PV, SELL), NET),
    "import called consumption beside PV": Download(table("Zeit;Verbrauch (kWh);Erzeugung (kWh);Einspeisung (kWh)", _DE, BUY, PV, SELL), NET),
    "self-consumption in place of export": Download(table("Date;Production (Wh);Autoconsommation (Wh);Soutirage (Wh)", _DE, *watts(PV, DIRECT, BUY)), NET),
    "self-consumption beside all": Download(table("Time,Consumption (Wh),Production (Wh),Self Consumption (Wh),Export (Wh),Import (Wh)", _T, *watts(USE, PV, DIRECT, SELL, BUY)), NET),
    "a meter without a name beside PV": Download(table("time,PV (W),Meter (W)", _T, *watts(PV, -NET)), NET),
    "half a meter called grid": Download(table("time,Grid-supplied power (W),Grid feed-in (W)", _T, *watts(BUY, SELL)), NET),
    "negative consumption": Download(table("time,Consumption (W),Production (W)", _T, *watts(-USE, PV)), NET),
    "devices beside the whole": Download(table("time,Usage (kWh),Solar (kWh),Fridge (kWh)", _T, USE, PV, HEAT_PUMP), NET),
    "PV before and after the inverter": Download(table("time,PV DC (W),PV AC (W),homePower (W)", _T, *watts(PV * 1.05, PV, USE)), NET),
    "a load that is net of the PV": Download(table("time,Load (kW),Solar (kW)", _T, NET, PV), NET),
    "a load that is net of the export": Download(table("time,Load (kW),Export (kW)", _T, NET, SELL), NET),
    "a load that is only the import": Download(table("time,Load (kW),Solar (kW)", _T, (USE - PV / 2).clip(0), PV / 2), (USE - PV / 2).clip(0)),
    "a load that is the import beside a meter": Download(table("time,Load (kW),Solar (kW),Grid (kW)", _T, BUY, PV, NET), NET),
    "a consumption that is barely negative": Download(table("time,Consumption (kW),Solar (kW)", _T, USE - PV / 5, PV / 5), USE - PV / 5),
    "a consumption that is only the import": Download(table("time,Consumption (kW),Solar (kW)", _T, (USE - PV / 2).clip(0), PV / 2), (USE - PV / 2).clip(0), {"pv_column": "none"}),
    "a net load and PV by their names": Download(table("time,load,pv", _T, NET, PV), NET, {"pv_column": "none"}),
    "PV without a unit beside a meter": Download(table("time,pv,Grid (kW)", _T, PV, NET), NET),
    "four flows in unknown words": Download(table("日時,発電量(kWh),消費量(kWh),売電量(kWh),買電量(kWh)", _T, PV, USE, SELL, BUY), NET, {"column": "消費量", "export_column": "発電量"}),
    "a reversed meter and little PV": Download(table("time,Grid (kW)", _T, PV / 10 - USE), USE - PV / 10, {"column": "Grid", "export_column": "Grid"}),
    "two strings": Download(table("time,Load (W),PV1 power (W),PV2 power (W),PV1 voltage (V)", _T, *watts(USE, PV * 0.3, PV * 0.7), LEVEL), NET),
    "two strings beside their total": Download(table("time,Load (W),PV1 (W),PV2 (W),Total PV (W)", _T, *watts(USE, PV * 0.3, PV * 0.7, PV)), NET),
    "two roofs and a meter": Download(table("time,Consumption (kW),Solar east (kW),Solar west (kW),Grid (kW)", _T, USE, PV * SHARES[0], PV * (1 - SHARES[0]), NET), NET),
    "two roofs": Download(table("time,Consumption (kW),Solar east (kW),Solar west (kW)", _T, USE, PV * SHARES[0], PV * (1 - SHARES[0])), NET, {"pv_column": "Solar east (kW),Solar west (kW)"}, (USE - PV * SHARES[0], USE - PV * (1 - SHARES[0]))),
    "a part beside the whole and a meter": Download(table("time,Heat pump consumption (kW),House consumption (kW),PV (kW),Grid (kW)", _T, HEAT_PUMP, USE, PV, NET), NET),
    "a part beside the whole": Download(table("time,Heat pump consumption (kW),House consumption (kW),Solar (kW)", _T, HEAT_PUMP, USE, PV), NET, {"column": "House consumption (kW)", "pv_column": "Solar"}, (NET + HEAT_PUMP,)),
    "a part beside a meter": Download(table("time,Heat pump consumption (kWh),Import (kWh),Export (kWh)", _T, HEAT_PUMP, BUY, SELL), NET, or_else=(HEAT_PUMP,)),
    "a stranger beside a meter": Download(table("time,Import (kWh),Export (kWh),Diverter (kWh)", _T, BUY, SELL, HEAT_PUMP), NET),
    "the day's yield beside the power": Download(table("time,Load (kW),PV power (kW),Yield today (kWh)", _T, USE, PV, PV.reshape(2, 24).cumsum(axis=1).ravel()), NET),
    "a PV counter alone": Download(table("Time,Total yield (kWh)", *counters(PV)), -PV, {"pv_column": "Total yield (kWh)"}),
    "a PV counter without a name": Download("Wechselrichter Garage\n" + table("Zeit;Zählerstand (kWh)", *counters(PV)), -PV, {"pv_column": "Zählerstand (kWh)"}),
    "no meter at the grid": Download(table("time,Consumption (kWh),Import (kWh),Export (kWh)", _T, USE, ZERO, ZERO), USE),
    "consumption measured only lately": Download(table("time,Consumption (kWh),Import (kWh),Export (kWh)", _T, only(USE, LATE), BUY, SELL), NET),
}
UTILITIES = {
    "two tariffs of counters": Download(table("time,electricity_delivered_1_kwh,electricity_delivered_2_kwh,electricity_returned_1_kwh,electricity_returned_2_kwh,gas_m3", *counters(BUY * IS_DAY, BUY * ~IS_DAY, SELL * IS_DAY, SELL * ~IS_DAY, GAS)), NET),
    "tariffs in unknown words": Download(table("Data;Consumo vazio (kWh);Consumo cheias (kWh)", _DE, USE * ~IS_DAY, USE * IS_DAY), USE),
    "counters in unknown words": Download(table("Date;Index bleu (kWh);Index blanc (kWh)", *counters(USE * ~IS_DAY, USE * IS_DAY)), USE),
    "a tariff beside a column without one": Download(table("time,Usage (kWh),Usage night (kWh)", _T, USE * IS_DAY, USE * ~IS_DAY), USE),
    "a meter that was replaced": Download(table("Zeit,Verbrauch Zähler alt (kWh),Verbrauch Zähler neu (kWh)", _T, only(USE, ~LATE), only(USE, LATE)), USE),
    "a copy of the last hours": Download(table("Zeit,Restverbrauch (kWh),Verbrauch (kWh)", _T, only(USE, LATE), USE), USE),
    "a part of the last hours": Download(table("Zeit,Verbrauch Gemeinschaft (kWh),Verbrauch (kWh)", _T, only(HEAT_PUMP, LATE), USE), USE, {"column": "Verbrauch (kWh)"}, (USE + HEAT_PUMP * LATE,)),
    "a counter beside holes": Download(table("Zeit,Zählerstand (kWh),Verbrauch (kWh)", *counters(USE), ["", *only(USE, np.arange(48) % 9 > 0)]), USE),
    "export by another name": Download(table("Čas;Odběr (kWh);Síť ven (kWh)", _DE, BUY, SELL), NET, {"export_column": "Síť ven (kWh)"}),
    "supply for export": Download(table("Zeit;Bezug (kWh);Lieferung (kWh)", _DE, BUY, SELL), NET),
    "a reference": Download(table("Start,Import (kWh),Export reference", _T, USE, "504417"), USE),
    "a rate called export": Download(table("Start,Import (kWh),Export rate", _T, USE, 0.15 + PV / 100), USE),
    "a storage heater": Download(table("Zeit;Nachtspeicher Verbrauch (kWh)", _DE, USE), USE),
    "a code called export": Download(table("Start,Import (kWh),Export point", _T, USE, "77504417"), USE),
    "a meter's number": Download(table("Zeit;Verbrauchsstelle;Verbrauch (kWh);Einspeisezähler", _DE, "400123", USE, "1234567"), USE),
    **{
        f"rows of {gas}": Download(table("time,EAN,Usage (kWh),Type", _T, "871600000000208835", GAS, gas) + rows(_T, "871600000000104417", USE, power), USE)
        for power, gas in (("Elektriciteit", "Gas"), ("Strom", "Erdgas"), ("Électricité", "Gaz"), ("Electric usage", "Natural gas usage"), ("El", "Fjärrvärme"))
    },
    "gas among two directions": Download("time,Product,Direction,Volume,Unit\n" + "".join(rows(_T, *labels, v, "kWh") for *labels, v in (("Electricity", "Offtake", BUY), ("Electricity", "Injection", SELL), ("Gas", "Offtake", GAS))), NET),
    "gas once a day": Download(table("time,Fuel,Consumption (kWh)", _T, "Electricity", USE) + rows(at("%Y-%m-%d 06:30")[::24], "Gas", GAS), USE),
    "a column of gas": Download(table("Zeit;Gasverbrauch (kWh);Stromverbrauch (kWh);Wärmemenge (kWh)", _DE, GAS, USE, GAS), USE),
    "a sheet of gas": Download(writers.xlsx(**{name: [["Start", "Usage (kWh)"], *zip(_T, v, strict=True)] for name, v in (("Gas", GAS), ("Electricity", USE))}), USE),
    "a supplier called gas": Download("British Gas\n" + table("time,Supplier,Usage (kWh)", _T, "British Gas", USE), USE),
    "thousands of watts": Download("Zeit\tVerbrauch (W)\n" + rows(_DE, [f"{w:,}".replace(",", ".") for w in watts(USE + 1)[0]], sep="\t"), USE + 1),
    "hundreds and thousands of watts": Download(table("time,Power (W)", _T, [f'"{w:,}"' for w in watts(USE)[0]]), USE),
    "thousands of watt-hours": Download(table("Zeit;Verbrauch (Wh)", _DE, [f"{w:,}".replace(",", ".") for w in watts(USE + 1)[0]]), USE + 1, {"decimal": "comma"}),
    "watts with decimals": Download(table("time,Power (W)", _T, [f"{500 * v + 0.125:.3f}" for v in USE * (USE < 1.9)]), USE * (USE < 1.9) / 2),
    "a unit in a title of two": Download("Verbrauch in Wh, Preise in ct/kWh\n" + table("Zeit;Verbrauch", _DE, *watts(USE)), USE),
    "a unit in a footnote": Download(table("time,Usage", _T, *watts(USE)) + "All values in Wh\n", USE),
    "a transformer's factor": Download(table("Zeit;Zählerstand (kWh);Wandlerfaktor", *counters(USE / 4), "4"), USE, or_else=(USE / 4,)),
    "a meter's constant": Download(table("time,Usage (kWh),Meter constant", _T, USE / 4, "4"), USE, or_else=(USE / 4,)),
    "gas in Czech": Download(table("Datum;Spotřeba plynu [kWh];Elektřina [kWh]", _DE, GAS, USE), USE),
    "a factor that gives kWh": Download(table("time,Energy,Factor", _T, *watts(USE), "0.001"), USE),
    "a factor beside Wh": Download(table("time,Energy (Wh),Multiplier", _T, *watts(USE), "0.001"), USE),
    "a power factor": Download(table("time,Power (kW),Power factor", _T, USE, "0.9"), USE),
    "ends by their heading": Download(table("Periodenende;Verbrauch (kWh)", _DE_END, USE), USE),
    "NEM12 with export from the second day": Download(writers.nem12(writers.nem12_stream("E1", _days(BUY), "kWh"), writers.nem12_stream("B1", _days(SELL, 1), "kWh")), BUY - SELL * (np.arange(48) >= 24)),
    "NEM12 with a register from the second day": Download(writers.nem12(writers.nem12_stream("E1", _days(USE), "kWh"), writers.nem12_stream("E2", _days(GAS, 1), "kWh")), USE + GAS * (np.arange(48) >= 24)),
}
# fmt: on
PORTALS = BATTERIES | SOLAR | UTILITIES
