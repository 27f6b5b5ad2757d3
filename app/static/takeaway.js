// The answer as a file, and the request as a command.

import { blobOf, hasKey, send, urlOf } from "./api.js";
import { byId, save } from "./dom.js";

/** Within single quotes a POSIX shell reads everything literally, except another one. */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** Within `-F`, a name with a semicolon or a comma needs curl's own quotes. */
const part = (field, { name }) => `-F ${quoted(`${field}=@${JSON.stringify(`./${name}`)}`)}`;

function curlCommand(request) {
  const { document, prices } = request;
  // Without "./", a file named "-" would be standard input.
  const data = document.name ? `@./${document.name}` : document.text;
  const alone = [`-H ${quoted(`Content-Type: ${document.type}`)}`, `--data-binary ${quoted(data)}`];
  const first = document.name ? part("file", document) : `--form-string ${quoted(`file=${data}`)}`;
  return [
    `curl -sS ${quoted(urlOf(request))}`,
    ...(hasKey() ? ['-H "Authorization: Bearer $FLATWATT_API_KEY"'] : []),
    ...(prices ? [first, part("prices", prices)] : alone),
  ].join(" \\\n  ");
}

export function offerTakeaway(request, name, onProblem) {
  const files = [request.document, request.prices].filter((file) => file?.name);
  const madeUp = files.filter(({ isMadeUp }) => isMadeUp);
  byId("curl").textContent = curlCommand(request);
  byId("copied").textContent = "";
  byId("copy").onclick = () => copy(files.length ? " Run it in the folder with the files." : "");
  byId("download").onclick = async () => {
    const { reply, problem } = await send(request, { accept: "text/csv" });
    if (problem) onProblem(problem);
    else save(reply, name);
  };
  byId("download-example").hidden = !madeUp.length;
  byId("download-example").onclick = () => madeUp.forEach((file) => save(blobOf(file), file.name));
}

async function copy(where) {
  try {
    await navigator.clipboard.writeText(byId("curl").textContent);
    byId("copied").textContent = `Copied.${where}`;
  } catch {
    // Over plain HTTP, as on a home network, a page has no clipboard.
    byId("command").open = true;
    getSelection().selectAllChildren(byId("curl"));
    byId("copied").textContent = `Selected below, for you to copy.${where}`;
  }
}
