// The form's tariffs, of which one is open. They share one price file.

import { button, html, save } from "../dom.js";
import { errorSlot, showProblem } from "../problems.js";
import { fileInput, labelled } from "./inputs.js";
import { gapInTariff, tariffFields, tariffRows, usualTariff } from "./tariff.js";
import { tariffIn } from "./tariff-file.js";

const MOST_TARIFFS = 10;

export class Tariffs {
  element = html("div", {});
  #open = 0;

  /**
   * Only a bill needs prices, and compares them. Tariffs that the user has entered go along from
   * `earlier` to their next table. Made-up prices never do.
   */
  constructor(source, isBill, earlier, { onEdit, onShow }) {
    Object.assign(this, { source, isBill, onEdit, onShow });
    if (source.isTable && earlier?.list.some(({ isEntered }) => isEntered)) {
      this.file = earlier.file?.isMadeUp ? undefined : earlier.file;
      this.list = earlier.list;
    } else {
      const { file, list = [{}] } = source.tariffs?.() ?? {};
      const kind = isBill && !(source.fields.buy_price || source.fields.tariffs) ? "flat" : "own";
      this.list = list.map((tariff) => ({ ...usualTariff(), name: "Tariff 1", kind, ...tariff }));
      this.file = file;
    }
    this.#draw();
  }

  get priceFile() {
    const isUsed = ({ kind, saved }) =>
      kind === "market" ||
      (kind === "saved" && (!saved.buy_price || saved.sell_price === "market"));
    return this.list.some(isUsed) ? this.file : undefined;
  }

  get samples() {
    return this.list.filter(({ isEntered, kind }) => !isEntered && kind !== "own");
  }

  /** The fields for the query, or `{problem}` if a tariff is not complete. */
  request() {
    for (const [position, tariff] of this.list.entries()) {
      const gap = gapInTariff(tariff, this.file);
      const elsewhere = { field: "tariffs", message: `${tariff.name}: ${gap?.message}` };
      if (gap)
        return { problem: { status: 422, errors: [position === this.#open ? gap : elsewhere] } };
    }
    const named = this.list.map((tariff) => ({ name: tariff.name, ...tariffFields(tariff) }));
    const fields = named.length > 1 ? { tariffs: named } : tariffFields(this.list[0]);
    const asText = ([name, value]) => {
      const series = Array.isArray(value) && name !== "tariffs" ? { series: value } : value;
      return [name, value instanceof Object ? JSON.stringify(series) : value];
    };
    return { query: Object.fromEntries(Object.entries(fields).map(asText)) };
  }

  /** Makes a change after which the form has other rows. */
  #reshape(change, focus) {
    const file = this.priceFile;
    change();
    this.#draw(focus);
    this.onEdit(file !== this.priceFile);
  }

  #draw(focus) {
    const tariff = this.list[this.#open];
    const rows = tariffRows(tariff, {
      source: this.source,
      isBill: this.isBill,
      prices: {
        file: this.file,
        open: (file) => this.#reshape(() => (this.file = file), "#field-prices"),
      },
      edited: () => {
        tariff.isEntered = true;
        this.onEdit();
      },
      reshape: (changes, focus) =>
        this.#reshape(() => Object.assign(tariff, changes, { isEntered: true }), focus),
    });
    const [above, below] = [
      this.list.length > 1 ? this.#tabs(tariff) : [],
      this.isBill ? this.#actions(tariff) : [],
    ];
    this.element.replaceChildren(...above, errorSlot("tariffs"), ...rows, ...below);
    if (focus) this.element.querySelector(focus)?.focus();
  }

  #tabs(open) {
    const tabs = this.list.map((tariff, position) => {
      const show = () => {
        this.#open = position;
        this.#draw("[aria-pressed=true]");
        this.onShow();
      };
      return button(tariff.name, show, { "aria-pressed": String(tariff === open) });
    });
    const name = html("input", { type: "text", value: open.name, maxlength: 60 });
    name.onchange = () => {
      open.name = name.value = this.#unused(name.value.trim() || "Tariff", open);
      tabs[this.#open].textContent = open.name;
      open.isEntered = true;
      this.onEdit();
    };
    return [
      html("div", { class: "tabs", role: "group", "aria-label": "Tariff to edit" }, ...tabs),
      html("div", { class: "name" }, ...labelled("name", "Name", name)),
    ];
  }

  #actions(open) {
    const quiet = { class: "quiet" };
    const add = (tariff) =>
      this.#reshape(() => (this.#open = this.list.push(tariff) - 1), "#field-name");
    const another = () => {
      const { sell_price, peak_price, standing_charge, charged_per } = open;
      const name = this.#unused(`Tariff ${this.list.length + 1}`);
      add({ ...usualTariff(), name, sell_price, peak_price, standing_charge, charged_per });
    };
    const remove = () =>
      this.#reshape(() => {
        this.list.splice(this.#open, 1);
        this.#open = 0;
      }, "#tariff-kind");
    const store = () => {
      const text = JSON.stringify({ name: open.name, ...tariffFields(open) }, null, 2);
      save(new Blob([text], { type: "application/json" }), `${open.name}.json`);
    };
    const load = (file) => {
      const tariff = tariffIn(file);
      if (!tariff)
        return showProblem({
          status: 422,
          errors: [{ field: "tariffs", message: `${file.name} is not a JSON file with prices.` }],
        });
      tariff.name = this.#unused(tariff.name, open);
      this.#reshape(() => (this.list[this.#open] = tariff), "#tariff-kind");
    };
    return [
      html(
        "p",
        { class: "actions hint" },
        html("label", { class: "quiet" }, fileInput("tariff", load), "Open a tariff"),
        open.kind === "own" ? "" : button("Save it", store, quiet),
        this.list.length > 1 ? button("Remove it", remove, quiet) : "",
      ),
      button("+ Compare with another tariff", another, {
        id: "compare",
        disabled: this.list.length >= MOST_TARIFFS,
      }),
    ];
  }

  #unused(name, owner) {
    const isTaken = this.list.some((tariff) => tariff !== owner && tariff.name === name);
    return isTaken ? this.#unused(`${name}*`, owner) : name;
  }
}
