// What stands in a plan's way, and a next step for each thing.

import { button, h, list, row, strong } from "./dom.js";
import { counted, day, days, exactMoney, whenLowest } from "./format.js";
import { rateForm } from "./rate.js";
import { dateAt } from "./timeaxis.js";

const MOST_LISTED = 8;
const LONGEST_SEARCH = 600;

function some(lines, most = MOST_LISTED) {
  const more = lines.length - most;
  return lines.length > 0 && list(more > 0 ? [...lines.slice(0, most), `And ${more.toLocaleString()} more.`] : lines);
}

export const broken = (plan, most) => some(plan.violations.map((violation) =>
  violation.shortfall
    ? `Cash falls ${exactMoney(violation.shortfall)} below the floor ${whenLowest(plan.stress ?? plan)}${violation.job ? `, during ${violation.job}` : ""}.`
    : violation.detail), most);

export function longerSearch(order, replan) {
  const seconds = Math.min(LONGEST_SEARCH, Math.max(10, Math.ceil(6 * Number(order.time_limit ?? 10))));
  return seconds > Number(order.time_limit ?? 0) && button(`Search for ${seconds} seconds`, () => replan({ time_limit: seconds }));
}

/** `replan` plans the order again, with these of its fields changed. */
export function obstacles(plan, order, replan, hasFixed) {
  if (!plan.violations.length) return null;
  const why = plan.explanation;
  const breaks = (constraint) => plan.violations.some((violation) => violation.constraint === constraint);
  const isShort = plan.violations.some((violation) => violation.shortfall);
  const lowest = why?.best_minimum_cash ?? (plan.stress ?? plan).minimum_cash;
  const isProvedShort = plan.status === "infeasible" && why?.shortfall;
  const cause = isProvedShort
    ? [`No plan keeps cash at or above ${exactMoney(plan.cash_floor)}. It would take `, strong(exactMoney(why.shortfall)), ` more ${whenLowest(plan.stress ?? plan)}.`]
    : plan.status === "unknown" ? "Time ran out before a plan that breaks nothing was found. One may exist." : why?.detail ?? "It breaks:";
  const useFloor = () => replan({ cash_floor: lowest, floor_tolerance: null });
  const mayMoveDates = breaks("due") && order.overdue !== "accept" && plan.status !== "violated";
  return h("div", { class: "callout stack bad" },
    h("p", {}, mayMoveDates && plan.status === "infeasible" && !isProvedShort ? "No plan meets every due date." : cause),
    hasFixed && h("p", {}, "Freeing what is pinned or fixed may mend it."),
    mayMoveDates ? datesToMove(plan) : !isProvedShort && broken(plan),
    row(
      mayMoveDates && button("Accept these dates, and plan again", () => replan({ overdue: "accept" }), { class: "primary" }),
      isShort && plan.status !== "violated" && button(`Use the ${isProvedShort ? "nearest floor that works" : "best floor found"}: ${exactMoney(lowest)}`, useFloor, { class: !mayMoveDates && "primary" }),
      breaks("finish_by") && button("Allow more time for the work", () => replan({ finish_by: Math.ceil(plan.work_ends * 1.25) })),
      plan.status === "unknown" && longerSearch(order, replan),
      plan.status === "violated" && button("Find the best plan", () => replan({ policy: null }), { class: "primary" })));
}

function datesToMove(plan) {
  const late = new Set(plan.violations.filter((each) => each.constraint === "due").map((each) => each.job));
  const written = (time) => (plan.start_date ? day(dateAt(plan, Math.ceil(time) - 1)) : `day ${days(time)}`);
  const lines = plan.jobs.filter((job) => late.has(job.id)).map((job) => [strong(job.id), ` from ${written(job.due)} to ${written(plan.settled_dues?.[job.id] ?? job.end)}`]);
  return [h("p", {}, `${counted(lines.length, "date")} would have to move:`), some(lines)];
}

/** Without the cost of money, a plan buys a higher average with fees. */
export function unweighedFees(plan, order, replan) {
  if (plan.policy !== "max_average" || !(Number(plan.late_fees) > 0)) return null;
  return h("div", { class: "callout stack controls" },
    h("p", {}, "Late fees are money gone for good, and this plan was not asked to avoid them."),
    order.annual_rate == null
      ? rateForm("Weigh the fees against interest", (rate) => replan({ annual_rate: rate, policy: null }))
      : row(button("Weigh the fees against interest", () => replan({ policy: "max_value" }), { class: "primary" })));
}
