// Talking to the service. A request is `{route, query, document, prices}`, of which the last two
// are files: `{name, bytes, type}`. JSON that the page wrote itself has `text` and no name.

const PAUSE_MS = 80;
const RETRIES_WHEN_BUSY = 2;
const EVENTS = "text/event-stream";

// In memory only, so that it is gone with the tab.
let key = "";

export const hasKey = () => key !== "";

export function useKey(text) {
  // A header carries bytes, and the service compares those of UTF-8.
  key = String.fromCharCode(...new TextEncoder().encode(text.trim()));
}

export function urlOf({ route, query }, extra = {}) {
  const url = new URL(route, location.href);
  url.search = new URLSearchParams({ ...query, ...extra });
  return url.href;
}

/**
 * Resolves to `{reply}` or `{problem}`. A reply in CSV is a Blob. `extra` joins the query.
 * `listeners` get what the service tells ahead of its reply, by the name of the event.
 */
export async function send(request, { accept = "application/json", signal, extra, listeners }) {
  const headers = { Accept: listeners ? EVENTS : accept };
  if (key) headers.Authorization = `Bearer ${key}`;
  const body = bodyOf(request);
  const post = () => fetch(urlOf(request, extra), { method: "POST", headers, body, signal });
  try {
    let response = await post();
    for (let retry = 0; response.status === 503 && retry < RETRIES_WHEN_BUSY; retry++) {
      await pause(1000 * (Number(response.headers.get("Retry-After")) || 1));
      response = await post();
    }
    if (!response.ok) return { problem: await problemIn(response) };
    if (response.headers.get("Content-Type")?.startsWith(EVENTS)) {
      return await follow(response, listeners);
    }
    return { reply: await (accept === "text/csv" ? response.blob() : response.json()) };
  } catch {
    return { problem: { detail: "The service cannot be reached." } };
  }
}

/** The browser's own EventSource cannot send a body. */
async function follow(response, listeners) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let [text, answer] = ["", { problem: { detail: "The answer broke off before its end." } }];
  for (let part; !(part = await reader.read()).done;) {
    const events = (text + part.value).split("\n\n");
    text = events.pop();
    for (const event of events) {
      const [, name, data] = event.match(/^event: (\w+)\ndata: (.*)$/s);
      if (name === "reply" || name === "problem") answer = { [name]: JSON.parse(data) };
      else listeners[name]?.(JSON.parse(data));
    }
  }
  return answer;
}

export const blobOf = ({ bytes, text, type }) => new Blob([bytes ?? text], { type });

function bodyOf({ document, prices }) {
  if (!prices) return blobOf(document);
  const form = new FormData();
  form.append("file", blobOf(document));
  form.append("prices", blobOf(prices));
  return form;
}

/**
 * Runs `task` once at a time. Calls that come meanwhile merge into one more run, so replies stay
 * in order and a dragged slider sends only what the service can keep up with.
 */
export function oneAtATime(task, onBusy) {
  let [running, wanted] = [false, false];
  return async () => {
    wanted = true;
    onBusy(true);
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task();
        onBusy(wanted);
        await pause(PAUSE_MS);
      }
    } finally {
      running = false;
    }
  };
}

/** A proxy's refusal is not in the service's format. */
async function problemIn(response) {
  const { status } = response;
  const problem = await response.json().catch(() => null);
  return { detail: `The server answered with HTTP ${status}.`, ...problem, status };
}

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
