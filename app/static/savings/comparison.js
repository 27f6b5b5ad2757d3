// The yearly bill of each tariff with each size: a table in which a pair is picked.

import { byId, html } from "../dom.js";
import { money, short } from "../numbers.js";

/** A size that has not arrived for a tariff stays open. `onPick` gets a tariff and a capacity. */
export function showComparison(tariffs, unit, { best, onPick } = {}) {
  const sizes = new Set(tariffs.flatMap(({ batteries }) => batteries.map((b) => b.capacity)));
  const capacities = [...sizes.add(0)].sort((one, other) => one - other);
  const rows = capacities.map((capacity) => {
    const size = capacity ? `${short(capacity)} ${unit}` : "No battery";
    const bills = tariffs.map(({ no_battery, batteries }) => {
      const outcome = batteries.find((each) => each.capacity === capacity)?.flatwatt;
      return (capacity ? outcome : no_battery)?.bill_per_year;
    });
    const cells = tariffs.map((tariff, at) => {
      if (bills[at] === undefined) return html("td", {}, "…");
      const isBest = best?.tariff === tariff.name && best.capacity === capacity;
      const radio = html("input", {
        type: "radio",
        name: "pair",
        class: "unseen",
        value: `${at} ${capacity}`,
        "aria-label": `${tariff.name}, ${size}: ${money(bills[at])}${isBest ? ", best choice" : ""}`,
        onchange: () => onPick(tariff, capacity),
      });
      const content = [isBest ? html("mark", {}, "Best") : "", money(bills[at])];
      const cell = html("label", {}, capacity ? radio : "", ...content);
      return html("td", { class: bills[at] === Math.min(...bills) ? "lowest" : "" }, cell);
    });
    return html("tr", {}, html("th", { scope: "row" }, size), ...cells);
  });
  const names = ["Size", ...tariffs.map(({ name }) => name)];
  const head = html("tr", {}, ...names.map((name) => html("th", { scope: "col" }, name)));
  byId("bills").replaceChildren(html("thead", {}, head), html("tbody", {}, ...rows));
}

export function markPair(position, capacity) {
  for (const radio of byId("bills").querySelectorAll("input")) {
    radio.checked = radio.value === `${position} ${capacity}`;
  }
}
