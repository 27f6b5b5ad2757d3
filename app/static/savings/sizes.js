// The yearly saving against the battery's size: a chart, and a table in which a size is picked.

import { centredText, valueAxis } from "../charts/figure.js";
import { byId, html, onResize, svg } from "../dom.js";
import { extent, money, short } from "../numbers.js";
import { OUTCOMES, years } from "./outcomes.js";

const [HEIGHT, TOP, BOTTOM, RIGHT] = [236, 10, 36, 14];
const [ROW_HEIGHT, LABEL_WIDTH, DIGIT_WIDTH] = [34, 28, 7];

let shown;

export function showSizes(batteries, chosen, unit, onPick) {
  const pick = (battery) => {
    shown.chosen = battery;
    shown.rows.get(battery).querySelector("input").checked = true;
    drawCurve();
    onPick(battery);
  };
  const sorted = [...batteries].sort((one, other) => one.capacity - other.capacity);
  const rows = new Map(sorted.map((each) => [each, row(each, each === chosen, unit, pick)]));
  shown = { batteries: sorted, chosen, unit, pick, rows };

  const heading = (text, attributes = {}) => html("th", { scope: "col", ...attributes }, text);
  const outcomes = OUTCOMES.map(({ id, label }) => heading(label, { class: id }));
  byId("size-table").replaceChildren(
    html("thead", {}, html("tr", {}, heading("Size"), ...outcomes, heading("Payback, years"))),
    html("tbody", {}, ...rows.values()),
  );
  drawCurve();
}

function row(battery, checked, unit, pick) {
  const onchange = () => pick(battery);
  const radio = html("input", { type: "radio", name: "size", checked, onchange });
  return html(
    "tr",
    { onclick: ({ target }) => target.closest("label") || radio.click() },
    html("th", { scope: "row" }, html("label", {}, radio, `${short(battery.capacity)} ${unit}`)),
    ...OUTCOMES.map(({ id }) => html("td", { class: id }, money(battery[id].saving_per_year))),
    html("td", {}, years(battery.flatwatt.payback_years, "")),
  );
}

function drawCurve() {
  const { batteries, chosen, unit, pick } = shown;
  const savings = (id) => batteries.map((battery) => battery[id].saving_per_year);
  const [low, high] = extent([0, 1, ...OUTCOMES.flatMap(({ id }) => savings(id))]);
  const span = (high - low) * 1.05;
  const [left, right] = [10 + DIGIT_WIDTH * money(high).length, byId("curve").clientWidth - RIGHT];
  const floor = HEIGHT - BOTTOM;
  const x = (size) => left + ((right - left) * size) / (batteries.at(-1).capacity || 1);
  const y = (saving) => floor - ((saving - low) / span) * (floor - TOP);
  const xs = batteries.map(({ capacity }) => x(capacity));

  // flatwatt is drawn first and widest, so that an outcome that equals it still shows.
  const lines = ["flatwatt", "self_consumption", "perfect_foresight"].flatMap((id) => {
    const points = savings(id).map((saving, at) => `${xs[at]} ${y(saving)}`);
    const dots = savings(id).map((saving, at) =>
      svg("circle", {
        class: `dot ${id}`,
        cx: xs[at],
        cy: y(saving),
        r: id !== "flatwatt" ? 2 : batteries[at] === chosen ? 6 : 3.5,
      }),
    );
    return [
      svg("path", { class: `line ${id}`, d: `M${left} ${y(0)}L${points.join("L")}` }),
      ...dots,
    ];
  });
  let labelled = -Infinity;
  const labels = batteries.flatMap(({ capacity }, at) => {
    if (xs[at] - labelled < LABEL_WIDTH) return [];
    labelled = xs[at];
    return centredText(xs[at], floor + 16, short(capacity));
  });
  const band = {
    x: x(chosen?.capacity ?? 0) - 12,
    width: chosen ? 24 : 0,
    height: floor + 22,
    rx: 6,
  };
  const amount = (value) => money(value, span < 10 ? 2 : 0);
  const plot = svg(
    "svg",
    { height: HEIGHT, role: "img", "aria-label": "The table beside this, as a chart." },
    svg("rect", { class: "band", ...band }),
    ...valueAxis({ left, right }, low, span, y, amount, ROW_HEIGHT),
    ...labels,
    centredText((left + right) / 2, HEIGHT - 2, `Size in ${unit}`),
    ...lines,
  );
  plot.onclick = ({ clientX }) => {
    const distances = xs.map((at) => Math.abs(at - clientX + plot.getBoundingClientRect().left));
    pick(batteries[distances.indexOf(Math.min(...distances))]);
  };
  byId("curve").replaceChildren(plot);
}

byId("outcomes").append(
  ...OUTCOMES.map(({ id, label, about }) =>
    html("div", {}, html("dt", { class: `key ${id}` }, label), html("dd", {}, about)),
  ),
);
onResize(byId("curve"), () => shown && drawCurve());
