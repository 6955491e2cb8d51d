// One plan: what it is worth, its picture, its trade-off and its jobs.

import { get, requestOf, submit } from "./api.js";
import { changeBanner, changesTo } from "./changes.js";
import { button, h, notes, row, section } from "./dom.js";
import { doubtsBox } from "./doubts.js";
import { answerAndPlan, draft, openOrder } from "./draft.js";
import { heading } from "./heading.js";
import { longerSearch, obstacles, unweighedFees } from "./nextsteps.js";
import { go, runPlace } from "./places.js";
import { sequenceSection } from "./sequence.js";
import { planFigures, summary } from "./summary.js";
import { timeline } from "./timeline.js";
import { tradeOffSection } from "./tradeoff.js";

async function readPlan(id, { item, subsidiary }, signal) {
  if (item === undefined) return (await get(`runs/${id}`, {}, signal)).result;
  const [found] = (await get(`runs/${id}/items`, { cursor: item, limit: 1, subsidiary }, signal)).items;
  if (!found?.result) throw new Error(found?.error?.detail ?? "This order has no plan.");
  return found.result;
}

/** The run that holds the order as it was sent: `own` opens its plan, and `query` a what-if of it. */
function originOf(run, query) {
  const [id, item] = query.from ? [query.from, query.fromItem] : [run.id, query.item];
  const { subsidiary } = query;
  return { id, item, shown: run.id, own: { item, subsidiary }, query: { from: id, fromItem: item, subsidiary } };
}

/**
 * The query may name the run whose order this is a what-if of (`from`, `fromItem`), the plan that a
 * planner has changed (`base`), what they have moved (`keep`, `moved`, `held`), a `frontier` run,
 * and that this is a `point` of it.
 */
export async function planView(run, { query, signal }) {
  const origin = originOf(run, query);
  const [plan, order, given, before] = await Promise.all([
    run.result && query.item === undefined ? run.result : readPlan(run.id, query, signal),
    requestOf(origin.id, origin.item, signal),
    get(`runs/${origin.id}/as-given`, { item: origin.item }, signal),
    query.base ? readPlan(query.base, query.base === origin.id ? origin.own : {}, signal) : undefined,
  ]);
  const isOfTheDraft = draft.plannedAs === origin.id;

  function edit() {
    if (!isOfTheDraft) openOrder(order);
    go("#/jobs");
  }
  async function replan(fields) {
    const again = await submit("schedules", { ...order, ...fields });
    if (isOfTheDraft) Object.assign(draft, { order: { ...draft.order, ...fields }, plannedAs: again.id });
    go(runPlace(again.id));
  }

  const top = heading(run, { item: query.item, title: order.reference, actions: button("Edit the jobs", edit) });
  if (!plan.jobs.length) return [top, section(null, h("p", { class: "headline" }, "This order has no jobs, only cash."), planFigures(plan))];
  const isAPoint = query.point !== undefined;
  // A point keeps the dates that its frontier settled, which a plan as given knows nothing of.
  if (isAPoint) plan.violations = plan.violations.filter((each) => each.constraint !== "due");
  const changes = changesTo({ plan, order, origin, before, query });
  const warnings = [...plan.warnings, ...(query.item === undefined ? run.warnings : [])];
  const doubts = [...(isOfTheDraft ? draft.doubts : []), ...warnings.filter((each) => each.severity === "doubt")];
  const mayImprove = plan.status === "feasible" && plan.policy.startsWith("max_") && !before;
  const picture = timeline({ plan, order, given, signal, mover: changes, view: origin.id, held: changes.held });
  if (query.held) addEventListener("shown", picture.focusHeld, { once: true, signal });
  return [
    top,
    doubtsBox(doubts, isOfTheDraft && draft.file && answerAndPlan),
    section(null,
      summary(plan, given, { origin: isAPoint && !plan.violations.length ? "It is the point of the trade-off that you chose." : undefined }),
      before ? plan.policy !== "as_given" && plan.violations.length > 0 && h("p", {}, "No valid plan was found that keeps your changes. Undo them, or move something else.") : [obstacles(plan, order, replan, order.pinned?.length > 0), unweighedFees(plan, order, replan)],
      planFigures(plan),
      mayImprove && h("div", { class: "row controls" }, longerSearch(order, replan)),
      notes(warnings.filter((each) => each.severity !== "doubt"))),
    section(null, picture),
    tradeOffSection({ run, plan, order, origin, query, signal, replan }),
    sequenceSection({ plan, order, query, changes }),
    before && changeBanner({ plan, before, origin, query, changes }),
  ];
}
