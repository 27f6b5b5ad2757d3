// A saved tariff, or the prices of a saved request, back in the form.
//
// What the rows cannot show whole, such as a holiday or a feed, is kept as the file has it.

import { isShare, numberIn } from "./fields.js";
import { ALWAYS, DAYS, monthsOf } from "./periods.js";
import { fieldsIn } from "./sources.js";
import { usualTariff } from "./tariff.js";

const IN_ROWS = "buy_price sell_price buy_fee buy_tax sell_fee peak_price standing_charge".split(
  " ",
);
const OF_A_TARIFF = [...IN_ROWS, "peak_window", "peak_so_far"];
const TIME = /^\d\d:\d\d$/;

class DoesNotFit extends Error {}

function demand(holds) {
  if (!holds) throw new DoesNotFit();
}

/** Undefined if the file has no prices. */
export function tariffIn(file) {
  const { name = file.name.replace(/\.json$/i, ""), ...fields } = fieldsIn(file.bytes);
  const isKept = ([field]) => !fields.load || OF_A_TARIFF.includes(field);
  const saved = Object.fromEntries(Object.entries(fields).filter(isKept));
  if (!OF_A_TARIFF.some((field) => field in saved)) return undefined;
  const tariff = { ...usualTariff(), name: String(name), isEntered: true };
  try {
    return { ...tariff, ...asRows(saved) };
  } catch (error) {
    if (error instanceof DoesNotFit) return { ...tariff, kind: "saved", saved };
    throw error;
  }
}

function asRows(fields) {
  const { buy_price: buy, sell_price = 0, buy_fee = 0, buy_tax = 0, sell_fee = 0 } = fields;
  const [charge, charged_per = "day"] = String(fields.standing_charge ?? "").split("/");
  const sellsAtMarket = !buy && sell_price === "market";
  demand(Object.keys(fields).every((field) => IN_ROWS.includes(field)));
  demand(["day", "month", "year"].includes(charged_per));
  demand((sellsAtMarket || !sell_fee) && (buy === undefined || !(buy_fee || buy_tax)));
  const market = {
    kind: "market",
    buy_fee: plain(buy_fee),
    buy_tax: plain(isShare(buy_tax) ? numberIn(buy_tax) : Number((100 * buy_tax).toPrecision(9))),
  };
  return {
    ...(buy === undefined ? market : importRows(buy)),
    ...(sellsAtMarket
      ? { export: "market", sell_fee: plain(sell_fee) }
      : { sell_price: plain(sell_price) }),
    peak_price: plain(fields.peak_price ?? ""),
    standing_charge: plain(charge),
    charged_per,
  };
}

function plain(number) {
  demand(!(number instanceof Object) && Number.isFinite(Number(number)));
  return String(number);
}

function importRows(price) {
  if (!(price instanceof Object)) return { kind: "flat", buy_price: plain(price) };
  const { series, periods, ...rest } = price;
  if (Array.isArray(periods) && !Object.keys(rest).length) {
    return { kind: "clock", buy_price: plain(series), periods: periods.map(periodRow) };
  }
  // A daily pattern: each price holds until the next time, and the last one round midnight.
  const times = Object.keys(price).sort();
  demand(times.length && times.every((time) => TIME.test(time)));
  const rows = times
    .slice(1)
    .map((to, at) => periodRow({ from: times[at], to, value: price[times[at]] }));
  return { kind: "clock", buy_price: plain(price[times.at(-1)]), periods: rows };
}

function periodRow({ from = "00:00", to = "00:00", days = "mon-sun", months, value, ...rest }) {
  demand(TIME.test(from) && TIME.test(to) && !Object.keys(rest).length);
  const inMonths = [months ?? monthsOf(ALWAYS).map((month) => month + 1)].flat();
  const season = { firstMonth: inMonths[0] - 1, lastMonth: inMonths.at(-1) - 1 };
  demand(
    monthsOf(season)
      .map((month) => month + 1)
      .join() === inMonths.join(),
  );
  const weekdays = [...new Set([days].flat().flatMap(weekdaysIn))].sort();
  return { from, to: to.replace("24:00", "00:00"), days: weekdays, ...season, price: plain(value) };
}

function weekdaysIn(text) {
  const names = DAYS.map((day) => day.toLowerCase());
  const ends = String(text).toLowerCase().split("-");
  const [first, last = first] = ends.map((end) =>
    names.findIndex((day) => [day, day.slice(0, 3)].includes(end)),
  );
  demand(ends.length <= 2 && first >= 0 && last >= 0);
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, step) => (first + step) % 7);
}
