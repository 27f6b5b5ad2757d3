// From the year to a month, and from the month to a day.

import { pricePanel, showCharts } from "../charts/stack.js";
import { timelineOf } from "../charts/timeline.js";
import { byId, html } from "../dom.js";
import { perKilo, powerUnit, seriesIn } from "../form/fields.js";
import { money } from "../numbers.js";
import { showBars } from "./bars.js";
import { OUTCOMES } from "./outcomes.js";

// Without dates, the service counts months as if the data began on this day.
const UNDATED = Date.UTC(2001, 0, 1);
const HOUR = 3_600_000;

/** The name of "2025-03" or "2025-03-01". Any other key, such as "month 1", is its own. */
function namer(style) {
  const format = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...style });
  return (key) => (/^\d/.test(key) ? format.format(new Date(key)) : key);
}
const monthName = namer({ month: "long", year: "numeric" });
const dayName = namer({ dateStyle: "full" });

// The month and the day stay while the size or the tariff changes, so the effect can be watched.
const chosen = {};
let detail;

const savingsOf = (saved) => Object.fromEntries(OUTCOMES.map(({ id }) => [id, saved(id)]));

/** The position of `key`, or else of the bar whose saving is the most typical. */
function positionIn(bars, key) {
  const found = bars.findIndex((bar) => bar.key === key);
  const bySaving = [...bars].sort((one, other) => one.flatwatt - other.flatwatt);
  return found >= 0 ? found : bars.indexOf(bySaving[Math.floor(bars.length / 2)]);
}

export function showMonths({ months, no_battery }, battery) {
  detail = undefined;
  const bars = months.map((key, at) => ({
    key,
    name: monthName(key),
    label: monthLabel(key, months.length),
    isMajor: key.endsWith("-01"),
    ...savingsOf((id) => no_battery.monthly_bills[at] - battery[id].monthly_bills[at]),
  }));
  const position = positionIn(bars, chosen.month);
  chosen.month = bars[position].key;
  const onPick = (picked) => {
    chosen.month = bars[picked].key;
    if (detail) showMonth();
  };
  showBars(byId("months"), {
    title: "Saving by month",
    hint: "Pick one to see its days",
    outcomes: OUTCOMES,
    bars,
    chosen: position,
    decimals: bars.every(({ flatwatt }) => flatwatt < 10) ? 2 : 0,
    onPick,
  });
}

function monthLabel(key, count) {
  if (key.startsWith("month")) return key.slice(6);
  if (key.endsWith("-01") && count > 14) return key.slice(0, 4);
  return count > 24 ? "" : monthName(key).slice(0, 3);
}

/** `reply` is for one size, and has every interval. */
export function showDays(reply, fields) {
  detail = { reply, fields, days: daysIn(reply, 1 / perKilo(fields)) };
  showMonth();
}

/** A day's saving is that on energy: a peak price belongs to the month. */
function daysIn({ series, no_battery, batteries }, kilo) {
  const at = (values, index) => values[index] ?? values;
  const cost = ({ grid }, i) =>
    kilo * at(series.dt, i) * grid[i] * at(grid[i] > 0 ? series.buy_price : series.sell_price, i);
  const days = [];
  let hours = 1e-6;
  no_battery.grid.forEach((_, i) => {
    const date = (series.time?.[i] ?? new Date(UNDATED + hours * HOUR).toISOString()).slice(0, 10);
    if (days.at(-1)?.key !== date) {
      const [year, month, label] = date.split("-").map(Number);
      const names = series.time
        ? { name: dayName(date), month: date.slice(0, 7) }
        : { name: `Day ${Math.ceil(hours / 24)}`, month: `month ${12 * (year - 2001) + month}` };
      days.push({ key: date, label, isMajor: label % 5 === 0, ...names, first: i, flatwatt: 0 });
    }
    hours += at(series.dt, i);
    const day = Object.assign(days.at(-1), { last: i });
    day.flatwatt += cost(no_battery, i) - cost(batteries[0].flatwatt, i);
  });
  return days;
}

function showMonth() {
  const bars = detail.days.filter(({ month }) => month === chosen.month);
  const position = positionIn(bars, chosen.day);
  const title = `Saving by day, ${monthName(chosen.month)}`;
  const onPick = (picked) => showDay(bars[picked]);
  // Within one day the outcomes cannot be compared, as each carries other energy over midnight.
  const outcomes = OUTCOMES.filter(({ id }) => id === "flatwatt");
  showBars(byId("days"), {
    title,
    hint: "Pick one to see its hours",
    outcomes,
    bars,
    chosen: position,
    decimals: 2,
    onPick,
  });
  showDay(bars[position]);
}

function showDay(day) {
  const { reply, fields } = detail;
  const { series, no_battery, batteries } = reply;
  const [[battery], { first, last }, unit] = [batteries, day, powerUnit(fields)];
  const count = last - first + 1;
  const part = (values) =>
    Array.isArray(values) ? values.slice(first, last + 1) : seriesIn(values, count);
  const stored = ({ id, label }) => {
    const { soc } = battery[id];
    const before = soc[first - 1] ?? series.soc_start[0];
    return { id, label, values: part(soc), before, filled: id === "flatwatt" };
  };

  chosen.day = day.key;
  const saved = html("span", {}, `: flatwatt saves ${money(day.flatwatt, 2)}`);
  byId("day-title").replaceChildren(day.name, saved);
  const panels = [
    {
      title: `Power at the meter, ${unit}`,
      height: 150,
      lines: [
        { id: "load", label: "No battery", values: part(no_battery.grid), filled: true },
        { id: "grid", label: "flatwatt", values: part(battery.flatwatt.grid) },
      ],
    },
    { title: `Stored energy, ${unit}h`, reaches: battery.capacity, lines: OUTCOMES.map(stored) },
    pricePanel((name) => part(series[name])),
  ];
  showCharts(panels, timelineOf(series.time && part(series.time), part(series.dt), count));
}
