// The rows of a tariff: each is a price that holds at some times, on some days and in some months.
//
// A period is `{from, to, days, firstMonth, lastMonth, price}`. Monday and January are 0.

import { MONTHS } from "../charts/timeline.js";
import { button, html } from "../dom.js";
import { choice, numberInput, unitOf } from "./inputs.js";

export const DAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
export const ALWAYS = {
  from: "00:00",
  to: "00:00",
  days: [...DAYS.keys()],
  firstMonth: 0,
  lastMonth: 11,
};

/** They may run through the new year, as a winter does. */
export function monthsOf({ firstMonth, lastMonth }) {
  const count = ((lastMonth - firstMonth + 12) % 12) + 1;
  return Array.from({ length: count }, (_, step) => (firstMonth + step) % 12);
}

/** As the service takes it. What holds always is left out. */
export function asSent(period) {
  const { from, to, days, price } = period;
  const months = monthsOf(period).map((month) => month + 1);
  return {
    ...(from !== to && { from, to }),
    ...(days.length < 7 && { days: days.map((day) => DAYS[day].slice(0, 3).toLowerCase()) }),
    ...(months.length < 12 && { months }),
    value: Number(price),
  };
}

/** What the first incomplete period lacks. */
export function gapIn(periods) {
  const gaps = periods.map(({ from, to, days, price }, position) => {
    if (!from || !to || !price) return `Enter two times and a price for period ${position + 1}.`;
    return days.length ? "" : `Pick at least one day for period ${position + 1}.`;
  });
  return gaps.find(Boolean);
}

/** `edited` is called after a change within a row, and `reshape` with another list of rows. */
export function periodRows(periods, edited, reshape) {
  const rows = periods.map((period, position) => {
    const others = periods.filter((each) => each !== period);
    return periodRow(period, position + 1, edited, () => reshape(others, "#add"));
  });
  // A second period is often the first again, at another price for a season.
  const next = () => ({ ...(periods.at(-1) ?? ALWAYS), price: "" });
  const add = () => reshape([...periods, next()], ".period:last-of-type [type=number]");
  return [...rows, button("+ Add a period", add, { id: "add", class: "quiet" })];
}

function periodRow(period, number, edited, remove) {
  const named = (what) => ({ "aria-label": `${what} of period ${number}` });
  const set = (key, value) => {
    period[key] = value;
    edited();
  };
  const time = (key, what) => {
    const onchange = ({ target }) => set(key, target.value);
    return html("input", { type: "time", value: period[key], onchange, ...named(what) });
  };
  const month = (key, what) =>
    choice(named(what), MONTHS, period[key], (value) => set(key, Number(value)));
  const boxes = DAYS.map((name, day) =>
    html("input", {
      type: "checkbox",
      checked: period.days.includes(day),
      onchange: () =>
        set(
          "days",
          [...DAYS.keys()].filter((each) => boxes[each].checked),
        ),
      ...named(name),
    }),
  );
  const days = boxes.map((box, day) => html("label", {}, box, DAYS[day].slice(0, 2)));
  const title = html(
    "span",
    {},
    `Period ${number} `,
    button("Remove", remove, { class: "quiet hint", "aria-label": `Remove period ${number}` }),
  );
  const price = numberInput({ value: period.price, ...named("Price") }, (text) =>
    set("price", text),
  );
  return html(
    "section",
    { class: "period" },
    html("div", { class: "row" }, title, price, unitOf("/kWh")),
    html("div", { class: "span" }, time("from", "Start"), "to", time("to", "End")),
    html("div", { class: "weekdays" }, ...days),
    html(
      "div",
      { class: "span" },
      month("firstMonth", "First month"),
      "to",
      month("lastMonth", "Last month"),
    ),
  );
}
