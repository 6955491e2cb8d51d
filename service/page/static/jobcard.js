// All about one job, for whoever points at it: its operations and its payments.

import { h, strong } from "./dom.js";
import { dayOfYear, days, gain, money } from "./format.js";
import { s } from "./svg.js";

const MOST_STEPS = 12;

const when = (plan, part, name, date = `${name}_date`) => (plan.start_date ? dayOfYear(part[date]) : `day ${days(part[name])}`);

/** A job without terms is paid when it ends. */
function lumpsOf(job) {
  const payments = job.payments ?? [{ at: job.end, date: job.end_date, amount: job.price }];
  const purchases = (job.purchases ?? []).map((lump) => ({ ...lump, amount: `-${lump.amount}`, isPurchase: true }));
  return [...payments, ...purchases].filter((lump) => Number(lump.amount)).sort((one, other) => one.at - other.at);
}

export function jobCard(plan, job) {
  const line = (left, right) => h("div", { class: "row apart" }, h("span", {}, left), h("span", {}, right));
  const steps = job.operations ?? [job];
  const stepName = (step) => (job.operations ? [step.name, step.machine].filter(Boolean).join(" on ") : "Runs");
  return [
    h("div", {}, strong(job.id), " ", h("bdi", {}, job.name), job.customer && [" · ", h("bdi", {}, job.customer)]),
    steps.slice(0, MOST_STEPS).map((step) => line(stepName(step), `${when(plan, step, "start")} to ${when(plan, step, "end")}`)),
    steps.length > MOST_STEPS && line(`And ${steps.length - MOST_STEPS} more`),
    "due" in job && line(job.days_late > 0 ? `${days(job.days_late)} days late; due` : "Due", when(plan, job, "due")),
    Number(job.fee_paid) > 0 && line("Late fee", money(job.fee_paid)),
    line("Cost in all", money(job.cost)),
    lumpsOf(job).map((lump) => line(`${lump.isPurchase ? "Purchase" : "Payment"}, ${when(plan, lump, "at", "date")}`, gain(lump.amount))),
  ];
}

/** Its due date across the chart, and each payment on the curve. */
export function jobMarks(job, axis, plot, top, bottom) {
  const due = "due" in job && axis.shows(job.due) && axis.x(job.due);
  return [
    due !== false && [s("line", { class: "due", x1: due, x2: due, y1: top, y2: bottom }), s("text", { class: "tag", x: due + 4, y: bottom - 5 }, "due")],
    lumpsOf(job).filter((lump) => axis.shows(lump.at)).map((lump) =>
      s("circle", { class: lump.amount.startsWith("-") ? "paid" : "received", cx: axis.x(lump.at), cy: plot.y(plot.cashAt(lump.at)), r: 5 })),
  ];
}
