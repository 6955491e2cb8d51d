// The sequence as a table, in which a planner can move and pin jobs.

import { button, h, row, section, strong, table } from "./dom.js";
import { day, dayOfYear, days, money } from "./format.js";

export function sequenceSection({ plan, order, query, changes }) {
  const given = new Map(order.jobs.map((job, place) => [String(job.id), { job, place }]));
  const all = columns(plan, given, changes.kept, changes.moveTo);
  // A shop's plan is more than its sequence, so its work is moved in the chart.
  if (plan.machines) return section("The jobs", table(all.slice(1), plan.jobs));
  return section("The sequence",
    h("p", { class: "quiet controls" }, "Move a job, or type its new place, to see what that costs. Pinned jobs run first."),
    table(all, plan.jobs, { showing: Number(query.moved ?? 0) }));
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
    Number(plan.late_fees) > 0 && ["Late fee", (job) => Number(job.fee_paid) > 0 && money(job.fee_paid), "number"],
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
