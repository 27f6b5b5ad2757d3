// "What would a battery save?"

import { oneAtATime, send } from "../api.js";
import { byId, html, showFigures } from "../dom.js";
import { perKilo, powerUnit } from "../form/fields.js";
import { tableExample } from "../form/sources.js";
import { money, short } from "../numbers.js";
import { TYPICAL, batteryForm } from "./battery.js";
import { EXAMPLES } from "./examples.js";
import { DAYS_IN_YEAR, years } from "./outcomes.js";
import { showDays, showMonths } from "./calendar.js";
import { showSizes } from "./sizes.js";

// The size that the user picked last, and the request for its days.
let picked;
let wanted;

// The intervals of all sizes would be tens of megabytes, so only one size's are asked for.
const loadDays = oneAtATime(
  async () => {
    const asked = wanted;
    const { request, signal, onProblem, capacity, fields } = asked;
    const { reply, problem } = await send(request, { signal, extra: { capacity, series: true } });
    if (signal.aborted || asked !== wanted) return;
    if (problem) onProblem(problem);
    else showDays(reply, fields);
  },
  (busy) => byId("result").classList.toggle("loading-days", busy),
);

export const SAVINGS = {
  name: "savings",
  route: "v1/savings",
  examples: EXAMPLES.map(tableExample),
  needsPrices: true,
  takesLong: true,
  defaults: ({ fields }) =>
    Object.fromEntries(Object.entries(TYPICAL).filter(([field]) => !(field in fields))),
  battery: batteryForm,
  show,
};

function show(reply, fields, exchange) {
  const unit = powerUnit(fields);
  const sized = (wanted) => reply.batteries.find(({ capacity }) => capacity === wanted);

  function open(battery) {
    showHeadline(reply, battery, fields, unit);
    showMonths(reply, battery);
    wanted = { ...exchange, capacity: battery.capacity, fields };
    loadDays();
  }

  const first = sized(picked) ?? sized(reply.advice.capacity);
  byId("basis").textContent = basis(reply.days, exchange.request.document);
  byId("advice").textContent = reply.advice.message;
  byId("field-capacity").placeholder = reply.batteries.map(({ capacity }) => capacity).join(", ");
  showSizes(reply.batteries, first, `${unit}h`, (battery) => {
    picked = battery.capacity;
    open(battery);
  });
  open(first);
}

function basis(days, { name, isMadeUp }) {
  const caveat = days < DAYS_IN_YEAR - 1 ? ", scaled to a year, which ignores the seasons" : "";
  return `From ${short(days)} day${days === 1 ? "" : "s"} of ${isMadeUp ? "made-up data" : name}${caveat}`;
}

function showHeadline({ no_battery, days }, battery, fields, unit) {
  const { flatwatt, self_consumption, capacity, power_max } = battery;
  const yearly = (value) => (value * DAYS_IN_YEAR) / days;
  // Rounded first, so that the figures add up as they are shown.
  const saving = Math.round(flatwatt.saving_per_year);
  const bill = Math.round(yearly(no_battery.bill));
  const figure = html("strong", { id: "yearly" }, money(saving));
  const size = `${short(capacity)} ${unit}h`;
  byId("headline").replaceChildren(`A battery of ${size} would save `, figure, " a year");
  byId("peek").textContent = `${size} saves ${money(saving)} a year`;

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
      value: money(bill - saving),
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
      value: short(Math.round(yearly(flatwatt.cycles))),
      note: typeof power_max === "number" ? `at up to ${short(power_max)} ${unit}` : "",
    },
  ]);
}
