// A night as a key for some subsidiaries sees it. Such a key may read its own part, but not the run.

import { Refusal, get } from "./api.js";
import { nightTitle } from "./batch.js";
import { breakdownView } from "./breakdown.js";
import { h, quiet, row, section } from "./dom.js";
import { day } from "./format.js";
import { runWarnings } from "./items.js";
import { runPlace } from "./places.js";
import { planView } from "./plan.js";
import { subsidiarySections } from "./subsidiary.js";

const HOURS_UNTIL_LATE = 26; // A day, and room for a change of the clocks.

/** A stopped clock leaves no warning of its own, so the age of the newest night has to tell. */
export function lateNightWarnings(startedBy, since) {
  const isLate = Date.now() - Date.parse(startedBy) > HOURS_UNTIL_LATE * 3600000;
  return isLate ? [{ code: "night_missed", detail: `No night has run since ${since}, so these plans are old.` }] : [];
}

/** Returns the refusal if there is nothing to read. */
const orRefusal = (reading) => reading.catch((error) => {
  if (error instanceof Refusal && error.status === 404) return error;
  throw error;
});

const bookPath = (subsidiary) => `order-books/${encodeURIComponent(subsidiary)}`;
const latestPlan = (subsidiary, query, signal) => orRefusal(get(`${bookPath(subsidiary)}/plan`, { limit: 1, ...query }, signal));

export async function ownNightView(subsidiaries, view) {
  const subsidiary = view.query.subsidiary ?? subsidiaries[0];
  const tabs = subsidiaries.length > 1 && row(subsidiaries.map((name) =>
    h("a", { href: `#/night?${new URLSearchParams({ subsidiary: name })}`, class: "tab", "aria-current": name === subsidiary && "true" }, name)));
  let plan = await latestPlan(subsidiary, {}, view.signal);
  while (plan.totals === null) {
    view.show(h("h1", {}, nightTitle(plan.date)), section(null, h("p", { role: "status" }, "The night is still being planned…")));
    await new Promise((resolve) => setTimeout(resolve, 500)); // A busy service answers without waiting.
    plan = await latestPlan(subsidiary, { state: "queued", wait: 10 }, view.signal);
    if (!plan.items?.length) break;
  }
  if (plan instanceof Refusal) {
    const words = plan.message.startsWith("No such") ? "Once its order book has been sent, each night's plans appear here." : plan.message;
    return [h("h1", {}, `No plans for ${subsidiary} yet`), tabs, section(null, h("p", {}, words))];
  }
  const warnings = [
    ...lateNightWarnings(`${plan.date}T23:59`, day(plan.date)),
    plan.stale && { severity: "doubt", detail: "The order book has changed since these plans were made. The next night will have the change." },
    !plan.totals && { severity: "doubt", detail: "This night did not run to its end. Some orders may have no plan." },
  ];
  return [
    h("div", {}, h("h1", {}, nightTitle(plan.date)), quiet(subsidiary)),
    tabs,
    runWarnings(warnings.filter(Boolean)).doubts,
    await subsidiarySections(plan.run_id, subsidiary, plan.totals, view, { path: `${bookPath(subsidiary)}/chart.svg` }),
  ];
}

/** The view of an address within a night, or null if the key may read the run itself. */
export async function ownPartOfANight(view) {
  const { id, query, signal } = view;
  const { subsidiary } = query;
  if (query.from) return null; // A what-if is the key's own run.
  const { subsidiaries } = await get("key", {}, signal);
  if (!subsidiaries?.includes(subsidiary)) return null;
  const latest = await latestPlan(subsidiary, {}, signal);
  const isLatest = latest.run_id === id;
  if (!isLatest && !((await orRefusal(get(`runs/${id}`, {}, signal))) instanceof Refusal)) return null;

  if (query.item !== undefined) {
    const run = { id, kind: "nightly", created_at: null, subsidiaries: [subsidiary], warnings: [] };
    return planView(run, view);
  }
  if (query.figure) return breakdownView({ runId: id, totals: isLatest && latest.totals, title: subsidiary, home: runPlace(id, { subsidiary }) }, view);
  if (isLatest) return ownNightView(subsidiaries, view);
  return [
    h("div", {}, h("a", { href: "#/night", class: "back" }, "← Last night"), h("h1", {}, `An earlier night of ${subsidiary}`)),
    await subsidiarySections(id, subsidiary, null, view),
  ];
}
