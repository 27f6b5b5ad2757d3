"""Two invented days of quarter-hours, under headings like those of makers and utilities.

Unlike that of `portals`, this battery loses energy and never trades with the grid.
"""

# ruff: noqa: E501

from datetime import datetime, timedelta

import numpy as np

from tests.tables.downloads import Download, counter, rows, table
from tests.tables.portals import only, watts

DAYS = 2
COUNT = 96 * DAYS
_HOURS = np.arange(COUNT) / 4 % 24
_random = np.random.default_rng(1)
USE = (_random.gamma(2, 0.2, COUNT) + 0.15 + 0.8 * (abs(_HOURS - 19) < 2)).round(2)
PV = (np.sin((_HOURS - 5) / 15 * np.pi).clip(0) ** 2 * _random.uniform(2, 4, COUNT)).round(2)
NET = USE - PV
BUY, SELL = NET.clip(0), (-NET).clip(0)
IS_DAY = (_HOURS >= 7) & (_HOURS < 23)
SHARES = _random.dirichlet([3, 3, 3], COUNT).T
GAS, ZERO = np.roll(USE, 30), np.zeros(COUNT)
CAR = 3.0 * (abs(_HOURS - 2) < 1)


def _battery():
    stored, powers, levels = 2.0, [], []
    for net in NET:
        power = round(float(np.clip(-net, max(-stored * 3.8, -2.5), min((6 - stored) * 4, 2))), 2)
        stored += power / 4 * (0.95 if power > 0 else 1 / 0.95)
        powers.append(power)
        levels.append(round(stored / 0.06))
    return np.array(powers), levels


BATTERY, LEVEL = _battery()
CHARGE, DISCHARGE, GRID = BATTERY.clip(0), (-BATTERY).clip(0), (NET + BATTERY).round(2)
IMPORT, EXPORT, DIRECT = GRID.clip(0), (-GRID).clip(0), np.minimum(USE, PV)


def at(pattern="%Y-%m-%d %H:%M", shift=0):
    start = datetime(2025, 6, 13) + timedelta(minutes=15 * shift)
    return [(start + timedelta(minutes=15 * n)).strftime(pattern) for n in range(COUNT + 1)]


def kwh(*powers):
    return [power / 4 for power in powers]


def wh(*powers):
    return [power * 250 for power in powers]


def counters(*powers):
    return [counter(power / 4, 700 + 100 * n) for n, power in enumerate(powers)]


def today(*powers):
    """Counters that show 0 at midnight."""
    return [np.append(0, (p / 4).reshape(-1, 96).cumsum(axis=1)) for p in powers]


def sampled(*powers):
    """Powers at the moments at which the counters are read."""
    return [np.append(power * _random.uniform(0.92, 1.08, COUNT), 0) for power in powers]


_T, _DE, _US = at(), at("%d.%m.%Y %H:%M"), at("%m/%d/%Y %H:%M")
_ISO = at("%Y-%m-%dT%H:%M:%S+02:00")

