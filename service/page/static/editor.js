// The jobs as an editable table, with each error at its cell.

import { get } from "./api.js";
import { button, fill, h, list, quiet, row, section, table } from "./dom.js";
import { doubtsBox } from "./doubts.js";
import { answer, draft, planDraft } from "./draft.js";
import { counted, forPeople } from "./format.js";
import { jobParts, orderParts } from "./parts.js";
import { rateForm, rememberRate, rememberedRate } from "./rate.js";
import { field, grouped, settings } from "./settings.js";
import { startView } from "./start.js";

const COLUMNS = {
  id: ["Job"],
  name: ["Name", "words"],
  customer: ["Customer"],
  machine: ["Machine"],
  duration: ["Duration", "number"],
  cost: ["Cost", "number"],
  price: ["Price", "number"],
  due: ["Due"],
  late_fee: ["Late fee a day", "number"],
  release: ["Not before"],
  after: ["After"],
  upfront_cost: ["Up-front cost", "number"],
  deposit: ["Deposit", "number"],
  payment_delay: ["Days to pay", "number"],
};
const ALWAYS_SHOWN = ["id", "name", "duration", "cost", "price"];
const MANY_JOBS = 12; // Then the other parts of the order lie out of sight.
const AMOUNTS = ["cost", "price", "late_fee", "upfront_cost", "deposit"];

export async function editorView({ show, signal }) {
  if (!draft.order) return startView();
  const serviceRate = (await get("key", {}, signal)).annual_rate;
  const added = new Set(ALWAYS_SHOWN);
  let opened = null; // The job whose terms are shown.

  function redraw(showing, focusOn) {
    show(content(showing));
    document.querySelector(focusOn ?? "[aria-invalid]")?.focus();
  }

  async function plan() {
    // A rate that was typed but not yet confirmed is meant too.
    const asked = document.querySelector("main form input");
    if (asked?.value.trim()) asked.form.requestSubmit();
    if (await planDraft()) return;
    const [, index, name] = draft.faults.map(cellOf).find(Boolean) ?? [];
    if (name && !(name in COLUMNS)) opened = draft.order.jobs[index];
    redraw();
  }

  async function reread(parameter, choice) {
    await answer(parameter, choice);
    redraw();
  }

  function askForTheRate() {
    function use(rate) {
      rememberRate(rate);
      draft.order.annual_rate = rate;
      redraw(undefined, "#plan");
    }
    const isKnown = draft.order.annual_rate != null || serviceRate !== null || rememberedRate() !== null;
    return !isKnown && h("section", { class: "callout" },
      h("h2", {}, "What does money cost you?"),
      h("p", {}, "With the rate of your credit line, a plan weighs late fees against interest. You are asked only once."),
      rateForm("Use this rate", use, button("Plan without it", () => use(null))));
  }

  function content(showing = firstBadRow()) {
    const { jobs } = draft.order;
    const shown = Object.keys(COLUMNS).filter((name) => added.has(name) || jobs.some((job) => job[name] != null));
    const columns = shown.map((name) => [COLUMNS[name][0], (job, index) => cell(job, index, name), COLUMNS[name][1]]);

    function remove(index) {
      jobs.splice(index, 1);
      draft.faults = draft.faults.flatMap((fault) => afterRemoval(fault, index));
      redraw(Math.max(0, index - 1), "#add-job");
    }
    function addJob() {
      jobs.push({});
      redraw(jobs.length - 1, "tbody tr:last-child input");
    }
    function addColumn(event) {
      added.add(event.target.value);
      redraw(showing, "#add-column");
    }

    const removal = (_, index) => button("✕", () => remove(index), { class: "small", "aria-label": `Remove row ${index + 1}` });
    function terms(job, index) {
      function open() {
        opened = job;
        redraw(index, "#job-parts");
      }
      const count = ["payments", "purchases", "operations"].reduce((sum, name) => sum + (job[name]?.length ?? 0), 0);
      return button(count ? `Terms (${count})` : "Terms", open, { class: "small", "aria-label": `Terms${count ? ` (${count})` : ""}, row ${index + 1}` });
    }

    const hidden = Object.keys(COLUMNS).filter((name) => !shown.includes(name));
    const unseen = (title) => h("span", { class: "unseen" }, title);
    const jobsTable = (place) => table([[unseen("Terms"), terms], ...columns, [unseen("Remove"), removal]], jobs, { showing: place, className: "cells" });
    const jobsHolder = h("div", {}, jobsTable(showing));
    const isAShop = Boolean(draft.order.machines);
    const body = h("div", { class: "beside" },
      h("div", { class: "stack sections" },
        section(null,
          jobsHolder,
          row(
            button("Add a job", addJob, { id: "add-job" }),
            hidden.length > 0 && h("select", { id: "add-column", "aria-label": "Add a column", onchange: addColumn },
              h("option", {}, "Add a column"), hidden.map((name) => h("option", { value: name }, COLUMNS[name][0])))),
          draft.reading && howItWasRead(reread)),
        jobs.includes(opened) && jobParts(opened, jobs.indexOf(opened), () => fill(jobsHolder, jobsTable(jobs.indexOf(opened)))),
        orderParts(() => isAShop !== Boolean(draft.order.machines) && queueMicrotask(() => redraw(showing, "[aria-label='Machine, machine 1']")))),
      settings());
    return [
      h("div", { class: "row apart" },
        h("div", {}, h("h1", {}, draft.file?.name ?? draft.order.reference ?? "Your jobs"), quiet(`${counted(jobs.length, "job")}, in the order as given`)),
        row(
          jobs.length > MANY_JOBS && Object.entries({ "Cash events": "cash-events", Machines: "machines" }).map(([title, id]) => button(`${title} ↓`, () => document.getElementById(id).focus())),
          button("Find the best plan", plan, { class: "primary", id: "plan" }))),
      doubtsBox(draft.doubts, draft.file && reread),
      faultSummary(body),
      askForTheRate(),
      body,
    ];
  }

  return content();
}

