// Making elements. Strings only ever become text, so nothing in a file can become markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A handler such as `onclick`, or a flag such as `checked`, is set as a property. */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (["function", "boolean"].includes(typeof value)) element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export function button(label, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

export function showList(id, sentences) {
  byId(id).replaceChildren(...sentences.map((sentence) => html("li", {}, sentence)));
}

/** Each figure is a `value` under its `label`, with an optional `note`. */
export function showFigures(id, figures) {
  const figure = ({ id, label, value, note = "" }) =>
    html(
      "div",
      {},
      html("dt", { class: "hint" }, label),
      html("dd", { id }, value),
      note && html("dd", { class: "hint" }, note),
    );
  byId(id).replaceChildren(...figures.map(figure));
}

/** Calls `draw` when `box` is shown at another width. */
export function onResize(box, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (box.clientWidth && box.clientWidth !== width) requestAnimationFrame(draw);
    width = box.clientWidth;
  }).observe(box);
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  // Some browsers only start reading it after a while.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
