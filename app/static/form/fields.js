// Reading a request's fields for display, in every form that the service accepts.

export const isShare = (value) => typeof value === "string" && value.trim().endsWith("%");

export const powerUnit = (fields) => (fields.unit === "W" ? "W" : "kW");

/** Prices are per kWh, also in a request that is in Wh. */
export const perKilo = (fields) => (fields.unit === "W" ? 1000 : 1);

/** NaN for a series or a missing field. A share gives its percentage. */
export function numberIn(value) {
  return typeof value === "object" ? NaN : parseFloat(String(value).replace("−", "-"));
}

/** One number for each interval, or nothing if the field is absent. */
export function seriesIn(value, count, capacity) {
  if (value === undefined || value === null) return undefined;
  if (Array.isArray(value)) return value;
  return Array(count).fill(numberIn(value) * (isShare(value) ? capacity / 100 : 1));
}
