// The options that settle what a file leaves open. Each shows once a message has called for it.

import { html } from "../dom.js";
import { choice, labelled } from "./inputs.js";

// Each has its choices, or else an example of what to type.
const OF_ANY_TABLE = [
  [
    "gaps",
    "Fill missing values",
    { zero: "With zero", hold: "With the last value", interpolate: "With a straight line" },
  ],
  ["timezone", "Time zone", Intl.DateTimeFormat().resolvedOptions().timeZone],
  ["date_order", "Order of dates", { dmy: "Day first", mdy: "Month first", ymd: "Year first" }],
  ["stamps", "A timestamp marks", { start: "The start of its row", end: "The end of its row" }],
  ["resample", "Average rows over", "1h, or none"],
  ["decimal", "Decimal mark", { point: "Point", comma: "Comma" }],
  ["sheet", "Worksheet", "name or position"],
  ["encoding", "Text encoding", "cp1250"],
];
const OF_THE_METER = [
  ["column", "Load column", "name, or several to add"],
  ["column_unit", "Unit of the load", "W, kW, Wh, kWh"],
  ["dt", "Length of a row", "15min"],
  ["start", "Start, if the rows have no dates", "2026-06-01T00:00+02:00"],
  ["counter", "Readings of a counter", { yes: "Yes", no: "No" }],
  ["pv_column", "PV column", "name, or none"],
  ["export_column", "Export column", "name, or none"],
  ["existing_battery", "A battery in the file", { remove: "Remove its effect", keep: "Keep it" }],
  ["battery_positive", "Positive battery power is", { charging: "Charging", discharging: "Discharging" }],
];
const OF_THE_PRICES = [
  ["price_column", "Price column", "a part of its name"],
  ["price_unit", "Unit of the prices", "EUR/MWh, ct/kWh"],
];
const DATES = [
  "price_dates",
  "If the dates differ",
  { exact: "Stop", overlap: "Use only the shared days", calendar: "Use the same calendar days" },
];

export function meterOptions(change) {
  return group("meter", [...OF_THE_METER, ...OF_ANY_TABLE], change);
}

/** Without a price file, the prices may be a column of the meter's table. */
export function priceOptions(isTable, hasFile, change) {
  const prefixed = OF_ANY_TABLE.map(([field, ...rest]) => [`price_${field}`, ...rest]);
  if (hasFile) return group("price", [DATES, ...OF_THE_PRICES, ...prefixed], change);
  return isTable ? group("price", OF_THE_PRICES, change) : [];
}

function group(file, options, change) {
  const all = html("input", { id: `all-${file}-options`, type: "checkbox", class: "all" });
  const label = html("label", { class: "check hint" }, all, `Show all ${file} options`);
  return [html("div", { class: "options" }, ...options.map((each) => option(each, change)), label)];
}

function option([field, label, choices], change) {
  const input =
    choices instanceof Object
      ? choice({}, { "": "Automatic", ...choices }, "")
      : html("input", { type: "text", placeholder: choices, autocapitalize: "off" });
  // The service's messages call an option by its name in the query, so that is shown too.
  const caption = html("span", {}, `${label} `, html("code", { class: "hint" }, field));
  const row = html("div", { class: "option of-file" }, ...labelled(field, caption, input));
  input.onchange = () => {
    row.classList.add("raised");
    change(field, input.value.trim() || undefined);
  };
  return row;
}
