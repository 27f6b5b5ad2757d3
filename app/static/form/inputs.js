// The kinds of field that the forms are made of.

import { html } from "../dom.js";
import { errorSlot, showProblem } from "../problems.js";
import { isShare, numberIn } from "./fields.js";

/** A unit that starts with "/" is money per something, and gets the currency's sign. */
export function unitOf(unit, attributes = {}) {
  return html("span", { class: unit[0] === "/" ? "hint money" : "hint", ...attributes }, unit);
}

/** `change` gets the text, which is empty if the field is. */
export function numberInput(attributes, change) {
  const onchange = ({ target }) => change(target.value);
  return html("input", { type: "number", step: "any", onchange, ...attributes });
}

/** The input of a field, with its label, its unit and room for its error. */
export function labelled(field, label, input, unit) {
  input.id = `field-${field}`;
  input.setAttribute("aria-describedby", `${unit ? `unit-${field} ` : ""}error-${field}`);
  const after = unit ? unitOf(unit, { id: `unit-${field}` }) : "";
  return [html("label", { for: input.id }, label), input, after, errorSlot(field)];
}

export function numberRow({ field, label, unit, value = "", placeholder = "" }, change) {
  const input = numberInput({ value, placeholder }, change);
  return html("div", { class: "row" }, ...labelled(field, label, input, unit));
}

export function efficiencyRows(fields, change) {
  const labels = { charge_efficiency: "Charging", discharge_efficiency: "Discharging" };
  return Object.entries(labels).map(([field, way]) => {
    const given = fields[field] ?? 1;
    const value = Number((numberIn(given) * (isShare(given) ? 1 : 100)).toPrecision(9));
    const row = { field, label: `${way} efficiency`, unit: "%", value, placeholder: value };
    return numberRow(row, (text) => change(field, text ? `${text}%` : undefined));
  });
}

/** `choices` maps each value to its label. */
export function choice(attributes, choices, value, change) {
  const options = Object.entries(choices).map(([each, label]) => new Option(label, each));
  const onchange = ({ target }) => change(target.value);
  return Object.assign(html("select", { onchange, ...attributes }, ...options), { value });
}

/** `open` gets `{name, bytes}`. Any type of file is offered, since its content decides. */
export function fileInput(field, open) {
  const input = html("input", { id: `field-${field}`, type: "file", class: "unseen" });
  input.take = async (file) => {
    const bytes = await file.arrayBuffer().catch(() => null);
    if (bytes) open({ name: file.name, bytes: new Uint8Array(bytes) });
    else showProblem({ status: 400, detail: `${file.name} cannot be read as a file.` });
  };
  input.onchange = async () => {
    if (input.files[0]) await input.take(input.files[0]);
    input.value = ""; // Or choosing the same file again, once mended, would go unnoticed.
  };
  return input;
}

export function dropZone(field, invitation, hint, open) {
  const words = [html("strong", {}, invitation), html("span", { class: "hint" }, hint)];
  return html("label", { class: "drop" }, fileInput(field, open), ...words);
}

// A file that is dropped on no zone goes to the first, which is the meter's.
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const zones = [...document.querySelectorAll(".drop")];
    const target = zones.find((zone) => event.composedPath().includes(zone)) ?? zones[0];
    for (const zone of zones)
      zone.classList.toggle("aimed", type === "dragover" && zone === target);
    if (type === "drop" && event.dataTransfer.files[0])
      target.control.take(event.dataTransfer.files[0]);
  });
}
