// The parts of an order that are lists: a job's terms and routing, machines, set-ups and cash events.

import { h, quiet } from "./dom.js";
import { draft } from "./draft.js";
import { listOf, recordTable } from "./records.js";

const number = { number: true };
const MONTH_ENDS = { "": "No", 0: "That month's", 1: "The next month's", 2: "The month after's" };

const titled = (id, title, ...children) => h("section", { id, tabindex: -1 }, h("h2", {}, title), children);

function instalmentColumns(usualAnchor) {
  const anchors = usualAnchor === "end" ? { "": "The job's end", start: "The job's start" } : { "": "The job's start", end: "The job's end" };
  return [
    ["amount", "Amount", { number: true, placeholder: usualAnchor === "end" ? "The rest" : "" }],
    ["share", "Or share", { number: true, placeholder: "0.3" }],
    ["on", "Counted from", { choices: anchors }],
    ["days", "Days after", number],
    ["month_end", "On to a month's end", { choices: MONTH_ENDS }],
    ["then_days", "Then days", number],
  ];
}

/** Instalments take the place of the shorthands, so the first ones spell those out. */
function firstPayments(job) {
  const payments = [Number(job.deposit) > 0 && { amount: job.deposit, on: "start" }, { days: job.payment_delay }].filter(Boolean);
  job.deposit = job.payment_delay = null;
  return payments;
}

function firstPurchase(job) {
  const purchase = Number(job.upfront_cost) > 0 ? { amount: job.upfront_cost } : { share: "1" };
  job.upfront_cost = null;
  return purchase;
}

function firstOperation(job) {
  const fields = ["duration", "machine", "machines", "durations", "start", "fixed", "wait_after"];
  const operation = Object.fromEntries(fields.map((name) => [name, job[name]]));
  for (const name of fields) job[name] = null;
  return operation;
}

/** `onchange` is told when the job's other cells may have changed. */
export function jobParts(job, index, onchange) {
  const part = (name, noun, columns, first) => recordTable({
    owner: job, name, noun, columns, onchange, pointer: `/jobs/${index}/${name}`, fresh: (records) => (records.length ? {} : first(job)),
  });
  return titled("job-parts", `Terms of ${job.id ?? `row ${index + 1}`}`,
    h("h3", {}, "When the customer pays"),
    part("payments", "payment", instalmentColumns("end"), firstPayments),
    h("h3", {}, "When its purchases are paid"),
    part("purchases", "purchase", instalmentColumns("start"), firstPurchase),
    draft.order.machines && [
      h("h3", {}, "Its operations, in order"),
      part("operations", "operation", [
        ["name", "Name"], ["duration", "Duration", number], ["cost", "Cost", number], ["machine", "Machine"],
        ["machines", "Or any of", listOf], ["start", "Starts today"], ["fixed", "Fixed", { choices: { "": "No", true: "Yes" }, read: Boolean }],
      ], firstOperation),
    ]);
}

const downtime = {
  placeholder: "date to date",
  show: (spans) => spans?.map((span) => `${span.from} to ${span.to}`).join(", "),
  read: (text) => listOf.read(text).map((span) => span.split(/ +to +/)).map(([from, to = from]) => ({ from, to })),
};

/** A machine's work follows it to its new id. */
function renameMachine(from, to) {
  if (from == null || to == null) return;
  const renamed = (id) => (String(id) === String(from) ? to : id);
  const { jobs, setups } = draft.order;
  for (const part of [...jobs.flatMap((job) => job.operations ?? [job]), ...(setups ?? [])]) {
    part.machine &&= renamed(part.machine);
    part.machines &&= part.machines.map(renamed);
    for (const name of ["durations", "costs"]) part[name] &&= Object.fromEntries(Object.entries(part[name]).map(([id, value]) => [renamed(id), value]));
  }
}

export function orderParts(onchange) {
  const { order } = draft;
  const part = (name, noun, columns) => recordTable({ owner: order, name, noun, columns, onchange, pointer: `/${name}` });
  return [
    titled("cash-events", "Cash events",
      quiet("Payroll, rent, loans and open invoices. Money out is negative."),
      part("cash_events", "cash event", [
        ["label", "What"], ["at", "Date or day"], ["amount", "Amount", number],
        ["every_days", "Every so many days", number], ["every_months", "Or months", number], ["until", "Until"],
      ])),
    titled("machines", "Machines",
      !order.machines && quiet("Without machines, all the jobs run on one line."),
      part("machines", "machine", [
        ["id", "Machine", { onchange: renameMachine }], ["name", "Name"], ["hours_per_day", "Hours a day", number],
        ["family", "Set up for"], ["down", "Down", downtime],
      ]),
      order.machines && part("setups", "set-up", [
        ["machine", "Machine", { placeholder: "Any" }], ["from", "From family", { placeholder: "Any" }], ["to", "To family"],
        ["duration", "Duration", number], ["cost", "Cost", number],
      ])),
  ];
}
