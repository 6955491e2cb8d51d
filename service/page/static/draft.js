// The order that is being edited, and the file that it came from.

import { Refusal, parseExactly, submit, submitFile } from "./api.js";
import { go, runPlace } from "./places.js";
import { rememberedRate } from "./rate.js";

const QUICK_FRONTIER_JOBS = 30;

/** `asRead` is the order before any edit, and `plannedAs` the run that last planned it. */
export const draft = { order: null, faults: [], doubts: [], file: null, reading: null, asRead: null, dateAssumed: false, plannedAs: null };

// Edits outlive a reload. An order too large for the browser's storage is simply not kept.
Object.assign(draft, JSON.parse(sessionStorage.getItem("draft")));
addEventListener("pagehide", () => {
  sessionStorage.removeItem("draft");
  const { order, doubts, plannedAs } = draft;
  const unclear = draft.faults.some((fault) => fault.typed);
  if (!unclear) sessionStorage.setItem("draft", JSON.stringify({ order, doubts, plannedAs }));
});

const isDate = (time) => /^\d{4}-\d\d-\d\d$/.test(time);

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
}

/** A real book always holds an overdue job, so they are accepted unless the order says otherwise. */
export function openOrder(order) {
  order.overdue ??= "accept";
  order.annual_rate ??= rememberedRate() || null;
  Object.assign(draft, { order, faults: [], doubts: [], file: null, reading: null, asRead: null, dateAssumed: false, plannedAs: null });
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
  const doubts = reading.warnings.filter((warning) => warning.severity === "doubt");
  Object.assign(draft, { file, reading, doubts, faults: reading.errors });
  const needsAStart = draft.faults.some((fault) => fault.parameter === "start_date") || draft.order.jobs.some((job) => isDate(job.due) || isDate(job.release));
  if (!draft.order.start_date && needsAStart) {
    draft.order.start_date = today();
    draft.dateAssumed = true;
    draft.faults = draft.faults.filter((fault) => fault.code !== "incomplete");
  }
  draft.asRead = structuredClone(draft.order);
}

/** Reads the file again with one more answer. What was typed beside the jobs stays. */
export async function answer(parameter, choice) {
  const { file, order, asRead } = draft;
  const typed = Object.entries(order).filter(([name, value]) => name !== "jobs" && JSON.stringify(value) !== JSON.stringify(asRead[name]));
  const value = parameter === "ignore" ? JSON.stringify([...JSON.parse(file.answers.ignore ?? "[]"), choice]) : choice;
  await openFile({ ...file, answers: { ...file.answers, [parameter]: value } });
  Object.assign(draft.order, Object.fromEntries(typed.filter(([name]) => name !== parameter)));
}

/** Opens the draft's best plan. If the service refuses it, its faults are in the draft instead. */
export async function planDraft() {
  if (draft.faults.some((fault) => fault.typed)) return false;
  try {
    const run = await submit("schedules", draft.order);
    Object.assign(draft, { faults: [], plannedAs: run.id });
    const isQuick = run.result?.status === "optimal" && draft.order.jobs.length <= QUICK_FRONTIER_JOBS;
    go(runPlace(run.id, { frontier: isQuick ? "new" : null }));
    return true;
  } catch (error) {
    if (!(error instanceof Refusal && error.faults.length)) throw error;
    draft.faults = error.faults;
    return false;
  }
}

export async function answerAndPlan(parameter, choice) {
  await answer(parameter, choice);
  if (draft.faults.length || !(await planDraft())) go("#/jobs");
}
