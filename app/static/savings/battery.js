// The batteries to compare. The service suggests the sizes and the power that are left empty.

import { html } from "../dom.js";
import { numberIn, powerUnit } from "../form/fields.js";
import { efficiencyRows, labelled, numberRow } from "../form/inputs.js";

export const TYPICAL = {
  suggest: true,
  charge_efficiency: "95%",
  discharge_efficiency: "95%",
  battery_cost: 500,
};

export function batteryForm(fields, change) {
  const unit = powerUnit(fields);
  const sizes = html("input", { type: "text", placeholder: "auto" });
  sizes.onchange = () => change("capacity", sizes.value.trim() || undefined);

  const given = "power_max" in fields ? numberIn(fields.power_max) || "varies" : "auto";
  const power = numberRow(
    { field: "power_max", label: "Power", unit, placeholder: given },
    (text) => {
      change("power_max", text || undefined);
      change("power_min", text ? -text : undefined);
    },
  );
  const value = fields.battery_cost;
  const cost = { field: "battery_cost", label: "Purchase price", unit: "/kWh", value };
  const typical = "Left empty, the power is half the size: a typical battery fills in two hours.";
  return [
    html(
      "div",
      { class: "option" },
      ...labelled("capacity", `Sizes to compare, in ${unit}h`, sizes),
    ),
    numberRow({ ...cost, placeholder: value }, (text) => change("battery_cost", text || undefined)),
    ...efficiencyRows(fields, change),
    power,
    given === "auto" ? html("p", { class: "hint" }, typical) : "",
  ];
}
