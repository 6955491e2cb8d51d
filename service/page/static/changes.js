// A planner's own changes to a plan. Each is a what-if, which the list of runs does not show.

import { tryOut } from "./api.js";
import { button, h, row, strong } from "./dom.js";
import { counted, difference, money } from "./format.js";
import { broken } from "./nextsteps.js";
import { ableMachines, asPlanned, withSpots } from "./placing.js";
import { go, runPlace } from "./places.js";

/** `before` is the plan that the changes began from. */
export function changesTo({ plan, order, origin, before, query }) {
  const first = before ?? plan;
  // They are held to the first plan's floor and horizon, so that the two compare.
  const held = { ...order, cash_floor: first.cash_floor, floor_tolerance: null, ...(order.machines && { finish_by: first.finish_by }) };

  async function open(changed, more) {
    const run = await tryOut("schedules", changed);
    go(runPlace(run.id, { ...origin.query, base: query.base ?? origin.shown, frontier: query.frontier, ...more }));
  }
  return (order.machines ? inAShop : onALine)(plan, held, query, open);
}

function onALine(plan, order, query, open) {
  const kept = Number(query.keep ?? order.pinned?.length ?? 0);

  /** All the jobs up to the moved one count as fixed, unless `keep` says otherwise. */
  function moveTo(from, to, keep = Math.max(kept, to + 1)) {
    const sequence = plan.sequence.toSpliced(from, 1).toSpliced(to, 0, plan.sequence[from]);
    return open(asPlanned(order, { sequence }), { keep, moved: to });
  }
  return {
    kept,
    moveTo,
    lanesFor: (_, lanes) => lanes,
    held: (bars) => bars.filter((bar) => String(bar.place) === query.moved),
    async move(bar, _, start) {
      const isLater = start > bar.start;
      const edge = isLater ? start + bar.end - bar.start : start;
      const to = plan.jobs.filter((job) => job !== bar.job && (job.start + job.end) / 2 < edge).length;
      if (to !== bar.place) await moveTo(bar.place, to);
    },
    restLabel: kept ? `Keep the first ${kept > 1 ? counted(kept, "job") : "job"} and optimise the rest` : "Optimise all",
    optimiseRest: () => open({ ...order, policy: null, pinned: plan.sequence.slice(0, kept) }, { keep: kept, moved: query.moved }),
  };
}

/** An operation is known by its job's place in the order as sent, and its own in the job. */
function inAShop(plan, order, query, open) {
  const places = new Map(order.jobs.map((job, place) => [String(job.id), place]));
  const planned = new Map(plan.jobs.map((job) => [job.id, job]));
  const keyOf = (id, index) => `${places.get(id)}.${index}`;
  const moved = query.held?.split(",") ?? [];
  const sent = (bar) => (order.jobs[places.get(bar.job.id)].operations ?? [order.jobs[places.get(bar.job.id)]])[bar.index];
  return {
    kept: moved.length,
    lanesFor: (bar, lanes) => lanes.filter((lane) => ableMachines(order, sent(bar)).includes(lane.id)),
    held: (bars) => moved.flatMap((key) => bars.filter((bar) => keyOf(bar.job.id, bar.index) === key)),
    async move(bar, lane, start) {
      if (sent(bar).fixed) throw new Error(`That operation of ${bar.job.id} is fixed in the order. Edit the jobs to free it.`);
      const key = keyOf(bar.job.id, bar.index);
      const changed = withSpots(asPlanned(order, plan), (id, index) => keyOf(id, index) === key && { machine: lane.id, start });
      await open(changed, { held: [...moved.filter((each) => each !== key), key].join(",") });
    },
    restLabel: `Fix ${moved.length > 1 ? `these ${moved.length}` : "it"} there and optimise the rest`,
    optimiseRest() {
      const fixed = withSpots({ ...order, policy: null }, (id, index) => {
        const { machine, start } = planned.get(id).operations[index];
        return moved.includes(keyOf(id, index)) && { machine, start, fixed: true };
      });
      return open(fixed, { held: query.held });
    },
  };
}

/** What the changes so far cost or break. */
export function changeBanner({ plan, before, origin, query, changes }) {
  const by = (figure, words, up = "gains ", down = "costs ") => {
    const { size, sign } = difference(plan[figure], before[figure]);
    return sign !== 0 && [sign < 0 ? down : up, strong(money(size)), words];
  };
  const later = plan.late_jobs - before.late_jobs;
  const effects = [
    plan.value ? by("value", "") : by("average_cash", " of average cash"),
    by("late_fees", " in late fees", "adds ", "saves "),
    later !== 0 && `makes ${counted(Math.abs(later), "job")} ${later > 0 ? "more" : "fewer"} late`,
    by("minimum_cash", "", "raises the low point by ", "lowers the low point by "),
  ].filter(Boolean);
  const listed = effects.flatMap((effect, place) => [place === 0 ? "" : place === effects.length - 1 ? ", and " : ", ", effect]);
  const undone = query.base === origin.id ? runPlace(origin.id, { ...origin.own, frontier: query.frontier }) : runPlace(query.base, { ...origin.query, point: "", frontier: query.frontier });
  return h("div", { class: `callout stack change ${plan.violations.length ? "bad" : ""}`, role: "status" },
    h("p", {}, "Your change ", effects.length ? listed : "leaves the cash as it was", ". ", plan.violations.length ? "It breaks:" : "It breaks nothing."),
    broken(plan, 3),
    row(
      plan.policy === "as_given" && button(changes.restLabel, changes.optimiseRest, { class: "primary" }),
      h("a", { href: undone }, "Undo all changes")));
}
