// The jobs as an editable table, with each error at its cell.

import { Refusal, submit } from "./api.js";
import { button, fill, h, list, quiet, row, section, table } from "./dom.js";
import { draft, openFile } from "./draft.js";
import { counted, forPeople } from "./format.js";
import { go, runPlace } from "./places.js";
import { field, grouped, settings, showsInSettings } from "./settings.js";
import { startView } from "./start.js";
import { submitFrontier } from "./tradeoff.js";

const COLUMNS = {
  id: ["Job"],
  name: ["Name", "words"],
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
const AMOUNTS = ["cost", "price", "late_fee", "upfront_cost", "deposit"];
const QUICK_FRONTIER_JOBS = 100;

export function editorView({ show }) {
  if (!draft.order) return startView();
  const added = new Set(ALWAYS_SHOWN);

  function redraw(showing, focusOn) {
    show(content(showing));
    document.querySelector(focusOn ?? "[aria-invalid]")?.focus();
  }

  async function plan() {
    if (draft.faults.some((fault) => fault.typed)) return redraw();
    try {
      const run = await submit("schedules", draft.order);
      const quick = run.result && draft.order.jobs.length <= QUICK_FRONTIER_JOBS;
      draft.faults = [];
      go(runPlace(run.id, { frontier: quick ? (await submitFrontier(draft.order)).id : null }));
    } catch (error) {
      if (!(error instanceof Refusal && error.faults.length)) throw error;
      draft.faults = error.faults;
      redraw();
    }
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
    const hidden = Object.keys(COLUMNS).filter((name) => !shown.includes(name));
    return [
      h("div", { class: "row apart" },
        h("div", {}, h("h1", {}, draft.file?.name ?? draft.order.reference ?? "Your jobs"), quiet(`${counted(jobs.length, "job")}, in the order as given`)),
        button("Find the best plan", plan, { class: "primary" })),
      faultSummary(),
      h("div", { class: "beside" },
        section(null,
          table([...columns, [h("span", { class: "unseen" }, "Remove"), removal]], jobs, { showing, className: "cells" }),
          row(
            button("Add a job", addJob, { id: "add-job" }),
            hidden.length > 0 && h("select", { id: "add-column", "aria-label": "Add a column", onchange: addColumn },
              h("option", {}, "Add a column"), hidden.map((name) => h("option", { value: name }, COLUMNS[name][0])))),
          draft.reading && howItWasRead(redraw)),
        settings()),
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

function faultSummary() {
  const elsewhere = draft.faults.filter((fault) => !(cellOf(fault)?.[2] in COLUMNS) && !showsInSettings(fault));
  return draft.faults.length > 0 && h("section", { class: "callout bad", role: "alert" },
    h("p", {}, `${counted(draft.faults.length, "value")} to correct before planning.`),
    elsewhere.length > 0 && list(elsewhere.map((fault) => `${fault.pointer ?? ""} ${fault.detail}`)));
}

function howItWasRead(redraw) {
  const { headers, columns, warnings } = draft.reading;
  const unused = headers.filter((header) => header.trim() && !Object.values(columns).includes(header));

  function picker(header) {
    async function onchange(event) {
      await openFile({ ...draft.file, answers: { ...draft.file.answers, [`column.${event.target.value}`]: header } });
      redraw();
    }
    const options = Object.entries(COLUMNS).map(([name, [title]]) => h("option", { value: name }, title));
    return h("label", {}, `Read “${header}” as`, h("select", { onchange }, h("option", {}, "Left out"), options));
  }

  return h("details", { open: true },
    h("summary", {}, "How the file was read"),
    h("div", { class: "stack quiet" },
      list(warnings.map((warning) => (warning.severity === "doubt" ? "Check: " : "") + forPeople(warning.detail))),
      unused.length > 0 && [row(unused.map(picker)), h("p", {}, "Choosing a column reads the file again, without your edits.")]));
}
