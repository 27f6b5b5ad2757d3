// One tariff: one price, prices by time, a wholesale price with fee and tax, or a file's own prices.

import { html } from "../dom.js";
import { errorSlot } from "../problems.js";
import { choice, dropZone, numberRow } from "./inputs.js";
import { ALWAYS, asSent, gapIn, periodRows } from "./periods.js";
import { weekPictures } from "./week.js";

export const usualTariff = () => ({
  kind: "flat",
  buy_price: "0.30",
  sell_price: "0.08",
  periods: [{ ...ALWAYS, to: "06:00", price: "0.12" }],
  buy_fee: "0.12",
  buy_tax: "20",
  export: "fixed",
  sell_fee: "0",
  peak_price: "",
  standing_charge: "",
  charged_per: "month",
});

const sellsAtMarket = (tariff) => tariff.kind === "market" && tariff.export === "market";

/** Its fields, as the service takes them. */
export function tariffFields(tariff) {
  const { kind, periods, peak_price, standing_charge } = tariff;
  if (kind === "saved") return tariff.saved;
  const buy = {
    flat: { buy_price: tariff.buy_price },
    clock: { buy_price: { series: Number(tariff.buy_price), periods: periods.map(asSent) } },
    market: { buy_fee: tariff.buy_fee || 0, buy_tax: `${tariff.buy_tax || 0}%` },
  }[kind];
  const sell = sellsAtMarket(tariff)
    ? { sell_price: "market", sell_fee: tariff.sell_fee || 0 }
    : { sell_price: tariff.sell_price || 0 };
  return {
    ...(buy && { ...buy, ...sell, ...(peak_price && { peak_price }) }),
    ...(standing_charge && { standing_charge: `${standing_charge}/${tariff.charged_per}` }),
  };
}

/** What must still be entered, as `{field, message}`. */
export function gapInTariff({ kind, buy_price, periods }, priceFile) {
  if (kind === "market" && !priceFile) {
    return { field: "prices", message: "Choose a file of wholesale prices." };
  }
  if (["flat", "clock"].includes(kind) && !buy_price) {
    return { field: "buy_price", message: "Enter your price." };
  }
  const message = kind === "clock" && gapIn(periods);
  return message && { field: "periods", message };
}

/**
 * Edits `tariff`. `edited` is called after a change of a value. `reshape(changes, focus)` makes
 * changes after which the rows are drawn anew. `prices` has the price `file`, and `open` for another.
 */
export function tariffRows(tariff, { source, isBill, prices, edited, reshape }) {
  const week = html("div", { id: "week" });
  const drawWeek = () => week.replaceChildren(...weekPictures(tariff.buy_price, tariff.periods));
  const changed = () => {
    if (tariff.kind === "clock") drawWeek();
    edited();
  };
  const setter = (field) => (text) => {
    tariff[field] = text;
    changed();
  };
  const row = (field, label, unit = "/kWh", placeholder = "0") =>
    numberRow({ field, label, unit, placeholder, value: tariff[field] }, setter(field));

  const buying = {
    flat: () => [row("buy_price", "Import price", "/kWh", "")],
    clock() {
      drawWeek();
      return [
        row("buy_price", "Usual import price", "/kWh", ""),
        html(
          "p",
          { class: "hint" },
          "Each period has its own price. Where two overlap, the later one wins.",
        ),
        ...periodRows(tariff.periods, changed, (periods, focus) => reshape({ periods }, focus)),
        errorSlot("periods"),
        week,
      ];
    },
    market: () => marketRows(tariff, prices, row, reshape),
  }[tariff.kind];
  const kinds = {
    ...ownPrices(source, isBill),
    ...(tariff.saved && { saved: "As in its file" }),
    flat: "One price",
    clock: "Prices by time, day and month",
    market: "Dynamic, from a price file",
  };
  const named = { id: "tariff-kind", "aria-label": "Kind of tariff" };
  const rows = [choice(named, kinds, tariff.kind, (kind) => reshape({ kind }, "#tariff-kind"))];
  if (buying) {
    rows.push(
      ...buying(),
      sellsAtMarket(tariff) ? row("sell_fee", "Less a fee of") : row("sell_price", "Export price"),
      isBill ? row("peak_price", "Monthly peak price", "/kW") : "",
    );
  }
  if (isBill && tariff.kind !== "saved") {
    const standing = row("standing_charge", "Standing charge", "/");
    const spans = { day: "/day", month: "/month", year: "/year" };
    const per = { class: "per", "aria-label": "What the standing charge is for" };
    const unit = standing.querySelector(".money");
    unit.replaceChildren(choice(per, spans, tariff.charged_per, setter("charged_per")));
    rows.push(standing);
  }
  return rows;
}

function ownPrices({ isTable, fields }, isBill) {
  if (fields.buy_price || fields.tariffs) return { own: "The prices that come with it" };
  if (isBill) return isTable ? { own: "Prices in the meter file" } : {};
  return { own: isTable ? "None, or those in the file" : "None: flatten the grid power" };
}

function marketRows(tariff, { file, open }, row, reshape) {
  const [title, hint] = file
    ? [file.name, "Choose or drop another price file"]
    : ["Choose a price file", "Wholesale prices, such as from SMARD"];
  const ways = { fixed: "Export earns one price", market: "Export earns the wholesale price" };
  const named = { id: "export", "aria-label": "What export earns" };
  return [
    dropZone("prices", title, hint, open),
    errorSlot("prices"),
    row("buy_fee", "Plus fees of"),
    row("buy_tax", "Plus tax on both", "%"),
    choice(named, ways, tariff.export, (way) => reshape({ export: way }, "#export")),
  ];
}
