// The morning after: the latest nightly run, or as much of it as the key may see.

import { Refusal, get, submit } from "./api.js";
import { orderColumns, why } from "./batch.js";
import { button, h, quiet, row, section, table } from "./dom.js";
import { day } from "./format.js";
import { go } from "./places.js";
import { runView } from "./runs.js";

export async function nightView(view) {
  const [latest] = (await get("runs", { kind: "nightly", limit: 1 }, view.signal)).items;
  const books = (await get("order-books", {}, view.signal)).items;
  const probe = latest && (await planOf(latest.subsidiaries[0], view.signal, 1));
  if (latest && (!probe || probe.run_id === latest.id)) return runView({ ...view, id: latest.id });
  // A subsidiary's key sees its own plans, but not the run that also holds the others'.
  const plans = (await Promise.all(books.map((book) => planOf(book.subsidiary, view.signal, 1000)))).filter(Boolean);
  if (!plans.length) return noNightYet(books);
  const items = plans.flatMap((plan) => plan.items).toSorted((one, other) => Boolean(why(other)) - Boolean(why(one)));
  const opening = (item, name) => h("details", {}, h("summary", {}, name), item.result.sequence.join(" → "));
  return [
    h("h1", {}, `The night of ${day(plans[0].date)}`),
    section(null, table([...orderColumns(opening), ["Note", why, "words"]], items), quiet("Open an order for its sequence. The group's figures need a key for all subsidiaries.")),
  ];
}

function planOf(subsidiary, signal, limit) {
  return get(`order-books/${encodeURIComponent(subsidiary)}/plan`, { limit }, signal).catch((error) => {
    if (!(error instanceof Refusal && error.status === 404)) throw error;
  });
}

function noNightYet(books) {
  async function runNow() {
    await submit("nightly");
    go("#/night");
  }
  return [
    h("h1", {}, "No nightly run yet"),
    section(null,
      h("p", {}, books.length ? "The order books will be run tonight." : "Once a subsidiary has sent its order book, each night's plans appear here."),
      books.length > 0 && row(button("Run them now", runNow, { class: "primary" }))),
  ];
}