const cellOf = (fault) => fault.pointer?.match(/^\/jobs\/(\d+)\/(\w+)/);
const firstBadRow = () => Number(draft.faults.map(cellOf).find(Boolean)?.[1] ?? 0);

function afterRemoval(fault, removed) {
  const [, index, name] = cellOf(fault) ?? [];
  if (Number(index) === removed) return [];
  return Number(index) > removed ? { ...fault, pointer: `/jobs/${index - 1}/${name}` } : fault;
}

function cell(job, index, name) {
  if (job.operations && ["duration", "machine"].includes(name)) return name === "duration" && quiet(counted(job.operations.length, "operation"));
  const read = (text) => (name === "after" ? text.split(",").map((id) => id.trim()).filter(Boolean) : text);
  const input = h("input", {
    value: [job[name] ?? ""].flat().join(", "),
    "aria-label": `${COLUMNS[name][0]}, row ${index + 1}`,
    oninput: () => (job[name] = input.value.trim() ? read(input.value.trim()) : null),
  });
  const checked = field(input, `/jobs/${index}/${name}`, COLUMNS[name][1] === "number");
  if (AMOUNTS.includes(name)) grouped(input, () => job[name]);
  return checked;
}

/** It lists those that no input in `body` shows. */
function faultSummary(body) {
  const pointers = [...body.querySelectorAll(".fault:not([hidden])")].map((message) => `${message.id.slice("fault".length)}/`);
  const elsewhere = draft.faults.filter((fault) => !pointers.some((pointer) => `${fault.pointer}/`.startsWith(pointer))).slice(0, 10);
  return draft.faults.length > 0 && h("section", { class: "callout bad", role: "alert" },
    h("p", {}, `${counted(draft.faults.length, "value")} to correct before planning.`),
    elsewhere.length > 0 && list(elsewhere.map((fault) => `${cellOf(fault) ? `Row ${Number(cellOf(fault)[1]) + 1}: ` : ""}${forPeople(fault.detail)}`)));
}

function howItWasRead(reread) {
  const { headers, columns, warnings } = draft.reading;
  const unused = headers.filter((header) => header.trim() && !Object.values(columns).includes(header));

  function picker(header) {
    const onchange = (event) => reread(`column.${event.target.value}`, header);
    const options = Object.entries(COLUMNS).map(([name, [title]]) => h("option", { value: name }, title));
    return h("label", {}, `Read “${header}” as`, h("select", { onchange }, h("option", {}, "Left out"), options));
  }

  return h("details", { open: true },
    h("summary", {}, "How the file was read"),
    h("div", { class: "stack quiet" },
      list(warnings.filter((warning) => warning.severity !== "doubt").map((warning) => forPeople(warning.detail))),
      unused.length > 0 && [row(unused.map(picker)), h("p", {}, "Choosing a column reads the file again, without your edits to the jobs.")]));
}
