// Waits for a run, with its progress, its best plan so far, and ways to end it.

import { Refusal, call, get, requestOf } from "./api.js";
import { button, fill, h, row, section } from "./dom.js";
import { counted } from "./format.js";
import { summary } from "./summary.js";
import { timeline } from "./timeline.js";

const MAY_BE_STOPPED = ["schedule", "comparison", "frontier"];

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Keeps `holder` showing a search's best plan, each time that it is called. */
function bestSoFar(run, holder, signal) {
  let [sent, shown, nextLook] = [null, null, 0];
  return async () => {
    if (Date.now() < nextLook) return;
    nextLook = Date.now() + 1000;
    const plan = await get(`runs/${run.id}/best`, {}, signal).catch((error) => {
      if (error.status !== 404) throw error;
    });
    if (!plan || plan.average_cash + plan.minimum_cash === shown) return;
    shown = plan.average_cash + plan.minimum_cash;
    sent ??= await Promise.all([requestOf(run.id, undefined, signal), get(`runs/${run.id}/as-given`, {}, signal)]);
    const [order, given] = sent;
    const origin = plan.violations.length ? "It still breaks a constraint." : "It breaks nothing, and the search goes on.";
    fill(holder, summary(plan, given, { subject: "The best plan so far", origin }), timeline({ plan, order, given, signal, view: run.id }));
  };
}

/** Returns the ended run. `show` gets a panel if that takes a while. */
export async function follow(run, signal, show) {
  if (run.finished_at) return run;
  const words = h("p", { role: "status" });
  const bar = h("progress", { "aria-label": "Progress" });
  const best = h("div", { class: "stack" });
  const lookAtTheBest = bestSoFar(run, best, signal);
  const end = (how) => () => call("POST", `runs/${run.id}/${how}`);
  const keep = MAY_BE_STOPPED.includes(run.kind) && button("Stop and keep the best", end("stop"), { class: "primary" });
  show(section(null, words, bar, row(keep, button("Cancel", end("cancel"))), best));
  while (!run.finished_at) {
    const { done, total } = run.progress;
    if (total > 1) Object.assign(bar, { max: total, value: done });
    const working = total > 1 ? `${done.toLocaleString()} of ${counted(total, "order")} done.` : "Searching…";
    const text = run.state === "queued" ? "Waiting for a worker…" : working;
    if (words.textContent !== text) fill(words, text);
    try {
      [run] = await Promise.all([get(`runs/${run.id}`, { wait: 0.5 }, signal), pause(200)]);
      if (run.kind === "schedule" && run.state === "running") await lookAtTheBest();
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
  return h("section", { class: `callout ${run.error ? "bad" : ""}` }, h("p", {}, words), h("a", { href: "#/" }, "Make a new plan"));
}
