// The public API, with the key if the service wants one.

export class Refusal extends Error {
  constructor(problem) {
    super(problem.detail.replace(/^\/\S*: /, "")); // A pointer into JSON tells a planner nothing.
    this.status = problem.status;
    this.faults = problem.errors ?? [];
  }
}

export function queryText(query) {
  const text = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null)).toString();
  return text && `?${text}`;
}

export async function call(method, path, { query = {}, headers, ...options } = {}) {
  for (;;) {
    const key = sessionStorage.getItem("key");
    const all = { ...headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(`v1/${path}${queryText(query)}`, { method, headers: all, ...options }).catch((error) => {
      throw error.name === "AbortError" ? error : new Refusal({ status: 503, detail: "Cashline does not answer. Try again shortly." });
    });
    if (response.ok) return response;
    if (response.status !== 401) {
      const unexplained = { status: response.status, detail: `The service answered ${response.status}.` };
      throw new Refusal(await response.json().catch(() => unexplained));
    }
    await askForKey(key);
  }
}

export async function get(path, query, signal) {
  return (await call("GET", path, { query, signal })).json();
}

/** Numbers stay as they were written, since a float could change an amount. */
export function parseExactly(text) {
  return JSON.parse(text, (_, value, context) => (typeof value === "number" ? (context?.source ?? value) : value));
}

export async function requestOf(runId, item, signal) {
  return parseExactly(await (await call("GET", `runs/${runId}/request`, { query: { item }, signal })).text());
}

/** The short wait spares quick work a progress bar. */
export async function submit(route, document, wait = 0.5, more = {}) {
  const options = { body: JSON.stringify(document), headers: { "Content-Type": "application/json" } };
  return (await call("POST", route, { query: { wait, ...more }, ...options })).json();
}

/** A what-if is a run that the list of runs leaves out. */
export const tryOut = (route, document, wait = 2) => submit(route, document, wait, { what_if: true });

export async function submitFile(route, body, query) {
  return (await call("POST", route, { query, body, headers: { "Content-Type": "application/octet-stream" } })).json();
}

let asking = null;

function askForKey(refused) {
  const dialog = document.querySelector("dialog");
  const input = dialog.querySelector("input");
  asking ??= new Promise((resolve, reject) => {
    document.getElementById("key-hint").textContent = refused
      ? "That key is not known. Check it, or ask the operator for another."
      : "Ask the operator for yours. It is kept until you close this tab.";
    input.value = "";
    dialog.onclose = () => {
      asking = null;
      if (!input.value.trim()) return reject(new Error("This service needs a key. Try again to enter one."));
      sessionStorage.setItem("key", input.value.trim().replace(/[^!-~]/g, "?"));
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}
