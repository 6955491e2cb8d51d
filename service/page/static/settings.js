// The order's own fields, beside its jobs.

import { h, quiet, section } from "./dom.js";
import { draft } from "./draft.js";
import { exactMoney, forPeople } from "./format.js";
import { inPercent, rateOf, rememberRate } from "./rate.js";

const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];


/** Why a typed number cannot be taken as it stands, if it cannot. */
function doubtAbout(text) {
  if (text.includes(",")) return "Leave out grouping, and use a point for decimals: 25000.50.";
  if (!/^-?[1-9]\d{0,2}\.\d{3}$/.test(text)) return null;
  return `This could mean ${text.replace(".", "")}. Type that, or ${text}0 if the point is a decimal mark.`;
}

/** An input with its error: the one that the service found, until it is edited, or a doubtful number. */
export function field(input, pointer, isNumber = false) {
  const belongs = (fault) => `${fault.pointer}/`.startsWith(`${pointer}/`);
  const message = h("p", { class: "fault", id: `fault${pointer}` });

  function showFault() {
    const fault = draft.faults.find(belongs);
    message.textContent = fault ? forPeople(fault.detail) : "";
    message.hidden = !fault;
    input.ariaInvalid = fault ? "true" : null;
  }

  input.setAttribute("aria-describedby", message.id);
  input.addEventListener("input", () => {
    const detail = isNumber && doubtAbout(input.value.trim());
    draft.faults = draft.faults.filter((fault) => !belongs(fault));
    if (detail) draft.faults.push({ pointer, detail, typed: true });
    showFault();
  });
  showFault();
  return [input, message];
}

/** Grouped for reading, and plain while it is edited. */
export function grouped(input, amount) {
  const group = () => !input.ariaInvalid && /^-?\d+(\.\d+)?$/.test(amount()) && (input.value = exactMoney(amount()));
  input.addEventListener("blur", group);
  input.addEventListener("focus", () => {
    input.value = amount() ?? "";
    input.select();
  });
  group();
}

export function settings() {
  const { order } = draft;

  function text(label, name, attributes = {}) {
    function oninput() {
      order[name] = input.value.trim() || null;
      if (name === "cash_floor") order.floor_tolerance = null;
    }
    const input = h("input", { value: order[name], oninput, ...attributes });
    const checked = field(input, `/${name}`, name.includes("cash"));
    if (name.includes("cash")) grouped(input, () => order[name]);
    return h("label", {}, label, checked);
  }

  const unit = h("select", { onchange: () => (order.duration_unit = unit.value) },
    ["days", "hours", "minutes"].map((name) => h("option", { selected: name === order.duration_unit }, name)));
  const noFloor = order.floor_tolerance ? `Within ${order.floor_tolerance} of the best` : "None";
  return section("The plant",
    text("Subsidiary", "subsidiary", { placeholder: "Optional" }),
    text("Opening cash", "opening_cash", { placeholder: "0" }),
    text("Cash floor: the lowest allowed", "cash_floor", { placeholder: noFloor }),
    costOfMoney(order),
    h("label", { class: "inline" },
      h("input", { type: "checkbox", checked: order.overdue === "accept", oninput: (event) => (order.overdue = event.target.checked ? "accept" : "refuse") }),
      "Accept jobs that cannot be on time"),
    latePayers(order),
    text("Start date", "start_date", { type: "date" }),
    draft.dateAssumed && quiet("Set to today, as the file has dates."),
    calendar(order),
    h("label", {}, "Durations are in", unit),
    text("Hours in a working day", "hours_per_day", { placeholder: "8" }),
    order.machines && text("All work ends by", "finish_by", { placeholder: "A quarter later than today's" }),
    text("Seconds to search", "time_limit", { placeholder: "10" }),
    order.pinned?.length > 0 && quiet(`Pinned first: ${order.pinned.join(", ")}.`));
}

function costOfMoney(order) {
  const input = h("input", { inputmode: "decimal", value: inPercent(order.annual_rate), placeholder: "Not weighed" });
  const checked = field(input, "/annual_rate");
  input.addEventListener("input", () => {
    const rate = rateOf(input.value);
    order.annual_rate = rate ?? (input.value.trim() || null);
    if (rate === order.annual_rate) rememberRate(rate);
  });
  return h("label", {}, "Cost of money, % a year", checked);
}

function latePayers(order) {
  function part(name, label) {
    function oninput() {
      const both = { ...order.late_payers, [name]: input.value.trim() || null };
      order.late_payers = both.count || both.days ? both : null;
    }
    const input = h("input", { inputmode: "numeric", value: order.late_payers?.[name], oninput });
    return h("label", {}, label, field(input, `/late_payers/${name}`));
  }
  return h("div", { class: "pair halves" }, part("count", "Customers who may pay late"), part("days", "Days late, at most"));
}

function calendar(order) {
  const workdays = order.calendar ? (order.calendar.workdays ?? WEEK.slice(0, 5)) : WEEK;

  function oninput() {
    const chosen = WEEK.filter((_, index) => boxes[index].checked);
    const holidays = daysOff.value.split(/[\s,;]+/).filter(Boolean);
    order.calendar = chosen.length < WEEK.length || holidays.length ? { workdays: chosen, holidays } : null;
  }

  const boxes = WEEK.map((name) => h("input", { type: "checkbox", checked: workdays.includes(name), oninput }));
  const daysOff = h("input", { value: order.calendar?.holidays?.join(", "), placeholder: "2027-12-24, …", oninput });
  const labels = WEEK.map((name, index) => h("label", {}, name[0].toUpperCase() + name.slice(1), boxes[index]));
  return field(
    h("div", { class: "stack", tabindex: -1 },
      h("fieldset", {}, h("legend", {}, "Working days"), labels),
      h("label", {}, "Holidays", daysOff)),
    "/calendar");
}
