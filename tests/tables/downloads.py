"""Two invented days of one home, in the layouts of real downloads. Energies are kWh per hour."""

# ruff: noqa: E501

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from tests.tables import writers

TIMES = [datetime(2025, 6, 13) + timedelta(hours=n) for n in range(49)]
_random = np.random.default_rng(0)
USE = _random.uniform(0.2, 2, 48).round(3)
PV = (np.sin((np.arange(48) % 24 - 5) / 15 * np.pi).clip(0) * _random.uniform(2, 4, 48)).round(3)
NET = USE - PV
BUY, SELL = NET.clip(0), (-NET).clip(0)
IS_DAY = np.isin(np.arange(48) % 24, range(7, 22))
SHARES = _random.dirichlet([3, 3, 3], 48).T
ZERO = np.zeros(48)


class Download(NamedTuple):
    """`facts` are the true answers to what the file leaves open. Without any, none is needed.

    `or_else` are the other loads that the file could honestly mean.
    """

    content: str | bytes
    net_load: np.ndarray
    facts: dict[str, str] = {}  # noqa: RUF012
    or_else: tuple[np.ndarray, ...] = ()


def at(pattern="%Y-%m-%d %H:%M", shift=0, count=48):
    return [time.strftime(pattern) for time in TIMES[shift : shift + count]]


def counter(energies, start):
    return start + np.append(0, np.cumsum(energies))


def rows(*columns, sep=","):
    """A text stands for a column that never changes. With semicolons, commas are decimal."""
    count = min(len(column) for column in columns if not isinstance(column, str))
    columns = [[column] * count if isinstance(column, str) else column for column in columns]

    def written(cell):
        text = f"{cell:.4f}" if isinstance(cell, float) else str(cell)
        return text.replace(".", ",") if sep == ";" and isinstance(cell, float) else text

    return "".join(sep.join(map(written, row)) + "\n" for row in zip(*columns, strict=False))


def table(header, *columns):
    return f"{header}\n" + rows(*columns, sep=";" if ";" in header else ",")


def by_day(header, values, *, before=(), after=()):
    return table(header, *before, at("%d/%m/%Y")[::24], *values.reshape(2, 24).T, *after)


def _hours(pattern, first=0):
    return ",".join(pattern.format(first + n, first + n + 1) for n in range(24))


_DOTTED, _DOTTED_END = at("%d.%m.%Y %H:%M"), at("%d.%m.%Y %H:%M", 1)
_UTC = at("%Y-%m-%dT%H:%M:%S.000Z", count=49)
_DAILY = USE.reshape(2, 24).sum(axis=1)
_PLAIN = table("Start,Consumption (kWh)", at(), USE)
_CELLS = list(zip(TIMES, USE.tolist(), strict=False))


def _block(code, heading, values):
    above = f"Zählpunkt;Kennzahl;Exportiere ab\nAT0;1-1:{code} P.01;13.06.2025\n"
    return above + table(f"Start;Ende;{heading}", _DOTTED, _DOTTED_END, values)


