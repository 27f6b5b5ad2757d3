// A refusal, shown beside the field it is about, or else in the alert.

import { hasKey } from "./api.js";
import { button, byId, html } from "./dom.js";

export function errorSlot(field) {
  return html("p", { id: `error-${field}`, class: "error", "aria-live": "polite" });
}

export function clearProblem() {
  for (const slot of document.querySelectorAll(".error")) slot.textContent = "";
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
  }
  byId("alert").hidden = true;
}

export function showProblem(problem) {
  clearProblem();
  const faults = problem.errors ?? [{ field: problem.constraint, message: problem.detail }];
  const hasPlace = ({ field }) => byId(`error-${field}`) !== null;
  const placed = faults.filter(hasPlace);
  placed.forEach(showBesideField);

  // The form has no room for a question about a file, unless the answer is below it.
  const isQuestion = ({ field, choices }) =>
    choices || byId(`field-${field}`)?.closest(".option.of-file");
  const questions = faults
    .filter(isQuestion)
    .map((fault) => html("p", { class: hasPlace(fault) ? "repeated" : "" }, ...explained(fault)));
  byId("questions").replaceChildren(...questions);
  const lines = faults
    .filter((each) => !hasPlace(each) && !each.choices)
    .map((each) => each.message);
  if (questions.length) lines.push("One thing about your file is unclear.");
  else if (placed.length) lines.push("The marked field needs a change.");
  const locked = problem.status === 401;
  const aboutKey = hasKey() ? "That API key was not accepted." : "This service needs its API key.";

  byId("alert").hidden = false;
  byId("alert-text").textContent = locked ? aboutKey : lines.join("\n");
  byId("to-field").hidden = !placed.length;
  byId("to-field").onclick = () => {
    const { field } = placed[0];
    byId(`error-${field}`).parentElement.scrollIntoView({ block: "nearest" });
    byId(`field-${field}`)?.focus();
  };
  byId("come-close").hidden = problem.code !== "infeasible" || (byId("closest")?.checked ?? true);
  byId("peek").textContent = placed.length ? "" : "No answer: see why";
  byId("retry").hidden = problem.status < 500 && problem.status !== 408;
  byId("unlock").hidden = !locked;
  if (locked) byId("key").focus();
}

export function showWarnings(warnings) {
  const items = warnings.map(({ message, choices }) => {
    showAdvisedOptions(message);
    return html("li", {}, withoutAdvice(message, choices), asButtons(choices));
  });
  byId("warnings").replaceChildren(...items);
}

/** A message may advise options, as in "give timezone=UTC". */
function showAdvisedOptions(message) {
  for (const name of message.match(/\w+(?==)/g) ?? []) {
    byId(`field-${name}`)?.closest(".option")?.classList.add("raised");
  }
}

function showBesideField(fault) {
  byId(`field-${fault.field}`)?.setAttribute("aria-invalid", "true");
  byId(`error-${fault.field}`).append(...explained(fault));
  showAdvisedOptions(`${fault.field}= ${fault.message}`);
}

function explained({ field, message, choices }) {
  message = withoutAdvice(message, choices);
  const input = byId(`field-${field}`);
  const asChoice = ({ value, label = value }) => ({ label, options: { [field]: value } });
  choices ??= input && advisedValues(input, field, message).map(asChoice);
  const sentence = message[0].toUpperCase() + message.slice(1);
  return [message.startsWith(field) ? message : sentence, " ", asButtons(choices)];
}

/** A message ends by spelling its choices out as options, which the buttons say more plainly. */
function withoutAdvice(message, choices) {
  const advice = choices?.length
    ? message.toLowerCase().indexOf(` to ${choices[0].label.toLowerCase()}, give`)
    : -1;
  return advice < 0 ? message : message.slice(0, advice).replace(/;$/, ".");
}

/** A click enters a choice's options in the form, where they can be seen and taken back. */
function asButtons(choices) {
  if (!choices?.length) return "";
  const enter = (options) => {
    for (const [field, value] of Object.entries(options)) {
      Object.assign(byId(`field-${field}`), { value }).dispatchEvent(new Event("change"));
      byId(`field-${field}`).focus({ preventScroll: true });
    }
  };
  const buttons = choices.map(({ label, options }) => button(label, () => enter(options)));
  return html("span", { class: "actions choices" }, ...buttons);
}

/** A refusal without choices may still spell out values for its own field, as in "dt=15min". */
function advisedValues(input, field, message) {
  if (field.endsWith("column") || field.endsWith("sheet")) return [];
  const spelt = [...message.matchAll(RegExp(`\\b${field}=([^\\s,;]+)`, "g"))].map(
    ([, word]) => word,
  );
  if (input.options) return [...input.options].filter(({ value }) => spelt.includes(value));
  if (field.endsWith("timezone")) {
    return spelt.some((zone) => zone.startsWith("UTC+")) ? [] : [{ value: input.placeholder }];
  }
  return spelt.filter((word) => !/^(NAME|UNIT)/.test(word)).map((value) => ({ value }));
}
