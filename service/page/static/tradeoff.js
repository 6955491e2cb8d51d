// The frontier. Choosing a point makes its minimum the floor, and shows that plan.

import { get, requestOf, submit } from "./api.js";
import { chart } from "./chart.js";
import { button, fill, h, notes, quiet, reporting, row, section } from "./dom.js";
import { heading } from "./heading.js";
import { go, runPlace } from "./places.js";
import { follow, withoutResult } from "./progress.js";

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -Infinity, End: Infinity };

export function submitFrontier(order) {
  return submit("frontiers", { ...order, cash_floor: null, floor_tolerance: null }, 0);
}

export function tradeOffSection({ run, plan, order, query, signal, useFloor }) {
  const body = h("div", { class: "stack" });

  async function trace() {
    const frontier = await submitFrontier(order);
    query.frontier = frontier.id;
    history.replaceState(null, "", runPlace(run.id, query));
    await showRun(frontier);
  }
  async function showRun(first) {
    const frontier = await follow(first, signal, (panel) => fill(body, panel));
    fill(body, frontier.result ? choices(frontier, plan, signal, useFloor) : [withoutResult(frontier), offer()]);
  }

  const offer = () => row(button("Show the trade-off", trace));
  if (query.frontier) reporting(async () => showRun(await get(`runs/${query.frontier}`, {}, signal)))();
  else fill(body, offer());
  return section("What more borrowing buys", body);
}

export async function frontierView(run, { signal }) {
  async function useFloor(floor) {
    const order = { ...(await requestOf(run.id)), policy: null, cash_floor: floor, floor_tolerance: null };
    go(runPlace((await submit("schedules", order)).id, { frontier: run.id }));
  }
  return [heading(run), section(null, choices(run, null, signal, useFloor), notes(run.result.warnings))];
}

function choices(frontier, plan, signal, useFloor) {
  const { points, explanation } = frontier.result;
  if (!points.length) return h("p", {}, explanation?.detail ?? "Time ran out before any valid sequence was found.");
  const current = points.findIndex((point) => point.minimum_cash === plan?.minimum_cash && point.average_cash === plan.average_cash);
  const choose = reporting((index) => useFloor(points[index].minimum_cash));
  return [
    quiet("Each point is the best plan for one floor. Choose one, or use the arrow keys and Enter.", current >= 0 && " The ringed one is shown above."),
    chart(frontier.id, { kind: "frontier", signal, ready: (svg) => makeChoosable([...svg.querySelectorAll("[data-point]")], current, choose) }),
  ];
}

/** The points are one stop for the Tab key, and the arrows move among them. */
function makeChoosable(spots, current, choose) {
  const shown = spots.find((spot) => Number(spot.dataset.point) === current);
  shown?.setAttribute("aria-current", "true");
  spots.forEach((spot, place) => {
    spot.setAttribute("role", "button");
    spot.setAttribute("tabindex", spot === (shown ?? spots[0]) ? 0 : -1);
    spot.addEventListener("click", () => choose(spot.dataset.point));
    spot.addEventListener("keydown", (event) => {
      if (event.key in STEPS) spots[Math.max(0, Math.min(spots.length - 1, place + STEPS[event.key]))].focus();
      else if (event.key === "Enter" || event.key === " ") choose(spot.dataset.point);
      else return;
      event.preventDefault();
    });
  });
}
