// Shows the view that the address names.

import { fill, h, reporting, showTrouble } from "./dom.js";
import { editorView } from "./editor.js";
import { nightView } from "./night.js";
import { currentPlace } from "./places.js";
import { runListView, runView } from "./runs.js";
import { startView } from "./start.js";

const main = document.querySelector("main");
let leaving = new AbortController();

/** A view gets its place, a signal for when it is left, and `show` for what to display meanwhile. */
async function showPlace() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const { name, id, query } = currentPlace();
  const views = { jobs: editorView, night: nightView, runs: id ? runView : runListView };
  const scrolled = scrollY;
  const focused = document.activeElement?.closest("main [id]");
  const focusedTop = focused?.getBoundingClientRect().top;

  function show(...content) {
    if (signal.aborted) return;
    fill(main, content);
    document.title = `${main.querySelector("h1")?.textContent ?? ""} · Cashline`;
  }

  showTrouble(null);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#/${name === "jobs" ? "" : name}` ? "page" : null;
  }
  main.ariaBusy = "true";
  try {
    show(await (views[name] ?? startView)({ id, query, signal, show }));
  } catch (error) {
    show(h("h1", {}, "This cannot be shown"), h("p", {}, error.message));
  }
  if (signal.aborted) return;
  main.ariaBusy = null;
  // Someone who moves a job by keyboard goes on from where they were.
  const again = focused && document.getElementById(focused.id);
  if (again) {
    scrollBy(0, again.getBoundingClientRect().top - focusedTop);
    again.focus();
  } else {
    main.focus({ preventScroll: true });
    // A change to a plan is watched where it was made.
    scrollTo(0, query.base ? scrolled : 0);
  }
  dispatchEvent(new Event("shown"));
}

addEventListener("hashchange", reporting(showPlace));
reporting(showPlace)();
