// One plan: what it is worth, its picture, its trade-off and its sequence.

import { get, requestOf, submit } from "./api.js";
import { chart } from "./chart.js";
import { button, figures, h, notes, row, section, strong } from "./dom.js";
import { openOrder } from "./draft.js";
import { difference, exactMoney, money, status, whenLowest } from "./format.js";
import { heading } from "./heading.js";
import { go, runPlace } from "./places.js";
import { broken, sequenceSection } from "./sequence.js";
import { tradeOffSection } from "./tradeoff.js";

async function readPlan(run, item, signal) {
  if (item === undefined) return run.result;
  const [found] = (await get(`runs/${run.id}/items`, { cursor: item, limit: 1 }, signal)).items;
  if (!found?.result) throw new Error(found?.error?.detail ?? "This order has no plan.");
  return found.result;
}

/**
 * The query may name the plan that this one is a change of (`from`, `fromItem`), how many of its
 * first jobs the planner has fixed (`keep`), the job last moved (`moved`), and a `frontier` run.
 */
export async function planView(run, { query, signal }) {
  const origin = query.from ? { id: query.from, item: query.fromItem } : { id: run.id, item: query.item };
  const [plan, order, given, before] = await Promise.all([
    readPlan(run, query.item, signal),
    requestOf(origin.id, origin.item, signal),
    get(`runs/${origin.id}/as-given`, { item: origin.item }, signal),
    query.from && get(`runs/${origin.id}`, {}, signal).then((first) => readPlan(first, origin.item, signal)),
  ]);

  function edit() {
    openOrder(order);
    go("#/jobs");
  }
  async function useFloor(floor) {
    const again = await submit("schedules", { ...order, policy: null, cash_floor: floor, floor_tolerance: null });
    go(runPlace(again.id, { frontier: query.frontier }));
  }

  return [
    heading(run, { item: query.item, title: order.reference, actions: button("Edit the jobs", edit) }),
    section(null,
      h("p", { class: "headline" }, sentence(plan, given, Number(query.keep ?? 0))),
      obstacles(plan, Number(query.keep ?? order.pinned?.length) > 0, !query.from && useFloor),
      figures({
        ...(plan.value && { Value: money(plan.value) }),
        ...((plan.late_jobs > 0 || given.late_jobs > 0) && { "Late fees": money(plan.late_fees), "Late jobs": plan.late_jobs }),
        "Average cash": money(plan.average_cash),
        "Lowest cash": money(plan.minimum_cash),
        "Cash floor": exactMoney(plan.cash_floor) || "None",
        "Closing cash": money(plan.closing_cash),
        Status: status(plan.status),
      }),
      notes([...plan.warnings, ...(query.item === undefined ? run.warnings : [])])),
    section(null, chart(run.id, { kind: "plan", item: query.item, signal })),
    sequenceSection({ plan, order, origin, before, query }),
    tradeOffSection({ run, plan, order, query, signal, useFloor }),
  ];
}

function sentence(plan, given, kept) {
  const byValue = plan.value && given.value;
  const { size, sign } = byValue ? difference(plan.value, given.value) : difference(plan.average_cash, given.average_cash);
  const gained = byValue
    ? ["is worth ", strong(money(size)), sign > 0 ? " more" : " less", " than the order as given"]
    : [sign > 0 ? "frees " : "ties up ", strong(money(size)), " on average against the order as given"];
  const fees = Number(plan.late_fees) > 0 && [", pays ", strong(money(plan.late_fees)), " in late fees"];
  const worth = [sign ? gained : `has the same ${byValue ? "value" : "average cash"} as the order as given`, fees];
  const subject = ["infeasible", "unknown"].includes(plan.status) ? "The closest sequence " : "This sequence ";
  return [subject, worth, ", is lowest at ", strong(money(plan.minimum_cash)), ` ${whenLowest(plan)}, and `, verdict(plan, kept), "."];
}

function verdict(plan, kept) {
  const aim = { max_minimum: "minimum", max_value: "value" }[plan.policy] ?? "average";
  if (plan.status === "optimal") return [strong("is proved best"), kept > 0 && " for the jobs that you fixed", aim === "minimum" && " for its lowest point"];
  if (plan.status !== "feasible") return strong("breaks a constraint");
  return ["is valid but ", strong("not proved best"), plan.bound !== null && `: no ${aim} can exceed ${money(plan.bound)}`];
}

function obstacles(plan, fixed, useFloor) {
  const why = plan.explanation;
  const nearest = why?.best_minimum_cash;
  const shortage = nearest && [
    `${fixed ? "With the first jobs fixed as they are, no" : "No"} sequence keeps cash at or above ${exactMoney(plan.cash_floor)}. It would take `,
    strong(exactMoney(why.shortfall)), ` more ${whenLowest(plan)}.`,
  ];
  const timedOut = plan.status === "unknown" && "Time ran out before a sequence that breaks nothing was found. One may exist.";
  return plan.violations.length > 0 && h("section", { class: "callout bad" },
    (why || timedOut) && h("p", {}, shortage || why?.detail || timedOut),
    fixed && why && h("p", {}, "Unpinning a job may mend it."),
    !shortage && broken(plan),
    shortage && useFloor && row(button(`Use the nearest floor that works: ${exactMoney(nearest)}`, () => useFloor(nearest), { class: "primary" })));
}
