// A picture of a tariff's week for each of its seasons, in which a slip shows at once.

import { centredText } from "../charts/figure.js";
import { MONTHS } from "../charts/timeline.js";
import { html, svg } from "../dom.js";
import { DAYS, monthsOf } from "./periods.js";

const [LEFT, HOUR, ROW] = [22, 11, 12];
// From the lowest price to the highest. They differ in lightness too, for the colour-blind.
const [CHEAPEST, DEAREST] = [
  [90, 0.07, 190],
  [52, 0.17, 30],
];

/** `usual` is the price outside the periods. */
export function weekPictures(usual, allPeriods) {
  const periods = allPeriods.filter(({ from, to, price }) => from && to && price);
  const weeks = seasonsOf(periods).map(({ months, applying }) => ({
    name: namesOf(months),
    days: DAYS.map((_, day) =>
      stretchesOf(
        applying.filter(({ days }) => days.includes(day)),
        usual,
      ),
    ),
  }));
  const stretches = weeks.flatMap(({ days }) => days.flat());
  const prices = [...new Set(stretches.map(({ price }) => price))].sort(
    (one, other) => one - other,
  );
  const colour = (price) => {
    const share = prices.indexOf(price) / (prices.length - 1 || 1);
    const [light, chroma, hue] = CHEAPEST.map((low, at) => low + share * (DEAREST[at] - low));
    return `oklch(${light}% ${chroma} ${hue})`;
  };
  const keys = prices.map((price) =>
    html("span", { class: "key", style: `--colour: ${colour(price)}` }, String(price)),
  );
  const covered = periods
    .filter((each) => each.days.length && !stretches.some(({ period }) => period === each))
    .map((each) => `Period ${allPeriods.indexOf(each) + 1} never applies: a later one covers it.`);
  return [
    ...weeks.map((week) => picture(week, colour)),
    html("p", { class: "prices hint" }, ...keys),
    html("p", { class: "slip", role: "status" }, covered.join(" ")),
  ];
}

/** The months that have the same periods form a season. */
function seasonsOf(periods) {
  const seasons = new Map();
  for (const month of MONTHS.keys()) {
    const applying = periods.filter((period) => monthsOf(period).includes(month));
    const key = applying.map((period) => periods.indexOf(period)).join();
    seasons.set(key, { applying, months: [...(seasons.get(key)?.months ?? []), month] });
  }
  return [...seasons.values()];
}

function namesOf(months) {
  const has = (month) => months.includes((month + 12) % 12);
  const runs = months
    .filter((month) => !has(month - 1))
    .map((first) => {
      let last = first;
      while (has(last + 1)) last = (last + 1) % 12;
      return first === last ? MONTHS[first] : `${MONTHS[first]} to ${MONTHS[last]}`;
    });
  return runs.join(", ") || "All year";
}

/** One day, cut wherever a period begins or ends. As in the service, a later period wins. */
function stretchesOf(periods, usual) {
  const edges = [...new Set(["00:00", ...periods.flatMap(({ from, to }) => [from, to])])].sort();
  return edges.map((start, at) => {
    const period = periods.findLast(({ from, to }) =>
      from < to ? from <= start && start < to : from <= start || start < to,
    );
    return { start, end: edges[at + 1] ?? "24:00", period, price: Number(period?.price ?? usual) };
  });
}

function picture({ name, days }, colour) {
  const x = (time) => LEFT + HOUR * (Number(time.slice(0, 2)) + time.slice(3, 5) / 60);
  const words = days.map((stretches, day) =>
    stretches.map(({ start, end, price }) => `${DAYS[day]} ${start} to ${end}: ${price}`),
  );
  const rows = days.flatMap((stretches, day) => [
    svg("text", { y: ROW * day + 9 }, DAYS[day].slice(0, 2)),
    ...stretches.map(({ start, end, price }, at) => {
      const box = { x: x(start), width: x(end) - x(start), y: ROW * day, height: ROW - 1 };
      return svg("rect", { ...box, fill: colour(price) }, svg("title", {}, words[day][at]));
    }),
  ]);
  const hours = [3, 6, 9, 12, 15, 18, 21].flatMap((hour) => [
    svg("path", { d: `M${LEFT + HOUR * hour} 0V${7 * ROW}` }),
    centredText(LEFT + HOUR * hour, 7 * ROW + 11, hour % 6 ? "" : `${hour}:00`),
  ]);
  const viewBox = `0 0 ${x("24:00")} ${7 * ROW + 14}`;
  const spoken = { role: "img", "aria-label": `${name}. ${words.flat().join(". ")}` };
  const plot = svg("svg", { viewBox, ...spoken }, ...rows, ...hours);
  return html("figure", {}, html("figcaption", { class: "hint" }, name), plot);
}
