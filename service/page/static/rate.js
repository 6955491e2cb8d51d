// The cost of money, which the page asks for once and the browser then remembers.

import { h } from "./dom.js";

/** A ratio, "" if the planner does without one, or null if they have not been asked. */
export const rememberedRate = () => localStorage.getItem("annual_rate");
export const rememberRate = (rate) => localStorage.setItem("annual_rate", rate ?? "");

const percent = new Intl.NumberFormat("en", { maximumFractionDigits: 4, useGrouping: false });
export const inPercent = (rate) => (rate == null || rate === "" ? "" : percent.format(`${rate}e2`));

/** "8.5" is "0.085". Null if the text is no percentage. */
export function rateOf(text) {
  const [, whole, places = ""] = text.trim().match(/^(\d{1,3})(?:[.,](\d{1,4}))? ?%?$/) ?? [];
  const digits = whole?.padStart(3, "0");
  return digits ? `${digits.slice(0, -2)}.${digits.slice(-2)}${places}` : null;
}

export function rateForm(label, use, ...more) {
  const input = h("input", { inputmode: "decimal", size: 5, required: true, value: inPercent(rememberedRate()) });
  function onsubmit(event) {
    event.preventDefault();
    const rate = rateOf(input.value);
    if (rate === null) throw new Error("Enter the cost of money as a percentage, such as 8.5.");
    rememberRate(rate);
    return use(rate);
  }
  return h("form", { class: "row", onsubmit },
    h("label", { class: "inline" }, "Money costs", input, "% a year"),
    h("button", { class: "primary" }, label),
    more);
}
