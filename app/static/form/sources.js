// Where the load comes from: an example or a file.
//
// A source has `fields`, which the page only reads, and `request(changes)`. A file is sent byte for
// byte, with the changes in the query, so only the service ever decides what it means.

const JSON_TYPE = "application/json";
const ALIASES = new Map([
  ["delta_t", "dt"],
  ["D", "capacity"],
  ["X_min", "power_min"],
  ["x_min", "power_min"],
  ["X_max", "power_max"],
  ["x_max", "power_max"],
  ["S_start", "soc_start"],
]);

export function jsonExample({ name, about, fields }) {
  const request = (changes) => ({
    document: { type: JSON_TYPE, text: laidOut({ ...fields, ...changes }) },
    query: {},
  });
  return { name: `Example: ${name}`, about, fields, request };
}

/** `file` makes the table, when it is first needed. */
export function tableExample({ name, about, file, tariffs }) {
  let document;
  const request = (query) => ({ document: (document ??= file()), query });
  return { name: `Example: ${name}`, about, fields: {}, tariffs, request };
}

export function fileSource({ name, bytes }) {
  const isTable = !(/\.json$/i.test(name) || decoded(bytes).trimStart().startsWith("{"));
  // The service tells a workbook or XML from CSV by its content.
  const document = { name, bytes, type: isTable ? "text/csv" : JSON_TYPE };
  return {
    name,
    about: isTable
      ? "Your file goes only to the flatwatt service behind this page, which keeps nothing."
      : "Your request, as written. Only what you change below replaces its fields.",
    isTable,
    fields: isTable ? {} : fieldsIn(bytes),
    request: (query) => ({ document, query }),
  };
}

/** PowerShell saves JSON as UTF-16. */
function decoded(bytes) {
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

export function fieldsIn(bytes) {
  try {
    const entries = Object.entries(JSON.parse(decoded(bytes)));
    return Object.fromEntries(entries.map(([name, value]) => [ALIASES.get(name) ?? name, value]));
  } catch {
    return {}; // The service will say where it stops being JSON.
  }
}

/** Single values first, and short lines, since some terminals cut a long pasted one. */
function laidOut(fields) {
  const lines = Object.entries(fields)
    .sort(([, one], [, other]) => Array.isArray(one) - Array.isArray(other))
    .map(([name, value]) => `  "${name}": ${JSON.stringify(value)}`)
    .map((line) => line.replace(/(?:[^,]+,){14}/g, "$&\n    "));
  return `{\n${lines.join(",\n")}\n}`;
}
