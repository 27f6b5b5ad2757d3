// A made-up year. It is sent as files, just as a user's own would be.

import { bump, household, noise, rounded } from "../form/made-up.js";

const [START, HOUR, HOURS] = [Date.UTC(2025, 0, 1), 3_600_000, 365 * 24];

/** 1 at midsummer, and 0 at midwinter. */
const summer = (hour) => (1 - Math.cos((2 * Math.PI * (hour + 240)) / HOURS)) / 2;

/** From 0 to 1. It drifts over a few days, as weather does. */
function weather(hour, seed) {
  const day = Math.floor(hour / 24);
  return 0.5 * noise(day + seed) + 0.5 * noise(Math.floor(day / 4) + seed + 0.5);
}

function sun(hour) {
  const clear = Math.max(0, 1.1 * bump(hour + 0.5, 12.5, 2.4 + 1.6 * summer(hour)) - 0.1);
  const clouds = Math.min(1, 0.1 + 1.3 * weather(hour, 0)) * (0.8 + 0.2 * noise(hour + 0.25));
  return clear * clouds * (0.3 + 0.7 * summer(hour));
}

function load(hour) {
  const cooker = noise(hour + 0.75) > 0.9 ? 1.5 * bump(hour, 14, 6) : 0;
  return (
    0.55 * household(hour) * (1.3 - 0.5 * summer(hour)) * (0.7 + 0.6 * weather(hour, 900)) + cooker
  );
}

/** Per MWh. Calm days are dear, and sunny noons are cheap. */
function wholesale(hour) {
  const peaks = 55 * bump(hour, 7.5, 2) + 115 * bump(hour, 18.5, 2.4) - 25 * bump(hour, 3, 2.5);
  return (75 + peaks) * (0.4 + 1.2 * weather(hour, 500)) - 110 * sun(hour) + 10 * noise(hour);
}

function table(name, columns) {
  const rows = Array.from({ length: HOURS }, (_, hour) => {
    const time = new Date(START + hour * HOUR).toISOString().slice(0, 16);
    return [time, ...Object.values(columns).map((valueAt) => rounded(valueAt(hour)))];
  });
  const text = [["time", ...Object.keys(columns)], ...rows].join("\n");
  return { name, text, type: "text/csv", isMadeUp: true };
}

const withSolar = () =>
  table("example-meter.csv", { "load (kW)": load, "pv (kW)": (hour) => 4.5 * sun(hour) });

const prices = () => table("example-prices.csv", { "price (EUR/MWh)": wholesale });
const DYNAMIC = { name: "Dynamic", kind: "market", export: "market" };
const NIGHTS = { name: "Cheap nights", kind: "clock", buy_price: "0.34" };

export const EXAMPLES = [
  {
    name: "solar, dynamic tariff",
    about: "A made-up year of a family home with solar panels, at made-up wholesale prices.",
    file: withSolar,
    tariffs: () => ({ list: [DYNAMIC], file: prices() }),
  },
  {
    name: "solar, one price",
    about: "The same made-up home. At one price, self-consumption is hard to beat.",
    file: withSolar,
  },
  {
    name: "no solar, cheap nights",
    about: "A made-up home without solar panels. The battery fills at night.",
    file: () => table("example-meter.csv", { "load (kW)": load }),
    tariffs: () => ({ list: [NIGHTS] }),
  },
  {
    name: "three tariffs",
    about: "The made-up home with solar panels. Which tariff and battery go best together?",
    file: withSolar,
    tariffs: () => ({ list: [{ name: "One price" }, NIGHTS, DYNAMIC], file: prices() }),
  },
];
