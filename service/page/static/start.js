// The first view: jobs come from a file, the clipboard or the example.

import { Refusal, call, submitFile } from "./api.js";
import { button, fill, h, quiet, row, section } from "./dom.js";
import { answerWords } from "./doubts.js";
import { draft, openFile, openOrder, today } from "./draft.js";
import { forPeople } from "./format.js";
import { saveAs } from "./heading.js";
import { go, runPlace } from "./places.js";

const QUESTIONS = {
  decimal: "Which is the decimal mark?",
  date_order: "Does the day or the month come first?",
  encoding: "How is the text encoded?",
  sheet: "Which sheet holds the jobs?",
  short_dates: "Are these dates, or numbers of days?",
  duration_unit: "What do the durations count?",
  days_per_week: "How long is a working week?",
  ignore: "Which sheet should be left out?",
};

export function startView() {
  const asked = h("div", { class: "stack", "aria-live": "polite" });

  async function read(file) {
    fill(asked, h("progress", { "aria-label": "Reading" }));
    try {
      await openFile(file);
      go("#/jobs");
    } catch (error) {
      fill(asked, refusal(error, file, read));
      asked.querySelector("select, button")?.focus();
    }
  }

  const readNew = (content, name = content.name) => read({ name, content, answers: {} });
  return [
    h("div", { class: "stack" },
      h("h1", {}, "Which sequence of your jobs leaves the most cash?"),
      quiet("Each job needs a duration, a cost and a price. Due dates and payment terms are optional.")),
    asked,
    h("div", { class: "pair" }, dropZone(readNew), pasteZone(readNew)),
    row(
      button("Load the example", loadExample),
      button("↓ A template to fill in", async () => saveAs(await call("GET", "template.xlsx"), "cashline-template.xlsx")),
      draft.order && h("a", { href: "#/jobs" }, "Go back to the jobs you were editing")),
  ];
}

function dropZone(readNew) {
  const picker = h("input", {
    type: "file",
    hidden: true,
    accept: ".csv,.tsv,.txt,.xlsx,.xlsm,.xlsb,.xls,.ods,.json",
    async onchange() {
      if (picker.files[0]) await readNew(picker.files[0]);
      picker.value = "";
    },
  });
  const zone = h("section", {
    class: "drop",
    ondragover(event) {
      event.preventDefault();
      zone.classList.add("over");
    },
    ondragleave: () => zone.classList.remove("over"),
    ondrop(event) {
      event.preventDefault();
      zone.classList.remove("over");
      return event.dataTransfer.files[0] && readNew(event.dataTransfer.files[0]);
    },
  }, h("h2", {}, "Drop a spreadsheet here"), button("Choose a file", () => picker.click(), { class: "primary" }), picker);
  return zone;
}

function pasteZone(readNew) {
  const readCells = () => readNew(new Blob([cells.value]), "Pasted cells");
  const cells = h("textarea", {
    rows: 4,
    wrap: "off",
    "aria-label": "Cells, with their header row",
    placeholder: "id\tduration\tcost\tprice\nA\t9\t3000\t13000",
    oninput: (event) => event.inputType === "insertFromPaste" && readCells(),
  });
  return section("Or paste cells, with their header row", cells, row(button("Read the cells", readCells)));
}

async function loadExample() {
  openOrder({ ...(await (await fetch("static/example.json")).json()), start_date: today() });
  go("#/jobs");
}

function refusal(error, file, read) {
  const faults = error instanceof Refusal ? error.faults : [];
  const answer = (parameter, choice) => read({ ...file, answers: { ...file.answers, [parameter]: choice } });
  const open = faults.find((fault) => fault.parameter && fault.choices?.some(Boolean));
  if (open) return question(open, answer);
  const [{ code, parameter, choices } = {}] = faults;
  const asBatch = async () => go(runPlace((await submitFile("batches", file.content, { ...file.answers, compare: "as_given" })).id));
  return h("section", { class: "callout bad" },
    h("h2", {}, `${file.name} cannot be read as one order`),
    h("p", {}, forPeople(error.message)),
    row(
      code === "several_orders" && button("Schedule them as a batch", asBatch),
      choices && code !== "several_orders" && button(answerWords(parameter, ""), () => answer(parameter, "")),
      parameter === "start_date" && button("Count from today", () => answer(parameter, today()))));
}

function question(fault, answer) {
  const { parameter } = fault;
  const title = QUESTIONS[parameter] ?? `Which column holds the ${parameter.replace("column.", "").replaceAll("_", " ")}?`;
  const isShort = parameter.startsWith("column.") ? fault.choices.length === 1 : answerWords(parameter, fault.choices[0]);
  const picker = h("select", { "aria-label": title }, fault.choices.map((choice) => h("option", { value: choice }, choice)));
  const choices = isShort
    ? fault.choices.map((choice) => button(answerWords(parameter, choice), () => answer(parameter, choice)))
    : [picker, button("Use this", () => answer(parameter, picker.value))];
  const perOperation = parameter === "column.job_cost" && button("It is each operation's cost", () => answer("column.cost", fault.column));
  return h("section", { class: "callout" }, h("h2", {}, title), quiet(forPeople(fault.detail)), row(choices, perOperation));
}
