// Inlines the chart that the service draws for a run, laid out for the room that it has.

import { call } from "./api.js";
import { fill, h, quiet } from "./dom.js";

const NARROWEST = 320;
const WIDEST = 2400;
const lastHeights = new Map(); // Held for the next chart of a kind, so that the page does not jump.

/** `ready` gets each new drawing, to make it respond. `path` names a chart that is not a run's. */
export function chart(runId, { path = `runs/${runId}/chart.svg`, kind, item, subsidiary, signal, ready = () => {} }) {
  const figure = h("figure");
  const tip = h("div", { class: "tip", hidden: true });
  let drawnFor = 0;
  figure.style.minHeight = lastHeights.get(kind) ?? "";

  async function draw() {
    const width = Math.min(WIDEST, Math.max(NARROWEST, Math.floor(figure.clientWidth / 20) * 20));
    if (!figure.isConnected || width === drawnFor) return;
    drawnFor = width;
    try {
      const text = await (await call("GET", path, { query: { item, subsidiary, width }, signal })).text();
      if (width !== drawnFor) return;
      const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
      for (const title of svg.querySelectorAll("g > title")) {
        title.parentNode.setAttribute("aria-label", title.textContent);
        title.remove(); // The browser's own tip would come late, and on top of ours.
      }
      fill(figure, svg, tip);
      figure.style.minHeight = "";
      if (kind) lastHeights.set(kind, `${figure.offsetHeight}px`);
      ready(svg);
    } catch (error) {
      fill(figure, quiet(`No chart: ${error.message}`));
    }
  }

  function point(event) {
    const target = event.target.closest("g[aria-label]");
    tip.hidden = !target;
    if (!target) return;
    tip.textContent = target.getAttribute("aria-label");
    const room = figure.getBoundingClientRect();
    const box = target.getBoundingClientRect();
    const [x, y] = [(event.clientX ?? box.right) - room.left, (event.clientY ?? box.bottom) - room.top];
    tip.style.left = `${Math.max(0, Math.min(x + 12, room.width - tip.offsetWidth))}px`;
    tip.style.top = `${y + 16}px`;
  }

  for (const name of ["pointermove", "pointerdown", "focusin"]) figure.addEventListener(name, point);
  figure.addEventListener("focusout", () => (tip.hidden = true));
  figure.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && (tip.hidden = true));
  const sizes = new ResizeObserver(draw);
  sizes.observe(figure);
  signal.addEventListener("abort", () => sizes.disconnect());
  return figure;
}
