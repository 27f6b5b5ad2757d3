// The stack of charts, with the zoom and the read-out that they share.
//
// A panel has lines, each with a value for every interval. With `before`, a line's values lie at
// the intervals' ends and it starts from there. Marks are runs of intervals on the first line.

import { byId, onResize } from "../dom.js";
import { currencySign, extent, short } from "../numbers.js";
import { drawFigure } from "./figure.js";
import { lastWhere } from "./timeline.js";

const ZOOM_FACTOR = 4;
const FEWEST_INTERVALS = 48;
const TICK_SPACING = 64;
const DIGIT_WIDTH = 7;

const box = byId("charts");
let panels = [];
let timeline = null;
let figures = [];
let frame = null;
let view = null;
let cursor = null;

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const viewSize = () => view.last - view.first + 1;

/** The zoom and the cursor stay while the intervals do, so a slider's effect can be watched. */
export function showCharts(newPanels, newTimeline) {
  if (timeline?.count !== newTimeline.count || timeline.name(0) !== newTimeline.name(0)) {
    view = { first: 0, last: newTimeline.count - 1 };
    cursor = null;
  }
  timeline = newTimeline;
  panels = newPanels
    .map((panel) => ({
      height: 112,
      ...panel,
      lines: panel.lines.filter(({ values }) => values),
      marks: (panel.marks ?? []).filter(({ runs }) => runs.length),
    }))
    .filter(({ lines }) => lines.length);
  draw();
}

export function pricePanel(seriesOf) {
  const buy = { id: "buy", label: "Import", values: seriesOf("buy_price") };
  const sell = { id: "sell", label: "Export", values: seriesOf("sell_price") };
  return { title: `Price, ${currencySign()} per kWh`, lines: [buy, sell] };
}

export function clearCharts() {
  [timeline, frame] = [null, null];
  box.replaceChildren();
  byId("moment").textContent = "";
}

function draw() {
  const { edges, count } = timeline;
  const [left, right] = [roomForLabels(), box.clientWidth - 4];
  const scale = (right - left) / (edges[view.last + 1] - edges[view.first]);
  const x = (index) => left + (edges[index] - edges[view.first]) * scale;
  const ticks = timeline
    .ticks(view, Math.max(2, (right - left) / TICK_SPACING))
    .filter(({ index }) => x(index) < right - 10);
  frame = { view, left, right, x, ticks };
  figures = panels.map((panel) => drawFigure(panel, frame));
  box.replaceChildren(...figures.map(({ element }) => element));

  const isWhole = viewSize() === count;
  byId("zoom").hidden = count <= 2 * FEWEST_INTERVALS;
  byId("zoom-in").disabled = viewSize() <= FEWEST_INTERVALS;
  byId("zoom-out").disabled = isWhole;
  Object.assign(byId("pan"), { hidden: isWhole, max: count - viewSize(), value: view.first });
  byId("pan").setAttribute("aria-valuetext", timeline.name(view.first));
  pointAt(cursor !== null && cursor >= view.first && cursor <= view.last ? cursor : null);
}

function roomForLabels() {
  const ends = panels.flatMap(({ lines, reaches = 0 }) => [
    reaches,
    ...lines.flatMap(({ values }) => extent(values)),
  ]);
  return 8 + DIGIT_WIDTH * Math.max(4, ...ends.map((end) => short(Math.round(end)).length));
}

function look(first, size) {
  first = clamp(Math.round(first), 0, timeline.count - size);
  view = { first, last: first + size - 1 };
  draw();
}

function zoom(factor) {
  const size = clamp(Math.ceil(viewSize() * factor), FEWEST_INTERVALS, timeline.count);
  look((cursor ?? view.first + viewSize() / 2) - size / 2, size);
}

function pointAt(index) {
  cursor = index;
  for (const figure of figures) figure.pointAt(index);
  byId("moment").textContent =
    index === null ? "Point at a chart to read its values" : timeline.name(index);
}

function followPointer(event) {
  if (!frame) return;
  const position = event.clientX - box.getBoundingClientRect().left;
  pointAt(lastWhere(view.first, view.last, (index) => frame.x(index) <= position));
}

function followKey(event) {
  if (!frame) return;
  const leap = Math.ceil(viewSize() / 10);
  const from = cursor ?? view.first - 1;
  const wanted = {
    ArrowLeft: from - 1,
    ArrowRight: from + 1,
    PageUp: from - leap,
    PageDown: from + leap,
    Home: 0,
    End: timeline.count - 1,
  }[event.key];
  if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const index = clamp(wanted, 0, timeline.count - 1);
  if (index < view.first || index > view.last) look(index - viewSize() / 2, viewSize());
  pointAt(index);
  const readings = panels
    .flatMap(({ lines }) => lines)
    .map(({ label, values }) => `${label} ${short(values[index])}`);
  byId("spoken").textContent = `${timeline.name(index)}: ${readings.join(", ")}`;
}

box.addEventListener("pointerdown", followPointer);
box.addEventListener("pointermove", followPointer);
box.addEventListener("keydown", followKey);
byId("zoom-in").onclick = () => zoom(1 / ZOOM_FACTOR);
byId("zoom-out").onclick = () => zoom(ZOOM_FACTOR);
byId("pan").oninput = ({ target }) => look(target.valueAsNumber, viewSize());
onResize(box, () => frame && draw());
