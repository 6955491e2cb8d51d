// The orders of a batch: those that need a decision, those that gave way, and all of them.

import { get } from "./api.js";
import { fill, h, list, quiet, reporting, row, section, strong, table } from "./dom.js";
import { counted, forPeople, gain, money, status, whenLowest } from "./format.js";
import { runPlace } from "./places.js";
import { ascending, decimal, exact, inCurrency, size } from "./sums.js";

export const TROUBLES = ["infeasible", "unknown", "violated"];
const PAGE_ORDERS = 50;

// The run only counts its orders' warnings, by code.
const ORDER_WARNINGS = {
  loss_making_job: "jobs that cost more than their price",
  event_before_start: "cash events before the start, which are left out",
  event_past_horizon: "cash events after the horizon, which count only in the sums",
  fees_paid: "more late fees than as given",
  due_moved: "due dates that were moved",
  overdue_money_out: "old debts that count at the start",
  start_in_past: "operations that start in the past",
  amounts_rounded: "amounts that were rounded",
};
const OF_THE_WHOLE_RUN = ["night_missed", "stale_order_book", "start_date_in_past", "group_not_applied", "mixed_currencies", "repeats_left_out"];

/** A run's warnings, as a callout that stands above the figures and notes that follow them. */
export function runWarnings(warnings) {
  const words = ({ code, detail }) => (ORDER_WARNINGS[code] ? detail.replace(/this warning\..*/, `${ORDER_WARNINGS[code]}.`) : detail);
  const isDoubt = ({ code, severity }) => severity === "doubt" || OF_THE_WHOLE_RUN.includes(code);
  const doubts = warnings.filter(isDoubt).map(words);
  const rest = warnings.filter((each) => !isDoubt(each) && each.code !== "changed_for_group").map(words);
  return {
    doubts: doubts.length > 0 && h("section", { class: "callout warm" }, strong("Check before you trust the figures"), list(doubts)),
    notes: rest.length > 0 && h("details", {}, h("summary", {}, counted(rest.length, "note")), list(rest)),
  };
}

/** Reads what the two order sections need. `scope` is the query of the view that shows them. */
export async function readOrders(runId, scope, cursor, signal) {
  const items = (filter) => get(`runs/${runId}/items`, { limit: PAGE_ORDERS, subsidiary: scope.subsidiary, ...filter }, signal);
  const [page, ...troubles] = await Promise.all([
    items({ cursor }),
    items({ state: "failed" }),
    ...TROUBLES.map((name) => items({ status: name })),
  ]);
  return { runId, scope, cursor, page, troubles };
}

function namingColumns(runId, scope) {
  function link(item) {
    const name = item.reference ?? `Order ${item.index + 1}`;
    return item.result?.jobs.length ? h("a", { href: runPlace(runId, { item: item.index, ...scope }) }, name) : name;
  }
  return [["Order", link, "words"], !scope.subsidiary && ["Subsidiary", (item) => item.subsidiary]];
}

const statusColumn = ["Status", (item) => status(item.result?.status ?? item.state)];

function why({ error, result }) {
  if (error) return forPeople(error.detail.replace(/^\/orders\/\d+\/?(: )?/, "").replace(/^jobs\/(\d+)\//, (_, index) => `Job number ${Number(index) + 1}, `));
  const { shortfall, detail } = result.explanation ?? {};
  if (!shortfall) return forPeople(detail ?? result.violations[0]?.detail ?? "");
  return `It would take ${inCurrency(exact(shortfall), result.currency)} more ${whenLowest(result)} to keep its own floor of ${money(result.cash_floor)}.`;
}

export function decisionsSection({ runId, scope, troubles }) {
  const urgent = troubles.flatMap((found) => found.items);
  return urgent.length > 0 && section("Needs a decision",
    table([...namingColumns(runId, scope), statusColumn, ["Why", why, "words"]], urgent, { className: "two-up" }),
    troubles.some((found) => found.next_cursor) && quiet(`Up to ${PAGE_ORDERS} of each kind are listed. The downloads have them all.`));
}

/** Names a column of gains by what they are measured in, if that is the same for all. */
export function gainTitle(gains) {
  const fields = new Set(gains.filter(Boolean).map(({ field }) => field));
  return fields.size > 1 ? "Gain" : `Gain in ${[...fields][0].replace("_", " ")}`;
}

/** `gainOf` measures an item against the order as given. */
export function ordersSection({ runId, scope, cursor, page }, gainOf) {
  const any = (cell) => page.items.some(cell);
  const doubts = ({ result }) => result?.warnings.filter((each) => each.severity === "doubt").map((each) => forPeople(each.detail)).join(" ");
  const late = ({ result }) => result?.late_jobs > 0 && `${money(result.late_fees)} (${counted(result.late_jobs, "job")})`;
  return section("Orders",
    table([
      ...namingColumns(runId, scope),
      statusColumn,
      any((item) => item.result?.currency) && ["Currency", (item) => item.result?.currency],
      ["Lowest cash", (item) => money(item.result?.minimum_cash), "number"],
      ["Closing cash", (item) => money(item.result?.closing_cash), "number"],
      any(late) && ["Late fees", late, "number"],
      any(gainOf) && [gainTitle(page.items.map(gainOf)), (item) => gainOf(item) && gain(decimal(gainOf(item).amount)), "number"],
      any(doubts) && ["To check", doubts, "words"],
    ], page.items, { className: "two-up" }),
    (page.next_cursor || cursor) && row(
      page.next_cursor && h("a", { id: "orders", href: runPlace(runId, { ...scope, cursor: page.next_cursor }) }, "Next orders"),
      cursor && h("a", { id: "first-orders", href: runPlace(runId, scope) }, "From the first")));
}

/** It fills in after the rest of the page, as it may have to read thousands of plans. */
export function gaveWaySection(runId, scope, signal, summary) {
  const holder = h("div", { class: "stack" }, quiet("Reading the plans…"));
  reporting(async () => {
    const found = [];
    for (let cursor; cursor !== null;) {
      const page = await get(`runs/${runId}/items`, { status: "feasible", limit: 500, subsidiary: scope.subsidiary, cursor }, signal);
      found.push(...page.items.filter((item) => item.result.group_cost != null));
      cursor = page.next_cursor;
    }
    const cost = (item) => exact(item.result.group_cost);
    const words = (item) => [
      inCurrency(size(cost(item)), item.result.currency),
      cost(item) < 0n && " gained",
      h("small", { class: "quiet" }, item.result.policy === "max_average" ? " of average cash" : " of value"),
    ];
    found.sort((one, other) => ascending(cost(other), cost(one)));
    fill(holder,
      h("p", {}, `${counted(found.length, "order")} gave way to the group. `, summary),
      found.length > 0 && table([...namingColumns(runId, scope), ["Cost to the order", words, "number"]], found, { className: "two-up" }));
  })();
  return section("Who gave way", holder);
}
