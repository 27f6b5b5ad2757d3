// One chart: its legend, axes and lines.

import { html, svg } from "../dom.js";
import { extent, roundUp, short } from "../numbers.js";
import { areaPath, linePath, marksPath } from "./paths.js";

const [TOP, BOTTOM] = [10, 22];
const ROW_HEIGHT = 20;
// Beyond this many intervals a line is a band, which thin and pale strokes show best.
const DENSE_PER_PIXEL = 5;

/** `frame` is what all charts share. Returns the element, and a way to point at an interval. */
export function drawFigure(panel, frame) {
  const { view, left, right, x } = frame;
  const { title, height, lines, marks } = panel;
  const ranges = lines.map(({ values }) => extent(values.slice(view.first, view.last + 1)));
  const [low, high] = extent([0, panel.reaches ?? 0, ...ranges.flat()]);
  const span = high - low > 1e-9 ? high - low : 1;
  const floor = height - BOTTOM;
  const y = (value) => floor - ((value - low) / span) * (floor - TOP);

  const cursor = svg("line", { class: "cursor", y1: TOP, y2: floor, visibility: "hidden" });
  const isDense = view.last - view.first > DENSE_PER_PIXEL * (right - left);
  const plot = svg(
    "svg",
    { height, role: "img", "aria-label": inWords(panel, ranges), class: isDense ? "dense" : "" },
    ...timeAxis(frame, floor),
    ...valueAxis(frame, low, span, y),
    ...lines.flatMap((line) => {
      const d = linePath(line, view, x, y);
      const area = svg("path", { class: `area ${line.id}`, d: areaPath(d, view, x, y) });
      return [line.filled && !isDense ? area : "", svg("path", { class: `line ${line.id}`, d })];
    }),
    ...marks.map(({ id, runs }) =>
      svg("path", { class: `marks ${id}`, d: marksPath(runs, lines[0].values, view, x, y) }),
    ),
    cursor,
  );

  const readings = lines.map(({ id }) => html("b", { id: `reading-${id}` }));
  const key = ({ id, label }, reading = "") => html("span", { class: `key ${id}` }, label, reading);
  const caption = html(
    "figcaption",
    {},
    html("strong", {}, title),
    ...marks.map((mark) => key(mark)),
    ...lines.map((line, position) => key(line, readings[position])),
  );

  function pointAt(index) {
    const isSet = index !== null;
    lines.forEach(({ values }, position) => {
      readings[position].textContent = isSet ? short(values[index]) : "";
    });
    cursor.setAttribute("visibility", isSet ? "visible" : "hidden");
    if (isSet) cursor.setAttribute("transform", `translate(${(x(index) + x(index + 1)) / 2})`);
  }
  return { element: html("figure", {}, caption, plot), pointAt };
}

export const centredText = (x, y, text) => svg("text", { class: "centred", x, y }, text);

function timeAxis({ ticks, x }, floor) {
  return ticks.flatMap(({ index, label }) => [
    svg("path", { class: "rule", d: `M${Math.round(x(index)) + 0.5} ${TOP}V${floor + 4}` }),
    centredText(x(index), floor + 16, label),
  ]);
}

export function valueAxis({ left, right }, low, span, y, label = short, rowHeight = ROW_HEIGHT) {
  const step = roundUp((span * rowHeight) / (y(low) - y(low + span)));
  const parts = [];
  for (let row = Math.ceil(low / step - 1e-9); row * step <= low + span * (1 + 1e-9); row++) {
    const at = Math.round(y(row * step)) + 0.5;
    parts.push(
      svg("path", { class: row ? "rule" : "zero", d: `M${left} ${at}H${right}` }),
      svg("text", { x: left - 7, y: at + 4, "text-anchor": "end" }, label(row * step)),
    );
  }
  return parts;
}

function inWords({ title, lines, marks }, ranges) {
  return [
    `${title}.`,
    ...lines.map(({ label }, at) => `${label} from ${ranges[at].map(short).join(" to ")}.`),
    ...marks.map(({ label, runs }) => `Stretches ${label.toLowerCase()}: ${runs.length}.`),
  ].join(" ");
}