# fmt: off
BRANDS = {
    "SolarEdge, power": Download(table("Time,Consumption (W),System Production (W),Self Consumption (W),Export (W),Import (W),Storage Power (W),State of Energy (%)", _US, *watts(USE, PV, USE - IMPORT, EXPORT, IMPORT, BATTERY), LEVEL), NET),
    "SolarEdge, by origin": Download(table("Measurement Time,Production (kWh),To Home (kWh),To Battery (kWh),To Grid (kWh),Consumption (kWh),From Solar (kWh),From Battery (kWh),From Grid (kWh)", _T, *kwh(PV, DIRECT, CHARGE, EXPORT, USE, DIRECT, DISCHARGE, IMPORT)), NET),
    "SolarEdge, meters": Download(table("Time,Consumption Meter E (Wh),Inv1 Eac (Wh),Export Meter E (Wh),Import Meter E (Wh)", _US, *wh(USE, PV, SELL, BUY)), NET),
    "Fronius, by device": Download("Datum und Uhrzeit;Energie | Symo 8.2-3-M;Energie Pro Wechselrichter pro kWp | Symo 8.2-3-M;PV Produktion;Energie vom Netz bezogen;Energie ins Netz eingespeist\n" + table("[dd.MM.yyyy HH:mm];[kWh];[kWh/kWp];[Wh];[Wh];[Wh]", _DE, *kwh(PV, PV / 8), *wh(PV, BUY, SELL)), NET),
    "Fronius, in English": Download("Date and time,Consumed directly,Consumption,Energy from battery,Energy from grid,Energy to battery,Energy to grid,PV production\n" + table("[dd.MM.yyyy HH:mm]" + ",[Wh]" * 7, _DE, *wh(DIRECT, USE, DISCHARGE, IMPORT, CHARGE, EXPORT, PV)), NET),
    "Fronius, its own interface": Download(table("timestamp,P_Grid (W),P_Load (W),P_Akku (W),P_PV (W),rel_Autonomy", _ISO, *watts(GRID, -USE, -BATTERY, PV), LEVEL), NET),
    "SMA, balance": Download(table(" ;Direktverbrauch / Mittelwerte [W];Batterieentladung / Mittelwerte [W];Netzbezug / Mittelwerte [W];Gesamtverbrauch / Mittelwerte [W];Netzeinspeisung / Mittelwerte [W];Direktverbrauch / Mittelwerte [W];Batterieladung / Mittelwerte [W];PV-Erzeugung / Mittelwerte [W];Begrenzung der Wirkleistungseinspeisung / Mittelwerte [W]", _DE, *watts(DIRECT, DISCHARGE, IMPORT, USE, EXPORT, DIRECT, CHARGE, PV, ZERO + 5.6)), NET),
    "SMA, in English": Download(table("Time period;Total consumption [W];Direct consumption [W];Self-consumption [W];Grid-supplied power [W];Total generation [W];Grid feed-in [W];Battery charging [W];Battery discharging [W]", _DE, *watts(USE, DIRECT, DIRECT + CHARGE, IMPORT, PV, EXPORT, CHARGE, DISCHARGE)), NET),
    "SMA, a limit beside the export": Download(table("Time;Grid-supplied power [W];Grid feed-in [W];Feed-in limit [W]", _DE, *watts(BUY, SELL, ZERO + 5.6)), NET),
    "Huawei, plant report": Download("Plant Report_Home\n" + table("Statistical Period,Global Irradiation (kWh/m²),Theoretical Yield (kWh),PV Yield (kWh),Inverter Yield (kWh),Export (kWh),Import (kWh),Specific Energy (kWh/kWp),Consumption (kWh),Self-consumption (kWh),Self-consumption Rate (%),Peak Power (kW),Charge (kWh),Discharge (kWh),Revenue (€)", _T, *kwh(PV / 5, PV * 1.2, PV, PV - BATTERY, EXPORT, IMPORT, PV / 5, USE, USE - IMPORT), LEVEL, PV * 1.1, *kwh(CHARGE, DISCHARGE, EXPORT / 9)), NET),
    "Huawei, without a battery": Download(table("Statistical Period,Theoretical Yield (kWh),PV Yield (kWh),Inverter Yield (kWh),Consumption (kWh)", _T, *kwh(PV * 1.2, PV, PV, USE)), NET),
    "Tesla": Download(table("Date time,Home (kW),Vehicle (kW),Powerwall (kW),Solar (kW),Grid (kW),Energy Remaining (%)", _ISO, USE, CAR, -BATTERY, PV, GRID + CAR, LEVEL), NET + CAR),
    "Tesla, its own interface": Download(table("timestamp,solar_power,battery_power,grid_power,grid_services_power,generator_power,load_power", _ISO, *watts(PV, -BATTERY, GRID, ZERO, ZERO, USE)), NET, {"column_unit": "W"}),
    "Tesla, energies": Download(table("timestamp,solar_energy_exported (Wh),grid_energy_imported (Wh),grid_energy_exported_from_solar (Wh),battery_energy_exported (Wh),battery_energy_imported_from_solar (Wh),consumer_energy_imported_from_grid (Wh),consumer_energy_imported_from_solar (Wh),consumer_energy_imported_from_battery (Wh)", _ISO, *wh(PV, IMPORT, EXPORT, DISCHARGE, CHARGE, IMPORT, DIRECT, DISCHARGE)), NET),
    "a battery that imports and exports": Download(table("time,Grid import (kWh),Grid export (kWh),Battery import (kWh),Battery export (kWh)", _T, *kwh(IMPORT, EXPORT, CHARGE, DISCHARGE)), NET),
    "Enphase, in French": Download(table("Date/Heure,Énergie produite (Wh),Énergie consommée (Wh),Exporté vers le réseau (Wh),Importé du réseau (Wh),Stockée dans les batteries (Wh),Déchargée des batteries (Wh)", _US, *wh(PV, USE, EXPORT, IMPORT, CHARGE, DISCHARGE)), NET),
    "Victron": Download("timestamp,Grid to battery,Grid to consumers,PV to battery,PV to grid,PV to consumers,Battery to consumers,Battery to grid,Genset to consumers,Genset to battery,Gas\n" + table("Europe/Amsterdam (+02:00)" + ",kWh" * 9 + ",m3", _T, *(only(v, v > 0) for v in kwh(ZERO, IMPORT, CHARGE, EXPORT, DIRECT, DISCHARGE, ZERO, ZERO, ZERO, ZERO))), NET),
    "sonnen": Download(table("timestamp,production_W,consumption_W,battery_charge_W,battery_discharge_W,grid_feedin_W,grid_consumption_W,battery_state_of_charge,direct_consumption_W", _ISO, *watts(PV, USE, CHARGE, DISCHARGE, EXPORT, IMPORT), LEVEL, *watts(DIRECT)), NET),
    "sonnen, its own interface": Download(table("Timestamp,Consumption_W,Production_W,GridFeedIn_W,Pac_total_W,USOC,RemainingCapacity_Wh", _T, *watts(USE, PV, -GRID, -BATTERY), LEVEL, [60 * v for v in LEVEL]), NET, or_else=(GRID,)),
    "GoodWe": Download(table("Time,PV(W),SOC(%),Battery(W),Meter(W),Load(W)", _DE, *watts(PV), LEVEL, *watts(-BATTERY, -GRID, USE)), NET),
    "Growatt": Download(table("Time,Ppv(W),Ppv1(W),Ppv2(W),Pcharge(W),Pdischarge(W),PacToUser(W),PacToGrid(W),PLocalLoad(W),SOC(%)", _T, *watts(PV, PV * 0.4, PV * 0.6, CHARGE, DISCHARGE, IMPORT, EXPORT, USE), LEVEL), NET),
    "Growatt, counters of the day": Download(table("Time,Epv_Today(kWh),EtoUser_Today(kWh),EtoGrid_Today(kWh),Echarge_Today(kWh),Edischarge_Today(kWh),ElocalLoad_Today(kWh)", _T, *today(PV, IMPORT, EXPORT, CHARGE, DISCHARGE, USE)), NET),
    "Sungrow": Download(table("Time,PV(W),Battery(W),Grid(W),Load(W)", _T, *watts(PV, -BATTERY, GRID, USE)), NET),
    "Sungrow, counters of the day": Download(table("Time,Daily Yield(kWh),Daily Purchased Energy(kWh),Daily Feed-in Energy(kWh),Daily Battery Charging Energy(kWh),Daily Battery Discharging Energy(kWh)", _T, *today(PV, IMPORT, EXPORT, CHARGE, DISCHARGE)), NET),
    "Solarman": Download(table("Updated Time,Time Zone,Production Power(W),Consumption Power(W),Grid Power(W),Purchasing Power(W),Feed-in Power(W),Battery Power(W),Charging Power(W),Discharging Power(W),SoC(%)", at("%Y/%m/%d %H:%M"), "UTC+02:00", *watts(PV, USE, -GRID, -IMPORT, EXPORT, -BATTERY, -CHARGE, DISCHARGE), LEVEL), NET),
    "SolaX": Download(table("update time,PV1 input power (W),PV2 input power (W),output power (W),feed-in power (W),Battery power (W),daily yield (kWh),feed-in energy (kWh),consume energy (kWh)", _T, *sampled(*watts(PV * 0.4, PV * 0.6, PV - BATTERY, -GRID)), np.append(BATTERY * 1000, 0), *today(PV - BATTERY), *counters(EXPORT, IMPORT)), NET),
    "Fox ESS": Download(table("time,pvPower(kW),generationPower(kW),loadsPower(kW),feedinPower(kW),gridConsumptionPower(kW),batChargePower(kW),batDischargePower(kW)", _T, PV, PV - BATTERY, USE, EXPORT, IMPORT, CHARGE, DISCHARGE), NET),
    "E3/DC": Download(table("Zeitstempel;Ladezustand [%];Solarproduktion [W];Batterie Laden [W];Batterie Entladen [W];Netzeinspeisung [W];Netzbezug [W];Hausverbrauch [W];Wallbox Gesamtladeleistung [W];Abregelungsgrenze [W]", _DE, LEVEL, *watts(PV, CHARGE, DISCHARGE, EXPORT, IMPORT + CAR, USE, CAR, ZERO + 7)), NET + CAR),
    "a small car beside the house": Download(table("time,House (kW),EV charger (kW),Solar (kW),Grid (kW)", _T, USE, CAR / 5, PV, NET + CAR / 5), NET + CAR / 5),
    "a car beside a house without a meter": Download(table("time,House consumption (kW),Wallbox (kW),Solar (kW)", _T, USE, CAR, PV), NET + CAR, {"column": "House,Wallbox", "pv_column": "Solar"}, (NET,)),
    "Kostal": Download(table("Zeit;Hausverbrauch aus PV [W];Hausverbrauch aus Netz [W];Hausverbrauch aus Batterie [W];Hausverbrauch [W];DC Leistung [W];Netzeinspeisung [W];Batterieladung [W]", _DE, *watts(DIRECT, IMPORT, DISCHARGE, USE, PV, EXPORT, CHARGE)), NET),
    "GivEnergy": Download(table("Start,End,PV to Home (kWh),PV to Battery (kWh),PV to Grid (kWh),Grid to Home (kWh),Grid to Battery (kWh),Battery to Home (kWh),Battery to Grid (kWh)", _T, at(shift=1), *kwh(DIRECT, CHARGE, EXPORT, IMPORT, ZERO, DISCHARGE, ZERO)), NET),
    "myenergi": Download(table("Timestamp,Net Grid Import (Wh),Net Grid Export (Wh),Total Generation (Wh),Diverter Energy (L1) (Wh),Boosted Energy (L1) (Wh)", _ISO, *wh(BUY, SELL, PV, ZERO, USE / 3)), NET),
    "a forecast beside the PV": Download(table("time,Consumption (kW),Consumption forecast (kW),PV (kW),PV forecast (kW)", _T, USE, GAS, PV, np.roll(PV, 2)), NET),
    "an inverter's output beside a battery": Download(table("time,Load (W),Inverter output (W),Battery (W),Grid (W)", _T, *watts(USE, PV - BATTERY, BATTERY, GRID)), NET),
    "HomeWizard": Download(table("time,Import T1 kWh,Import T2 kWh,Export T1 kWh,Export T2 kWh,L1 max W,L2 max W,L3 max W,Total gas used", _T, *counters(BUY * ~IS_DAY, BUY * IS_DAY, SELL * ~IS_DAY, SELL * IS_DAY), *sampled(*watts(*SHARES * USE)), *counters(GAS)), NET),
    "a P1 logger": Download(table("timestamp,electricity_delivered_1 (kWh),electricity_returned_1 (kWh),electricity_delivered_2 (kWh),electricity_returned_2 (kWh),electricity_currently_delivered (kW),electricity_currently_returned (kW),extra_device_delivered (m3)", _ISO, *counters(BUY * ~IS_DAY, SELL * ~IS_DAY, BUY * IS_DAY, SELL * IS_DAY), *sampled(BUY, SELL), *counters(GAS)), NET),
    "a Dutch supplier": Download(table("datum_tijd;levering_normaal [kWh];levering_laag [kWh];teruglevering_normaal [kWh];teruglevering_laag [kWh];gas [m3];buitentemperatuur", at("%d-%m-%Y %H:%M:%S +0200"), *(only(v, day) for flow in kwh(BUY, SELL) for v, day in ((flow, IS_DAY), (flow, ~IS_DAY))), GAS, LEVEL), NET),
    "Octopus": Download(table("Consumption (kwh), Estimated Cost Inc. Tax (p), Standing Charge Inc. Tax (p), Start, End", *kwh(USE), USE * 6, "0.5", _ISO, at("%Y-%m-%dT%H:%M:%S+02:00", 1)), USE),
    "ESB": Download("MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time\n" + "".join(f"10000000001,000000000031774820,{v[n]:.3f},Active {way} Interval (kW),{end}\n" for n, end in reversed(list(enumerate(at("%d-%m-%Y %H:%M", 1)[:-1]))) for way, v in (("Import", BUY), ("Export", SELL))), NET),
    "Shelly, three phases": Download(table("timestamp," + ",".join(f"{p}_total_act_energy,{p}_fund_act_energy,{p}_total_act_ret_energy,{p}_fund_act_ret_energy,{p}_lag_react_energy,{p}_max_act_power,{p}_avg_voltage" for p in "abc"), [1749772800 + 900 * n for n in range(COUNT)], *(v for s in SHARES for v in (*wh(BUY * s, BUY * s * 0.99, SELL * s, SELL * s * 0.99, GAS), USE * 1500, "230.1"))), NET, {"column_unit": "Wh"}),
    "Shelly, a block for each phase": Download("".join(f"{title}\n" + table("Time, Wh", at("%d/%m/%Y %H:%M"), *wh(v)) + "\n" for title, v in (("Phase A", USE * SHARES[0]), ("Phase B", USE * SHARES[1]), ("Phase C", USE * SHARES[2]), ("Total", USE))), USE),
    "Shelly, a block of returned energy": Download("".join(f"{title}\n" + table("Time, Wh", at("%d/%m/%Y %H:%M"), *wh(v)) + "\n" for title, v in (("Consumption", BUY), ("Returned energy", SELL))), NET),
    "a utility in California": Download("Name,A CUSTOMER\nAccount Number,1234567890\n\n" + table("TYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),COST,NOTES", "Electric usage", at("%Y-%m-%d"), at("%H:%M"), [f"{t[:3]}{int(t[3:]) + 14}" for t in at("%H:%M")], *kwh(BUY, SELL), "$0.04", ""), NET),
    "consumption, generation and net": Download(table("Meter Number,Date,Start Time,Duration,Consumption (kWh),Generation (kWh),Net (kWh)", "05512345", at("%m/%d/%Y"), at("%I:%M %p"), "15", *kwh(BUY, SELL, NET)), NET),
    "delivered, received and PV": Download(table("Interval Start,Delivered (kWh),Received (kWh),Solar Generated (kWh),Net Usage (kWh)", _US, *kwh(BUY, SELL, PV, NET)), NET),
    "Sense": Download("DateTime,Device ID,Name,Device Type,Avg Wattage,kWh\n" + "".join(rows(_T, code, name, "", *watts(v), *kwh(v)) for code, name, v in (("mains", "Total Usage", USE), ("solar", "Solar Production", -PV), ("a1b2", "Fridge", USE * SHARES[0]))), NET),
    "Emporia": Download(table("Time Bucket (America/Denver),Home-Mains_A (kWhs),Home-Mains_B (kWhs),Home-Dryer (kWhs),Home-Solar/Generation-Solar (kWhs)", _US, *kwh(NET / 2 + 0.1, NET / 2 - 0.1, USE * SHARES[0], -PV)), NET),
    "eGauge": Download(table("Date & Time,Usage [kWh],Generation [kWh],Grid [kWh],Solar [kWh],Solar+ [kWh]", _T[::-1], *(v[::-1] for v in counters(USE, PV, NET, PV, PV))), NET),
    "an energy community": Download(table("Messzeitpunkt;Verbrauch (kWh);Restnetzbezug (kWh);Eigendeckung (kWh);Qualität", at("%d.%m.%Y %H:%M", 1), *kwh(USE, BUY, DIRECT), "L1"), USE, or_else=(BUY,)),
    "a Portuguese grid operator": Download(table("Data;Hora;Consumo registado (kW);Injeção registada (kW);Consumo medido na IC, Ativa (kW);Estado", at("%Y/%m/%d", 1), at("%H:%M", 1), BUY, SELL, BUY, "Real"), NET),
    "a Polish grid operator": Download("Data;Wartość kWh;Rodzaj\n" + "".join(rows(_T, *kwh(v), name, sep=";") for name, v in (("pobór", BUY + 0.04), ("oddanie", SELL + 0.04), ("pobrana po zbilansowaniu", BUY), ("oddana po zbilansowaniu", SELL))), NET, {"column": "pobór", "export_column": "oddanie"}),
    "a counter of net energy": Download(table("Time,Net energy (kWh)", _T, *counters(NET)), NET),
    "a meter that runs backwards": Download(table("Zeit;Zählerstand (kWh)", _DE, *counters(NET)), NET),
    "a nameless counter that runs backwards": Download(table("Time,Value (kWh)", _T, *counters(NET)), NET, {"counter": "yes"}),
    "feed-in with both signs, in winter": Download(table("Time,Feed-in power (W),PV power (W)", _T, *watts(PV / 6 - USE, PV / 6)), USE - PV / 6),
    "feed-in that is only import": Download(table("Time,Feed-in power (W),PV power (W)", _T, *watts(PV / 30 - USE, PV / 30)), USE - PV / 30),
    "a large yield that holds the battery": Download(table("Time,Yield (kW),Grid (kW),Battery (kW)", _T, 4 * PV - BATTERY, GRID - 3 * PV, BATTERY), USE - 4 * PV),
    "a large PV with losses": Download(table("Time,PV (kW),Load (kW),Grid (kW),Battery (kW)", _T, 1.5 * PV, USE, GRID - 0.4 * PV, BATTERY), USE - 1.5 * PV),
    "a row of units, one of them unknown": Download("Zeit;Ertrag;Ertrag pro kWp;Verbrauch\n" + table(";kWh;kWh/kWp;Wh", _DE, *kwh(PV, PV / 8), *wh(USE)), NET),
    "Deye": Download(table("Time,Total Solar Power(W),Total Grid Power(W),Total Consumption Power(W),Battery Power(W),Daily Production(kWh),Cumulative Production(kWh),Daily Consumption(kWh),Cumulative Consumption(kWh),Cumulative Grid Feed-in(kWh),Cumulative Energy Purchased(kWh)", _T, *sampled(*watts(PV, GRID, USE, -BATTERY)), *today(PV), *counters(PV), *today(USE), *counters(USE, EXPORT, IMPORT)), NET),
    "PVOutput": Download(table("Date,Time,Energy Generated (kWh),Power Generated (W),Energy Used (kWh),Power Used (W)", at("%Y%m%d"), at("%H:%M"), *today(PV), *sampled(*watts(PV)), *today(USE), *sampled(*watts(USE))), NET),
    "Solis": Download(table("Time,PV(W),Battery(W),Grid(W),Backup Load(W),Grid Load(W),SOC(%)", _T, *watts(PV, BATTERY, -GRID, USE * 0.2, USE * 0.8), LEVEL), NET),
    "charging from the grid": Download(table("time,Import (kWh),Export (kWh),Battery charge (kWh),Battery discharge (kWh),Grid charge (kWh)", _T, *kwh(IMPORT + CAR, EXPORT, CHARGE + CAR, DISCHARGE, CAR)), NET),
    "a yield that holds the battery": Download(table("Time,Inverter yield (kWh),Consumption (kWh),Battery charge (kWh),Battery discharge (kWh),Import (kWh),Export (kWh)", _T, *kwh(PV - BATTERY, USE, CHARGE, DISCHARGE, IMPORT, EXPORT)), NET),
    "usage by its origin": Download(table("Time,Grid usage (kWh),Solar usage (kWh),Battery usage (kWh),Solar generation (kWh)", _T, *kwh(IMPORT, DIRECT, DISCHARGE, PV)), NET),
    "Tibber": Download(table("from,to,consumption,consumptionUnit,cost,unitPrice,currency,production", _T, at(shift=1), *kwh(BUY), "kWh", BUY / 9, "0.3", "EUR", *kwh(SELL)), NET),
    "a utility in Texas": Download("ESIID,USAGE_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,KIND\n" + "".join(rows("'1044372", at("%m/%d/%Y"), at("%H:%M"), at("%H:%M", 1), *kwh(v), kind) for v, kind in ((BUY, "Consumption"), (SELL, "Surplus Generation"))), NET),
    "PV without a unit beside watts": Download(table("Time,Consumption (W),Solar", _T, *watts(USE, PV)), NET),
    "export without a unit beside energy": Download(table("Time,Import (kWh),Export", _T, *kwh(BUY, SELL)), NET),
    "the peak beside the usage": Download(table("Time,Usage (kWh),Peak Demand (kW)", _T, *kwh(USE), USE * 1.4 + SHARES[0]), USE),
    "electric hot water": Download(table("Time,General Usage (kWh),Hot Water (kWh)", _T, *kwh(USE, CAR)), USE + CAR, {"column": "General,Hot"}, (USE,)),
    "a controlled load beside tariffs": Download(table("Time,Peak (kWh),Off Peak (kWh),Controlled Load (kWh),Feed In (kWh)", _T, *kwh(BUY * IS_DAY, BUY * ~IS_DAY, CAR, SELL)), NET + CAR, {"column": "2,3,4", "export_column": "Feed In"}, (NET,)),
    "codes of counters and of the power": Download(table("Zeit;1-0:1.8.1*255 (kWh);1-0:1.8.2*255 (kWh);1-0:2.8.0*255 (kWh);1-0:16.7.0*255 (W)", _DE, *counters(BUY * IS_DAY, BUY * ~IS_DAY, SELL), *sampled(*watts(NET))), NET),
}
# fmt: on
