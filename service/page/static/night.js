// The morning after: the latest nightly run, or as much of it as the key may see.

import { Refusal, get } from "./api.js";
import { batchView } from "./batch.js";
import { runTheNight } from "./creditline.js";
import { button, h, row, section } from "./dom.js";
import { moment } from "./format.js";
import { heading } from "./heading.js";
import { lateNightWarnings, ownNightView } from "./ownnight.js";
import { follow } from "./progress.js";

export async function nightView(view) {
  const { subsidiaries } = await get("key", {}, view.signal);
  if (subsidiaries) return ownNightView(subsidiaries, view);
  const [nights, books] = await Promise.all([get("runs", { kind: "nightly", limit: 1 }, view.signal), get("order-books", { limit: 1 }, view.signal)]);
  if (!nights.items.length && !books.items.length) return noNightYet("Once a subsidiary has sent its order book, each night's plans appear here.");
  let first;
  try {
    first = await get("nightly/latest", {}, view.signal);
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 404)) throw error;
    // Any other reason than that none is kept tells of a missed night.
    return noNightYet(error.message.startsWith("No such") ? "The order books are waiting for their first run." : error.message, true);
  }
  const run = await follow(first, view.signal, (panel) => view.show(heading(first, { downloads: false }), panel));
  // Only the route of the latest night tells of a missed one.
  const missed = first.warnings.filter(({ code }) => code === "night_missed");
  const late = missed.length ? missed : lateNightWarnings(run.created_at, moment(run.created_at));
  return batchView({ ...run, warnings: [...late, ...run.warnings.filter((each) => !missed.includes(each))] }, view);
}

function noNightYet(words, canRun) {
  return [
    h("h1", {}, "No nightly run yet"),
    section(null, h("p", {}, words), canRun && row(button("Run them now", runTheNight, { class: "primary" }))),
  ];
}
