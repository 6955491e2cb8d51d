// Waits for a run, with its progress and a way to cancel it.

import { Refusal, call, get } from "./api.js";
import { button, fill, h, row, section } from "./dom.js";
import { counted } from "./format.js";

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Returns the ended run. `show` gets a panel if that takes a while. */
export async function follow(run, signal, show) {
  if (run.finished_at) return run;
  const words = h("p", { role: "status" });
  const bar = h("progress", { "aria-label": "Progress" });
  show(section(null, words, bar, row(button("Cancel", () => call("POST", `runs/${run.id}/cancel`)))));
  while (!run.finished_at) {
    const { done, total } = run.progress;
    if (total > 1) Object.assign(bar, { max: total, value: done });
    const working = total > 1 ? `${done.toLocaleString()} of ${counted(total, "order")} done.` : "Searching…";
    const text = run.state === "queued" ? "Waiting for a worker…" : working;
    if (words.textContent !== text) fill(words, text);
    try {
      [run] = await Promise.all([get(`runs/${run.id}`, { wait: 0.5 }, signal), pause(200)]);
    } catch (error) {
      if (!(error instanceof Refusal && error.status >= 502)) throw error;
      fill(words, "The service is away. The run is kept, and will go on.");
      await pause(2000);
    }
  }
  return run;
}

export function withoutResult(run) {
  const words = run.error ? `This run failed. ${run.error.detail}` : "This run was cancelled.";
  return h("section", { class: `callout ${run.error ? "bad" : ""}` }, h("p", {}, words));
}
