// The frontier. Choosing a point shows that point's own plan.

import { get, requestOf, submit, tryOut } from "./api.js";
import { chart } from "./chart.js";
import { button, fill, h, notes, quiet, reporting, row, section } from "./dom.js";
import { heading } from "./heading.js";
import { longerSearch } from "./nextsteps.js";
import { asPlanned } from "./placing.js";
import { go, runPlace } from "./places.js";
import { follow, withoutResult } from "./progress.js";

const STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -Infinity, End: Infinity };
const FLOORLESS = { cash_floor: null, floor_tolerance: null };

async function openPoint(frontier, point, order, query) {
  const horizon = order.machines && { finish_by: frontier.result.finish_by };
  const run = await tryOut("schedules", asPlanned({ ...order, ...FLOORLESS, ...horizon }, point));
  go(runPlace(run.id, { ...query, point: "", frontier: frontier.id }));
}

/** The query's `frontier` is a run's id, or "new" to start one. */
export function tradeOffSection({ run, plan, order, origin, query, signal }) {
  const body = h("div", { class: "stack" });

  async function trace(changes) {
    const frontier = await tryOut("frontiers", { ...order, ...FLOORLESS, policy: order.policy === "max_average" ? order.policy : null, ...changes }, 0);
    if (signal.aborted) return;
    query.frontier = frontier.id;
    history.replaceState(null, "", runPlace(run.id, query));
    await showRun(frontier);
  }
  async function showRun(first) {
    const frontier = await follow(first, signal, (panel) => fill(body, panel));
    if (!frontier.result) return fill(body, withoutResult(frontier), offer());
    const traced = await requestOf(frontier.id, undefined, signal);
    const choose = (point) => openPoint(frontier, point, traced, origin.query);
    fill(body, choices(frontier, traced, { plan, signal, choose, retrace: (changes) => trace({ overdue: traced.overdue, ...changes }) }));
  }

  const offer = () => row(button("Show the trade-off", trace));
  if (query.frontier === "new") reporting(trace)();
  else if (query.frontier) reporting(async () => showRun(await get(`runs/${query.frontier}`, {}, signal)))();
  else fill(body, offer());
  return h("section", { class: !query.frontier && "controls" }, h("h2", {}, "What more borrowing buys"), body);
}

export async function frontierView(run, { signal }) {
  const order = await requestOf(run.id, undefined, signal);
  const choose = (point) => openPoint(run, point, order, { from: run.id });
  const retrace = async (changes) => go(runPlace((await submit("frontiers", { ...order, ...changes })).id));
  return [heading(run), section(null, choices(run, order, { signal, choose, retrace }), notes(run.result.warnings))];
}

function choices(frontier, order, { plan, signal, choose, retrace }) {
  const { points, explanation, status } = frontier.result;
  if (!points.length) {
    const lowest = explanation?.best_minimum_cash;
    return [
      h("p", {}, explanation?.detail ?? "Time ran out before any valid plan was found."),
      row(
        explanation?.jobs && order.overdue !== "accept" && button("Accept the overdue jobs", () => retrace({ overdue: "accept" }), { class: "primary" }),
        (lowest || order.cash_floor != null) && button("Trace it without a floor", () => retrace(FLOORLESS)),
        status === "unknown" && longerSearch(order, retrace)),
    ];
  }
  const current = points.findIndex((point) => point.minimum_cash === (plan?.stress ?? plan)?.minimum_cash && point.average_cash === plan.average_cash);
  const chosen = reporting((index) => choose(points[index]));
  return [
    h("p", { class: "quiet controls" }, "Each point is a plan. Choose one, or use the arrow keys and Enter.", current >= 0 && " The ringed one is shown above."),
    chart(frontier.id, { kind: "frontier", signal, ready: (svg) => makeChoosable([...svg.querySelectorAll("[data-point]")], current, chosen) }),
    status === "feasible" && h("div", { class: "row controls" }, quiet("The search was cut short, so better points may exist."), longerSearch(order, retrace)),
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
