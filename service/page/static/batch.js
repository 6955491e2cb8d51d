// A batch or a nightly run: the group's cash, then what needs a decision, then the rest.

import { get } from "./api.js";
import { chart } from "./chart.js";
import { h, notes, quiet, row, section, strong, table } from "./dom.js";
import { counted, day, days, difference, gain, money, status, whenLowest } from "./format.js";
import { heading } from "./heading.js";
import { runPlace } from "./places.js";
import { withoutResult } from "./progress.js";

const TROUBLES = ["infeasible", "unknown", "violated"];
const PAGE_ORDERS = 50;

const troubled = (totals) => TROUBLES.reduce((sum, name) => sum + (totals.statuses[name] ?? 0), totals.failed);
const gainOver = (average, asGiven) => average && asGiven && difference(average, asGiven.average_cash);

export async function batchView(run, { query, signal }) {
  const { result } = run;
  const items = (filter) => get(`runs/${run.id}/items`, { limit: PAGE_ORDERS, subsidiary: query.subsidiary, ...filter }, signal);
  const [page, ...troubles] = await Promise.all([
    items({ cursor: query.cursor }),
    items({ state: "failed" }),
    ...TROUBLES.map((name) => items({ status: name })),
  ]);
  const urgent = troubles.flatMap((found) => found.items);
  const link = (item, name) => h("a", { href: runPlace(run.id, { item: item.index }) }, name);
  const title = run.kind === "nightly" ? `The night of ${day(run.reference)}` : run.reference;
  return [
    heading(run, { title }),
    result ? section(null, h("p", { class: "headline" }, sentence(result)), notes(run.warnings)) : withoutResult(run),
    urgent.length > 0 && section("Needs a decision",
      table([...orderColumns(link).slice(0, 3), ["Why", why, "words"]], urgent),
      troubles.some((found) => found.next_cursor) && quiet(`Up to ${PAGE_ORDERS} of each kind are listed. The downloads have them all.`)),
    result?.group && section(null, chart(run.id, { signal })),
    result && section("Subsidiaries", subsidiaries(run)),
    section(query.subsidiary ? `Orders of ${query.subsidiary}` : "Orders",
      table(orderColumns(link), page.items),
      row(
        page.next_cursor && h("a", { id: "orders", href: runPlace(run.id, { ...query, cursor: page.next_cursor }) }, "Next orders"),
        (query.subsidiary || query.cursor) && h("a", { id: "all-orders", href: runPlace(run.id) }, "All orders, from the first"))),
  ];
}

function sentence(result) {
  const total = result.succeeded + result.failed;
  const trouble = troubled(result);
  const orders = trouble
    ? [strong(`${trouble.toLocaleString()} of ${counted(total, "order")}`), ` need${trouble === 1 ? "s" : ""} a decision.`]
    : total === 1 ? "Its one order has a valid plan." : `All ${counted(total, "order")} have a valid plan.`;
  const { group } = result;
  const missed = TROUBLES.includes(group?.status) && [strong(`That is below its floor of ${money(group.cash_floor)}.`), " "];
  return [group && ["The group is lowest at ", strong(money(group.minimum_cash)), ` ${whenLowest(group)}, and closes at ${money(group.closing_cash)}. `], missed, orders];
}

function subsidiaries(run) {
  const rows = run.result.subsidiaries.toSorted((one, other) => Math.sign(troubled(other)) - Math.sign(troubled(one)));
  const name = ({ subsidiary }, index) =>
    subsidiary ? h("a", { id: `subsidiary-${index}`, href: runPlace(run.id, { subsidiary }) }, subsidiary) : "None named";
  const outcomes = (totals) => Object.entries({ failed: totals.failed, ...totals.statuses })
    .map(([outcome, count]) => count > 0 && h("div", {}, status(outcome, count)));
  return table([
    ["Subsidiary", name, "words"],
    ["Orders", outcomes],
    ["Average cash", (totals) => money(totals.average_cash), "number"],
    "as_given" in run.result.policies && ["Gain", (totals) => gain(gainOver(totals.average_cash, totals.policies.as_given)?.amount), "number"],
    ["Lowest cash", (totals) => money(totals.minimum_cash), "number"],
    ["When", (totals) => totals.minimum_cash && (day(totals.minimum_date) || `Day ${days(totals.minimum_at)}`)],
  ], rows);
}

export const why = ({ error, result }) => error?.detail ?? result?.explanation?.detail ?? result?.violations[0]?.detail;

export function orderColumns(link) {
  const name = (item) => item.reference ?? `Order ${item.index + 1}`;
  return [
    ["Order", (item) => (item.result ? link(item, name(item)) : name(item)), "words"],
    ["Subsidiary", (item) => item.subsidiary],
    ["Status", (item) => status(item.result?.status ?? item.state)],
    ["Average cash", (item) => money(item.result?.average_cash), "number"],
    ["Gain", (item) => gain(gainOver(item.result?.average_cash, item.comparison?.as_given)?.amount), "number"],
    ["Lowest cash", (item) => money(item.result?.minimum_cash), "number"],
  ];
}
