// "What would a battery save?"

import { oneAtATime, send } from "../api.js";
import { byId, html, showFigures } from "../dom.js";
import { perKilo, powerUnit } from "../form/fields.js";
import { tableExample } from "../form/sources.js";
import { money, short } from "../numbers.js";
import { showArriving, showProgress } from "../progress.js";
import { TYPICAL, batteryForm } from "./battery.js";
import { markPair, showComparison } from "./comparison.js";
import { EXAMPLES } from "./examples.js";
import { DAYS_IN_YEAR, years } from "./outcomes.js";
import { showDays, showMonths } from "./calendar.js";
import { showSizes } from "./sizes.js";

// The tariff and the size that the user picked last, and the request for their days.
const picked = {};
let wanted;

// The intervals of all sizes would be tens of megabytes, so only one pair's are asked for.
const loadDays = oneAtATime(
  async () => {
    const asked = wanted;
    const { request, signal, onProblem, capacity, position, fields } = asked;
    const tariff = JSON.parse(request.query.tariffs ?? "[]")[position];
    const extra = { capacity, series: true, ...(tariff && { tariffs: JSON.stringify([tariff]) }) };
    const { reply, problem } = await send(request, { signal, extra });
    if (signal.aborted || asked !== wanted) return;
    if (problem) onProblem(problem);
    else showDays(reply.tariffs?.[tariff ? 0 : position] ?? reply, fields);
  },
  (busy) => byId("result").classList.toggle("loading-days", busy),
);

export const SAVINGS = {
  name: "savings",
  route: "v1/savings",
  examples: EXAMPLES.map(tableExample),
  needsPrices: true,
  defaults: ({ fields }) =>
    Object.fromEntries(Object.entries(TYPICAL).filter(([field]) => !(field in fields))),
  battery: batteryForm,
  listeners,
  show,
};

function listeners(fields) {
  const [tariffs, unit] = [[], `${powerUnit(fields)}h`];
  function size({ position, batteries, ...tariff }) {
    tariffs[position] ??= { ...tariff, batteries: [] };
    tariffs[position].batteries.push(...batteries);
    byId("comparison").hidden = !tariff.name;
    showArriving(byId(tariff.name ? "comparison" : "by-size"));
    if (tariff.name) showComparison(tariffs.filter(Boolean), unit);
    else showSizes(tariffs[0].batteries, undefined, unit);
  }
  return { progress: showProgress, size };
}

function show(reply, fields, exchange) {
  const { best, tariffs = [reply] } = reply;
  const unit = `${powerUnit(fields)}h`;

  function open(tariff, battery) {
    const position = tariffs.indexOf(tariff);
    markPair(position, battery.capacity);
    showHeadline(byId(best ? "pair" : "headline"), { ...reply, ...tariff }, battery, fields);
    showMonths({ ...reply, ...tariff }, battery);
    wanted = { ...exchange, capacity: battery.capacity, position, fields };
    loadDays();
  }

  function openTariff(tariff) {
    const sized = (size) => tariff.batteries.find(({ capacity }) => capacity === size);
    const first = sized(picked.capacity) ?? sized(best?.capacity || tariff.advice.capacity);
    showSizes(tariff.batteries, first, unit, (battery) => {
      picked.capacity = battery.capacity;
      open(tariff, battery);
    });
    open(tariff, first);
  }

  byId("basis").textContent = basis(reply.days, exchange.request.document);
  byId("advice").textContent = best?.reason ?? reply.advice.message;
  byId("field-capacity").placeholder = reply.batteries.map(({ capacity }) => capacity).join(", ");
  byId("comparison").hidden = byId("pair").hidden = !best;
  if (best) {
    const onPick = (tariff, capacity) => {
      Object.assign(picked, { tariff: tariff.name, capacity });
      openTariff(tariff);
    };
    showBest(best, unit);
    showComparison(tariffs, unit, { best, onPick });
  }
  const named = (wanted) => wanted && tariffs.find(({ name }) => name === wanted);
  openTariff(named(picked.tariff) ?? named(best?.tariff) ?? reply);
}

function showBest({ tariff, capacity, bill_per_year }, unit) {
  const pair = `${tariff} ${capacity ? `with ${short(capacity)} ${unit}` : "without a battery"}`;
  const bill = html("strong", {}, money(bill_per_year));
  byId("headline").replaceChildren(`The best choice is ${pair}. Its bill is `, bill, " a year.");
  byId("peek").textContent = `Best: ${pair}`;
}

function basis(days, { name, isMadeUp }) {
  const caveat = days < DAYS_IN_YEAR - 1 ? ", scaled to a year, which ignores the seasons" : "";
  return `From ${short(days)} day${days === 1 ? "" : "s"} of ${isMadeUp ? "made-up data" : name}${caveat}`;
}

function showHeadline(heading, { name, no_battery, days }, battery, fields) {
  const unit = powerUnit(fields);
  const { flatwatt, self_consumption, capacity, power_max } = battery;
  const saving = Math.round(flatwatt.saving_per_year);
  const bill = no_battery.bill_per_year;
  const figure = html("strong", { id: "yearly" }, money(saving));
  const size = `${short(capacity)} ${unit}h`;
  const opening = name ? `On ${name}, a` : "A";
  heading.replaceChildren(`${opening} battery of ${size} would save `, figure, " a year");
  if (!name) byId("peek").textContent = `${size} saves ${money(saving)} a year`;

  const cost = (fields.battery_cost * capacity) / perKilo(fields);
  showFigures("figures", [
    {
      id: "payback",
      label: "Pays for itself in",
      value: years(flatwatt.payback_years),
      note: `if it costs ${money(cost)}`,
    },
    {
      id: "bill",
      label: "Yearly bill",
      value: money(flatwatt.bill_per_year),
      note: `${money(bill)} without a battery`,
    },
    {
      id: "extra",
      label: "flatwatt adds",
      value: money(saving - Math.round(self_consumption.saving_per_year)),
      note: "a year, over self-consumption",
    },
    {
      id: "cycles",
      label: "Full cycles a year",
      value: short(Math.round((flatwatt.cycles * DAYS_IN_YEAR) / days)),
      note: typeof power_max === "number" ? `at up to ${short(power_max)} ${unit}` : "",
    },
  ]);
}
