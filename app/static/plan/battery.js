// The battery's sliders. One that the user has not touched changes nothing in the request.

import { html } from "../dom.js";
import { isShare, numberIn, perKilo, powerUnit } from "../form/fields.js";
import { efficiencyRows, labelled } from "../form/inputs.js";
import { roundUp } from "../numbers.js";

const SLIDERS = [
  { field: "capacity", label: "Capacity", isEnergy: true },
  { field: "power_max", label: "Charging power" },
  { field: "power_min", label: "Discharging power", sign: -1 },
  { field: "soc_start", label: "Starting charge", isEnergy: true },
];

/** `change(field, value)` gets `undefined` for a return to what `fields` says. */
export function batteryForm(fields, change) {
  const closest = html("input", { id: "closest", type: "checkbox" });
  closest.checked = fields.on_infeasible === "closest";
  closest.onchange = () => change("on_infeasible", closest.checked ? "closest" : "error");
  return [
    ...SLIDERS.map((each) => slider(each, fields, change)),
    ...efficiencyRows(fields, change),
    html("label", { class: "check" }, closest, "Return the closest plan if the limits conflict"),
  ];
}

function slider({ field, label, isEnergy, sign = 1 }, fields, change) {
  const given = fields[field];
  const initial = sign * numberIn(given);
  const inPercent = isShare(given);
  const isSeries = given instanceof Object;
  const unit = inPercent ? "%" : powerUnit(fields) + (isEnergy ? "h" : "");
  const shown = Number.isNaN(initial) ? "" : String(initial);

  const placeholder = isSeries ? "varies" : shown;
  const number = html("input", { type: "number", min: 0, step: "any", value: shown, placeholder });
  const range = html("input", { type: "range", "aria-label": `${label} in ${unit}` });
  const reach = (top) => Object.assign(range, { max: top, step: roundUp(top / 100) });
  const follow = (value) => {
    if (!inPercent && value > Number(range.max)) reach(roundUp(value));
    range.value = value || 0;
  };
  const report = (value) => change(field, inPercent ? `${value}%` : sign * value);

  reach(inPercent ? 100 : topOfRange(field, fields));
  follow(initial);
  range.oninput = () => {
    number.value = range.value;
    report(range.valueAsNumber);
  };
  number.oninput = () => {
    follow(number.value ? number.valueAsNumber : initial);
    if (number.value) report(number.valueAsNumber);
    else change(field, undefined);
  };

  const note = "The file gives a series. A number replaces it; clear the number to go back.";
  const parts = labelled(field, label, number, unit);
  parts.splice(-1, 0, range, isSeries ? html("p", { class: "hint" }, note) : "");
  return html("div", { class: "slider" }, ...parts);
}

/** Room to try a battery a few times the size. Both directions of power share one scale. */
function topOfRange(field, fields) {
  const size = (name) => Math.abs(numberIn(fields[name])) || 0;
  const usual = 10 * perKilo(fields);
  if (field === "soc_start") return size("capacity") || usual;
  const now = field === "capacity" ? size(field) : Math.max(size("power_min"), size("power_max"));
  return roundUp(Math.min(1e12, 2.5 * (now || usual)));
}
