// A plan's first lines: what it gains against today's, and what that costs.

import { figures, h, strong } from "./dom.js";
import { counted, difference, exactMoney, money, status, sum, whenLowest } from "./format.js";

const AIMS = { max_minimum: ["minimum_cash", "lowest cash"], max_value: ["value", "value"], max_average: ["average_cash", "average cash"] };
const isValid = (plan) => ["optimal", "feasible"].includes(plan.status);

/** `origin` says where the plan comes from, if not from a search. */
export function summary(plan, given, { subject = "This plan", origin } = {}) {
  const amount = (value) => strong(money(value) + (plan.currency ? `\u00a0${plan.currency}` : ""));
  const isClosest = ["infeasible", "unknown"].includes(plan.status);
  return h("div", { class: "stack" },
    h("p", { class: "headline" }, isClosest ? "The closest plan" : subject, " ", worth(plan, given, amount), ". ", price(plan, given, amount)),
    h("p", {}, origin ?? verdict(plan)));
}

function worth(plan, given, amount) {
  if (plan.violations.some((each) => each.constraint === "finish_by")) return "ends too late to be compared with today's";
  const total = (name) => difference(plan[name], sum(given[name], given.after_horizon));
  if (plan.value && given.value) {
    const { size, sign } = total("value");
    return sign ? [sign > 0 ? "gains " : "loses ", amount(size), " against today's, after late fees and interest"] : "is worth the same as today's";
  }
  const [average, closing] = [difference(plan.average_cash, given.average_cash), total("closing_cash")];
  const freed = average.sign ? [average.sign > 0 ? "frees " : "ties up ", amount(average.size), " of cash on average"] : "has the same average cash";
  if (!closing.sign) return [freed, average.sign ? " against today's" : " as today's"];
  return ["ends with ", amount(closing.size), closing.sign > 0 ? " more" : " less", " than today's, and ", freed];
}

function price(plan, given, amount) {
  const [lowest, lowestToday] = [Number(plan.minimum_cash), Number(given.minimum_cash)];
  const change = difference(plan.minimum_cash, given.minimum_cash);
  const bothBorrow = lowest < 0 && lowestToday < 0;
  const against = change.sign !== 0 && [", which is ", money(change.size), bothBorrow ? (change.sign < 0 ? " more" : " less") : (change.sign < 0 ? " lower" : " higher"), " than today's"];
  const depth = lowest < 0
    ? ["It borrows up to ", amount(plan.minimum_cash.slice(1)), ` ${whenLowest(plan)}`, lowestToday < 0 ? against : ", where today's borrows nothing"]
    : ["Cash is lowest at ", amount(plan.minimum_cash), ` ${whenLowest(plan)}`, lowestToday < 0 ? `, where today's borrows ${money(given.minimum_cash.slice(1))}` : against];
  const hasFees = Number(plan.late_fees) > 0 || Number(given.late_fees) > 0;
  const lateness = (plan.late_jobs > 0 || given.late_jobs > 0) && [
    strong(plan.late_jobs ? counted(plan.late_jobs, "job") : "No job"), plan.late_jobs > 1 ? " are late" : " is late",
    Number(plan.late_fees) > 0 ? [", for ", amount(plan.late_fees), " in late fees"] : hasFees && ", with no late fees",
    ` (today: ${given.late_jobs.toLocaleString()}${hasFees ? `, for ${money(given.late_fees)}` : ""}). `,
  ];
  const stress = plan.stress && [" If customers pay late, cash falls to ", amount(plan.stress.minimum_cash), ` ${whenLowest(plan.stress)}.`];
  return [lateness, depth, ".", stress];
}

function verdict(plan) {
  if (!isValid(plan)) return strong("It is not a valid plan.");
  const [figure, aim] = AIMS[plan.policy] ?? [];
  if (!aim) return "It breaks nothing.";
  const blind = plan.policy !== "max_value" && Number(plan.late_fees) > 0 && " That aim does not weigh late fees.";
  if (plan.status === "optimal") return [strong(`It is proved best for ${aim}.`), blind];
  const reached = figure === "minimum_cash" && plan.stress ? plan.stress.minimum_cash : plan[figure];
  const gap = plan.bound !== null && `: no plan can add more than ${money(difference(plan.bound, reached).size)} to its ${aim}`;
  return ["It is valid but ", strong("not proved best"), gap, ".", blind];
}

export function planFigures(plan) {
  return figures({
    Value: money(plan.value),
    "Average cash": money(plan.average_cash),
    "Lowest cash": money(plan.minimum_cash),
    "Cash floor": exactMoney(plan.cash_floor) || "None",
    "Closing cash": money(plan.closing_cash),
    Status: status(plan.status),
  });
}
