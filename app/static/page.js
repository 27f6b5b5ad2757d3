// The page: two tasks, each with a form, and the service's answer to the one that is open.
//
// A task has a `route`, `examples`, the `battery` part of its form, and `show` for a reply. One
// that takes long has `listeners` for what the service tells meanwhile.

import { oneAtATime, send, useKey } from "./api.js";
import { clearCharts } from "./charts/stack.js";
import { byId, showList } from "./dom.js";
import { Form } from "./form/form.js";
import { dropZone } from "./form/inputs.js";
import { fileSource } from "./form/sources.js";
import { CURRENCIES, useCurrency } from "./numbers.js";
import { PLAN } from "./plan/task.js";
import { clearProblem, showProblem, showWarnings } from "./problems.js";
import { endProgress } from "./progress.js";
import { SAVINGS } from "./savings/task.js";
import { offerTakeaway } from "./takeaway.js";

const refresh = oneAtATime(solve, (busy) => byId("answer").setAttribute("aria-busy", busy));
const forms = [SAVINGS, PLAN].map((task) => new Form(task, edited));
let form;
let interest = new AbortController();

async function solve() {
  const [{ task, revision }, { signal }] = [form, interest];
  const request = form.request();
  if (request.problem) return showRefusal(request.problem);
  const fields = form.fields();
  const listeners = task.listeners?.(fields);
  const { reply, problem } =
    form.answer ?? (await send(request, { signal, extra: task.extra, listeners }));
  endProgress();
  if (signal.aborted) return;
  // While a slider moves, a plan for where it just was is welcome, but a complaint is not.
  if (!reply) return revision === form.revision && showRefusal(problem);
  if (revision === form.revision) form.answer = { reply };

  clearProblem();
  Object.assign(byId("result"), { hidden: false, inert: false });
  const warnings = [...form.warnings(), ...reply.warnings];
  const isNoWarning = (sentence) => warnings.every(({ message }) => message !== sentence);
  const assumptions = (reply.assumptions ?? []).filter(isNoWarning);
  showWarnings(warnings);
  showList("assumptions", assumptions);
  byId("assumed").hidden = !assumptions.length;
  offerTakeaway(request, `${task.name}.csv`, showProblem);
  task.show(reply, fields, { request, signal, onProblem: showProblem });
}

function showRefusal(problem) {
  showProblem(problem);
  byId("result").inert = true;
}

/** The service stops working on an answer that is abandoned. */
function abandon() {
  interest.abort();
  interest = new AbortController();
}

function edited() {
  if (form.task.listeners) abandon();
  refresh();
}

function startAnew() {
  abandon();
  byId("result").hidden = true;
  byId("peek").textContent = "";
  clearCharts();
  for (const id of ["days", "day-title"]) byId(id).replaceChildren();
  form.show();
  clearProblem();
  refresh();
}

function openTask() {
  const wanted = forms.find(({ task }) => location.hash === `#${task.name}`) ?? forms[0];
  if (wanted === form) return;
  form = wanted;
  document.body.dataset.open = form.task.name;
  for (const link of document.querySelectorAll("nav a")) {
    const isOpen = link.hash === `#${form.task.name}`;
    link.ariaCurrent = isOpen ? "page" : null;
    if (isOpen) document.title = `flatwatt: ${link.textContent}`;
  }
  startAnew();
}

/** The latest file is listed in both tasks, after their examples. */
function openFile(file) {
  const source = fileSource(file);
  for (const each of forms) each.offer(source);
  form.choose(form.sources.length - 1);
  startAnew();
}

const formats = "CSV, Excel or XML, or a JSON request";
byId("meter").append(dropZone("file", "Choose your meter file", formats, openFile));
byId("source").onchange = ({ target }) => {
  form.choose(target.selectedIndex);
  startAnew();
};
byId("currency").append(...CURRENCIES.map(({ code, symbol }) => new Option(symbol, code)));
byId("currency").onchange = ({ target }) => {
  useCurrency(target.value);
  refresh();
};
byId("retry").onclick = refresh;
byId("come-close").onclick = () => {
  byId("closest").click();
  byId("closest").focus({ preventScroll: true });
};
byId("unlock").onsubmit = (event) => {
  event.preventDefault();
  useKey(byId("key").value);
  refresh();
};

// On a phone the answer is below the form, so a bar shows it until it comes into view.
new IntersectionObserver(([{ isIntersecting }]) => (byId("peek").hidden = isIntersecting), {
  rootMargin: "0px 0px -80px",
}).observe(byId("answer"));
byId("peek").onclick = (event) => {
  event.preventDefault();
  byId("answer").scrollIntoView();
};

addEventListener("hashchange", openTask);
useCurrency(byId("currency").value);
openTask();
