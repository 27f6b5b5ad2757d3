// One task's form: a source, tariffs, and the user's changes. It keeps them while the other is open.

import { byId } from "../dom.js";
import { meterOptions, priceOptions } from "./options.js";
import { Tariffs } from "./tariffs.js";

export class Form {
  /** Counts the edits, which tells whether a reply is to the latest. */
  revision = 0;
  /** The reply to the latest, kept because a replay takes seconds. */
  answer;

  constructor(task, onEdit) {
    Object.assign(this, { task, onEdit, sources: [...task.examples] });
    this.choose(0);
  }

  offer(file) {
    const position = this.task.examples.length;
    const isChosen = this.source === this.sources[position];
    this.sources[position] = file;
    if (isChosen) this.choose(position);
  }

  choose(position) {
    const source = this.sources[position];
    Object.assign(this, { source, answer: undefined });
    this.defaults = this.task.defaults(source);
    // What is known of the user's battery outlasts the choice of a file, unless that has its own.
    const keepsBattery = this.parts && !this.hadFields && !Object.keys(source.fields).length;
    this.hadFields = Object.keys(source.fields).length > 0;
    if (!keepsBattery) this.battery = {};
    [this.options, this.priceOptions] = [{}, {}];

    const fields = { ...this.defaults, ...source.fields };
    const onEdit = (hasNewFile) => {
      if (hasNewFile) byId("price-options").replaceChildren(...this.#priceOptions());
      this.#edited();
    };
    // Opening another tariff changes no answer, but a complaint must be shown again.
    const onShow = () => byId("alert").hidden || this.#edited();
    this.tariffs = new Tariffs(source, this.task.needsPrices, this.tariffs, { onEdit, onShow });
    this.parts = {
      "meter-options": source.isTable ? meterOptions(this.#changer("options")) : [],
      tariff: [this.tariffs.element],
      battery: keepsBattery
        ? this.parts.battery
        : this.task.battery(fields, this.#changer("battery")),
    };
    this.#priceOptions();
  }

  show() {
    byId("source").replaceChildren(...this.sources.map(({ name }) => new Option(name)));
    byId("source").selectedIndex = this.sources.indexOf(this.source);
    byId("about").textContent = this.source.about;
    for (const [id, nodes] of Object.entries(this.parts)) byId(id).replaceChildren(...nodes);
  }

  /** `{problem}` if the form is not complete. */
  request() {
    if (this.source.fields.batteries || this.source.fields.appliances) {
      const command = `flatwatt schedule ${this.source.name} --plot home.png`;
      const detail = `This page is for one battery. To plan a whole home, run: ${command}`;
      return { problem: { status: 422, detail } };
    }
    const { query: tariff, problem } = this.tariffs.request();
    if (problem) return { problem };
    const { document, query } = this.source.request({ ...this.defaults, ...this.battery });
    const prices = this.tariffs.priceFile;
    const options = { ...this.options, ...this.priceOptions };
    return { route: this.task.route, document, prices, query: { ...query, ...tariff, ...options } };
  }

  fields() {
    const { query } = this.tariffs.request();
    return { ...this.defaults, ...this.source.fields, ...this.battery, ...query };
  }

  /** On a user's own file, prices that they never touched must not pass for theirs. */
  warnings() {
    const { samples, list } = this.tariffs;
    if (!samples.length || this.task.examples.includes(this.source)) return [];
    const names = new Intl.ListFormat("en-GB").format(samples.map(({ name }) => name));
    const which = list.length > 1 ? `The prices of ${names}` : "These prices";
    return [{ message: `${which} are only a sample. Enter your own.` }];
  }

  /** Another price file is read afresh. */
  #priceOptions() {
    this.priceOptions = {};
    const hasFile = this.tariffs.priceFile && !this.tariffs.priceFile.isMadeUp;
    const change = this.#changer("priceOptions");
    this.parts["price-options"] = priceOptions(this.source.isTable, Boolean(hasFile), change);
    return this.parts["price-options"];
  }

  #changer(group) {
    return (field, value) => {
      if (value === undefined) delete this[group][field];
      else this[group][field] = value;
      this.#edited();
    };
  }

  #edited() {
    this.revision++;
    this.answer = undefined;
    this.onEdit();
  }
}