# fmt: off
REGISTERS = {
    "tariffs in words": Download(table("Zeit;Bezug Hochtarif (kWh);Bezug Niedertarif (kWh)", _DOTTED, USE * IS_DAY, USE * ~IS_DAY), USE),
    "tariffs by number": Download(table("time,Import 1 kWh,Import 2 kWh,Export 1 kWh,Export 2 kWh", at(), BUY * IS_DAY, BUY * ~IS_DAY, SELL * IS_DAY, SELL * ~IS_DAY), NET),
    "tariffs by number and word": Download(table("Hour,Power 1 (Low Tariff),Power 2 (Normal Tariff),Power 1 Returned (Low Tariff),Power 2 Returned (Normal Tariff),Gas", at(), BUY * ~IS_DAY, BUY * IS_DAY, SELL * ~IS_DAY, SELL * IS_DAY, USE), NET),
    "tariffs that leave cells empty": Download(table("time,Day (kWh),Night (kWh)", at(), *([f"{v}" if d == day else "" for v, d in zip(USE, IS_DAY, strict=True)] for day in (True, False))), USE),
    "tariffs as labels": Download(table("time,Rate,Usage (kWh)", at(), np.where(IS_DAY, "Peak", "Off-peak"), USE), USE),
    "phases": Download(table("time,L1 (W),L2 (W),L3 (W)", at(), *(SHARES * USE * 1000)), USE),
    "phases in brackets": Download(table("time," + ",".join(f"{flow} energy Wh ({phase})" for flow in ("Active", "Returned") for phase in "ABC"), at(), *(SHARES * BUY * 1000), *(SHARES * SELL * 1000)), NET),
    "phases beside their total": Download(table("time,Power L1 (kW),Power L2 (kW),Power L3 (kW),Total power (kW)", at(), *(SHARES * USE), USE), USE),
    "parts beside their total": Download(table("time,Oven (kWh),Lights (kWh),Rest (kWh),All (kWh)", at(), *(SHARES * USE), USE), USE),
    "a controlled load": Download(table("time,General usage (kWh),Controlled load (kWh)", at(), USE * SHARES[0], USE * (1 - SHARES[0])), USE),
    "signs for directions": Download(table("time;A+ (kWh);A- (kWh);Ri+ (kVArh)", at(), BUY, SELL, USE), NET),
    "delivered and received": Download(table("time,kWh Delivered,kWh Received", at(), BUY, SELL), NET),
    "directions as labels": Download("MPRN,Read Value,Read Type,Read Date and End Time\n" + rows("10000000001", BUY, "Active Import Interval (kW)", at("%d-%m-%Y %H:%M", 1)) + rows("10000000001", SELL, "Active Export Interval (kW)", at("%d-%m-%Y %H:%M", 1)), NET),
    "reactive rows": Download(table("time,Channel,Value,Unit", at(), "1", USE, "kWh") + rows(at(), "3", PV, "kVArh"), USE),
    "two columns of labels": Download(table("RegisterCode,RateType,StartDate,ReadValue (kWh),RegisterValue (kWh)", "7#E1", "Generalusage", at("%d/%m/%Y %I:%M:%S %p"), BUY, "0") + rows("7#B1", "Solar", at("%d/%m/%Y %I:%M:%S %p"), SELL, "0"), NET),
    "a zone and a direction": Download(table("Data;Strefa;Wartość [kWh/kvar];Rodzaj", at(), np.where(IS_DAY, "T1", "T2"), BUY, "pobór") + rows(at(), np.where(IS_DAY, "T1", "T2"), SELL, "oddanie", sep=";"), NET),
}
COUNTERS = {
    "counters beside energies, with codes": Download(table("Zeit,Zaehlerstand Gesamt - 1.8.0,Zaehlerstand Hochtarif - 1.8.1,Zaehlerstand Niedertarif - 1.8.2,Verbrauch Gesamt - 1.8.0,Verbrauch Hochtarif - 1.8.1,Verbrauch Niedertarif - 1.8.2", at(), counter(USE, 90)[1:], counter(USE * IS_DAY, 50)[1:], counter(USE * ~IS_DAY, 40)[1:], USE, USE * IS_DAY, USE * ~IS_DAY), USE),
    "counters without a direction": Download(table("Datum,Stand laagtarief (El 1),Stand hoogtarief (El 2),Stand laagtarief (El 3),Stand hoogtarief (El 4)", at(count=49), counter(BUY * ~IS_DAY, 90), counter(BUY * IS_DAY, 80), counter(SELL * ~IS_DAY, 70), counter(SELL * IS_DAY, 60)), NET, {"column": "El 1,El 2", "export_column": "El 3,El 4"}),
    "counters of four registers": Download(table("time,Import T1 kWh,Import T2 kWh,Export T1 kWh,Export T2 kWh,L1 max W", at(count=49), counter(BUY * IS_DAY, 900), counter(BUY * ~IS_DAY, 700), counter(SELL, 300), counter(ZERO, 2), counter(PV, 0)[::-1]), NET),
    "a counter beside its energy": Download(table("Ende;Zählerstand;Verbrauch", _DOTTED_END, counter(USE, 5000)[1:], USE), USE),
    "a counter beside Wh": Download(table("time,Meter reading (kWh),Usage", at(), counter(USE, 5000), USE * 1000), USE),
    "a counter that restarts daily": Download(table("time,Energy today (kWh)", at(count=49), [0.0, *USE.reshape(2, 24).cumsum(axis=1).ravel()]), USE),
    "codes of counters on energies": Download(table("time,OBIS,Wert (kWh)", at(), "1.8.0", BUY) + rows(at(), "2.8.0", SELL), NET),
    "stacked counters": Download(table("code;moment;moment-date;value;factor", "lm", [1749772800 + 3600 * n for n in range(49)], at(count=49), counter(BUY, 900), "1") + rows("tm", [1749772800 + 3600 * n for n in range(49)], at(count=49), counter(SELL, 300), "-1", sep=";"), NET),
    "energy beside power": Download(table("Datum;kWh;kW;Status", _DOTTED, USE, USE, "VALID"), USE),
}
DIRECTIONS = {
    "export alone": Download(table("Zeit;Einspeisung (kWh)", _DOTTED, SELL), -SELL, {"export_column": "Einspeisung (kWh)"}),
    "PV alone": Download(table("time,Energy Produced (Wh)", at(), PV * 1000), -PV, {"pv_column": "Energy Produced (Wh)"}),
    "export under a plain name": Download(table("Zeit;Gemessene Menge (kWh)", _DOTTED, SELL), -SELL, {"export_column": "Gemessene Menge (kWh)"}),
    "an inverter's portal": Download("Datum,Direkt verbraucht,Energie ins Netz eingespeist,Energie vom Netz bezogen,PV Produktion,Verbrauch\n" + table("[dd.MM.yyyy HH:mm],[Wh],[Wh],[Wh],[Wh],[Wh]", _DOTTED, *(1000 * v for v in (USE - BUY, SELL, BUY, PV, USE))), NET),
    "a battery's app": Download(table("Date time,Home (kW),Solar (kW),Powerwall (kW),Grid (kW)", at(), USE, PV, ZERO, NET), NET),
    "no meter for the consumption": Download(table("time,Consumed (kWh),Imported (kWh),Exported (kWh)", at(), ZERO, BUY, SELL), NET),
    "a product code": Download(table("Tuote;Yksikkö;Alkuaika;Määrä", "8716867000030", "kWh", _UTC, USE), USE),
    "a second stamp as a number": Download(table("time,sent,reading,unit", at(), [1749772800 + 3600 * n for n in range(48)], USE, "kWh"), USE),
    "one name twice": Download(table("time,Usage (kWh),Usage (kWh)", at(), USE, PV + 1), USE, {"column": "Usage (kWh)"}, (PV + 1, USE + PV + 1)),
}
LAYOUTS = {
    "side by side": Download("kWh;;;kWh;;\n" + table("FROM;TO;VALUE;FROM;TO;VALUE", _DOTTED[::24] + [""] * 46, _DOTTED_END[23::24] + [""] * 46, [*_DAILY, *[""] * 46], _DOTTED, _DOTTED_END, USE), USE),
    "directions side by side": Download(table("Time,Import (kWh),,Time,Export (kWh)", at(), BUY, "", at()[::-1], SELL[::-1]), NET),
    "a block of export": Download(_block("1.9.0", "Verbrauch (kWh)", BUY) + _block("2.9.0", "Einspeisung (kWh)", SELL), NET),
    "a block of export under the same header": Download(_block("1.9.0", "Wert (kWh)", BUY) + _block("2.9.0", "Wert (kWh)", SELL), NET),
    "an empty block": Download(_block("1.9.0", "Verbrauch (kWh)", USE) + _block("1.9.0", "Verbrauch (kWh)", ["-"] * 48), USE),
    "joined downloads that overlap": Download("Report\n" + table("time,kWh", at()[:30], USE) + "Report\n" + table("time,kWh", at()[24:], USE[24:]), USE),
    "a summary above": Download("Period,Total (kWh)\n2025-06-13,51.2\n\n" + _PLAIN, USE),
    "a summary below": Download(_PLAIN + "\nMonth,Days,Total (kWh)\nJune,2,51.2\n", USE),
    "dates above": Download("From,2025-06-13,\nUntil,2025-06-14,\n" + table("Meter,Start,Consumption (kW)", "7", at(), USE), USE),
    "a note below the header": Download(_PLAIN.replace("\n", "\nMeter:,A123\n", 1), USE),
    "a total without a label": Download(f"{_PLAIN},{USE.sum():.3f}\n", USE),
    "a total with the first stamp": Download(f"{_PLAIN}{at()[0]},{USE.sum():.3f}\n", USE),
    "a total for the whole period": Download(table("from,to,kWh", at()[:1], at(shift=48), [USE.sum()]) + rows(at(), at(shift=1), USE), USE),
    "a total for each day": Download(table("from,to,kWh", at(), at(shift=1), USE) + rows(at()[::24], at(shift=24)[::24], _DAILY), USE),
    "a stamp again without a value": Download(f"{_PLAIN}{at()[5]},\n", USE),
    "a header of three rows": Download(";Inverter;Inverter\n;Total consumption;Power\n;Counter;Analog\n" + table("DD.MM.YYYY hh:mm;kWh;kW", at("%d.%m.%Y %H:%M", count=49), counter(USE, 800), ["---"] * 49), USE),
    "names above groups of columns": Download(",Import,,Export,\n" + table("Time,Energy (kWh),Status,Energy (kWh),Status", at(), BUY, "ok", SELL, "ok"), NET),
    "a dash for a unit": Download(table("time,Usage,Unit", at(), USE * (np.arange(48) != 3), np.where(np.arange(48) == 3, "-", "kWh")), USE * (np.arange(48) != 3)),
    "midnight under the old date": Download(table("Date,Time,kWh", at("%Y-%m-%d"), at("%H:%M", 1), USE), USE),
    "a header for each day": Download("".join(f'"Data for period starting: {at()[n]}"\n' + table(f"Energy time period,Usage {way}(kilowatt-hours),Quality", [f"{a} to {b}" for a, b in zip(at()[n : n + 24], at(shift=1)[n:], strict=False)], values[n:], "") for way, values in (("Delivered", BUY), ("Received", SELL)) for n in (0, 24)), NET),
    "a date of revision": Download("ID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,KIND\n" + "".join(rows("'1000", at("%m/%d/%Y"), at("06/2%w/%Y 07:37:17"), at("%H:%M"), at("%H:%M", 1), v, kind) for v, kind in ((BUY, "Consumption"), (SELL, "Surplus Generation"))), NET),
    "a date only on a day's first row": Download(table("Date,Time,kWh", [day if n % 24 == 0 else "" for n, day in enumerate(at("%Y-%m-%d"))], at("%H:%M"), USE), USE),
    "ranges of whole stamps": Download(table("Datum;kWh", list(map("-".join, zip(_DOTTED, _DOTTED_END, strict=True))), USE), USE),
    "whole lines in quotes": Download("".join(f'"{line}"\n' for line in table('Start,""kWh""', at(), USE).splitlines()), USE),
    "stamps as formulas": Download(table("Zeit;kWh", at('="%d.%m.%Y %H:%M"'), USE), USE),
}
PERIODS = {
    "a column for each part of the date": Download(table("Year,Month,Day,Hour,Load (kW)", "2025", "6", at("%d"), list(range(24)) * 2, USE), USE),
    "hours with import and export": Download(table("CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh", "ES0", at("%d/%m/%Y"), list(range(1, 25)) * 2, BUY, SELL, USE - BUY), NET),
    "hours 1 to 24": Download(table("CUPS;Fecha;Hora;AE_kWh", "ES0", at("%d/%m/%Y"), list(range(1, 25)) * 2, USE), USE),
    "hours 0 to 23": Download(table("Date,Hour,Usage (kWh)", at("%Y%m%d"), list(range(24)) * 2, USE), USE),
    "hours and minutes": Download(table("Date,Hour,Minute,Usage (kWh)", at("%Y-%m-%d"), list(range(24)) * 2, "0", USE), USE),
    "a column for each range": Download(by_day("Day," + _hours("{:02}:00-{:02}:00") + ",Total (kWh)", USE, after=[_DAILY]), USE),
    "a row of units under the times": Download(by_day("Day," + _hours("{:02}:00") + ",Sum\n" + ",Wh" * 25, USE * 1000, after=[_DAILY * 1000]), USE),
    "hours as decimals": Download(table("Date,Hour,kWh", at("%Y-%m-%d"), np.arange(48.0) % 24 + 1, USE), USE),
    "times from right to left": Download(table(",".join(reversed(_hours("{:02}:00").split(","))) + ",Day", *USE.reshape(2, 24).T[::-1], at("%Y-%m-%d")[::24]), USE),
    "a column for each end": Download(by_day("Day," + _hours("{}:00", 1).replace("24:", "0:"), USE), USE),
    "a column for each number": Download(by_day("Meter,Day," + _hours("H{}", 1) + ",H25", USE, before=["4711"], after=[""]), USE),
    "a row for each direction and day": Download(by_day("Type,Day," + _hours("{:02}:00 kWh"), BUY, before=["Import"]) + by_day("", SELL, before=["Export"]), NET),
    "a column for each day": Download(table("Time (kWh),2025-06-12,2025-06-13,2025-06-14", at("%H:%M")[:24], "", USE[:24], USE[24:]), USE),
}
FORMATS = {
    "xlsx": Download(writers.xlsx(About=[["Your meter"], ["Number", 4711]], Data=[["Start", "kWh"], *_CELLS]), USE),
    "xlsx with date and time apart": Download(writers.xlsx(Data=[["Report"], [], [None, "Date", "Time", "kWh"], *([None, t.replace(hour=0), t.time(), f"{v}".replace(".", ",")] for t, v in _CELLS)]), USE),
    "xlsx with a sheet for each day": Download(writers.xlsx(Days=[["Day", "kWh"], *zip(TIMES[::24], _DAILY, strict=False)], One=[["Start", "kWh"], *_CELLS[:24]], Two=[["Start", "kWh"], *_CELLS[24:]]), USE),
    "xlsx with a sheet for each direction": Download(writers.xlsx(**{name: [["Start", "kWh"], *zip(TIMES, values, strict=False)] for name, values in (("Import", BUY), ("Export", SELL))}), NET),
    "xls": Download(writers.xls([["Start", "kWh"], *_CELLS]), USE),
    "HTML": Download("<html><table><tr><th>Start<th>Energy&nbsp;(kWh)" + "".join(f"<tr><td>{t}</td><td><b>{v}</b></td></tr>" for t, v in _CELLS) + "</table>", USE),
    "Excel's XML": Download('<?xml version="1.0"?><Workbook><Table>' + "".join(f'<Row><Cell><Data>{t}</Data></Cell><Cell ss:Index="3"><Data>{v}</Data></Cell></Row>' for t, v in [("Start", "kWh"), *_CELLS]) + "</Table></Workbook>", USE),
    "a zipped CSV": Download(writers.zipped({"usage.csv": _PLAIN, "readme.txt": "Thank you"}), USE),
    "NEM12": Download(writers.nem12(*(writers.nem12_stream(suffix, {20250613: v[:24].round(4), 20250614: v[24:].round(4)}, unit) for suffix, v, unit in (("E1", BUY * SHARES[0], "kWh"), ("E2", 1000 * BUY * (1 - SHARES[0]), "WH"), ("B1", SELL, "KWH"), ("Q1", USE, "kVArh")))), NET),
    "Green Button": Download(writers.green_button(writers.meter_reading("a", (BUY * 1e6).round()), writers.meter_reading("b", (SELL * 1e3).round()), writers.meter_reading("gas", USE), writers.reading_type("gas", uom=72, commodity=7), writers.reading_type("b", uom=72, flowDirection=19), writers.reading_type("a", uom=72, flowDirection=1, powerOfTenMultiplier=-3)), NET),
    "history of counters": Download(table("entity_id,state,last_changed", "binary_sensor.door", ["on", "off"] * 24, _UTC) + rows("sensor.meter_feed_in_tariff_1", counter(BUY, 900), _UTC) + rows("sensor.meter_feed_out_tariff_1", counter(SELL, 300)[:45], _UTC), NET),
    "history of powers": Download(table("entity_id,state,last_changed", "sensor.house_power", USE * 1000, _UTC) + rows("sensor.solar_power", PV[:22] * 1000, _UTC) + rows("sensor.solar_power", PV[30:46] * 1000, _UTC[30:]), NET),
    "energy dashboard": Download(f"entity_id,type,unit,{','.join(_UTC[:48])}\n" + "".join(f"sensor.x,{kind},kWh,{','.join(map(str, values))}\n" for kind, values in {"grid_consumption": BUY + 1, "grid_return": SELL, "battery_in": ZERO + 3, "battery_out": ZERO + 2, "solar_production": PV, "device_consumption": USE}.items()), NET),
}
# fmt: on
DOWNLOADS = REGISTERS | COUNTERS | DIRECTIONS | LAYOUTS | PERIODS | FORMATS
