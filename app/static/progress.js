// The wait for an answer: how far it is, and the parts of it that have arrived.

import { byId } from "./dom.js";

export function showProgress({ percent }) {
  byId("progress").value = percent;
  byId("stage").textContent = `Replaying every day: ${percent}%`;
}

/** The rest of the answer stays faded, or hidden if there has been none yet. */
export function showArriving(card) {
  if (byId("result").hidden) byId("result").classList.add("first");
  Object.assign(byId("result"), { hidden: false, inert: false });
  Object.assign(card, { hidden: false, inert: true }).classList.add("arriving");
}

export function endProgress() {
  byId("progress").removeAttribute("value");
  byId("stage").textContent = "Reading your data…";
  if (byId("result").classList.contains("first")) byId("result").hidden = true;
  byId("result").classList.remove("first");
  for (const card of document.querySelectorAll(".arriving")) {
    Object.assign(card, { inert: false }).classList.remove("arriving");
  }
}
