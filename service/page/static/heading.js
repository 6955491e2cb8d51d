// A run's title, with its downloads.

import { call } from "./api.js";
import { button, h, quiet } from "./dom.js";
import { KINDS, moment } from "./format.js";

const DOWNLOADS = { Excel: "export.xlsx", CSV: "export.csv", SVG: "chart.svg" };

/** A download is fetched rather than linked, since a link could not carry the key. */
export async function saveAs(response, name) {
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function heading(run, { item, title = run.reference, downloads = true, actions } = {}) {
  const kind = item === undefined ? KINDS[run.kind] : "Plan";
  const owner = item === undefined && run.subsidiaries.length === 1 && run.subsidiaries[0];

  async function download(name) {
    await saveAs(await call("GET", `runs/${run.id}/${name}`, { query: { item } }), `cashline-${run.id.slice(0, 8)}.${name.split(".")[1]}`);
  }

  const buttons = Object.entries(DOWNLOADS).map(([label, name]) =>
    button(`↓ ${label}`, () => download(name), { "aria-label": `Download ${label}` }));
  return h("div", { class: "row apart" },
    h("div", {}, h("h1", {}, title || kind), quiet([title && kind, owner, run.created_at && moment(run.created_at)].filter(Boolean).join(" · "))),
    h("div", { class: "row controls" }, actions, downloads && buttons));
}
