// A row of bars of which one is chosen. They are radio buttons, so the arrow keys move along them.

import { html } from "../dom.js";
import { extent, money } from "../numbers.js";

const FEW = 14;

/**
 * A bar has a `name`, a short `label`, and the saving of each of `outcomes` by its id. Where room
 * is short, only a bar that `isMajor` keeps its label.
 */
export function showBars(box, { title, hint, bars, outcomes, chosen, decimals, onPick }) {
  const [low, high] = extent([0, ...bars.flatMap((bar) => outcomes.map(({ id }) => bar[id]))]);
  const height = (value) => `${(100 * (value - low)) / (high - low || 1)}%`;

  const columns = bars.map((bar, position) => {
    const spoken = outcomes.map(({ id, label }) => `${label} ${money(bar[id], decimals)}`);
    const words = `${bar.name}: ${spoken.join(", ")}`;
    const state = { checked: position === chosen, onchange: () => onPick(position) };
    const shapes = outcomes.map(({ id }) =>
      html("i", { class: id, style: `--at: ${height(bar[id])}` }),
    );
    return html(
      "label",
      { title: words },
      html("input", { type: "radio", name: box.id, "aria-label": words, ...state }),
      html("b", { "aria-hidden": "true" }, money(bar.flatwatt, decimals)),
      html("span", { class: "shapes" }, ...shapes),
      html("span", { class: bar.isMajor ? "" : "minor", "aria-hidden": "true" }, bar.label),
    );
  });
  const row = { class: bars.length > FEW ? "many" : "", style: `--zero: ${height(0)}` };
  const legend = html("legend", {}, title, "\u2002", html("span", { class: "hint" }, hint));
  box.replaceChildren(legend, html("div", row, ...columns));
}
