// The order that is being edited, and the file that it came from.

import { Refusal, parseExactly, submitFile } from "./api.js";

export const draft = { order: null, faults: [], file: null, reading: null, dateAssumed: false };

// Edits outlive a reload. An order too large for the browser's storage is simply not kept.
draft.order = JSON.parse(sessionStorage.getItem("order"));
addEventListener("pagehide", () => {
  sessionStorage.removeItem("order");
  const unclear = draft.faults.some((fault) => fault.typed);
  if (!unclear) sessionStorage.setItem("order", JSON.stringify(draft.order));
});

const isDate = (time) => /^\d{4}-\d\d-\d\d$/.test(time);

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
}

export function openOrder(order) {
  Object.assign(draft, { order, faults: [], file: null, reading: null, dateAssumed: false });
}

/** `file` is {name, content, answers}, where the answers are parameters that say how to read it. */
export async function openFile(file) {
  if (file.name.toLowerCase().endsWith(".json")) {
    const order = await file.content.text().then(parseExactly).catch(() => {
      throw new Error("This JSON is malformed or cut short. Export it again.");
    });
    if (!order?.jobs?.every?.(Boolean)) throw new Error("This JSON is not an order: it has no list of jobs.");
    return openOrder(order);
  }
  const reading = await submitFile("readings", file.content, file.answers);
  if (!reading.order) throw new Refusal({ detail: reading.errors[0].detail, errors: reading.errors });
  openOrder(reading.order);
  Object.assign(draft, { file, reading, faults: reading.errors });
  if (!draft.order.start_date && draft.order.jobs.some((job) => isDate(job.due) || isDate(job.release))) {
    draft.order.start_date = today();
    draft.dateAssumed = true;
    draft.faults = draft.faults.filter((fault) => fault.code !== "incomplete");
  }
}
