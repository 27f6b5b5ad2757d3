// The plan in words. Without prices the objective is a sum of squares, so only shares of it are shown.

import { byId, showFigures, showList } from "../dom.js";
import { perKilo, powerUnit } from "../form/fields.js";
import { money, percent, short } from "../numbers.js";

const MOST_SHORTFALLS = 5;
const STATUSES = { optimal: "Optimal", feasible: "Feasible", relaxed: "Closest possible" };
// The sign turns each derivative into what a larger limit gains.
const GAINS = [
  ["capacity", "1 kWh more capacity", -1],
  ["power_max", "1 kW more charging power", -1],
  ["power_min", "1 kW more discharging power", 1],
];

const hasPrices = ({ diagnostics }) => "cost" in diagnostics.after;

export function showReport(reply, fields, timeline) {
  byId("status").textContent = STATUSES[reply.status];
  byId("status").dataset.status = reply.status;
  byId("proof").textContent = proof(reply);
  byId("summary").textContent = reply.diagnostics.summary;
  byId("peek").textContent = "See the plan";
  showList("shortfalls", shortfalls(reply.shortfalls, powerUnit(fields), timeline));
  showGains(reply, fields);
}

/** A fall in the objective, in words. */
function better(amount, reply) {
  if (hasPrices(reply)) return `${amount < 0.005 ? "under " : ""}${cents(amount)} cheaper`;
  return `${percent(Math.min(1, amount / Math.abs(reply.objective)))} flatter`;
}

const cents = (amount) => money(Math.max(amount, 0.01), 2);

function proof(reply) {
  const { gap } = reply.diagnostics.certificate;
  return {
    optimal: `Proved: no plan is ${hasPrices(reply) ? "cheaper" : "flatter"}.`,
    feasible: `Valid. At best, another plan is ${better(gap, reply)}.`,
    relaxed: "The limits conflict, so not all of them are kept.",
  }[reply.status];
}

function shortfalls(all, unit, timeline) {
  const sentences = all.slice(0, MOST_SHORTFALLS).map(({ constraint, index, amount }) => {
    const measure = constraint.endsWith("_limit") ? unit : `${unit}h`;
    return `${timeline.name(index)}: ${constraint} is missed by ${short(amount)} ${measure}.`;
  });
  const more = all.length - sentences.length;
  return more ? [...sentences, `And ${short(more)} more.`] : sentences;
}

function showGains(reply, fields) {
  const gains = GAINS.map(([field, label, sign]) => {
    const gain = sign * reply.diagnostics.sensitivity[field] * perKilo(fields);
    return { id: `gain-${field}`, label, value: gain > 1e-9 ? better(gain, reply) : "no gain" };
  });
  showFigures("gains", gains);
  const measure = hasPrices(reply)
    ? "It is for the whole plan."
    : "Flatness is the sum of the squared grid power. Choose a tariff to see money.";
  byId("gains-note").textContent = `Each is an upper limit. ${measure}`;
}
