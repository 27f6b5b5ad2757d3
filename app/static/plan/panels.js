// What each chart of a plan shows.

import { pricePanel } from "../charts/stack.js";
import { numberIn, powerUnit, seriesIn } from "../form/fields.js";

export function panelsOf(reply, fields) {
  const unit = powerUnit(fields);
  const capacity = numberIn(fields.capacity);
  const count = reply.power.length;
  const given = (name) => seriesIn(reply.table[name] ?? fields[name], count, capacity);
  const unlessZero = (values) => (values?.some((value) => value !== 0) ? values : undefined);

  // Taken from the reply, so that it is the load as the service understood it.
  const load = reply.grid.map((grid, i) => grid - reply.power[i] - (reply.curtailed?.[i] ?? 0));
  const hasPv = Boolean(reply.table.pv ?? fields.pv);
  const [before] = given("soc_start");
  const least = unlessZero(given("soc_min"));

  return [
    {
      title: `Power at the meter, ${unit}`,
      height: 190,
      lines: [
        { id: "load", label: hasPv ? "Load less PV" : "Load", values: load, filled: true },
        { id: "target", label: "Target", values: unlessZero(given("target")) },
        { id: "grid", label: "Grid", values: reply.grid },
      ],
    },
    {
      title: `Battery power, ${unit} (+ is charging)`,
      lines: [{ id: "power", label: "Battery", values: reply.power, filled: true }],
    },
    {
      title: `Stored energy, ${unit}h`,
      reaches: capacity,
      lines: [
        { id: "soc", label: "Stored", values: reply.soc, before, filled: true },
        { id: "least", label: "Required", values: least },
      ],
      marks: [
        { id: "full", label: fields.soc_max ? "At maximum" : "Full" },
        { id: "empty", label: least ? "At minimum" : "Empty" },
      ].map((mark) => ({ ...mark, runs: runsAt(mark.id, reply.diagnostics.tight) })),
    },
    {
      title: `Curtailed PV, ${unit}`,
      lines: [{ id: "curtailed", label: "Curtailed", values: unlessZero(reply.curtailed) }],
    },
    pricePanel(given),
  ];
}

function runsAt(bound, tight) {
  const runs = [];
  for (const { index } of tight.filter((each) => each.bound === bound)) {
    if (runs.at(-1)?.last === index - 1) runs.at(-1).last = index;
    else runs.push({ first: index, last: index });
  }
  return runs;
}
