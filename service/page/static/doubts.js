// What may make the figures wrong, each with the answers that settle it.

import { button, h, row } from "./dom.js";
import { forPeople } from "./format.js";

const WORDS = {
  decimal: { ".": "A point: 1,250.75", ",": "A comma: 1.250,75" },
  date_order: { dmy: "Day first: 31/12", mdy: "Month first: 12/31" },
  short_dates: { dates: "They are dates", days: "They are numbers of days" },
  hidden_rows: { skip: "Leave them out", include: "Plan them too" },
  duration_unit: { days: "They are days", hours: "They are hours", minutes: "They are minutes" },
};

/** An answer to a parameter, in a planner's words. Nothing, if it takes a list to choose from. */
export function answerWords(parameter, choice, place = 0) {
  if (parameter === "per_unit") return place ? "They are for the whole job" : "Multiply by the quantity";
  if (parameter === "ignore") return "It does not matter";
  if (parameter === "days_per_week") return `${choice} working days`;
  if (!parameter.startsWith("column.")) return WORDS[parameter]?.[choice];
  return choice ? `Read “${choice}” as the ${parameter.slice(7).replaceAll("_", " ")}` : "Leave that column out";
}

/** Without `answer(parameter, choice)`, the file is no longer at hand, and the doubts are only shown. */
export function doubtsBox(doubts, answer) {
  function answers({ code, parameter, choices = [] }) {
    const own = choices.map((choice, place) => button(answerWords(parameter, choice, place) ?? choice, () => answer(parameter, choice), { class: "small" }));
    const mayIgnore = code === "ignored_column" && parameter?.startsWith("column.");
    return own.length > 0 && h("div", { class: "controls" }, row(own, mayIgnore && button(answerWords("ignore"), () => answer("ignore", choices[0]), { class: "small" })));
  }
  return doubts.length > 0 && h("section", { class: "callout warm doubts" },
    h("h2", {}, "Check before you trust the figures"),
    doubts.map((doubt) => h("div", { class: "stack" }, h("p", {}, answer && doubt.choices ? forPeople(doubt.detail) : doubt.detail), answer && answers(doubt))));
}
