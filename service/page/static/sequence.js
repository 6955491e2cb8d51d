// The sequence as a table, in which a planner can move and pin jobs.

import { submit } from "./api.js";
import { button, h, list, quiet, row, section, strong, table } from "./dom.js";
import { counted, day, dayOfYear, days, difference, exactMoney, money, whenLowest } from "./format.js";
import { go, runPlace } from "./places.js";

const MOST_LISTED = 8;

export function broken(plan) {
  const more = plan.violations.length - MOST_LISTED;
  const details = plan.violations.slice(0, MOST_LISTED).map((violation) =>
    violation.shortfall
      ? `Cash falls ${exactMoney(violation.shortfall)} below the floor ${whenLowest(plan)}${violation.job ? `, during ${violation.job}` : ""}.`
      : violation.detail);
  return details.length > 0 && list(more > 0 ? [...details, `And ${more.toLocaleString()} more.`] : details);
}

export function sequenceSection({ plan, order, origin, before, query }) {
  const kept = Number(query.keep ?? order.pinned?.length ?? 0);
  const given = new Map(order.jobs.map((job, place) => [String(job.id), { job, place }]));
  // Changes are held to the first plan's floor, even if a tolerance gave it.
  const floored = { ...order, cash_floor: (before || plan).cash_floor, floor_tolerance: null };

  async function tryOut(changes, keep, moved) {
    const run = await submit("schedules", { ...floored, ...changes }, 2);
    go(runPlace(run.id, { from: origin.id, fromItem: origin.item, keep, moved, frontier: query.frontier }));
  }

  /** All the jobs up to the moved one count as fixed, unless `keep` says otherwise. */
  function move(from, to, keep = Math.max(kept, to + 1)) {
    const sequence = plan.sequence.toSpliced(from, 1).toSpliced(to, 0, plan.sequence[from]);
    return tryOut({ policy: "as_given", jobs: sequence.map((id) => given.get(id).job) }, keep, to);
  }

  // A shop's plan is more than its sequence, so a move would throw its machines and waits away.
  if (plan.machines) return section("The jobs", table(columns(plan, given, kept, move).slice(1), plan.jobs));

  const optimiseRest = () => tryOut({ policy: null, pinned: plan.sequence.slice(0, kept) }, kept, query.moved);
  return section("The sequence",
    h("p", { class: "quiet controls" }, "Move a job, or type its new place, to see what that costs. Pinned jobs run first."),
    table(columns(plan, given, kept, move), plan.jobs, { showing: Number(query.moved ?? 0) }),
    before && change(plan, before, origin, query, kept, optimiseRest));
}

function change(plan, before, origin, query, kept, optimiseRest) {
  const { size, sign } = difference(plan.average_cash, before.average_cash);
  const effect = sign ? [sign < 0 ? "costs " : "gains ", strong(money(size)), " of average cash"] : "leaves average cash as it was";
  const lowest = difference(plan.minimum_cash, before.minimum_cash);
  const lowPoint = lowest.sign !== 0 && [`, and ${lowest.sign < 0 ? "lowers" : "raises"} the low point by `, strong(money(lowest.size))];
  const label = kept ? `Keep the first ${kept > 1 ? counted(kept, "job") : "job"} and optimise the rest` : "Optimise all";
  return h("section", { class: `callout change ${plan.violations.length ? "bad" : ""}`, role: "status" },
    h("p", {}, "Your change ", effect, lowPoint, ". ", plan.violations.length ? "It breaks:" : "It breaks nothing."),
    broken(plan),
    row(
      plan.policy === "as_given" && button(label, optimiseRest, { class: "primary" }),
      h("a", { href: runPlace(origin.id, { item: origin.item, frontier: query.frontier }) }, "Undo all changes")));
}

function columns(plan, given, kept, move) {
  const time = (name) => (job) => {
    const date = name === "due" || plan.horizon > 365 ? day : dayOfYear;
    return plan.start_date ? date(job[`${name}_date`]) : days(job[name]);
  };
  const times = plan.start_date ? "" : "number";
  const due = (job) => [time("due")(job), job.days_late > 0 && h("div", { class: "status bad" }, `${days(job.days_late)} days late`)];

  function moved(job, place) {
    const earlier = given.get(job.id).place - place;
    return earlier !== 0 && `${earlier > 0 ? "▲" : "▼"} from ${(place + earlier + 1).toLocaleString()}`;
  }

  return [
    ["Place", (job, place) => controls(job, place, given.get(job.id).place, plan.jobs.length, kept, move)],
    ["Job", (job) => [strong(job.id), " ", job.name && h("bdi", {}, job.name)], "words"],
    ["Moved", moved, "quiet"],
    ["Start", time("start"), times],
    ["End", time("end"), times],
    plan.jobs.some((job) => "due" in job) && ["Due", due, times],
    ["Cost", (job) => money(job.cost), "number"],
    ["Price", (job) => money(job.price), "number"],
    ["Lowest cash", (job) => money(job.cash_low), "number"],
  ];
}

/** Each control's id follows its job, so that it keeps the focus through a move. */
function controls(job, place, key, count, kept, move) {
  const pinned = place < kept;
  const small = (text, label, name, action, more) =>
    button(text, action, { class: "small", id: `${name}-${key}`, "aria-label": `${label} ${job.id}`, ...more });

  function moveTo(target) {
    if (!(Number.isInteger(target) && target >= 0 && target < count)) {
      document.getElementById(`place-${key}`).value = place + 1;
      throw new Error(`A place is a whole number from 1 to ${count}.`);
    }
    return target !== place && move(place, target);
  }

  const togglePin = () => (pinned ? move(place, kept - 1, kept - 1) : move(place, kept, kept + 1));
  return row(
    h("input", {
      id: `place-${key}`,
      inputmode: "numeric",
      value: place + 1,
      "aria-label": `Place of ${job.id}`,
      onchange: (event) => moveTo(Number(event.target.value) - 1),
    }),
    small("↑", "Move earlier:", "earlier", () => moveTo(place - 1), { disabled: place === 0 }),
    small("↓", "Move later:", "later", () => moveTo(place + 1), { disabled: place === count - 1 }),
    small(pinned ? "Pinned" : "Pin", "Pin", "pin", togglePin, { "aria-pressed": String(pinned) }));
}
